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
use fragment::Fragment;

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
    fragment: Fragment,
    definitions: Definitions,
    guarded: FxHashSet<TermId>,
    length_bound: usize,
    attempt: Option<(Encoding, Colourings)>,
    is_spent: bool,
}

impl FiniteDomain {
    /// `None` if the assertions lie outside the fragment. Takes about linear time.
    pub(crate) fn new(algebra: &mut Algebra, assertions: &[TermId]) -> Result<Option<Self>, Stop> {
        let Some(fragment) = Fragment::of(algebra, assertions)? else { return Ok(None) };
        let definitions = Definitions::extract(algebra, assertions)?;
        let guarded = guards::guarded_selectors(algebra, &definitions.roots())?;
        let length_bound = FIRST_LENGTH_BOUND;
        Ok(Some(Self {
            fragment,
            definitions,
            guarded,
            length_bound,
            attempt: None,
            is_spent: false,
        }))
    }

    /// No datatype is recursive, so it gives up only if the circuit is too large.
    pub(crate) fn is_exact(&self) -> bool {
        !self.fragment.has_lists()
    }

    /// Goes on for about `conflict_limit` conflicts. After a candidate it gives up.
    pub(crate) fn run(
        &mut self,
        algebra: &mut Algebra,
        conflict_limit: u64,
    ) -> Result<Progress, Stop> {
        let progress = match self.advance(algebra, conflict_limit) {
            Err(Stop::Incomplete(_)) => Progress::GaveUp,
            other => other?,
        };
        if progress != Progress::Paused {
            (self.is_spent, self.attempt) = (true, None);
        }
        Ok(progress)
    }

    fn advance(&mut self, algebra: &mut Algebra, conflict_limit: u64) -> Result<Progress, Stop> {
        if self.is_spent {
            return Ok(Progress::GaveUp);
        }
        let constants = &self.fragment.constants;
        let (encoding, colourings) = match &mut self.attempt {
            Some(attempt) => attempt,
            None => {
                let mut encoding = Encoding::new(
                    algebra,
                    &self.definitions,
                    &self.guarded,
                    constants,
                    self.length_bound,
                )?;
                let colourings = Colourings::new(&mut encoding, &mut algebra.budget)?;
                self.attempt.insert((encoding, colourings))
            }
        };
        colourings.advance(encoding, conflict_limit, &mut algebra.budget)?;
        let pause_at = encoding.circuit.sat.statistics().conflicts.saturating_add(conflict_limit);
        loop {
            let sat = &mut encoding.circuit.sat;
            let left = pause_at.saturating_sub(sat.statistics().conflicts);
            match sat.search(&mut encoding.disequalities, &[], left, &mut algebra.budget)? {
                Search::Paused => return Ok(Progress::Paused),
                Search::Unsat(_) if encoding.is_exhaustive => return Ok(Progress::Unsat),
                Search::Unsat(_) => return Ok(self.deepen()),
                Search::Complete => {}
            }
            if let Some(candidate) =
                encoding.candidate(algebra, &self.definitions.roots(), constants)?
            {
                return Ok(Progress::Candidate(candidate));
            }
            encoding.circuit.check_size()?;
        }
    }

    fn deepen(&mut self) -> Progress {
        self.attempt = None;
        self.length_bound *= 2;
        if self.length_bound > LAST_LENGTH_BOUND { Progress::GaveUp } else { Progress::Paused }
    }
}
