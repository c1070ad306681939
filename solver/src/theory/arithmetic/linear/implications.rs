//! The literals that the solver has implied, with what it takes to explain them later.

use std::ops::Range;

use varsmt_theories::Integer;

use super::ArithVar;
use super::atoms::Atoms;
use super::bounds::Side;
use crate::sat::{Lit, Sat};

#[derive(Clone)]
pub(super) enum Cause {
    /// A stronger bound on the same variable.
    Literal(Lit),
    /// A range of `Implications::premises`.
    Premises(Range<u32>),
    /// The bounds, among the bottom `height`, that keep the sum of `slack` from going past `side`.
    Definition { slack: ArithVar, side: Side, height: u32 },
}

struct Implication {
    lit: Lit,
    cause: Cause,
    /// The bounds in force imply it over the rationals too, so asserting it would add nothing.
    redundant: bool,
}

#[derive(Default)]
pub(super) struct Implications {
    /// A literal's tag is its position here.
    records: Vec<Implication>,
    premises: Vec<Lit>,
    /// The literals that the next call of `imply` assigns.
    candidates: Vec<Lit>,
}

#[derive(Clone, Copy)]
pub(super) struct ImplicationsMark {
    records: usize,
    premises: usize,
}

impl Implications {
    /// Finds the unassigned atoms that a bound settles, and returns whether there are any.
    #[inline]
    pub(super) fn find(
        &mut self,
        sat: &Sat,
        atoms: &Atoms,
        (var, side, value): (ArithVar, Side, &Integer),
    ) -> bool {
        self.candidates.clear();
        for lit in atoms.consequences(var, side, value) {
            match sat.value(lit) {
                None => self.candidates.push(lit),
                Some(_) => break,
            }
        }
        !self.candidates.is_empty()
    }

    /// Like `find`, for the bound that the true literal `lit` states.
    pub(super) fn find_weaker(&mut self, sat: &Sat, atoms: &Atoms, lit: Lit) -> bool {
        let atom = atoms.get(lit).expect("an atom");
        let (side, value) = atom.bound(lit);
        let weaker = atoms.consequences(atom.var, side, &value).skip(1);
        self.candidates.clear();
        self.candidates.extend(weaker.take_while(|&lit| sat.value(lit).is_none()));
        !self.candidates.is_empty()
    }

    /// Assigns what was found last.
    pub(super) fn imply(
        &mut self,
        sat: &mut Sat,
        atoms: &mut Atoms,
        cause: Cause,
        redundant: bool,
    ) {
        for &lit in &self.candidates {
            let tag = self.records.len() as u32;
            atoms.get_mut(lit).expect("an atom").implication = tag;
            self.records.push(Implication { lit, cause: cause.clone(), redundant });
            sat.imply(lit, tag);
        }
    }

    pub(super) fn store(&mut self, premises: impl IntoIterator<Item = Lit>) -> Cause {
        let start = self.premises.len() as u32;
        self.premises.extend(premises);
        Cause::Premises(start..self.premises.len() as u32)
    }

    pub(super) fn cause(&self, tag: u32) -> &Cause {
        &self.records[tag as usize].cause
    }

    pub(super) fn premises(&self, range: &Range<u32>) -> &[Lit] {
        &self.premises[range.start as usize..range.end as usize]
    }

    /// Whether `lit`, last implied with `tag`, is still so and need not be asserted.
    #[inline]
    pub(super) fn is_redundant(&self, lit: Lit, tag: u32) -> bool {
        self.records.get(tag as usize).is_some_and(|record| record.lit == lit && record.redundant)
    }

    pub(super) fn mark(&self) -> ImplicationsMark {
        ImplicationsMark { records: self.records.len(), premises: self.premises.len() }
    }

    pub(super) fn rollback(&mut self, mark: ImplicationsMark) {
        self.records.truncate(mark.records);
        self.premises.truncate(mark.premises);
    }
}
