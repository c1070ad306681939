//! Applications of the user's symbols, put in canonical form modulo their axioms.

use smallvec::SmallVec;

use super::{Field, Op, TermId};
use crate::{Algebra, Integer, SortId, SymbolId};

impl Algebra {
    /// Applies `symbol` without rewriting. The result has `SortId::NONE` if no rank fits.
    pub fn apply(&mut self, symbol: SymbolId, arguments: &[TermId]) -> TermId {
        let axioms = self.signature.symbol(symbol).axioms;
        if axioms.associative {
            return self.apply_counted(symbol, arguments.iter().map(|&term| (term, Integer::ONE)));
        }
        if axioms.sequential {
            return self.concatenate(symbol, arguments);
        }
        match *arguments {
            [left, right] if axioms.left_identity == Some(left) => return right,
            [left, right] if axioms.right_identity == Some(right) => return left,
            [left, right] if axioms.commutative && right < left => {
                return self.apply(symbol, &[right, left]);
            }
            _ => {}
        }
        let sorts: SmallVec<[SortId; 4]> =
            arguments.iter().map(|&term| self.sort_of(term)).collect();
        let sort = self.signature.result_sort(symbol, &sorts);
        self.make(Op::Apply(symbol), sort, arguments)
    }

    /// Applies an associative symbol to a multiset, which is not empty unless the symbol has an identity.
    pub fn apply_counted(
        &mut self,
        symbol: SymbolId,
        arguments: impl IntoIterator<Item = (TermId, Integer)>,
    ) -> TermId {
        let identity = self.signature.symbol(symbol).axioms.left_identity;
        let mut flat = Summands::new();
        for (term, count) in arguments {
            if self.op(term) == Op::Apply(symbol) {
                let inner = self.arguments(term).iter().zip(self.multiplicities(term));
                flat.extend(inner.map(|(&term, times)| (term, times * &count)));
            } else if Some(term) != identity {
                flat.push((term, count));
            }
        }
        let (terms, counts) = merge_summands(flat);
        match (&terms[..], &counts[..]) {
            ([], _) => identity.expect("only a symbol with an identity has an empty application"),
            ([only], [count]) if count.is_one() => *only,
            _ => {
                let sort = self.associative_sort(symbol, &terms, &counts);
                self.store.intern(Op::Apply(symbol), sort, &terms, &counts)
            }
        }
    }

    /// `term` as a multiset under an associative symbol: empty for its identity attribute.
    pub fn flatten(&self, symbol: SymbolId, term: TermId) -> Vec<(TermId, Integer)> {
        if self.op(term) == Op::Apply(symbol) {
            self.summands(term)
        } else if self.signature.symbol(symbol).axioms.left_identity == Some(term) {
            Vec::new()
        } else {
            vec![(term, Integer::ONE)]
        }
    }

    fn associative_sort(&self, symbol: SymbolId, terms: &[TermId], counts: &[Integer]) -> SortId {
        let add = |total, (&term, count)| {
            self.signature.sum_sort(symbol, total, self.sort_of(term), count)
        };
        terms.iter().zip(counts).fold(None, add).unwrap_or(SortId::NONE)
    }

    pub fn field(&mut self, field: Field, term: TermId) -> TermId {
        let rank = &self.signature.symbol(field.constructor).ranks[usize::from(field.rank)];
        let sort = rank.arguments[field.position as usize];
        self.make(Op::Field(field), sort, &[term])
    }

    pub fn is(&mut self, constructor: SymbolId, term: TermId) -> TermId {
        self.make(Op::Is(constructor), SortId::BOOL, &[term])
    }

    pub fn to_sort(&mut self, sort: SortId, term: TermId) -> TermId {
        let fits = self.signature.is_subsort(self.sort_of(term), sort);
        if fits { term } else { self.make(Op::ToSort, sort, &[term]) }
    }

    pub fn is_sort(&mut self, sort: SortId, term: TermId) -> TermId {
        if self.signature.is_subsort(self.sort_of(term), sort) {
            return TermId::TRUE;
        }
        self.make(Op::IsSort(sort), SortId::BOOL, &[term])
    }
}

pub(super) type Summands = SmallVec<[(TermId, Integer); 4]>;

/// Sorts by id, adds up repeats and drops zeros.
pub(super) fn merge_summands(
    mut summands: Summands,
) -> (SmallVec<[TermId; 4]>, SmallVec<[Integer; 4]>) {
    summands.sort_by_key(|(term, _)| *term);
    summands.dedup_by(|later, earlier| {
        let repeats = later.0 == earlier.0;
        if repeats {
            earlier.1 += &later.1;
        }
        repeats
    });
    summands.into_iter().filter(|(_, count)| !count.is_zero()).unzip()
}
