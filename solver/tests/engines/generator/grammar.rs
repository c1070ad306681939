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
        match self.rng.usize(..100) {
            0..=49 if previous.contains(&Feature::Quotient) => self.extension()?,
            0..=24 if previous.contains(&Feature::Sum) => self.quotient()?,
            0..=39 if is_finite => self.datatypes(),
            40..=80 if is_finite && self.chance(85) => self.widening()?,
            _ => self.unrelated_datatype()?,
        }
        Some(())
    }

    fn unrelated_datatype(&mut self) -> Option<()> {
        match self.rng.usize(..100) {
            0..=21 => self.datatypes(),
            22..=65 | 88..=92 => self.collection(),
            66..=69 => self.quotient()?,
            70..=76 => self.widening()?,
            77..=83 => self.extension()?,
            84..=87 => self.function_above_sum(),
            93..=98 => self.array_sort(),
            _ => self.empty_sorts(),
        }
        Some(())
    }

    pub fn any_function(&mut self) -> Option<()> {
        match self.rng.usize(..20) {
            0..=9 => self.predicate(),
            10..=18 => self.function(),
            _ => self.uninterpreted_function(),
        }
    }
}
