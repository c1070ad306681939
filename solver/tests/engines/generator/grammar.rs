//! The top of the grammar: which declaration comes next.

use super::draft::Draft;
use super::feature::Feature;

impl Draft<'_> {
    pub fn beginning(&mut self) {
        self.built_ins();
        self.signature.prefers_finite = self.chance(20);
        if self.signature.prefers_finite {
            self.features.push(Feature::FiniteTheory);
        }
        if self.chance(if self.signature.prefers_finite { 80 } else { 25 }) {
            self.uninterpreted_sort();
        }
    }

    /// It often builds on the one before, which had the features `previous`. `None` if the theory
    /// lacks what the chosen kind needs.
    pub fn any_datatype(&mut self, previous: &[Feature]) -> Option<()> {
        let is_finite = self.signature.prefers_finite;
        let had = |feature| previous.contains(&feature);
        // Then a pattern over the sum has variants.
        let collapses = !had(Feature::MixedRank)
            && [Feature::Idempotent, Feature::Nilpotent, Feature::IdentityRule]
                .into_iter()
                .any(had);
        match self.rng.usize(..100) {
            0..=89 if had(Feature::Quotient) => self.extension()?,
            0..=69 if collapses && !had(Feature::RedundantRule) => self.quotient()?,
            0..=7 if had(Feature::Sum) => self.quotient()?,
            90.. if had(Feature::Sum) => self.action_on_another_sort()?,
            0..=29 if is_finite => self.datatypes(),
            30..=80 if is_finite && self.chance(85) => self.widening()?,
            _ => self.unrelated_datatype()?,
        }
        Some(())
    }

    fn unrelated_datatype(&mut self) -> Option<()> {
        match self.rng.usize(..100) {
            0..=6 => self.datatypes(),
            7..=11 => self.list(),
            12..=24 => self.collection(),
            25..=29 => self.unusual_collection(),
            30..=37 => self.sum_in_identity(),
            38..=53 => self.mixed_collection(),
            54..=62 => self.bare_collection(),
            63..=70 => self.soup(),
            71..=78 => self.messages(),
            79 => self.abelian_group(),
            80..=81 => self.quotient()?,
            82..=86 => self.widening()?,
            87..=90 => self.extension()?,
            91..=93 => self.function_above_sum(),
            94..=95 => self.array_sort(),
            96..=98 => {
                self.array_sort();
                self.datatypes();
            }
            _ => self.empty_sorts(),
        }
        Some(())
    }

    /// The function that is most likely to go wrong on a datatype with the features `previous`.
    pub fn fitting_function(&mut self, previous: &[Feature]) -> Option<()> {
        let had = |feature| previous.contains(&feature);
        let is_intricate = [Feature::Idempotent, Feature::Nilpotent, Feature::SharedSort].map(had);
        if had(Feature::AbelianGroup) {
            self.predicate_of_tied_sums()
        } else if had(Feature::List) {
            if self.rng.bool() { self.measure() } else { self.guarded() }
        } else if had(Feature::Soup) {
            self.predicate_of_picking()?;
            self.function_of_elements()
        } else if had(Feature::MixedRank) {
            self.predicate_of_picking()
        } else if had(Feature::Sum) && !is_intricate.contains(&true) {
            self.function_with_identity()
        } else {
            self.any_function()
        }
    }

    pub fn any_function(&mut self) -> Option<()> {
        match self.rng.usize(..30) {
            20..=23 => self.guarded(),
            24..=26 => self.measure(),
            27 | 28 => self.collection_operators(),
            29 => self.cast(),
            0..=7 => self.predicate(),
            8 => self.predicate_of_tied_sums(),
            9 => self.predicate_of_picking(),
            10..=17 => self.function(),
            18 => self.function_with_identity(),
            _ => self.uninterpreted_function(),
        }
    }
}
