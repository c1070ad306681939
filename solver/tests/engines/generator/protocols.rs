//! The grammar of what protocols are modelled with: messages, groups, actions and soups.

use super::draft::Draft;
use super::feature::Feature;
use super::group::Group;
use super::signature::{Axioms, INT, Operator, Repetition, Sort, apply, choose, choose_recent};
use super::terms::Place;

impl Draft<'_> {
    /// A sum that shares its sort with free constructors, and may act on it.
    pub fn messages(&mut self) {
        let mut group = Group::default();
        let sort = self.sort_with_generators(&mut group);
        let unit = self.chance(70).then(|| self.constant(&mut group, sort));
        let at = self.any_sum(&mut group, sort, unit);
        let sum = self.rank(&group, at);
        if sum.axioms.repetition == Repetition::Counted && self.chance(60) {
            self.action(&mut group, sort, &sum);
        } else if self.chance(35) {
            self.further_constructors(&mut group, 1);
        } else {
            self.unusual_rule(&mut group, at, 30);
        }
        self.free_constructors(&mut group, sort);
        self.declare(group);
    }

    /// With Lankford's rules, which have finite variants.
    pub fn abelian_group(&mut self) {
        let mut group = Group::default();
        let sort = self.sort_with_generators(&mut group);
        let e = self.constant(&mut group, sort);
        let axioms = Axioms::of_sum(Some(e.clone()), self.chance(35), Repetition::Cancelled);
        let sum = self.sum(&mut group, &[[sort; 3]], axioms);
        self.sum_rules(&mut group, sum, sort);
        let inverse = self.constructor(&mut group, &[sort], sort);
        let [j, i] = [sum, inverse].map(|at| self.rank(&group, at).name);
        let [x, y] = [sort; 2].map(|sort| self.fresh_variable(sort).0);
        for (at, left, right) in [
            (sum, format!("({j} {x} ({i} {x}))"), e.clone()),
            (sum, format!("({j} ({i} {x}) ({i} {y}))"), format!("({i} ({j} {x} {y}))")),
            (sum, format!("({j} ({i} ({j} {x} {y})) {y})"), format!("({i} {x})")),
            (inverse, format!("({i} {e})"), e.clone()),
            (inverse, format!("({i} ({i} {x}))"), x.clone()),
            (inverse, format!("({i} ({j} ({i} {x}) {y}))"), format!("({j} {x} ({i} {y}))")),
        ] {
            self.rule(&mut group, at, &left, &right);
        }
        if self.chance(40) {
            self.free_constructors(&mut group, sort);
        }
        if self.chance(25) {
            let sum = self.rank(&group, sum);
            let base = if self.rng.bool() { sort } else { self.sort_with_generators(&mut group) };
            self.action(&mut group, base, &sum);
        }
        self.features.push(Feature::AbelianGroup);
        self.declare(group);
    }

    pub fn action_on_another_sort(&mut self) -> Option<()> {
        let (sum, mut group) = (self.signature.closed_sums().last()?.clone(), Group::default());
        let base = self.sort_with_generators(&mut group);
        self.action(&mut group, base, &sum);
        self.declare(group);
        Some(())
    }

    /// A few constants, and in half of the sorts infinitely many names.
    pub fn sort_with_generators(&mut self, group: &mut Group) -> Sort {
        let (sort, has_names) = (self.new_sort(group, &[]), self.rng.bool());
        for _ in usize::from(has_names)..self.rng.usize(1..=3) {
            self.constant(group, sort);
        }
        if has_names {
            self.constructor(group, &[INT], sort);
        }
        sort
    }

    /// Hashes and pairs.
    fn free_constructors(&mut self, group: &mut Group, sort: Sort) {
        for arity in 1..=2 {
            if self.chance(60) {
                self.constructor(group, &[sort; 2][..arity], sort);
                self.features.push(Feature::SharedSort);
            }
        }
    }

    /// Powers of `base`, whose exponents multiply by `sum`.
    fn action(&mut self, group: &mut Group, base: Sort, sum: &Operator) {
        let at = self.constructor(group, &[base, sum.result], base);
        let (power, j) = (self.rank(group, at).name, &sum.name);
        let [x, y, z] = [base, sum.result, sum.result].map(|sort| self.fresh_variable(sort).0);
        let left = format!("({power} ({power} {x} {y}) {z})");
        self.rule(group, at, &left, &format!("({power} {x} ({j} {y} {z}))"));
        if let Some(unit) = sum.axioms.unit.as_ref().filter(|_| self.chance(85)) {
            self.rule(group, at, &format!("({power} {x} {unit})"), &x);
        }
        let is_own = base == sum.result;
        self.features.push(if is_own {
            Feature::ActionOnOneSort
        } else {
            Feature::ActionOnTwoSorts
        });
    }

    /// A bag of objects of several shapes, which may have a sort of their own.
    pub fn soup(&mut self) {
        let mut group = Group::default();
        let mode = self.new_sort(&mut group, &[]);
        for _ in 0..self.rng.usize(2..=3) {
            let arity = usize::from(self.chance(20));
            self.constructor(&mut group, &[INT][..arity], mode);
        }
        let objects = self.new_sort(&mut group, &[]);
        let name = if self.chance(75) { INT } else { self.field_sort(&group) };
        self.constructor(&mut group, &[name, mode], objects);
        for _ in 0..self.rng.usize(..=2) {
            self.generator(&mut group, objects);
        }
        let sort = if self.rng.bool() { objects } else { self.new_sort(&mut group, &[objects]) };
        let unit = Some(self.constant(&mut group, sort));
        let axioms = Axioms::of_sum(unit, self.chance(85), Repetition::Counted);
        let at = self.sum(&mut group, &[[sort; 3]], axioms);
        self.sum_rules(&mut group, at, sort);
        self.features.push(Feature::Soup);
        self.declare(group);
    }

    /// It holds of a sum that has some elements, whose fields may be related. A mixed rank comes first.
    pub fn predicate_of_picking(&mut self) -> Option<()> {
        let latest = self.signature.constructors().filter(|o| o.is_sum()).last()?;
        let ranks = self.signature.constructors().filter(|o| o.name == latest.name);
        let sum = ranks.filter(|o| o.arguments[1] != o.result).last().unwrap_or(latest).clone();
        let (name, mut rules) = (self.signature.fresh("p"), Vec::new());
        for _ in 0..self.rng.choice([1, 1, 2]).unwrap() {
            self.variables.clear();
            let mut summands = Vec::new();
            for _ in 0..self.rng.usize(1..=2) {
                let generator = choose(self.rng, self.signature.generators(&sum))?.clone();
                let depth = self.rng.usize(..2);
                summands.push(self.pattern_under(&generator, depth));
            }
            summands.push(self.fresh_variable(sum.result).0);
            rules.push(self.law(format!("({name} {})", apply(&sum.name, &summands))));
        }
        self.define_predicate(name, &[sum.result], &rules);
        self.features.push(Feature::PickedElements);
        Some(())
    }

    /// Both its arguments are sums of the same two unknowns, as in `(p (j a b) (j a b b))`.
    pub fn predicate_of_tied_sums(&mut self) -> Option<()> {
        let sum = match self.signature.closed_sums().last()? {
            last if last.axioms.repetition == Repetition::Cancelled => last.clone(),
            _ => choose_recent(self.rng, self.signature.closed_sums())?.clone(),
        };
        let (name, mut sides) = (self.signature.fresh("p"), Vec::new());
        let [a, b] = [sum.result; 2].map(|sort| self.fresh_variable(sort).0);
        // In a group, narrowing does not get through more than two copies of one unknown.
        let (b, extra) = match sum.axioms.repetition {
            Repetition::Cancelled => (a.clone(), None),
            _ => (b.clone(), self.rng.choice([None, Some(a.clone()), Some(b.clone()), Some(b)])?),
        };
        for extra in [None, extra.as_ref()] {
            let mut summands: Vec<String> = [&a, &b].into_iter().chain(extra).cloned().collect();
            if self.chance(if extra.is_none() && !sides.is_empty() { 90 } else { 10 }) {
                summands.extend(self.term(Place::Constructors, &[], sum.result, 0));
            }
            sides.push(apply(&sum.name, &summands));
        }
        self.rng.shuffle(&mut sides);
        let rule = self.law(apply(&name, &sides));
        self.define_predicate(name, &[sum.result; 2], &[rule]);
        self.features.push(Feature::TiedSums);
        Some(())
    }
}
