//! A decision procedure for a conjunction of bounds, apart from the Boolean search.
//!
//! After Bromberger's reduction of unbounded problems to bounded ones, only the directions in which
//! the solutions are bounded need a search, and it is finite. Once those have integer values, what
//! remains contains cubes of any size, whose centres can be rounded. The directions come from a
//! reduced lattice basis, so that the search starts with the flattest, as in Lenstra's algorithm.

mod axes;
mod lattice;
mod point;
mod reduce;
mod search;

use rustc_hash::FxHashMap;
use varsmt_theories::{Budget, Integer, Stop};

use super::ArithVar;
use super::bounds::{Bounds, Side};
use super::forms::Forms;
use super::simplex::Simplex;
use super::sum::{self, Monomial};
use crate::sat::Lit;
use search::Ending;

pub(super) enum Verdict {
    /// Values of the originals of the whole problem.
    Model(Vec<Monomial>),
    Conflict(Vec<Lit>),
}

/// A connected part of a problem, over variables of its own.
#[derive(Default)]
pub(super) struct Conjunction {
    forms: Forms,
    bounds: Bounds,
    simplex: Simplex,
    /// The variable of the whole problem that each original stands for. The originals come first.
    sources: Vec<ArithVar>,
}

impl Conjunction {
    /// The part of a problem that constrains the original `seed`. Fixed originals connect nothing.
    /// Sums with reals are left out.
    pub(super) fn around(seed: ArithVar, forms: &Forms, bounds: &Bounds) -> Self {
        let mut part = Self { sources: vec![seed], ..Self::default() };
        let mut copies = FxHashMap::from_iter([(seed, ArithVar::at(0))]);
        let mut slacks = Vec::new();
        let mut next = 0;
        while let Some(&original) = part.sources.get(next) {
            next += 1;

            let uses = if bounds.is_fixed(original) { &[] } else { forms.uses(original) };
            for &(slack, _) in
                uses.iter().filter(|(slack, _)| !bounds.is_free(*slack) && !forms.is_real(*slack))
            {
                if copies.insert(slack, slack).is_some() {
                    continue;
                }
                slacks.push(slack);
                for &(var, _) in forms.definition(slack) {
                    copies.entry(var).or_insert_with(|| {
                        part.sources.push(var);
                        ArithVar::at(part.sources.len() - 1)
                    });
                }
            }
        }
        for _ in &part.sources {
            part.forms.add_original(false);
            part.simplex.add_variable(false);
        }
        part.bounds.resize(part.forms.len());
        for source in part.sources.clone().into_iter().chain(slacks) {
            let definition =
                forms.definition(source).iter().map(|(var, a)| (copies[var], a.clone()));
            let copy = part.variable(sum::collected(definition.collect()));
            for bound in Side::BOTH.into_iter().filter_map(|side| bounds.get(source, side)) {
                part.bounds.push(copy, bound.side, bound.value.clone(), bound.reason);
            }
        }
        part
    }

    /// The variable for a sum with coprime coefficients.
    fn variable(&mut self, sum: Vec<Monomial>) -> ArithVar {
        self.forms.find(&sum).unwrap_or_else(|| {
            self.simplex.add_variable(true);
            self.bounds.resize(self.forms.len() + 1);
            self.forms.add_slack(sum)
        })
    }

    fn bounded_variables(&self) -> impl Iterator<Item = ArithVar> {
        self.forms.variables().filter(|&var| !self.bounds.is_free(var))
    }

    pub(super) fn decide(mut self, budget: &mut Budget) -> Result<Verdict, Stop> {
        let ending = match self.relax(budget)? {
            Some(clash) => Ending::Clash(clash),
            None => {
                let axes = self.axes(budget)?;
                self.search(axes, budget)?
            }
        };
        Ok(match ending {
            Ending::Model(values) => Verdict::Model(self.sources.into_iter().zip(values).collect()),
            Ending::Clash(clash) => Verdict::Conflict(
                clash.into_iter().map(|at| self.bounds.stack()[at].reason).collect(),
            ),
        })
    }

    /// Solves the bounds over the rationals, or returns the positions of some that clash.
    fn relax(&mut self, budget: &mut Budget) -> Result<Option<Vec<usize>>, Stop> {
        let clash = self.simplex.solve_to_the_end(&self.forms, &self.bounds, budget)?;
        let position = |(var, side)| self.bounds.position(var, side);
        Ok(clash.map(|clash| clash.into_iter().map(position).collect()))
    }
}

/// A coordinate of the lattice of integer points.
struct Axis {
    /// Its value, as a sum of originals.
    coordinate: Vec<Monomial>,
    /// What one step along it adds to each variable.
    step: Vec<(ArithVar, Integer)>,
}
