//! The command line, with the spellings that clients use for z3 and cvc5.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgAction, Parser, ValueEnum};

use crate::Settings;

const AFTER_HELP: &str = "\
Flags of z3 and cvc5 are accepted too: -in, -smt2, -T:SECONDS, -t:MS, -memory:MB, -st,
smtlib2_compliant=true, timeout=MS, --lang smt2, --incremental, --produce-models and others.

Exit status: 0, or 1 after any error, or 2 for wrong usage.";

/// An SMT-LIB 2 solver whose users can add decidable theories of their own
#[derive(Debug, Parser)]
#[command(name = "varsmt", version, after_help = AFTER_HELP, args_override_self = true)]
pub(super) struct Flags {
    /// The script; standard input if it is absent or -
    pub file: Option<PathBuf>,
    /// Preload a library theory or a file; the script's declarations bind to its names
    #[arg(long, value_name = "NAME-OR-FILE")]
    theory: Vec<String>,
    /// List the library's theories
    #[arg(long)]
    pub list_theories: bool,
    /// Answer unknown where unsat would rest on a condition that was only tested
    #[arg(long)]
    strict: bool,
    /// Test each step of the search on sample values, and answer unknown if one is invalid
    #[arg(long)]
    audit: bool,
    /// How to decide datatypes: by the cheapest complete solver, or by variant unification alone
    #[arg(long, value_enum, default_value_t = Engine::Default)]
    engine: Engine,
    /// Let narrowing take N times its usual depth and number of variants before it gives up
    #[arg(long, value_name = "N", default_value_t = 1)]
    narrowing_bound: u64,
    /// Time limit for the whole run, in milliseconds
    #[arg(long, value_name = "MS")]
    tlimit: Option<u64>,
    /// Time limit for each check, in milliseconds
    #[arg(long, value_name = "MS")]
    tlimit_per: Option<u64>,
    /// Reproducible limit for each check, in steps
    #[arg(long, value_name = "STEPS", alias = "rlimit")]
    rlimit_per: Option<u64>,
    /// Memory limit, in megabytes or with the unit K, M or G
    #[arg(long, value_name = "MB", value_parser = bytes)]
    memory_limit: Option<u64>,
    /// Forbid including files and sending output to files
    #[arg(long)]
    no_filesystem_access: bool,
    /// Seed for the search's random choices
    #[arg(long, value_name = "N", alias = "random-seed", default_value_t = 0)]
    seed: u64,
    /// Instantiate quantifiers by their triggers alone
    #[arg(long, overrides_with = "mbqi")]
    no_mbqi: bool,
    /// Answer success to each command that has no other response
    #[arg(long)]
    print_success: bool,
    /// Print the statistics on standard error at the end
    #[arg(long)]
    pub stats: bool,
    /// Log the solver's steps on standard error; twice for more
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,

    #[arg(long, hide = true, overrides_with = "no_mbqi")]
    mbqi: bool,
    #[arg(long, hide = true)]
    produce_unsat_cores: bool,
    #[arg(long, hide = true)]
    produce_unsat_assumptions: bool,
    #[arg(short = 'L', long, hide = true, aliases = ["input-language", "output-lang"], value_parser = LANGUAGES)]
    lang: Option<String>,
}

const LANGUAGES: [&str; 7] = ["smt2", "smt2.6", "smt", "smtlib", "smtlib2", "smtlib2.6", "auto"];

/// They ask for what varsmt always does, or only tune cvc5.
const ALWAYS_ON: &str = "-in -smt2 -nw -i -m -q --quiet --incremental --no-incremental \
    --interactive --no-interactive --produce-models --produce-assignments --no-strict-parsing \
    --check-models --no-condense-function-values --model-witness-value --full-saturate-quant \
    --finite-model-find --fmf-fun --quant-ind --arrays-exp --strings-exp --dt-nested-rec";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Engine {
    Default,

    Reference,
}

