//! The grammar of datatypes without sums, and of the constructors that any datatype may have besides.

use super::draft::Draft;
use super::feature::Feature;
use super::group::Group;
use super::signature::{INT, Kind, Operator, Sort, apply, chance, choose, choose_recent};
use super::terms::Place;

impl Draft<'_> {
    pub fn new_group(&mut self) -> Group {
        let parameter = self.chance(10).then(|| {
            let name = self.signature.fresh("P");
            self.signature.add_sort(name, Kind::Parameter, &[])
        });
        Group { parameter, ..Group::default() }
    }

    /// A sort from before the group, or its parameter.
    pub fn field_sort(&mut self, group: &Group) -> Sort {
        let first = group.sorts.first().map_or(usize::MAX, |(sort, _)| *sort);
        let earlier = self.signature.usable_sorts().filter(|&sort| sort < first);
        let mut earlier: Vec<Sort> = earlier.collect();
        if self.signature.prefers_finite {
            earlier.retain(|&sort| sort != INT);
            if chance(self.rng, 40) {
                earlier.retain(|&sort| self.signature.sorts[sort].kind != Kind::Datatype);
            }
        }
        let earlier = choose_recent(self.rng, earlier).unwrap();
        group.parameter.filter(|_| self.chance(80)).unwrap_or(earlier)
    }

    /// Up to three sorts, which may hold each other and earlier ones.
    pub fn datatypes(&mut self) {
        let mut group = self.new_group();
        let count = self.rng.choice([1, 1, 1, 2, 2, 3]).unwrap();
        for _ in 0..if group.parameter.is_some() { 1 } else { count } {
            let lower = choose_recent(self.rng, self.signature.datatypes());
            let lower = lower.filter(|_| group.parameter.is_none() && self.chance(40));
            let sort = self.new_sort(&mut group, lower.as_slice());
            let most = if self.signature.prefers_finite { 2 } else { 3 };
            for _ in 0..self.rng.usize(usize::from(lower.is_none())..=most) {
                self.generator(&mut group, sort);
            }
        }
        let counts: &[usize] =
            if self.signature.prefers_finite { &[0, 0, 0, 0, 0, 1] } else { &[0, 0, 1, 1, 2] };
        let recursive = *self.rng.choice(counts).unwrap();
        if let ([(_, subsorts)], [_], 0) = (&group.sorts[..], &group.constructors[..], recursive)
            && subsorts.is_empty()
            && self.rank(&group, 0).arguments.is_empty()
        {
            self.features.push(Feature::OneValueSort);
        }
        self.further_constructors(&mut group, recursive);
        self.declare(group);
    }

    /// A constant, or a constructor over earlier sorts.
    pub fn generator(&mut self, group: &mut Group, sort: Sort) {
        let arity = self.rng.choice([0, 0, 0, 0, 1, 1, 1, 2]).unwrap();
        let fields: Vec<Sort> = (0..arity).map(|_| self.field_sort(group)).collect();
        let at = self.constructor(group, &fields, sort);
        if arity > 0 && self.chance(15) {
            self.random_rule(group, at);
        }
    }

    /// Constructors that may be recursive, with axioms, overloads and rules.
    pub fn further_constructors(&mut self, group: &mut Group, count: usize) {
        let own: Vec<Sort> = group.sorts.iter().map(|(sort, _)| *sort).collect();
        // If these are all that could add values, it matters most whether they do.
        let is_bare = group.constructors.len() <= 2;
        let has_sum = (0..group.constructors.len()).any(|at| self.rank(group, at).is_sum());
        let mut added = Vec::new();
        for _ in 0..count {
            let result = *self.rng.choice(&own).unwrap();
            let mut fields = vec![*choose(self.rng, own.iter().chain([&result])).unwrap()];
            match self.rng.usize(..if is_bare { 6 } else { 3 }) {
                0 => {}
                1 => fields.push(*self.rng.choice(&own).unwrap()),
                // Infinitely many applications, which may yet add no value.
                3.. if !self.signature.prefers_finite => fields.push(INT),
                _ => fields.push(self.field_sort(group)),
            }
            self.rng.shuffle(&mut fields);
            added.push(self.constructor(group, &fields, result));
        }
        // Only now, so that an identity or a rule can have any of them.
        for at in added {
            let mut rank = self.rank(group, at);
            if let &[left, right] = &rank.arguments[..]
                && self.chance(if has_sum { 80 } else { 55 })
            {
                rank.axioms =
                    self.axioms(&group.constructors[at].symbol, [left, right], rank.result);
                self.signature.operators[group.constructors[at].operator] = rank.clone();
            }
            if self.chance(if is_bare { 65 } else { 5 }) {
                self.projection(group, at);
            } else if self.chance(40) {
                self.random_rule(group, at);
            }
            let is_above =
                |sort: &&Sort| **sort > rank.result && self.signature.fits(rank.result, **sort);
            if let Some(&upper) = own.iter().find(is_above)
                && self.chance(40)
            {
                let raise = |&field: &Sort| if field == rank.result { upper } else { field };
                let fields: Vec<Sort> = rank.arguments.iter().map(raise).collect();
                self.overload(group, &rank, &fields, upper);
            }
        }
    }

    /// A rule by which the constructor always gives way to one of its arguments.
    fn projection(&mut self, group: &mut Group, at: usize) {
        let rank = self.rank(group, at);
        let fields: Vec<_> = rank.arguments.iter().map(|&sort| self.fresh_variable(sort)).collect();
        let fitting = fields.iter().filter(|(_, sort)| self.signature.fits(*sort, rank.result));
        if let Some((kept, _)) = choose(self.rng, fitting) {
            let names: Vec<_> = fields.iter().map(|(name, _)| name).collect();
            self.rule(group, at, &apply(&rank.name, &names), kept);
            self.features.push(Feature::Projection);
        }
    }

    /// The right side is a variable or a small term, so most such rules terminate.
    pub fn random_rule(&mut self, group: &mut Group, at: usize) {
        let rank = self.rank(group, at);
        self.variables.clear();
        let depth = self.rng.choice([0, 0, 1, 1, 2]).unwrap();
        let left = self.pattern_under(&rank, depth);
        let (variables, depth) = (self.variables.clone(), usize::from(self.chance(10)));
        if let Some(right) = self.term(Place::Pattern, &variables, rank.result, depth)
            && !right.contains(&group.constructors[at].symbol)
        {
            self.rule(group, at, &left, &right);
        }
    }

    /// A sort whose rule looks into the values of an earlier one.
    pub fn quotient(&mut self) -> Option<()> {
        let compound = self.signature.constructors().filter(|o| !o.arguments.is_empty());
        let sum = self.signature.constructors().filter(|o| o.is_sum()).last();
        let inner = sum
            .filter(|_| chance(self.rng, 80))
            .or_else(|| choose_recent(self.rng, compound))?
            .clone();
        let mut group = Group::default();
        let sort = self.new_sort(&mut group, &[]);
        let constant = self.constant(&mut group, sort);
        let at = self.constructor(&mut group, &[inner.result], sort);
        let depth = usize::from(self.chance(20));
        let left = apply(&self.rank(&group, at).name, &[self.pattern_under(&inner, depth)]);
        self.rule(&mut group, at, &left, &constant);
        self.features.push(Feature::Quotient);
        self.declare(group);
        Some(())
    }

    fn wrapped_enumeration(&mut self) {
        let mut group = Group::default();
        let [inner, outer] = [(); 2].map(|()| self.new_sort(&mut group, &[]));
        for _ in 0..self.rng.usize(1..=2) {
            self.constant(&mut group, inner);
        }
        self.constructor(&mut group, &[inner], outer);
        self.declare(group);
    }

    /// An earlier constructor gets a rank over a wider field, in a wider sort.
    pub fn widening(&mut self) -> Option<()> {
        if self.rng.bool() {
            self.wrapped_enumeration();
        }
        let is_datatype = |&sort: &Sort| self.signature.sorts[sort].kind == Kind::Datatype;
        let options = self.signature.constructors().filter(|o| !o.axioms.is_associative);
        let options =
            options.filter_map(|o| Some((o, *o.arguments.iter().find(|s| is_datatype(s))?)));
        let (old, field): (&Operator, Sort) = choose_recent(self.rng, options)?;
        let (old, mut group) = (old.clone(), Group::default());
        let wider = self.new_sort(&mut group, &[field]);
        // The size of the wider sorts is then open, while that of the narrower ones may be known.
        let open = self.signature.uninterpreted_sort().filter(|_| self.chance(60));
        if let Some(open) = open {
            self.constructor(&mut group, &[open], wider);
        }
        for _ in usize::from(open.is_some())..self.rng.choice([1, 1, 2]).unwrap() {
            self.generator(&mut group, wider);
        }
        let mut result = wider;
        if field != old.result {
            if self.rng.bool() {
                self.declare(std::mem::take(&mut group));
            }
            result = self.new_sort(&mut group, &[old.result]);
        }
        let fields = old.arguments.iter().map(|&sort| if sort == field { wider } else { sort });
        self.overload(&mut group, &old, &fields.collect::<Vec<_>>(), result);
        self.declare(group);
        Some(())
    }

    /// Sorts whose every constructor needs one of them. They must be refused.
    pub fn empty_sorts(&mut self) {
        let mut group = Group::default();
        let own: Vec<Sort> =
            (0..self.rng.usize(1..=2)).map(|_| self.new_sort(&mut group, &[])).collect();
        for &sort in &own {
            let fields = [*self.rng.choice(&own).unwrap(), self.field_sort(&group)];
            self.constructor(&mut group, &fields, sort);
        }
        self.declare(group);
        self.features.push(Feature::EmptySort);
    }
}
