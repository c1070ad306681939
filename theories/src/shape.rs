//! What the instances of a term can look like, as far as its head and its sort tell.
//!
//! Only the axioms are in play here, not the rules. An instance keeps its head unless an identity
//! removes it, and its sort can only go down. Each answer allows for every rank of the symbol.

use crate::{Algebra, Axioms, Integer, Op, Signature, SortId, SymbolId, TermId};

/// Terms with their multiplicities, in order of id.
pub(crate) type Multiset = Vec<(TermId, Integer)>;

impl Axioms {
    pub fn has_identity(&self) -> bool {
        self.left_identity.or(self.right_identity).is_some()
    }
}

impl Signature {
    /// Those of `sorts` that lie below no other, each once.
    pub fn maximal(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let mut maximal: Vec<SortId> = Vec::new();
        for sort in sorts {
            if !maximal.iter().any(|&kept| self.is_subsort(sort, kept)) {
                maximal.retain(|&kept| !self.is_subsort(kept, sort));
                maximal.push(sort);
            }
        }
        maximal
    }

    /// Whether an application of `symbol` can have this sort.
    pub(crate) fn can_produce(&self, symbol: SymbolId, sort: SortId) -> bool {
        self.symbol(symbol).ranks.iter().any(|rank| self.is_subsort(rank.result, sort))
    }

    /// Whether a sum of sort `whole` can be, or contain, a term of sort `part`.
    pub(crate) fn can_be_part(&self, symbol: SymbolId, part: SortId, whole: SortId) -> bool {
        self.is_subsort(part, whole)
            || self.symbol(symbol).ranks.iter().any(|rank| {
                self.is_subsort(rank.result, whole)
                    && rank.arguments.iter().any(|&argument| self.is_subsort(part, argument))
            })
    }

    /// The least sort of `count` terms of `sort`, added to a term of sort `start` if there is one.
    ///
    /// Sorts associate as terms do, so a multiplicity is handled by repeated doubling.
    pub(crate) fn sum_sort(
        &self,
        symbol: SymbolId,
        start: Option<SortId>,
        sort: SortId,
        count: &Integer,
    ) -> Option<SortId> {
        if let [rank] = &self.symbol(symbol).ranks[..]
            && !count.is_zero()
            && (start.is_some() || !count.is_one())
            && rank.arguments == [rank.result; 2]
        {
            let fits = start.into_iter().chain([sort]).all(|s| self.is_subsort(s, rank.result));
            return Some(if fits { rank.result } else { SortId::NONE });
        }
        let combine = |a, b| self.result_sort(symbol, &[a, b]);
        let two = Integer::from(2);
        let (mut total, mut power, mut count) = (start, sort, count.clone());
        while !count.is_zero() {
            let doubled = if count.is_one() { power } else { combine(power, power) };
            if doubled == power || count.rem_euclid(&two).is_one() {
                total = Some(total.map_or(power, |total| combine(total, power)));
            }
            if doubled == power {
                break;
            }
            (power, count) = (doubled, count.div_euclid(&two));
        }
        total
    }
}

impl Algebra {
    /// The axioms of the symbol at the top. Anything else has none.
    #[inline]
    pub fn axioms_of(&self, term: TermId) -> Axioms {
        self.head(term).map_or_else(Axioms::default, |symbol| self.signature.symbol(symbol).axioms)
    }

    /// Every instance has the same head.
    pub(crate) fn is_rigid(&self, term: TermId) -> bool {
        self.is_ground(term) || !self.is_variable(term) && !self.axioms_of(term).has_identity()
    }

    /// No instance of this summand is itself a sum under `symbol`.
    pub(crate) fn is_atom(&self, symbol: SymbolId, summand: TermId) -> bool {
        self.is_rigid(summand) || !self.signature.can_produce(symbol, self.sort_of(summand))
    }

    /// The two differ at most in their arguments.
    pub(crate) fn same_operator(&self, a: TermId, b: TermId) -> bool {
        self.op(a) == self.op(b)
            && (matches!(self.op(a), Op::Apply(_))
                || !self.arguments(a).is_empty()
                    && self.sort_of(a) == self.sort_of(b)
                    && self.arguments(a).len() == self.arguments(b).len()
                    && self.multiplicities(a) == self.multiplicities(b))
    }
}
