//! Proofs that a constructor with axioms or rules heads infinitely many values.
//!
//! Each exhibits an injection into the values, or ever larger normal forms. None guesses from a
//! rule's shape: a constructor with rules must be shown to stand, by narrowing or by rewriting.

use crate::{Algebra, Integer, Rank, SortId, Stop, Substitution, SymbolId, TermId};

const SAMPLES: usize = 16;

impl Algebra {
    /// The argument sorts whose every value `constructor` can wrap into a larger value of `sort`.
    pub(super) fn embedded_sorts(
        &mut self,
        constructor: SymbolId,
        sort: SortId,
    ) -> Result<Vec<SortId>, Stop> {
        let ranks: Vec<Rank> =
            self.signature.constructor_ranks(constructor, sort).cloned().collect();
        let mut embedded = Vec::new();
        for rank in ranks {
            let mut samples = Vec::new();
            for &argument in &rank.arguments {
                samples.extend(self.sample_beside_identity(constructor, argument)?);
            }
            if samples.len() < rank.arguments.len() {
                continue;
            }
            for (position, &inner) in rank.arguments.iter().enumerate() {
                let mut arguments = samples.clone();
                arguments[position] = self.fresh_variable(inner);
                let term = self.apply(constructor, &arguments);
                if !self.has_rules(constructor) || self.never_rewrites(term)? {
                    embedded.push(inner);
                }
            }
        }
        Ok(embedded)
    }

    /// One of the first values that `constructor` heads can be pumped into ever larger ones.
    pub(super) fn can_pump(&mut self, constructor: SymbolId, sort: SortId) -> Result<bool, Stop> {
        let axioms = self.signature.symbol(constructor).axioms;
        for index in 0..SAMPLES {
            let value = match self.nth_value_with_head(sort, constructor, index) {
                Ok(Some(value)) => value,
                Ok(None) | Err(Stop::Incomplete(_)) => break,
                Err(stop) => return Err(stop),
            };
            let stands = if axioms.sequential {
                Ok(true)
            } else if axioms.associative {
                self.multiples_stand(constructor, value)
            } else {
                self.nestings_stand(value)
            };
            if stands? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `value` is some context around a subterm, and that context nests deeper than any rule looks.
    fn nestings_stand(&mut self, value: TermId) -> Result<bool, Stop> {
        let mut roots = vec![value];
        for symbol in self.reachable_symbols(&[value]) {
            roots.extend(self.rules(symbol)?.iter().map(|rule| rule.left));
        }
        let mut depth = 2;
        self.walk(&roots, |_| {
            depth += 1;
            true
        });
        let mut holes = Vec::new();
        self.walk(self.arguments(value), |part| {
            holes.extend((self.sort_of(part) == self.sort_of(value)).then_some(part));
            true
        });
        for hole in holes {
            let (mut nested, mut levels) = (value, 0);
            while levels < depth && self.is_normal(nested)? {
                nested =
                    self.replace_subterms(value, &mut Substitution::from_iter([(hole, nested)]));
                levels += 1;
            }
            if levels == depth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// So many copies of `sum` are in normal form that no rule could tell more from these.
    fn multiples_stand(&mut self, constructor: SymbolId, sum: TermId) -> Result<bool, Stop> {
        let mut copies = Integer::ONE;
        for rule in self.rules(constructor)?.iter() {
            self.multiplicities(rule.left).iter().for_each(|count| copies += count);
        }
        copies *= &Integer::from(self.signature.sorts().len() as i64);
        let double = self.apply(constructor, &[sum, sum]);
        let many = self.apply_counted(constructor, [(sum, copies)]);
        Ok(self.signature.is_subsort(self.sort_of(double), self.sort_of(sum))
            && self.is_normal(double)?
            && self.is_normal(many)?)
    }

    /// A value of `sort` that is no identity of `symbol`.
    fn sample_beside_identity(
        &mut self,
        symbol: SymbolId,
        sort: SortId,
    ) -> Result<Option<TermId>, Stop> {
        let axioms = self.signature.symbol(symbol).axioms;
        let identities = [axioms.left_identity, axioms.right_identity];
        for index in 0..=identities.len() {
            match self.nth_value(sort, index) {
                Ok(value @ Some(_)) if identities.contains(&value) => {}
                Err(Stop::Incomplete(_)) => break,
                result => return result,
            }
        }
        Ok(None)
    }

    fn never_rewrites(&mut self, term: TermId) -> Result<bool, Stop> {
        match self.variants(term) {
            Ok(variants) => {
                let mut images = variants.iter().flat_map(|variant| variant.substitution.values());
                Ok(variants.len() == 1
                    && images.all(|&image| self.is_variable(image))
                    && self.is_normal(term)?)
            }
            Err(Stop::Incomplete(_)) => Ok(false),
            Err(stop) => Err(stop),
        }
    }
}
