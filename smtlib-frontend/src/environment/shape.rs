//! Sorts that may have parameters left open. The algebra sees only their instances.

use std::sync::Arc;

use varsmt_theories::SortId;

/// A sort constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    Array,
    Declared(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Known(SortId),
    Parameter(usize),
    Apply(Family, Arc<[Shape]>),
}

impl Shape {
    /// `family` applied to its own parameters.
    pub fn generic(family: Family, arity: usize) -> Self {
        Self::Apply(family, (0..arity).map(Self::Parameter).collect())
    }

    pub fn family(&self) -> Option<Family> {
        match self {
            Self::Apply(family, _) => Some(*family),
            _ => None,
        }
    }

    pub fn substitute(&self, actuals: &[Self]) -> Self {
        match self {
            Self::Known(_) => self.clone(),
            Self::Parameter(index) => actuals[*index].clone(),
            Self::Apply(family, arguments) => {
                Self::Apply(*family, arguments.iter().map(|a| a.substitute(actuals)).collect())
            }
        }
    }

    /// Whether one of its parameters passes `test`.
    pub fn mentions(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Known(_) => false,
            Self::Parameter(index) => test(*index),
            Self::Apply(_, arguments) => arguments.iter().any(|argument| argument.mentions(test)),
        }
    }

    /// What is left of `allowance` after one for each symbol, if it suffices.
    pub fn fit_into(&self, allowance: usize) -> Option<usize> {
        let left = allowance.checked_sub(1)?;
        match self {
            Self::Apply(_, arguments) => {
                arguments.iter().try_fold(left, |left, a| a.fit_into(left))
            }
            _ => Some(left),
        }
    }
}
