//! An eager solver for formulas over `Bool`, finite datatypes and lists, with uninterpreted functions.
//!
//! It substitutes definitions, turns every term into a circuit, and searches with a core of its own.
//! A list that is defined from ground lists has a known greatest length. Any other gets a bound, which
//! doubles when the search fails, so for such lists it finds models and proves nothing.

mod candidate;
mod circuit;
mod colouring;
mod conditional;
mod definitions;
mod disequalities;
mod encode;
mod fragment;
mod guards;
mod list;
#[cfg(test)]
mod tests;
mod value;

use rustc_hash::FxHashSet;
use varsmt_theories::{Algebra, Stop, TermId};

use crate::sat::Search;
use colouring::Colourings;
use definitions::Definitions;
use encode::Encoding;

/// In conflicts.
const FIRST_TURN: u64 = 200;
/// Finding and reading a model that breaks congruence counts as this many conflicts.
const CONFLICTS_PER_MODEL: u64 = 20;
const FIRST_LENGTH_BOUND: usize = 4;
const LAST_LENGTH_BOUND: usize = 64;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Unsat,
    /// Values for the declared constants, and then for the uninterpreted applications and the
    /// selectors off their constructors that matter, arguments before parents.
    Candidate(Vec<(TermId, TermId)>),
    Paused,
    GaveUp,
}

#[derive(Debug)]
pub(crate) struct FiniteDomain {
    constants: Vec<TermId>,
    definitions: Definitions,
    guarded: FxHashSet<TermId>,
    length_bound: usize,
    attempt: Option<(Encoding, Colourings)>,
    turn: u64,
}

impl FiniteDomain {
    /// `None` if the assertions lie outside the fragment. Takes about linear time.
    pub(crate) fn new(algebra: &mut Algebra, assertions: &[TermId]) -> Result<Option<Self>, Stop> {
        let Some(constants) = fragment::constants_if_supported(algebra, assertions)? else {
            return Ok(None);
        };
        let definitions = Definitions::extract(algebra, assertions)?;
        let guarded = guards::guarded_selectors(algebra, &definitions.roots())?;
        let length_bound = FIRST_LENGTH_BOUND;
        Ok(Some(Self {
            constants,
            definitions,
            guarded,
            length_bound,
            attempt: None,
            turn: FIRST_TURN,
        }))
    }

    /// Its last turn left a search that can end in a refutation, as well as in a model.
    pub(crate) fn is_exact(&self) -> bool {
        self.attempt.as_ref().is_some_and(|(encoding, _)| encoding.is_exhaustive)
    }

    /// Takes a turn, longer than the last. Only after a pause is there any point in another.
    pub(crate) fn run(&mut self, algebra: &mut Algebra) -> Result<Progress, Stop> {
        let conflicts = self.turn;
        self.turn = conflicts.saturating_add(conflicts / 2);
        match self.take_turn(algebra, conflicts) {
            Err(Stop::Incomplete(_)) => Ok(Progress::GaveUp),
            other => other,
        }
    }

    /// Gives the colourings, and then the main search, this many conflicts.
    fn take_turn(&mut self, algebra: &mut Algebra, conflicts: u64) -> Result<Progress, Stop> {
        let (constants, definitions) = (&self.constants, &self.definitions);
        let (encoding, colourings) = match &mut self.attempt {
            Some(attempt) => attempt,
            None => {
                let mut encoding = Encoding::new(
                    algebra,
                    definitions,
                    &self.guarded,
                    constants,
                    self.length_bound,
                )?;
                let colourings = Colourings::new(&mut encoding, &mut algebra.budget)?;
                self.attempt.insert((encoding, colourings))
            }
        };
        colourings.advance(encoding, conflicts, &mut algebra.budget)?;
        let mut left = conflicts;
        while left > 0 {
            let sat = &mut encoding.circuit.sat;
            let before = sat.statistics().conflicts;
            match sat.search(&mut encoding.disequalities, &[], left, &mut algebra.budget)? {
                Search::Paused => break,
                Search::Unsat(_) if encoding.is_exhaustive => return Ok(Progress::Unsat),
                Search::Unsat(_) => return Ok(self.deepen()),
                Search::Complete => {}
            }
            left = left.saturating_sub(sat.statistics().conflicts - before + CONFLICTS_PER_MODEL);
            if let Some(values) = encoding.candidate(algebra, &definitions.roots(), constants)? {
                return Ok(Progress::Candidate(values));
            }
        }
        Ok(Progress::Paused)
    }

    fn deepen(&mut self) -> Progress {
        self.attempt = None;
        self.length_bound *= 2;
        if self.length_bound > LAST_LENGTH_BOUND { Progress::GaveUp } else { Progress::Paused }
    }
}
