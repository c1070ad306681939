//! A change of integer coordinates, in which chosen sums depend on few of them.
//!
//! The coordinates start as the originals. Pinning a sum runs Euclid's algorithm on its coefficients
//! until it has one free coordinate left, and pins that. This is Hermite's normal form a row at a
//! time, and the elimination of Diophantine equations.

use varsmt_theories::{Budget, Integer, Stop};

use super::Axis;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::forms::Forms;
use crate::theory::arithmetic::linear::sum::{self, Monomial};

/// A coordinate goes by the name of the original that it started as.
pub(super) struct Lattice {
    /// Each original as a sum of free coordinates, leaving out the pinned ones.
    expansions: Vec<Vec<Monomial>>,
    /// Each free coordinate as a sum of originals.
    coordinates: Vec<Vec<Monomial>>,
    /// For each coordinate, at least the originals whose expansions mention it.
    mentions: Vec<Vec<ArithVar>>,
}

impl Lattice {
    pub(super) fn new(variables: usize) -> Self {
        let variables = (0..variables).map(ArithVar::at);
        let identity: Vec<_> = variables.clone().map(|var| vec![(var, Integer::ONE)]).collect();
        let mentions = variables.map(|var| vec![var]).collect();
        Self { expansions: identity.clone(), coordinates: identity, mentions }
    }

    /// The free coordinates.
    pub(super) fn axes(&self, forms: &Forms, budget: &mut Budget) -> Result<Vec<Axis>, Stop> {
        let axis = |coordinate: &Vec<_>| Axis { coordinate: coordinate.clone(), step: Vec::new() };
        let mut axes: Vec<Axis> = self.coordinates.iter().map(axis).collect();
        for var in forms.variables() {
            for (name, rate) in self.expand(forms.definition(var)) {
                budget.tick()?;
                axes[name.index()].step.push((var, rate));
            }
        }
        axes.retain(|axis| !axis.coordinate.is_empty());
        Ok(axes)
    }

    /// Whether pinning `sum` takes one shear, so that the numbers stay small.
    pub(super) fn is_solved_by_substitution(&self, sum: &[Monomial]) -> bool {
        let rest = self.expand(sum);
        let divisor = sum::gcd(rest.iter().map(|(_, coefficient)| coefficient));
        rest.iter().any(|(_, coefficient)| coefficient.abs() == divisor)
    }

    /// The part of a sum of originals that the free coordinates make.
    fn expand(&self, sum: &[Monomial]) -> Vec<Monomial> {
        let parts =
            sum.iter().flat_map(|(var, factor)| sum::scaled(&self.expansions[var.index()], factor));
        sum::collected(parts.collect())
    }

    /// Makes `sum` depend on pinned coordinates alone. Returns the one that this pins, if any.
    pub(super) fn pin(
        &mut self,
        sum: &[Monomial],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Monomial>>, Stop> {
        let mut rest = self.expand(sum);
        while let Some((name, least)) = rest
            .iter()
            .min_by_key(|(name, a)| (a.abs(), self.mentions[name.index()].len()))
            .cloned()
        {
            if rest.len() == 1 {
                for var in std::mem::take(&mut self.mentions[name.index()]) {
                    self.expansions[var.index()].retain(|(other, _)| *other != name);
                }
                return Ok(Some(std::mem::take(&mut self.coordinates[name.index()])));
            }
            let mut quotients = Vec::new();
            for (other, coefficient) in rest.iter_mut().filter(|(other, _)| *other != name) {
                let quotient = sum::rounded(coefficient, &least);
                *coefficient -= &(&quotient * &least);
                quotients.push((*other, quotient));
            }
            rest.retain(|(_, coefficient)| !coefficient.is_zero());
            self.shear(name, &quotients, budget)?;
        }
        Ok(None)
    }

    /// Adds a sum of other free coordinates to the coordinate `name`.
    fn shear(
        &mut self,
        name: ArithVar,
        addend: &[Monomial],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut coordinate = std::mem::take(&mut self.coordinates[name.index()]);
        for (other, factor) in addend {
            coordinate.extend(sum::scaled(&self.coordinates[other.index()], factor));
        }
        budget.spend(coordinate.len() as u64)?;
        self.coordinates[name.index()] = sum::collected(coordinate);

        let mut mentions = std::mem::take(&mut self.mentions[name.index()]);
        mentions.sort_unstable();
        mentions.dedup();
        for &var in &mentions {
            let expansion = &mut self.expansions[var.index()];
            let find = |name| expansion.binary_search_by_key(&name, |(other, _)| *other).ok();
            let Some(position) = find(name) else { continue };
            for (other, _) in addend.iter().filter(|(other, _)| find(*other).is_none()) {
                self.mentions[other.index()].push(var);
            }
            let factor = -&expansion[position].1;
            expansion.extend(sum::scaled(addend, &factor));
            budget.spend(expansion.len() as u64)?;
            *expansion = sum::collected(std::mem::take(expansion));
        }
        self.mentions[name.index()] = mentions;
        Ok(())
    }
}
