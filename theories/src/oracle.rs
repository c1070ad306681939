//! What the checks of guards and measures, and the evaluation of quantifiers, need of a solver.

use crate::{Algebra, Stop, Substitution, TermId};

pub enum Finding {
    Impossible,
    /// Values for the variables that make the formula true.
    Example(Substitution),
    Unknown,
}

pub trait Oracle: std::fmt::Debug + Sync {
    /// Looks, with a bounded effort, for values that satisfy a formula.
    fn solve(&self, algebra: &mut Algebra, formula: TermId) -> Result<Finding, Stop>;

    /// The value of a ground term, if it is the same in every model.
    fn value(&self, algebra: &mut Algebra, term: TermId) -> Result<Option<TermId>, Stop>;

    /// A ground formula is false on one of a few choices for its open selectors and divisions.
    fn can_fail(&self, algebra: &mut Algebra, formula: TermId) -> Result<bool, Stop>;
}
