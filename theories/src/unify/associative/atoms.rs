//! Choosing which atoms are equal, and which holders take them.

use super::{Problem, Share, Solution};
use crate::unify::{Goal, free};
use crate::{Algebra, Integer, Search, TermId, deep};

/// Atoms that are to be equal, by their positions in rising order.
struct Class {
    members: Vec<usize>,
    /// How many more copies the right side has than the left.
    excess: Integer,
}

impl Problem {
    /// Places the atoms from `start` on, and then the fresh variables.
    pub(super) fn place_atoms(
        &self,
        algebra: &mut Algebra,
        shares: &[Share],
        start: usize,
        solution: &mut Solution,
    ) -> Search {
        let Some(first) = (start..self.atoms.len()).find(|&index| !solution.placed[index]) else {
            return self.place_variables(algebra, shares, solution);
        };
        let (atom, excess) = self.atoms[first].clone();
        self.grow_class(algebra, shares, &mut Class { members: vec![first], excess }, solution)?;
        if let Some(identity) = self.identity.filter(|&e| !free::clash(algebra, atom, e)) {
            solution.goals.push(Goal::Equal(atom, identity));
            deep(|| self.place_atoms(algebra, shares, first + 1, solution))?;
            solution.goals.pop();
        }
        Ok(())
    }

    /// Tries the class as it is, and with each later atom added.
    fn grow_class(
        &self,
        algebra: &mut Algebra,
        shares: &[Share],
        class: &mut Class,
        solution: &mut Solution,
    ) -> Search {
        self.place_class(algebra, shares, class, solution)?;
        // A class that holds a balanced one only gives instances of what the two parts give.
        if class.excess.is_zero() {
            return Ok(());
        }
        for next in class.members[class.members.len() - 1] + 1..self.atoms.len() {
            algebra.budget.tick()?;
            let (atom, count) = &self.atoms[next];
            let clashes = |&member: &usize| free::clash(algebra, self.atoms[member].0, *atom);
            if solution.placed[next]
                || class.members.iter().any(clashes)
                || self.is_full(class, count)
            {
                continue;
            }
            solution.goals.push(Goal::Equal(self.atoms[class.members[0]].0, *atom));
            solution.placed[next] = true;
            class.members.push(next);
            class.excess += count;
            deep(|| self.grow_class(algebra, shares, class, solution))?;
            class.excess -= count;
            class.members.pop();
            solution.placed[next] = false;
            solution.goals.pop();
        }
        Ok(())
    }

    /// By Lambert's bound, a class has room for no more atoms on the side that `count` belongs to.
    fn is_full(&self, class: &Class, count: &Integer) -> bool {
        let same_side = |other: &Integer| other.is_negative() == count.is_negative();
        let present = class.members.iter().filter(|&&m| same_side(&self.atoms[m].1)).count();
        let opposite = self.atoms.iter().map(|(_, count)| count).filter(|other| !same_side(other));
        let holders = self.balance.greatest_coefficient(usize::from(count.is_negative()));
        opposite.map(Integer::abs).fold(holders, Integer::max) <= Integer::from(present as i64)
    }

    fn place_class(
        &self,
        algebra: &mut Algebra,
        shares: &[Share],
        class: &Class,
        solution: &mut Solution,
    ) -> Search {
        let equal: Vec<TermId> = class.members.iter().map(|&member| self.atoms[member].0).collect();
        let atom = equal.iter().copied().find(|&atom| algebra.is_ground(atom)).unwrap_or(equal[0]);
        let takes = |&holder: &TermId| {
            let (part, whole) = (algebra.sort_of(atom), algebra.sort_of(holder));
            !algebra.is_ground(atom) || algebra.signature.can_be_part(self.symbol, part, whole)
        };
        let mut usable: Vec<bool> = self.holders.iter().map(takes).collect();
        for (usable, &holder) in usable.iter_mut().zip(&self.holders) {
            *usable =
                *usable && (class.excess.is_zero() || !self.rejects(algebra, holder, atom)?);
        }
        let visit = &mut |algebra: &mut Algebra, counts: &[Integer]| {
            if self.repeats_too_often(algebra, atom, &equal, counts)? {
                return Ok(());
            }
            solution.giving(atom, counts, |solution| {
                if self.is_spoilt(algebra, &solution.contents, counts)? {
                    return Ok(());
                }
                self.place_atoms(algebra, shares, class.members[0] + 1, solution)
            })
        };
        self.balance.minimal_solutions(algebra, &class.excess, &|holder| usable[holder], visit)
    }
}
