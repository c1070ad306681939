//! A few values of each sort, chosen where proofs tend to go wrong: identities, and every head.

use rustc_hash::FxHashMap;

use crate::{Algebra, OrderedSet, SortId, Stop, SymbolId, TermId};

const SMALL_VALUES: usize = 5;
/// How many heads that the small values lack get a value of their own.
const FURTHER_HEADS: usize = 3;
/// A value that takes longer to find is done without.
const LISTING_STEPS: u64 = 1000;
/// A prime, so that its multiples spread over all tuples, and reach each if they are few.
const STRIDE: usize = 1_000_003;

pub(super) struct Samples {
    identities: Vec<TermId>,
    pools: FxHashMap<SortId, Vec<TermId>>,
}

impl Samples {
    /// For testing `symbols`, whose own identities and those in their rules are among the values.
    pub(super) fn new(algebra: &Algebra, symbols: &[SymbolId]) -> Self {
        let rules = symbols.iter().flat_map(|&symbol| &algebra.signature.symbol(symbol).rules);
        let mut mentioned: OrderedSet<SymbolId> = symbols.iter().copied().collect();
        algebra.walk(&rules.map(|rule| rule.left).collect::<Vec<_>>(), |term| {
            mentioned.extend(algebra.head(term));
            true
        });
        let identities = mentioned.iter().flat_map(|&symbol| identities(algebra, symbol)).collect();
        Self { identities, pools: FxHashMap::default() }
    }

    /// At most `limit` different tuples of values of `sorts`.
    pub(super) fn tuples(
        &mut self,
        algebra: &mut Algebra,
        sorts: &[SortId],
        limit: usize,
    ) -> Result<Vec<Vec<TermId>>, Stop> {
        for &sort in sorts {
            if !self.pools.contains_key(&sort) {
                let pool = self.pool(algebra, sort)?;
                self.pools.insert(sort, pool);
            }
        }
        let pools: Vec<&Vec<TermId>> = sorts.iter().map(|sort| &self.pools[sort]).collect();
        let total = pools.iter().fold(1_usize, |total, pool| total.saturating_mul(pool.len()));
        let tuple = |number: usize| {
            let mut digits = number * STRIDE;
            let pick = |pool: &&Vec<TermId>| {
                let value = pool[digits % pool.len()];
                digits /= pool.len();
                value
            };
            pools.iter().map(pick).collect()
        };
        Ok((0..total.min(limit)).map(tuple).collect())
    }

    fn pool(&self, algebra: &mut Algebra, sort: SortId) -> Result<Vec<TermId>, Stop> {
        let mut heads = algebra.signature.heads(sort);
        heads.retain(|&head| algebra.signature.symbol(head).arity() > 0);
        let own = heads.iter().flat_map(|&head| identities(algebra, head));
        let mut pool: OrderedSet<TermId> = self.identities.iter().copied().chain(own).collect();
        pool.retain(|&identity| algebra.signature.is_subsort(algebra.sort_of(identity), sort));
        for index in 0..SMALL_VALUES {
            let value = algebra.bounded(LISTING_STEPS, |algebra| algebra.nth_value(sort, index))?;
            let Some(value) = value.flatten() else { break };
            pool.insert(value);
        }
        heads.retain(|&head| pool.iter().all(|&value| algebra.head(value) != Some(head)));
        for head in heads.into_iter().take(FURTHER_HEADS) {
            let first = |algebra: &mut Algebra| algebra.nth_value_with_head(sort, head, 0);
            pool.extend(algebra.bounded(LISTING_STEPS, first)?.flatten());
        }
        Ok(pool.into_iter().collect())
    }
}

fn identities(algebra: &Algebra, symbol: SymbolId) -> impl Iterator<Item = TermId> {
    let axioms = algebra.signature.symbol(symbol).axioms;
    axioms.left_identity.into_iter().chain(axioms.right_identity)
}
