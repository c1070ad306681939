//! Gives each class a value.
//!
//! A fresh class takes a value that is no part of any value so far. Whatever is then built over it
//! differs from all of those too, so only values that a theory forces can collide.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use varsmt_theories::{SortId, Stop, SymbolId, TermId};

use super::{Candidate, ClassId, Edge, Link};
use crate::limits;
use crate::theory::{Theory, each_theory, first_theory};

/// Where the value of a class comes from.
pub(crate) struct Source {
    pub(crate) timing: Timing,
    /// What must have a value first.
    pub(crate) parts: Vec<Edge>,
    /// `None`, with a lemma queued, if there is no value to give.
    pub(crate) value: fn(&mut Candidate, ClassId) -> Result<Option<TermId>, Stop>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// The value follows from the parts and the assignment.
    Forced,
    /// The same, and it comes before each fresh value that is not among its parts.
    Early,
    /// Little constrains it, so it can be a value that nothing else has.
    Fresh,
}

/// The values in use with all their parts, and how far each list of values has been tried.
#[derive(Default)]
pub(super) struct Taken {
    values: FxHashSet<TermId>,
    tried: FxHashMap<(SortId, Option<SymbolId>), usize>,
}

/// Marks a list of values that has run out.
const EXHAUSTED: usize = usize::MAX;

impl Candidate<'_> {
    /// Whether every class got one. If not, lemmas are queued.
    pub(super) fn assign_values(&mut self) -> Result<bool, Stop> {
        let sources = self.classes().map(|class| self.source(class).ok_or(limits::NO_VALUE));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let order = self.order(&sources)?;
        if self.queued() > 0 {
            return Ok(false);
        }
        let needs_fresh = sources.iter().any(|source| source.timing == Timing::Fresh);
        // After a class is left without a value, the others may still show more that need a split.
        for class in order {
            let has_value = |edge: &Edge| self.classes.all[self.class(edge.part)].value.is_some();
            if self.queued() == 0 || sources[class].parts.iter().all(has_value) {
                self.classes.all[class].value = (sources[class].value)(self, class)?;
            }
            if needs_fresh {
                self.take(self.classes.all[class].value);
            }
        }
        let is_complete = self.queued() == 0;
        each_theory!(T => T::check_values(self, is_complete)?);
        Ok(is_complete)
    }

    fn source(&mut self, class: ClassId) -> Option<Source> {
        let (timing, mut parts) = (Timing::Forced, Vec::new());
        if self.classes.all[class].value.is_some() {
            return Some(Source {
                timing,
                parts,
                value: |c, class| Ok(c.classes.all[class].value),
            });
        }
        let Some(whole) = self.constructed(class) else {
            return first_theory!(T => T::source(self, class));
        };
        parts.extend(self.arguments(whole).iter().map(|&part| Edge {
            whole,
            part,
            link: Link::Inside,
        }));
        Some(Source { timing, parts, value: constructed_value })
    }

    fn take(&mut self, value: Option<TermId>) {
        let mut pending = SmallVec::<[TermId; 8]>::from_iter(value);
        while let Some(part) = pending.pop() {
            if self.taken.values.insert(part) {
                pending.extend_from_slice(self.cx.arguments(part));
            }
        }
    }

    /// How many values of `sort` with this head were handed out or passed over.
    pub(crate) fn values_tried(&self, sort: SortId, head: SymbolId) -> usize {
        self.taken.tried.get(&(sort, Some(head))).copied().unwrap_or(0)
    }

    /// A value of `sort`, with this head if one is given, that is no part of any value so far.
    pub(crate) fn fresh_value(
        &mut self,
        sort: SortId,
        head: Option<SymbolId>,
    ) -> Result<Option<TermId>, Stop> {
        let index = self.taken.tried.entry((sort, head)).or_default();
        while *index != EXHAUSTED {
            let value = match head {
                Some(head) => self.cx.nth_value_with_head(sort, head, *index),
                None => self.cx.nth_value(sort, *index),
            };
            *index += 1;
            match value {
                Ok(Some(value)) if self.taken.values.contains(&value) => {}
                Ok(None) | Err(Stop::Incomplete(_)) => *index = EXHAUSTED,
                other => return other,
            }
        }
        Ok(None)
    }
}

fn constructed_value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    Ok(c.constructed(class).map(|term| {
        let values = c.argument_values(term);
        c.op(term).symbol().map_or(term, |head| c.apply(head, &values))
    }))
}
