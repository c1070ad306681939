//! `check-sat`, what its answer may promise, and cores.

use std::fmt;
use std::io::Write;

use itertools::Itertools;
use varsmt_smtlib_frontend::{Written, print};
use varsmt_theories::{Algebra, Cause, Op, OrderedSet, SortId, Stop, SymbolId, TermId, check};

use super::{Session, needs_option};
use crate::evaluate::Model;
use crate::search::Outcome;

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model, on which every assertion was evaluated and found true.
    Sat,
    /// There is none.
    Unsat,
    /// A limit was reached, or the problem lies outside what the solver decides.
    Unknown,
}

/// As SMT-LIB spells it.
impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
        })
    }
}

pub(super) enum Verdict {
    Sat(Model),
    Unsat {
        /// The positions of the named assertions that were assumed and used, in order.
        assertions: Vec<usize>,
        /// The assumptions used, as they were written.
        assumptions: Vec<String>,
    },
    Unknown {
        reason: Stop,
        candidate: Option<Model>,
    },
}

#[derive(Default)]
pub(super) struct Tally {
    pub checks: u64,
    pub steps: u64,
    /// The commands that did more than declare.
    pub changes: u64,
}

impl Session {
    pub fn check(&mut self, written: &[Written<'_>]) -> Answer {
        self.verdict = None;
        self.tally.checks += 1;
        self.assumptions = written.iter().map(|assumption| assumption.term).collect();
        let named: Vec<usize> = self.stack.assumed().map(|named| named.position).collect();
        let formulas = named.iter().map(|&position| self.stack.assertions[position].formula);
        let assumptions: Vec<_> = formulas.chain(self.assumptions.iter().copied()).collect();
        let verdict = match self.ask_engine(&assumptions, written.len()) {
            Outcome::Sat(model) => match self.omission(&assumptions) {
                Some(omission) => unknown(Cause::UNSUPPORTED, omission, Some(model)),
                None => Verdict::Sat(model),
            },
            Outcome::Unsat(mut used) => self.doubt(&assumptions).unwrap_or_else(|| {
                used.sort_unstable();
                used.dedup();
                if self.options.minimal_cores {
                    used = self.minimise(&assumptions, used);
                }
                let (assertions, given) = used.split_at(used.partition_point(|&i| i < named.len()));
                Verdict::Unsat {
                    assertions: assertions.iter().map(|&index| named[index]).collect(),
                    assumptions: given
                        .iter()
                        .map(|i| written[i - named.len()].text.to_string())
                        .collect(),
                }
            }),
            Outcome::Unknown { reason, candidate } => Verdict::Unknown { reason, candidate },
        };
        match &verdict {
            Verdict::Unknown { reason: reason @ Stop::Audit(_), .. } => {
                let line = reason.to_string().replace(char::is_control, " ");
                // A channel that takes nothing leaves the report to `:reason-unknown-detail`.
                let _ = writeln!(self.options.diagnostic_channel, "; {line}");
            }
            Verdict::Unknown { reason, .. } => tracing::info!("unknown: {reason}"),
            _ => self.trace_check(&assumptions),
        }
        self.verdict.insert(verdict).answer()
    }

    pub(super) fn check_by_triggers(&mut self) -> Answer {
        let mbqi = std::mem::replace(&mut self.options.mbqi, false);
        self.configure_engine();
        let answer = self.check(&[]);
        self.options.mbqi = mbqi;
        self.configure_engine();
        answer
    }

    /// After a panic or a lack of memory, all that the check made is given back.
    fn ask_engine(&mut self, assumptions: &[TermId], passing: usize) -> Outcome {
        let (config, before) =
            (self.engine_config(), self.environment.checkpoint(&mut self.algebra));
        let outcome = self.search(|this| {
            tracing::info!("check {}", this.tally.checks);
            this.stack.engine(config).check(&mut this.algebra, assumptions, passing)
        });
        match outcome {
            Err(reason) | Ok(Outcome::Unknown { reason: reason @ Stop::Memory, .. }) => {
                self.stack.drop_engine();
                self.environment.rollback(&mut self.algebra, before);
                Outcome::Unknown { reason, candidate: None }
            }
            Ok(outcome) => outcome,
        }
    }

    /// Drops each of the `used` assumptions without which the others are still refuted.
    fn minimise(&mut self, assumptions: &[TermId], mut used: Vec<usize>) -> Vec<usize> {
        let mut needed = Vec::new();
        while let Some(doubtful) = used.pop() {
            let rest: Vec<_> = used.iter().chain(&needed).map(|&at| assumptions[at]).collect();
            match self.ask_engine(&rest, 0) {
                Outcome::Unsat(core) => {
                    used = core
                        .into_iter()
                        .filter_map(|at| used.get(at).copied())
                        .sorted()
                        .dedup()
                        .collect();
                }
                Outcome::Sat(_) | Outcome::Unknown { reason: Stop::Incomplete(_), .. } => {
                    needed.push(doubtful)
                }
                Outcome::Unknown { .. } => needed.extend(used.drain(..).chain([doubtful])),
            }
        }
        needed.into_iter().sorted().collect()
    }

    fn formulas(&self, assumptions: &[TermId]) -> Vec<TermId> {
        let asserted = self.stack.assertions.iter().map(|assertion| assertion.formula);
        asserted.chain(assumptions.iter().copied()).collect()
    }

    /// Why a model of what was understood may be none of the script.
    fn omission(&self, assumptions: &[TermId]) -> Option<String> {
        if let Some(loss) = &self.stack.loss {
            return Some(format!("part of the script was left out: {loss}"));
        }
        let signature = Some(&self.algebra.signature).filter(|own| own.has_opaque_sorts())?;
        let (_, sorts) = vocabulary(&self.algebra, self.formulas(assumptions));
        let opaque = sorts.into_iter().find_map(|sort| signature.opaque_part(sort))?;
        Some(format!("the sort {} is not supported", print::sort(signature, opaque)))
    }

    /// What `--strict` makes of an `unsat` that may rest on a condition that was only tested.
    fn doubt(&self, assumptions: &[TermId]) -> Option<Verdict> {
        if !self.settings.strict {
            return None;
        }
        let mut symbols = vocabulary(&self.algebra, self.formulas(assumptions)).0.into_iter();
        let tested = symbols.find(|&symbol| !check::is_proved(&self.algebra, symbol))?;
        let name = print::symbol(&self.algebra.signature.symbol(tested).name);
        Some(unknown(
            Cause::CONDITION,
            format!("unsat rests on a condition of {name} that was only tested"),
            None,
        ))
    }

    pub fn answer(&self) -> Option<Answer> {
        self.verdict.as_ref().map(Verdict::answer)
    }

    pub fn reason_unknown(&self) -> Option<&Stop> {
        match &self.verdict {
            Some(Verdict::Unknown { reason, .. }) => Some(reason),
            _ => None,
        }
    }

    /// An assertion that was named before cores were asked for cannot be left out.
    pub(super) fn get_unsat_core(&self) -> Result<String, String> {
        if !self.options.unsat_cores {
            return Err(needs_option("get-unsat-core", ":produce-unsat-cores"));
        }
        let Some(Verdict::Unsat { assertions, assumptions }) = &self.verdict else {
            return Err(self.wrong_mode("core"));
        };
        let used = self.stack.named.iter();
        let used = used.filter(|n| !n.is_assumed || assertions.binary_search(&n.position).is_ok());
        let mut core: OrderedSet<_> =
            used.map(|named| print::symbol(&named.name).to_string()).collect();
        if !self.options.unsat_assumptions {
            // This is how z3's clients ask for them.
            core.extend(assumptions.iter().cloned());
        }
        Ok(print::list(&core).to_string())
    }

    pub(super) fn get_unsat_assumptions(&self) -> Result<String, String> {
        match &self.verdict {
            _ if !self.options.unsat_assumptions => {
                Err(needs_option("get-unsat-assumptions", ":produce-unsat-assumptions"))
            }
            Some(Verdict::Unsat { assumptions, .. }) => Ok(print::list(assumptions).to_string()),
            _ => Err(self.wrong_mode("core")),
        }
    }

    pub(super) fn wrong_mode(&self, wanted: &str) -> String {
        match self.answer() {
            Some(answer) => format!("there is no {wanted}: the last check answered {answer}"),
            None => format!("there is no {wanted}: the current assertions have not been checked"),
        }
    }
}

impl Verdict {
    fn answer(&self) -> Answer {
        match self {
            Self::Sat(_) => Answer::Sat,
            Self::Unsat { .. } => Answer::Unsat,
            Self::Unknown { .. } => Answer::Unknown,
        }
    }
}

fn unknown(cause: Cause, detail: String, candidate: Option<Model>) -> Verdict {
    Verdict::Unknown { reason: cause.because(detail), candidate }
}

/// The symbols and sorts of `terms`, of their sorts' values, and of the rules and patterns of all those.
fn vocabulary(
    algebra: &Algebra,
    mut terms: Vec<TermId>,
) -> (OrderedSet<SymbolId>, OrderedSet<SortId>) {
    let signature = &algebra.signature;
    let (mut symbols, mut sorts) = (OrderedSet::default(), OrderedSet::default());
    let (mut symbols_done, mut sorts_done) = (0, 0);
    while !terms.is_empty() || sorts_done < sorts.len() {
        algebra.walk(&std::mem::take(&mut terms), |term| {
            sorts.insert(algebra.sort_of(term));
            symbols.extend(algebra.head(term));
            if let Op::IsSort(sort) = algebra.op(term) {
                sorts.insert(sort);
            }
            true
        });
        while let Some(&sort) = sorts.get_index(sorts_done) {
            sorts_done += 1;
            symbols.extend(signature.heads(sort));
            sorts.extend(&signature.sort(sort).parameters);
        }
        for &symbol in &symbols[symbols_done..] {
            let symbol = signature.symbol(symbol);
            sorts.extend(symbol.ranks.iter().flat_map(|rank| &rank.arguments));
            terms.extend(symbol.terms());
        }
        symbols_done = symbols.len();
    }
    (symbols, sorts)
}