impl Flags {
    pub fn read() -> Result<Self, clap::Error> {
        let mut arguments = std::env::args_os();
        let mut own: Vec<OsString> = arguments.next().into_iter().collect();
        while let Some(argument) = arguments.next() {
            match argument.to_str() {
                Some("--") => own.extend([argument].into_iter().chain(&mut arguments)),
                Some(text) => match translate(text) {
                    Some(flag) => own.extend((!flag.is_empty()).then(|| flag.into())),
                    None => own.push(argument),
                },
                None => own.push(argument),
            }
        }
        Self::try_parse_from(own)
    }

    /// As in z3 and cvc5, a limit of 0 is none.
    pub fn settings(&self) -> Settings {
        let limit = |value: Option<u64>| value.filter(|&value| value > 0);
        Settings {
            theories: self.theory.clone(),
            time_limit: limit(self.tlimit).map(Duration::from_millis),
            check_time_limit: limit(self.tlimit_per).map(Duration::from_millis),
            check_step_limit: limit(self.rlimit_per),
            memory_limit: limit(self.memory_limit),
            strict: self.strict,
            audit: self.audit,
            narrowing_bound: self.narrowing_bound,
            reference_engine: self.engine == Engine::Reference,
            no_filesystem_access: self.no_filesystem_access,
            seed: self.seed,
            print_success: self.print_success,
            unsat_cores: self.produce_unsat_cores,
            unsat_assumptions: self.produce_unsat_assumptions,
            triggers_only: self.no_mbqi,
            verbosity: self.verbose.into(),
        }
    }
}

/// Our flag for one of z3's or cvc5's. It is empty if none is needed.
fn translate(argument: &str) -> Option<String> {
    if ALWAYS_ON.split_whitespace().any(|flag| flag == argument) {
        return Some(String::new());
    }
    if let Some(flag) = argument.strip_prefix('-') {
        return Some(match flag.split_once(':').unwrap_or((flag, "")) {
            ("T", seconds) => match seconds.parse::<u64>() {
                Ok(seconds) => format!("--tlimit={}", seconds.saturating_mul(1000)),
                Err(_) => format!("--tlimit={seconds}"),
            },
            ("t", milliseconds) => format!("--tlimit-per={milliseconds}"),
            ("memory", megabytes) => format!("--memory-limit={megabytes}"),
            ("v", "0") => String::new(),
            ("v", level) if level.parse::<u64>().is_ok() => "-v".to_owned(),
            ("st" | "-stats-internal", "") => "--stats".to_owned(),
            ("version", "") => "--version".to_owned(),
            _ => return None,
        });
    }
    let (key, value) = argument.split_once('=').filter(|_| !Path::new(argument).exists())?;
    Some(match (key.to_lowercase().replace('-', "_").as_str(), value.to_lowercase().as_str()) {
        ("smtlib2_compliant", "true") => "--print-success".to_owned(),
        ("unsat_core", "true") => "--produce-unsat-cores".to_owned(),
        ("smt.mbqi" | "mbqi", "false") => "--no-mbqi".to_owned(),
        ("smt.mbqi" | "mbqi", "true") => "--mbqi".to_owned(),
        ("timeout" | "soft_timeout" | "smt.timeout" | "smt.soft_timeout", _) => {
            format!("--tlimit-per={value}")
        }
        ("rlimit" | "smt.rlimit", _) => format!("--rlimit-per={value}"),
        ("memory_max_size", _) => format!("--memory-limit={value}"),
        ("random_seed" | "smt.random_seed" | "sat.random_seed", _) => format!("--seed={value}"),
        // The rest tune z3's own search, and change no answer.
        _ if key.contains('/') || value.ends_with(".smt2") => return None,
        _ => String::new(),
    })
}

fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_lowercase().as_str() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes =
        number.parse::<u64>().ok().zip(shift).map(|(n, shift)| n.saturating_mul(1 << shift));
    bytes.ok_or_else(|| "expected a size such as 500 or 2G".to_owned())
}
