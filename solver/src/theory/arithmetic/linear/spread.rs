//! Moves variables apart within a model, so that few equalities hold by accident.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::Integer;

use super::bounds::{Bound, Side};
use super::sum::{self, Monomial};
use super::{Arith, ArithVar};

/// How far to look for a vacant value among the others.
const ATTEMPTS: i64 = 64;

/// A model, and how many shared variables have each value in it.
struct Occupancy {
    values: Vec<Integer>,
    shared: FxHashSet<ArithVar>,
    counts: FxHashMap<Integer, u32>,
    /// No shared variable's value is further from zero.
    reach: Integer,
    /// The value that a shared variable took last. Those next to it are likely to be vacant.
    latest: Integer,
}

impl Occupancy {
    fn enter(&mut self, var: ArithVar) {
        let value = &self.values[var.index()];
        *self.counts.entry(value.clone()).or_default() += 1;
        self.latest = value.clone();
        self.reach = value.abs().max(self.reach.clone());
    }

    fn count(&self, value: &Integer) -> u32 {
        self.counts.get(value).copied().unwrap_or(0)
    }

    fn is_vacant(&self, group: &[ArithVar], shift: &Integer) -> bool {
        let mut shared = group.iter().filter(|var| self.shared.contains(var));
        shared.all(|var| self.count(&(&self.values[var.index()] + shift)) == 0)
    }

    fn shift(&mut self, var: ArithVar, shift: &Integer) {
        let value = &mut self.values[var.index()];
        let old = std::mem::replace(value, &*value + shift);
        if self.shared.contains(&var) {
            self.counts.entry(old).and_modify(|count| *count -= 1);
            self.enter(var);
        }
    }
}

impl Arith {
    /// Gives `shared` distinct values where that is easy. The model stays a model.
    pub(crate) fn spread(&mut self, shared: &[ArithVar]) {
        if shared.len() < 2 {
            return;
        }
        let mut values = vec![Integer::ZERO; self.forms.len()];
        self.forms.originals().for_each(|var| values[var.index()] = self.value(var));
        // A model may ignore branches and cuts, and then the bounds do not tell how it can move.
        let is_broken = |bound: &Bound| {
            !self.forms.is_real(bound.var)
                && bound.side.exceeds(
                    &sum::evaluate(self.forms.definition(bound.var), &values),
                    &bound.value,
                )
        };
        if self.first_general.is_some() && self.bounds.stack().iter().any(is_broken) {
            return;
        }
        let (counts, reach, latest) = Default::default();
        let mut model = Occupancy { values, shared: FxHashSet::default(), counts, reach, latest };
        for &var in shared {
            if model.shared.insert(var) {
                model.enter(var);
            }
        }
        let mut has_moved = false;
        let mut is_grouped = vec![false; self.forms.len()];
        // Those with the least room choose first.
        let room = |var: &&ArithVar| {
            let width = self.bounds.width(**var);
            (width.is_none(), width)
        };
        for &var in shared.iter().sorted_by_cached_key(room) {
            if is_grouped[var.index()] || model.count(&model.values[var.index()]) == 1 {
                continue;
            }
            let group = self.rigid_group(var, &mut is_grouped);
            if !group.iter().any(|&var| self.forms.meets_real(var))
                && let Some(shift) = self.vacant_shift(&model, &group)
            {
                group.into_iter().for_each(|var| model.shift(var, &shift));
                has_moved = true;
            }
        }
        match self.first_general {
            _ if !has_moved => {}
            None => self.graph.adopt(&model.values),
            Some(_) => self.simplex.adopt(&self.forms, &model.values),
        }
    }

    /// The originals at a fixed distance from `var`, which get marked.
    fn rigid_group(&self, var: ArithVar, is_grouped: &mut [bool]) -> Vec<ArithVar> {
        is_grouped[var.index()] = true;
        let mut group = vec![var];
        let mut next = 0;
        while let Some(&member) = group.get(next) {
            for (slack, _) in self.forms.uses(member) {
                if self.bounds.is_fixed(*slack)
                    && let Some((x, Some(y))) = self.forms.as_difference(*slack)
                {
                    let other = if x == member { y } else { x };
                    if !std::mem::replace(&mut is_grouped[other.index()], true) {
                        group.push(other);
                    }
                }
            }
            next += 1;
        }
        group
    }

    /// How far `group` can move to each side, where `None` is without end.
    fn freedom(&self, values: &[Integer], group: &[ArithVar]) -> [Option<Integer>; 2] {
        let uses = group.iter().flat_map(|&var| self.forms.uses(var).iter().cloned());
        let moved = uses.chain(group.iter().map(|&var| (var, Integer::ONE)));
        let rates: Vec<Monomial> = moved.filter(|(var, _)| !self.bounds.is_free(*var)).collect();
        let rates = sum::collected(rates);
        Side::BOTH.map(|side| {
            let limits = rates.iter().filter_map(|(var, rate)| {
                let bound = self.bounds.value(*var, side.through(rate))?;
                let gap = bound - &sum::evaluate(self.forms.definition(*var), values);
                Some(gap.abs().div_euclid(&rate.abs()))
            });
            limits.min()
        })
    }

    /// A shift that the bounds allow, and that takes `group` to values of its own.
    fn vacant_shift(&self, model: &Occupancy, group: &[ArithVar]) -> Option<Integer> {
        let [down, up] = self.freedom(&model.values, group);
        let shared = group.iter().filter(|var| model.shared.contains(var));
        let values = shared.map(|var| &model.values[var.index()]);
        let beyond = &model.reach + &Integer::ONE;
        let (least, greatest) = (values.clone().min()?, values.max()?);
        let past_all = [&beyond - least, -&(&beyond + greatest)];
        let nearby = (1..=ATTEMPTS).flat_map(|distance| [distance, -distance]).map(Integer::from);
        let near_latest = nearby.clone().map(|distance| &(&model.latest + &distance) - least);
        past_all.into_iter().chain(nearby).chain(near_latest).find(|shift| {
            let room = if shift.is_negative() { &down } else { &up };
            room.as_ref().is_none_or(|room| shift.abs() <= *room) && model.is_vacant(group, shift)
        })
    }
}
