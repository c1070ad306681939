//! `set-option` and `get-option`.

use std::time::Duration;

use tracing::Dispatch;
use varsmt_smtlib_frontend::{Error, Sexp, print};

use super::Settings;
use super::channel::Channel;

pub(super) struct Options {
    pub print_success: bool,
    pub global_declarations: bool,
    /// Models are given unless this is set to false.
    pub models: Option<bool>,
    pub assignments: Option<bool>,
    pub assertions: bool,
    pub unsat_cores: bool,
    pub unsat_assumptions: bool,
    incremental: bool,
    /// If false, quantifiers are instantiated by their triggers alone.
    pub mbqi: bool,
    pub minimal_cores: bool,
    /// Models have the form that Boogie reads.
    pub tabular_models: bool,
    pub seed: u64,
    pub audit: bool,
    pub narrowing_bound: u64,
    /// In milliseconds. For both limits, 0 means none.
    timeout: u64,
    step_limit: u64,
    verbosity: u64,
    pub regular_channel: Channel,
    pub diagnostic_channel: Channel,
    pub log: Option<Dispatch>,
    files_allowed: bool,
}

enum Slot<'a> {
    Flag(&'a mut bool),
    /// A flag whose feature works while it is not set.
    Permission(&'a mut Option<bool>),
    Number(&'a mut u64),
    Channel(&'a mut Channel),
    /// A feature that we do not have.
    Off,
}

impl Options {
    pub fn new(settings: &Settings) -> Self {
        let milliseconds = |time: Duration| time.as_millis().clamp(1, u64::MAX.into()) as u64;
        Self {
            print_success: settings.print_success,
            global_declarations: false,
            models: None,
            assignments: None,
            assertions: false,
            unsat_cores: settings.unsat_cores,
            unsat_assumptions: settings.unsat_assumptions,
            incremental: true,
            mbqi: !settings.triggers_only,
            minimal_cores: false,
            tabular_models: false,
            seed: settings.seed,
            audit: settings.audit,
            narrowing_bound: settings.narrowing_bound.max(1),
            timeout: settings.check_time_limit.map_or(0, milliseconds),
            step_limit: settings.check_step_limit.unwrap_or(0),
            verbosity: settings.verbosity,
            regular_channel: Channel::Stdout,
            diagnostic_channel: Channel::Stderr,
            log: Channel::Stderr.log(settings.verbosity),
            files_allowed: !settings.no_filesystem_access,
        }
    }

    pub fn timeout(&self) -> Option<Duration> {
        (self.timeout > 0).then(|| Duration::from_millis(self.timeout))
    }

    pub fn step_limit(&self) -> Option<u64> {
        (self.step_limit > 0).then_some(self.step_limit)
    }

    /// After each standard name come the ones that z3 and cvc5 have for the same thing.
    /// As in z3, case does not matter, and `_` is `-`.
    fn slot(&mut self, keyword: &str) -> Option<Slot<'_>> {
        Some(match keyword.to_ascii_lowercase().replace('_', "-").as_str() {
            ":print-success" => Slot::Flag(&mut self.print_success),
            ":global-declarations" | ":global-decls" => Slot::Flag(&mut self.global_declarations),
            ":produce-models" | ":model" => Slot::Permission(&mut self.models),
            ":produce-assignments" => Slot::Permission(&mut self.assignments),
            ":produce-assertions" | ":interactive-mode" => Slot::Flag(&mut self.assertions),
            ":produce-unsat-cores" | ":unsat-core" => Slot::Flag(&mut self.unsat_cores),
            ":produce-unsat-assumptions" => Slot::Flag(&mut self.unsat_assumptions),
            ":minimal-unsat-cores" | ":smt.core.minimize" | ":sat.core.minimize" => {
                Slot::Flag(&mut self.minimal_cores)
            }
            ":model.v2" | ":model-v2" => Slot::Flag(&mut self.tabular_models),
            ":audit" => Slot::Flag(&mut self.audit),
            ":narrowing-bound" => Slot::Number(&mut self.narrowing_bound),
            ":produce-proofs" => Slot::Off,
            ":incremental" => Slot::Flag(&mut self.incremental),
            ":random-seed" | ":smt.random-seed" | ":seed" => Slot::Number(&mut self.seed),
            ":timeout" | ":soft-timeout" | ":smt.timeout" | ":smt.soft-timeout" | ":tlimit-per" => {
                Slot::Number(&mut self.timeout)
            }
            ":smt.mbqi" | ":mbqi" => Slot::Flag(&mut self.mbqi),
            ":reproducible-resource-limit" | ":rlimit" | ":smt.rlimit" | ":rlimit-per" => {
                Slot::Number(&mut self.step_limit)
            }
            ":verbosity" => Slot::Number(&mut self.verbosity),
            ":regular-output-channel" => Slot::Channel(&mut self.regular_channel),
            ":diagnostic-output-channel" => Slot::Channel(&mut self.diagnostic_channel),
            _ => return None,
        })
    }

    /// Returns false if the option, or this value of it, is unsupported.
    pub fn set(&mut self, keyword: Sexp<'_>, value: Option<Sexp<'_>>) -> Result<bool, Error> {
        let files_allowed = self.files_allowed;
        let Some(slot) = self.slot(keyword.text()) else { return Ok(false) };
        let value = value.ok_or_else(|| keyword.error(format!("{keyword} needs a value")))?;
        let truth = || {
            let word = value.symbol().unwrap_or_default().to_ascii_lowercase();
            word.parse::<bool>().map_err(|_| value.expected("true or false"))
        };
        match slot {
            Slot::Flag(flag) => *flag = truth()?,
            Slot::Permission(flag) => *flag = Some(truth()?),
            Slot::Number(number) => *number = value.count()?,
            Slot::Channel(channel) => {
                let name = value.string().ok_or_else(|| value.expected("a string"))?;
                *channel =
                    Channel::open(&name, files_allowed).map_err(|cause| value.error(cause))?;
            }
            Slot::Off => return Ok(!truth()?),
        }
        self.log = self.diagnostic_channel.log(self.verbosity);
        Ok(true)
    }

    pub fn get(&mut self, keyword: &str) -> Option<String> {
        Some(match self.slot(keyword)? {
            Slot::Flag(flag) => flag.to_string(),
            Slot::Permission(flag) => flag.unwrap_or(false).to_string(),
            Slot::Number(number) => number.to_string(),
            Slot::Channel(channel) => print::string(channel.name()).to_string(),
            Slot::Off => false.to_string(),
        })
    }
}
