//! The grammar of datatypes with an associative and commutative constructor.

use super::draft::Draft;
use super::feature::Feature;
use super::group::Group;
use super::signature::{Axioms, Operator, Repetition, Role, Sort, apply, choose_recent};
use super::terms::Place;

impl Draft<'_> {
    /// One sort, or one above another, with the generators, the unit and the ranks spread over them.
    pub fn collection(&mut self) {
        let mut group = self.new_group();
        let is_plain = group.parameter.is_none();
        let elements = choose_recent(self.rng, self.signature.datatypes());
        let elements = elements.filter(|_| is_plain && self.chance(35));
        let low = self.new_sort(&mut group, elements.as_slice());
        let high =
            if is_plain && self.chance(45) { self.new_sort(&mut group, &[low]) } else { low };
        let ranks: &[[Sort; 3]] = match self.rng.usize(..6) {
            _ if low == high => &[[low; 3]],
            0 => &[[high; 3]],
            1 | 2 => &[[high, high, low]],
            3 | 4 => &[[low, high, low], [high; 3]],
            _ => &[[low; 3], [high; 3]],
        };
        let is_mixed = ranks[0][1] != ranks[0][2];
        // The special methods take only sorts with little else in them, so many must be that spare.
        let is_spare = self.rng.bool();

        let mut generators = self.rng.choice([0, 1, 1, 1, 1, 1, 2, 2, 2, 3]).unwrap();
        if elements.is_some() {
            generators /= 2;
        } else if generators == 0 {
            self.features.push(Feature::NoGenerator);
        }
        let is_bare = generators == 0 && elements.is_none();
        let unit_sort = if is_bare || self.chance(40) { low } else { high };
        let has_unit = is_bare || self.chance(80);
        for number in 0..generators {
            let is_needed_low = number == 0 && !(has_unit && unit_sort == low);
            let sort = if is_needed_low || self.chance(30) { low } else { high };
            if is_spare && self.chance(80) {
                self.constant(&mut group, sort);
            } else {
                self.generator(&mut group, sort);
            }
        }
        let unit = has_unit.then(|| self.constant(&mut group, unit_sort));

        let is_attribute = self.chance(if low == high {
            75
        } else if is_mixed {
            10
        } else {
            40
        });
        let repetition = match self.rng.usize(..10) {
            _ if is_mixed && self.chance(75) => Repetition::Counted,
            0..=2 => Repetition::Idempotent,
            3 if unit.is_some() => Repetition::Nilpotent,
            _ => Repetition::Counted,
        };
        let at = self.sum(&mut group, ranks, Axioms::of_sum(unit, is_attribute, repetition));
        // With mixed ranks, a law can hold of the lower sort alone.
        let narrow = is_mixed && self.chance(85);
        self.sum_rules(&mut group, at, if narrow { low } else { high });
        if !is_spare {
            self.unusual_rule(&mut group, at, 50);
        }

        let one = self.rank(&group, 0);
        let has_one = one.arguments.is_empty() && generators == 1;
        if is_plain && low == high && has_one && is_attribute && self.chance(60) {
            let has_zero = self.rank(&group, at).axioms.identity.is_some();
            group.numerals = has_zero.then_some((high, one.name));
        }
        let further = if is_spare { 0 } else { self.rng.choice([0, 1, 1, 2]).unwrap() };
        self.further_constructors(&mut group, further.max(usize::from(is_bare)));
        self.declare(group);
    }

    /// A lower sort whose sums take summands from a higher one, and little else. A law can hold of
    /// the lower sort alone, so sums that look redundant may be values.
    pub fn mixed_collection(&mut self) {
        let mut group = Group::default();
        let low = self.new_sort(&mut group, &[]);
        let high = self.new_sort(&mut group, &[low]);
        let [unit_sort, other] = if self.rng.bool() { [low, high] } else { [high, low] };
        let unit = self.constant(&mut group, unit_sort);
        self.constant(&mut group, other);
        if self.chance(if unit_sort == low { 75 } else { 10 }) {
            let sort = if self.chance(15) { low } else { high };
            self.generator(&mut group, sort);
        }
        // Mostly, a sum that has the unit in it lies in the lower sort.
        let ranks: &[[Sort; 3]] = match self.chance(if unit_sort == low { 20 } else { 80 }) {
            true => &[[high, high, low]],
            false => &[[low, high, low], [high; 3]],
        };
        let at =
            self.sum(&mut group, ranks, Axioms::of_sum(Some(unit), false, Repetition::Counted));
        let sort = if self.chance(90) { low } else { high };
        self.sum_rules(&mut group, at, sort);
        self.declare(group);
    }

    /// A unit, a sum, and one more constructor, whose axioms and rules decide if there is a generator.
    pub fn bare_collection(&mut self) {
        let mut group = Group::default();
        let sort = self.new_sort(&mut group, &[]);
        let unit = self.constant(&mut group, sort);
        self.any_sum(&mut group, sort, Some(unit));
        self.further_constructors(&mut group, 1);
        self.features.push(Feature::NoGenerator);
        self.declare(group);
    }

    /// Almost a bag or a set.
    pub fn unusual_collection(&mut self) {
        let mut group = Group::default();
        let sort = self.sort_with_generators(&mut group);
        let unit = self.chance(30).then(|| self.constant(&mut group, sort));
        let at = self.any_sum(&mut group, sort, unit);
        self.unusual_rule(&mut group, at, 100);
        self.declare(group);
    }

    /// A sum, and beside it a constructor whose identity is likely to be such a sum.
    pub fn sum_in_identity(&mut self) {
        let mut group = Group::default();
        let sort = self.sort_with_generators(&mut group);
        let unit = self.constant(&mut group, sort);
        let axioms = Axioms::of_sum(Some(unit), self.chance(90), Repetition::Counted);
        let sum = self.sum(&mut group, &[[sort; 3]], axioms);
        self.sum_rules(&mut group, sum, sort);
        let one = self.rank(&group, 0);
        if one.arguments.is_empty() && self.rank(&group, sum).axioms.identity.is_some() {
            group.numerals = self.chance(30).then_some((sort, one.name));
        }
        let result = if self.rng.bool() { sort } else { self.sort_with_generators(&mut group) };
        let mut fields = [sort, result];
        self.rng.shuffle(&mut fields);
        let at = self.constructor(&mut group, &fields, result);
        let axioms = self.axioms(&group.constructors[at].symbol, fields, result);
        self.signature.operators[group.constructors[at].operator].axioms = axioms;
        if self.chance(15) {
            self.random_rule(&mut group, at);
        }
        self.declare(group);
    }

    /// Returns the position of its last rank.
    pub fn sum(&mut self, group: &mut Group, ranks: &[[Sort; 3]], axioms: Axioms) -> usize {
        let mut at = self.constructor(group, &ranks[0][..2], ranks[0][2]);
        self.signature.operators[group.constructors[at].operator].axioms = axioms;
        if let Some(rank) = ranks.get(1) {
            let first = self.rank(group, at);
            at = self.overload(group, &first, &rank[..2], rank[2]);
        }
        self.features.extend((ranks[0][1] != ranks[0][2]).then_some(Feature::MixedRank));
        at
    }

    /// A bag, a set or an exclusive or, on all of `sort`.
    pub fn any_sum(&mut self, group: &mut Group, sort: Sort, unit: Option<String>) -> usize {
        let repetition = match self.rng.usize(..6) {
            0 => Repetition::Idempotent,
            1 | 2 if unit.is_some() => Repetition::Nilpotent,
            _ => Repetition::Counted,
        };
        let axioms = Axioms::of_sum(unit, self.chance(75), repetition);
        let at = self.sum(group, &[[sort; 3]], axioms);
        self.sum_rules(group, at, sort);
        at
    }

    /// The rules for the unit and for repetition, over `sort`, in one of their spellings.
    pub fn sum_rules(&mut self, group: &mut Group, at: usize, sort: Sort) {
        let Operator { name: j, axioms, result, .. } = self.rank(group, at);
        let [x, y] = [sort; 2].map(|sort| self.fresh_variable(sort).0);
        if let (Some(unit), None) = (&axioms.unit, &axioms.identity) {
            self.rule(group, at, &format!("({j} {x} {unit})"), &x);
            self.features.push(Feature::IdentityRule);
        }
        let (twice, extended) = (format!("({j} {x} {x})"), format!("({j} {x} {x} {y})"));
        match (axioms.repetition, &axioms.unit) {
            (Repetition::Idempotent, _) => {
                if sort == result && self.rng.bool() {
                    group.constructors[at].has_idem_attribute = true;
                    self.law(format!("(= {twice} {x})"));
                } else {
                    self.rule(group, at, &twice, &x);
                }
                if self.chance(15) {
                    self.rule(group, at, &extended, &format!("({j} {x} {y})"));
                }
                self.features.push(Feature::Idempotent);
            }
            (Repetition::Nilpotent, Some(unit)) => {
                self.rule(group, at, &twice, unit);
                if self.chance(30) {
                    self.rule(group, at, &extended, &y);
                }
                self.features.push(Feature::Nilpotent);
            }
            _ => {}
        }
    }

    /// In so many percent of the sums, a rule that makes the sum almost a bag or a set.
    pub fn unusual_rule(&mut self, group: &mut Group, at: usize, percent: u32) -> Option<()> {
        let Operator { name: j, axioms, result, .. } = self.rank(group, at);
        let g = self.term(Place::Constructors, &[], result, 0)?;
        match self.rng.usize(..5) {
            _ if !self.chance(percent) => {}
            0 | 1 => {
                let x = self.fresh_variable(result).0;
                self.rule(group, at, &format!("({j} {x} {g})"), &g);
                self.features.push(Feature::Absorbing);
            }
            2 | 3 => {
                let right = axioms.unit.filter(|_| self.rng.bool()).unwrap_or(g.clone());
                self.rule(group, at, &format!("({j} {g} {g} {g})"), &right);
                self.features.push(Feature::Cyclic);
            }
            _ => self.random_rule(group, at),
        }
        Some(())
    }

    fn earlier_sum(&mut self) -> Option<Operator> {
        choose_recent(self.rng, self.signature.constructors().filter(|o| o.is_sum())).cloned()
    }

    /// An earlier sum goes on in a supersort, with more generators and the same laws.
    pub fn extension(&mut self) -> Option<()> {
        let (old, mut group) = (self.earlier_sum()?, Group::default());
        let newest = self.signature.usable_sorts().last()?;
        let mut sort = self.new_sort(&mut group, &[old.result]);
        let field = if self.chance(70) { newest } else { self.field_sort(&group) };
        let arity = usize::from(self.chance(90));
        let wrapper = self.constructor(&mut group, &[field][..arity], sort);
        let wrapper = self.rank(&group, wrapper);
        if self.rng.bool() {
            self.declare(std::mem::take(&mut group));
            sort = self.new_sort(&mut group, &[sort]);
        }
        let at = self.overload(&mut group, &old, &[sort; 2], sort);
        self.sum_rules(&mut group, at, sort);

        // An instance of a law changes nothing, but ties the sum to the symbols in it.
        self.variables.clear();
        let inner = self
            .signature
            .constructors()
            .filter(|o| arity == 1 && self.signature.fits(o.result, field));
        let term = match choose_recent(self.rng, inner).cloned() {
            Some(inner) => apply(&wrapper.name, &[self.pattern_under(&inner, 0)]),
            None => self.pattern_under(&wrapper, 1),
        };
        let j = &old.name;
        let (other, right) = match (old.axioms.repetition, &old.axioms.unit) {
            (Repetition::Idempotent, _) => (&term, &term),
            (Repetition::Nilpotent, Some(unit)) => (&term, unit),
            (_, unit) => (unit.as_ref().unwrap_or(&term), &term),
        };
        let is_law = other != &term || old.axioms.repetition != Repetition::Counted;
        if is_law && self.chance(95) {
            self.rule(&mut group, at, &format!("({j} {term} {other})"), right);
            self.features.push(Feature::RedundantRule);
        }
        self.declare(group);
        Some(())
    }

    /// A sum goes on as a function, with a new constant that is neutral or absorbs.
    pub fn function_above_sum(&mut self) {
        let mut group = Group::default();
        let lower = self.new_sort(&mut group, &[]);
        self.generator(&mut group, lower);
        let axioms = Axioms::of_sum(None, false, Repetition::Counted);
        let at = self.sum(&mut group, &[[lower; 3]], axioms);
        let old = self.rank(&group, at);
        if self.rng.bool() {
            self.declare(std::mem::take(&mut group));
        }
        let sort = self.new_sort(&mut group, &[old.result]);
        let constant = self.constant(&mut group, sort);
        self.declare(group);
        let x = self.fresh_variable(sort).0;
        let right = if self.chance(70) { &x } else { &constant };
        let rule = self.law(format!("(= ({} {x} {constant}) {right})", old.name));
        self.define(
            Operator { arguments: vec![sort; 2], result: sort, role: Role::Pure, ..old },
            &[rule],
        );
        self.features.push(Feature::FunctionAboveConstructor);
    }
}
