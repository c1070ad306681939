//! The values of a set, a bag or a list. A later overload may add others, of which no law speaks.

use varsmt_theories::{Algebra, Collection, List, OrderedSet, SortId, Stop, SymbolId, TermId};

pub(super) struct Domain {
    pub(super) symbol: SymbolId,
    pub(super) sort: SortId,
    pub(super) identity: Option<TermId>,
    generator_heads: Vec<SymbolId>,
    /// `None` for a list.
    pub(super) collection: Option<Collection>,
}

impl Domain {
    pub(super) fn of(algebra: &mut Algebra, symbol: SymbolId) -> Result<Self, Stop> {
        if let Some(List { sort, identity, generator_heads, .. }) = algebra.list(symbol) {
            return Ok(Self { symbol, sort, identity, generator_heads, collection: None });
        }
        let collection = algebra.counted(symbol)?;
        let Collection { sort, identity, generator_heads, .. } = collection.clone();
        Ok(Self { symbol, sort, identity, generator_heads, collection: Some(collection) })
    }

    pub(super) fn has(&self, algebra: &Algebra, term: TermId) -> bool {
        algebra.signature.is_subsort(algebra.sort_of(term), self.sort)
    }

    pub(super) fn is_sum(&self, algebra: &Algebra, term: TermId) -> bool {
        algebra.head(term) == Some(self.symbol)
            && algebra.arguments(term).iter().all(|&part| self.has(algebra, part))
    }

    /// Its value is one element, whatever its arguments are.
    pub(super) fn is_generator(&self, algebra: &Algebra, term: TermId) -> bool {
        let heads = final_heads(algebra, term).unwrap_or_else(|| {
            algebra.signature.heads(algebra.sort_of(term)).into_iter().collect()
        });
        heads.iter().all(|head| self.generator_heads.contains(head))
    }
}

/// Those that the value of `term` may have, if it applies a constructor whose rules all lead to constructors.
fn final_heads(algebra: &Algebra, term: TermId) -> Option<OrderedSet<SymbolId>> {
    let (mut heads, mut next) = (OrderedSet::from_iter([algebra.head(term)?]), 0);
    while let Some(&head) = heads.get_index(next) {
        let declared = algebra.signature.symbol(head);
        (declared.constructs() && !declared.axioms.has_identity()).then_some(())?;
        for rule in &declared.rules {
            heads.insert(algebra.head(rule.right)?);
        }
        next += 1;
    }
    Some(heads)
}
