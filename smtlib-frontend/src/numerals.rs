//! The numerals of a datatype with `:numerals`: sums of copies of one term.

use varsmt_theories::{Algebra, Integer, SortId, SymbolId, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Numerals {
    pub sum: SymbolId,
    pub one: TermId,
    pub zero: Option<TermId>,
}

impl Numerals {
    pub fn of(algebra: &Algebra, sort: SortId) -> Option<Self> {
        let (sum, one) = algebra.signature.sort(sort).numerals?;
        Some(Self { sum, one, zero: identity(algebra, sum) })
    }

    /// The number that `term` stands for.
    pub fn read(&self, algebra: &Algebra, term: TermId) -> Option<Integer> {
        if term == self.one {
            Some(Integer::ONE)
        } else if Some(term) == self.zero {
            Some(Integer::ZERO)
        } else if algebra.head(term) == Some(self.sum) && algebra.arguments(term) == [self.one] {
            Some(algebra.multiplicities(term)[0].clone())
        } else {
            None
        }
    }
}

/// The unit of an associative symbol, whether an attribute or a rule says so.
fn identity(algebra: &Algebra, sum: SymbolId) -> Option<TermId> {
    let symbol = algebra.signature.symbol(sum);
    symbol.axioms.left_identity.or_else(|| {
        symbol.rules.iter().find_map(|rule| {
            let &[a, b] = algebra.arguments(rule.left) else { return None };
            let (variable, unit) = if algebra.is_variable(a) { (a, b) } else { (b, a) };
            let is_unit = variable == rule.right
                && algebra.is_variable(variable)
                && algebra.is_ground(unit)
                && algebra.multiplicities(rule.left).iter().all(Integer::is_one);
            is_unit.then_some(unit)
        })
    })
}
