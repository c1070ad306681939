//! The variables. An *original* is the caller's; a *slack* names a sum of originals, so that every
//! atom bounds one variable.

use varsmt_theories::{Integer, OrderedMap};

use super::ArithVar;
use super::sum::Monomial;

#[derive(Default)]
pub(super) struct Forms {
    /// The sum of originals that each variable equals: an original's is itself. A sum is sorted,
    /// and the coefficients of an integer one are coprime.
    definitions: OrderedMap<Box<[Monomial]>, Form>,
}

struct Form {
    /// The slacks that mention this original, oldest first, with its coefficient in each.
    uses: Vec<Monomial>,
    /// It is a real original, or mentions one.
    is_real: bool,
}

impl Forms {
    pub(super) fn len(&self) -> usize {
        self.definitions.len()
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = ArithVar> + use<> {
        (0..self.len()).map(ArithVar::at)
    }

    pub(super) fn originals(&self) -> impl Iterator<Item = ArithVar> {
        self.variables().filter(|&var| !self.is_slack(var))
    }

    pub(super) fn find(&self, definition: &[Monomial]) -> Option<ArithVar> {
        match definition {
            [(original, coefficient)] if coefficient.is_one() => Some(*original),
            _ => self.definitions.get_index_of(definition).map(ArithVar::at),
        }
    }

    pub(super) fn add_original(&mut self, is_real: bool) -> ArithVar {
        let var = ArithVar::at(self.len());
        self.definitions
            .insert(Box::new([(var, Integer::ONE)]), Form { uses: Vec::new(), is_real });
        var
    }

    pub(super) fn add_slack(&mut self, definition: Vec<Monomial>) -> ArithVar {
        let slack = ArithVar::at(self.len());
        for (var, coefficient) in &definition {
            self.definitions[var.index()].uses.push((slack, coefficient.clone()));
        }
        let is_real = self.has_real(&definition);
        self.definitions.insert(definition.into(), Form { uses: Vec::new(), is_real });
        slack
    }

    #[inline]
    pub(super) fn definition(&self, var: ArithVar) -> &[Monomial] {
        self.definitions.get_index(var.index()).expect("a live variable").0
    }

    #[inline]
    pub(super) fn is_slack(&self, var: ArithVar) -> bool {
        self.definition(var)[0].0 != var
    }

    #[inline]
    pub(super) fn uses(&self, original: ArithVar) -> &[Monomial] {
        &self.definitions[original.index()].uses
    }

    #[inline]
    pub(super) fn is_real(&self, var: ArithVar) -> bool {
        self.definitions[var.index()].is_real
    }

    pub(super) fn has_real(&self, sum: &[Monomial]) -> bool {
        sum.iter().any(|(var, _)| self.is_real(*var))
    }

    /// The original is real, or in a sum with one that is.
    pub(super) fn meets_real(&self, original: ArithVar) -> bool {
        self.is_real(original) || self.has_real(self.uses(original))
    }

    /// Of integers, `(x, Some(y))` for `x - y`, and `(x, None)` for the original `x`.
    #[inline]
    pub(super) fn as_difference(&self, var: ArithVar) -> Option<(ArithVar, Option<ArithVar>)> {
        match self.definition(var) {
            _ if self.is_real(var) => None,
            [(x, a)] if a.is_one() => Some((*x, None)),
            [(x, a), (y, b)] if a.is_one() && *b == Integer::MINUS_ONE => Some((*x, Some(*y))),
            _ => None,
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        while self.len() > len {
            let (definition, _) = self.definitions.pop().expect("more than `len` variables");
            if definition[0].0.index() != self.len() {
                for (var, _) in &definition {
                    self.definitions[var.index()].uses.pop();
                }
            }
        }
    }
}
