//! Carries matches from one round to the next, so that a trigger is tried only on what has changed.
//!
//! A candidate can differ from the last in any class, so changes are found by comparing the two. A
//! match depends only on the classes and values of the applications that it went through, of their
//! arguments, and of the ground parts of the trigger. A missed change would cost an instance, and no more.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use varsmt_theories::{Op, Stop, TermId};

use super::index::{Index, operator};
use super::matching;
use super::triggers::Trigger;
use crate::search::Candidate;
use crate::theory::arithmetic::integer_value;
use crate::theory::quantifiers::Instance;

/// What a round saw and found.
#[derive(Default)]
pub(crate) struct History {
    /// For each application, a hash of what matching can tell of it.
    applications: FxHashMap<TermId, u64>,
    /// For a quantifier and the position of a trigger: a hash of its ground parts, and all its matches.
    matches: FxHashMap<(TermId, usize), (u64, Vec<Instance>)>,
}

pub(super) struct Round<'a> {
    index: &'a Index,
    last: History,
    next: History,
    /// For each class, a hash of its oldest member and of its value, if that is an integer.
    names: Vec<u64>,
    /// The applications that have come, gone or changed, and their operators.
    changed: FxHashSet<TermId>,
    operators: FxHashSet<Op>,
}

impl<'a> Round<'a> {
    pub(super) fn new(c: &Candidate, index: &'a Index, mut last: History) -> Self {
        let name = |class| {
            let value = integer_value(c, c.first_member(class));
            FxBuildHasher.hash_one((c.members(class).into_iter().min(), value))
        };
        let names: Vec<u64> = c.classes().map(name).collect();
        let (mut next, mut changed) = (History::default(), FxHashSet::default());
        next.applications.reserve(index.terms.len());
        for &(term, is_oldest) in &index.terms {
            let parts = c.arguments(term).iter().chain([&term]).map(|&part| c.find_class(part));
            let add = |hash, class: Option<usize>| {
                FxBuildHasher.hash_one((hash, class.map(|at| names[at])))
            };
            let hash = parts.fold(u64::from(is_oldest), add);
            next.applications.insert(term, hash);
            changed.extend((last.applications.remove(&term) != Some(hash)).then_some(term));
        }
        changed.extend(last.applications.keys());
        let operators = changed.iter().map(|&term| operator(c, term)).collect();
        Self { index, last, next, names, changed, operators }
    }

    pub(super) fn finish(self) -> History {
        self.next
    }

    /// All the matches of the trigger at `position` among those of `quantifier`.
    pub(super) fn matches(
        &mut self,
        c: &mut Candidate,
        (quantifier, position): (TermId, usize),
        trigger: &Trigger,
    ) -> Result<&[Instance], Stop> {
        if trigger.patterns.iter().any(|&pattern| self.index.applications(c, pattern).is_none()) {
            return Ok(&[]);
        }
        let mut ground = 0;
        for &part in &trigger.ground {
            let core = c.lower(part)?;
            ground = FxBuildHasher.hash_one((
                ground,
                c.find_class(core).map(|at| self.names[at]),
                integer_value(c, core),
            ));
        }
        let is_quiet = trigger
            .inner
            .as_ref()
            .is_some_and(|own| !own.iter().any(|op| self.operators.contains(op)));
        let kept = self.last.matches.remove(&(quantifier, position));
        let kept = kept.filter(|(old, _)| *old == ground && is_quiet);
        let among = kept.is_some().then_some(&self.changed);
        let mut matches = kept.map_or(Vec::new(), |(_, matches)| matches);
        if among.is_none() || self.operators.contains(&operator(c, trigger.patterns[0])) {
            matches.retain(|instance| !self.changed.contains(&instance.owner));
            matching::find(c, self.index, (quantifier, trigger), among, &mut matches)?;
        }
        Ok(&self.next.matches.entry((quantifier, position)).or_insert((ground, matches)).1)
    }
}
