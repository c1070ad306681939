//! Necessary conditions for a match, which cost far less than the search that they spare.

use rustc_hash::FxHashMap;

use crate::{Algebra, Integer, TermId};

/// How far below the top the heads are compared.
const DEPTH: usize = 3;
/// Longer sums are not compared summand by summand.
const SHORT: usize = 16;

impl Algebra {
    /// False only if `subject` is no instance of `pattern`. If `open`, part of a sum is enough.
    pub(crate) fn may_match(&self, pattern: TermId, subject: TermId, open: bool) -> bool {
        open && self.is_ground(pattern) || self.heads_match(pattern, subject, DEPTH)
    }

    fn heads_match(&self, pattern: TermId, subject: TermId, depth: usize) -> bool {
        if self.is_ground(pattern) {
            return pattern == subject;
        }
        let Some(symbol) = self.head(pattern).filter(|_| depth > 0) else { return true };
        let axioms = &self.signature.symbol(symbol).axioms;
        if axioms.has_identity() || axioms.sequential {
            return true;
        }
        if self.op(pattern) != self.op(subject) {
            return false;
        }
        let (patterns, subjects) = (self.arguments(pattern), self.arguments(subject));
        let below = |(&p, &s): (&TermId, &TermId)| self.heads_match(p, s, depth - 1);
        if !axioms.associative {
            return patterns.iter().zip(subjects).all(below)
                || axioms.commutative && patterns.iter().zip(subjects.iter().rev()).all(below);
        }
        if patterns.len().max(subjects.len()) > SHORT {
            return true;
        }
        let counted = |sum| self.arguments(sum).iter().zip(self.multiplicities(sum));
        let copies = |sum, test: &dyn Fn(TermId) -> bool| {
            let counts = counted(sum).filter(|(term, _)| test(**term));
            counts.fold(Integer::ZERO, |total, (_, count)| &total + count)
        };
        let has_room = |(part, times): (&TermId, &Integer)| {
            let alike = |term| self.op(term) == self.op(*part) && self.is_rigid(term);
            let mut frequent = counted(subject).filter(|(_, count)| *count >= times);
            if self.is_variable(*part) {
                frequent.next().is_some()
            } else {
                !self.is_rigid(*part)
                    || frequent.any(|(term, _)| below((part, term)))
                        && copies(pattern, &alike)
                            <= copies(subject, &|t| self.op(t) == self.op(*part))
            }
        };
        let cannot_vanish = |term| self.is_variable(term) || self.is_rigid(term);
        copies(pattern, &cannot_vanish) <= copies(subject, &|_| true)
            && counted(pattern).all(has_room)
    }
}

/// For each leaf of a tuple, the set of the members in which it occurs.
pub(crate) struct Occurrences {
    variables: Vec<u64>,
    constants: Vec<u64>,
    has_identity: bool,
}

impl Occurrences {
    pub(crate) fn of(algebra: &Algebra, tuple: &[TermId]) -> Self {
        let (mut sets, mut has_identity) = (FxHashMap::<TermId, u64>::default(), false);
        for (position, &member) in tuple.iter().enumerate() {
            algebra.walk(&[member], |term| {
                has_identity |= algebra.axioms_of(term).has_identity();
                if algebra.arguments(term).is_empty() {
                    *sets.entry(term).or_default() |= 1 << (position % 64);
                }
                true
            });
        }
        let [variables, constants] = [true, false].map(|is_variable| {
            let leaves = sets.iter().filter(|(leaf, _)| algebra.is_variable(**leaf) == is_variable);
            let mut sets: Vec<u64> = leaves.map(|(_, &set)| set).collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        });
        Self { variables, constants, has_identity }
    }

    /// A variable of an instance occurs just where the variables do whose images hold it. And unless
    /// it vanishes as an identity, each image has a leaf.
    pub(crate) fn may_subsume(&self, specific: &Self) -> bool {
        let is_union = |&whole: &u64| {
            let parts = self.variables.iter().filter(|&&part| part & !whole == 0);
            parts.fold(0, |union, part| union | part) == whole
        };
        let has_leaf = |&set: &u64| {
            specific.variables.iter().chain(&specific.constants).any(|&leaf| set & !leaf == 0)
        };
        specific.variables.iter().all(is_union)
            && (self.has_identity || self.variables.iter().all(has_leaf))
    }
}
