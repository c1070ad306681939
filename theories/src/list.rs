//! Associative lists: their terms, and the constructors whose values are just words.
//!
//! A sequential symbol has one rank, which takes its own sort twice, and heads no rule. Its identity,
//! if any, is a constant without rules. Admission sees to all that. So the values of the sort are
//! the words over the values with other heads, and two words are equal just if their letters are.

use smallvec::SmallVec;

use crate::{Algebra, Op, SortId, SymbolId, TermId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    pub symbol: SymbolId,
    pub identity: Option<TermId>,
    pub sort: SortId,
    /// The heads of the elements: all the other constructors of `sort`.
    pub generator_heads: Vec<SymbolId>,
    /// The only such head, if it was declared free and has one field.
    pub wrapper: Option<SymbolId>,
    /// The sort of that field, or else `sort`. A *letter* is an element without its wrapper.
    pub letter: SortId,
}

impl List {
    /// The element that has this letter.
    pub fn element(&self, algebra: &mut Algebra, letter: TermId) -> TermId {
        self.wrapper.map_or(letter, |wrapper| algebra.apply(wrapper, &[letter]))
    }

    pub fn length(&self, algebra: &mut Algebra, list: TermId) -> TermId {
        algebra.size(self.symbol, list)
    }

    pub fn nth(&self, algebra: &mut Algebra, list: TermId, index: TermId) -> TermId {
        algebra.make(Op::Nth(self.symbol), self.letter, &[list, index])
    }

    pub fn extract(&self, algebra: &mut Algebra, list: TermId, from: TermId, n: TermId) -> TermId {
        algebra.make(Op::Extract(self.symbol), self.sort, &[list, from, n])
    }
}

impl Algebra {
    /// `None` for any other symbol.
    pub fn list(&self, symbol: SymbolId) -> Option<List> {
        let declared = self.signature.symbol(symbol);
        let ([rank], true) = (&declared.ranks[..], declared.axioms.sequential) else { return None };
        let (sort, identity) = (rank.result, declared.axioms.left_identity);
        let mut generator_heads = self.signature.heads(sort);
        generator_heads
            .retain(|&head| head != symbol && Some(head) != identity.and_then(|e| self.head(e)));
        let wrapper = self
            .wrapper(&generator_heads)
            .or_else(|| self.overloaded_wrapper(&generator_heads, sort));
        let letter = wrapper.map_or(sort, |w| self.signature.symbol(w).ranks[0].arguments[0]);
        Some(List { symbol, identity, sort, generator_heads, wrapper, letter })
    }

    /// The only one of `heads`, if it is a free constructor with one field.
    pub fn wrapper(&self, heads: &[SymbolId]) -> Option<SymbolId> {
        let &[head] = heads else { return None };
        let declared = self.signature.symbol(head);
        (declared.is_free_constructor() && declared.arity() == 1).then_some(head)
    }

    /// A later overload keeps the meaning of `seq.nth`, though the wrapper is no longer free.
    fn overloaded_wrapper(&self, heads: &[SymbolId], sort: SortId) -> Option<SymbolId> {
        let &[head] = heads else { return None };
        let first = self.ledger.first_definition(head)?;
        let is_unchanged = self.signature.constructor_ranks(head, sort).eq(&first.ranks);
        (first.is_free_constructor() && first.arity() == 1 && is_unchanged).then_some(head)
    }

    /// How many elements a collection or a list under `symbol` has.
    pub fn size(&mut self, symbol: SymbolId, whole: TermId) -> TermId {
        self.make(Op::Size(symbol, TermId::TRUE), SortId::INT, &[whole])
    }

    /// `term` as a word under a sequential symbol: empty for its identity.
    pub fn word(&self, symbol: SymbolId, term: TermId) -> SmallVec<[TermId; 4]> {
        if self.op(term) == Op::Apply(symbol) {
            self.copy_arguments(term)
        } else if self.signature.symbol(symbol).axioms.left_identity == Some(term) {
            SmallVec::new()
        } else {
            smallvec::smallvec![term]
        }
    }

    /// The parts make a word that is not empty, unless the symbol has an identity.
    pub(crate) fn concatenate(&mut self, symbol: SymbolId, parts: &[TermId]) -> TermId {
        let word: Vec<TermId> = parts.iter().flat_map(|&part| self.word(symbol, part)).collect();
        let identity = self.signature.symbol(symbol).axioms.left_identity;
        match word[..] {
            [] => identity.expect("only a symbol with an identity has an empty application"),
            [only] => only,
            _ => {
                let sorts = word.iter().map(|&part| self.sort_of(part));
                let sort = sorts.reduce(|a, b| self.signature.result_sort(symbol, &[a, b]));
                self.make(Op::Apply(symbol), sort.unwrap_or(SortId::NONE), &word)
            }
        }
    }

    /// Some instance of this part of a word may be longer or shorter than one element.
    pub fn can_stretch(&self, symbol: SymbolId, part: TermId) -> bool {
        !self.is_atom(symbol, part)
    }
}
