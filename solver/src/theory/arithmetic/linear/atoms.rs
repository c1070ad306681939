//! The atoms `variable <= limit`, found by their Boolean variable or in order of their limits.

use std::collections::VecDeque;

use varsmt_theories::Integer;

use super::ArithVar;
use super::bounds::Side;
use crate::sat::{Lit, Sat};

/// Why it matters that a literal is true.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    None,
    /// It is a branch, a cut or a waypoint, which a model may ignore.
    Own,
    /// The caller said so.
    Stated,
}

pub(super) struct Atom {
    pub(super) var: ArithVar,
    pub(super) limit: Integer,
    lit: Lit,
    /// For its negation, and for itself.
    needs: [Need; 2],
    /// Where its latest implication was recorded. The record may be gone.
    pub(super) implication: u32,
}

impl Atom {
    /// The bound that `lit`, this atom or its negation, states.
    #[inline]
    pub(super) fn bound(&self, lit: Lit) -> (Side, Integer) {
        if lit.is_positive() {
            (Side::Upper, self.limit.clone())
        } else {
            (Side::Lower, &self.limit + &Integer::ONE)
        }
    }

    #[inline]
    pub(super) fn need(&self, lit: Lit) -> Need {
        self.needs[usize::from(lit.is_positive())]
    }
}

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Atoms {
    atoms: Vec<Atom>,
    /// For each Boolean variable, a position in `atoms` or `NONE`.
    positions: Vec<u32>,
    /// For each variable, its atoms by rising limit. A table adds them in either order.
    ladders: Vec<VecDeque<(Integer, Lit)>>,
    /// The literals whose need has risen, with what it was before.
    needed: Vec<(Lit, Need)>,
}

#[derive(Clone, Copy)]
pub(super) struct AtomsMark {
    atoms: usize,
    needed: usize,
}

impl Atoms {
    pub(super) fn resize(&mut self, variables: usize) {
        self.ladders.resize_with(variables, VecDeque::new);
    }

    #[inline]
    pub(super) fn get(&self, lit: Lit) -> Option<&Atom> {
        self.atoms.get(*self.positions.get(lit.var().index())? as usize)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, lit: Lit) -> Option<&mut Atom> {
        self.atoms.get_mut(*self.positions.get(lit.var().index())? as usize)
    }

    /// The literal of `var <= limit`, and whether it is new.
    pub(super) fn intern(&mut self, sat: &mut Sat, var: ArithVar, limit: Integer) -> (Lit, bool) {
        let ladder = &mut self.ladders[var.index()];
        let rung = match ladder.binary_search_by(|(other, _)| other.cmp(&limit)) {
            Ok(rung) => return (ladder[rung].1, false),
            Err(rung) => rung,
        };
        let lit = sat.new_variable().positive();
        ladder.insert(rung, (limit.clone(), lit));
        self.positions.resize(lit.var().index(), NONE);
        self.positions.push(self.atoms.len() as u32);
        self.atoms.push(Atom { var, limit, lit, needs: [Need::None; 2], implication: NONE });
        (lit, true)
    }

    /// Returns whether `lit` is an atom's, and was not needed before.
    pub(super) fn raise_need(&mut self, lit: Lit, need: Need) -> bool {
        let Some(atom) = self.get_mut(lit).filter(|atom| atom.need(lit) < need) else {
            return false;
        };
        let old = std::mem::replace(&mut atom.needs[usize::from(lit.is_positive())], need);
        self.needed.push((lit, old));
        old == Need::None
    }

    /// The literals on `var` that a bound implies, strongest first.
    #[inline]
    pub(super) fn consequences(
        &self,
        var: ArithVar,
        side: Side,
        value: &Integer,
    ) -> impl Iterator<Item = Lit> {
        let ladder = &self.ladders[var.index()];
        let mut rung = ladder.partition_point(|(limit, _)| limit < value);
        std::iter::from_fn(move || match side {
            Side::Lower => {
                rung = rung.checked_sub(1)?;
                Some(!ladder[rung].1)
            }
            Side::Upper => {
                rung += 1;
                ladder.get(rung - 1).map(|(_, lit)| *lit)
            }
        })
    }

    pub(super) fn mark(&self) -> AtomsMark {
        AtomsMark { atoms: self.atoms.len(), needed: self.needed.len() }
    }

    /// Forgets what came after `mark`, when there were `variables` variables.
    pub(super) fn rollback(&mut self, mark: AtomsMark, variables: usize) {
        for (lit, need) in self.needed.drain(mark.needed..).rev() {
            let position = self.positions[lit.var().index()] as usize;
            self.atoms[position].needs[usize::from(lit.is_positive())] = need;
        }
        self.ladders.truncate(variables);
        for atom in self.atoms.drain(mark.atoms..).rev() {
            self.positions.truncate(atom.lit.var().index());
            if let Some(ladder) = self.ladders.get_mut(atom.var.index()) {
                ladder.remove(ladder.partition_point(|(limit, _)| *limit < atom.limit));
            }
        }
    }
}
