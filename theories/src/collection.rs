//! Recognises the associative constructors whose values are just counts of their elements.
//!
//! The values of `sort` are the identity, the generators and their sums, and two sums are equal
//! just if their counts are, provided that:
//!
//! - every rank of the symbol lies within `sort`, and one takes `sort` twice, so all sums exist;
//! - one constructor rank takes every generator, by each of its ranks, and has the least result
//!   of all, so all sums are constructor terms of one least sort;
//! - the identity, if any, is a constant constructor without rules;
//! - every rule holds of the counts, so rewriting keeps different counts apart;
//! - rewriting derives the laws of the counts, so by confluence equal counts have one normal form.
//!
//! In an abelian group, one unary constructor on `sort` negates the counts. Its rules must hold of
//! them too, and among the laws is that it gives the inverse of any term.
//!
//! The test is by meaning, so it does not matter how the rules are spelled. There may be no
//! generator at all: rules can leave a head without values.

use std::collections::BTreeMap;

use crate::{Algebra, Cause, Integer, Op, OrderedMap, Rank, Rule, SortId, Stop, SymbolId, TermId};

/// What two copies of an element come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    /// Two.
    Bag,
    /// One.
    Set,
    /// None.
    Parity,
    /// Two, and counts may be negative.
    Group,
}

impl Counting {
    /// What so many copies come to.
    pub fn reduce(self, copies: &Integer) -> Integer {
        match self {
            Self::Bag | Self::Group => copies.clone(),
            Self::Set => i64::from(!copies.is_zero()).into(),
            Self::Parity => copies.rem_euclid(&Integer::from(2)),
        }
    }

    /// Its counts are integers, and not truth values.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Bag | Self::Group)
    }
}

/// The values of `sort` are the identity, the generators, and all sums of two or more generators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collection {
    pub symbol: SymbolId,
    pub counting: Counting,
    /// A constant, whether an attribute or a rule makes it the identity.
    pub identity: Option<TermId>,
    /// Of a group. Like `symbol`, it heads no generator.
    pub inverse: Option<SymbolId>,
    pub sort: SortId,
    /// The least sort of every sum.
    pub sum_sort: SortId,
    /// The heads of the generators: all the other constructors of `sort`.
    pub generator_heads: Vec<SymbolId>,
}

impl Collection {
    /// The parts of `term` that are no sums, inverses or identities, each with its count, which is not zero.
    pub fn counts(&self, algebra: &Algebra, term: TermId) -> OrderedMap<TermId, Integer> {
        self.add_up(algebra, vec![(term, Integer::ONE)])
    }

    /// The same for a sum of multiples.
    pub fn add_up(
        &self,
        algebra: &Algebra,
        summands: Vec<(TermId, Integer)>,
    ) -> OrderedMap<TermId, Integer> {
        // A term has a greater id than its parts, so each is opened once.
        let (mut pending, mut counts) = (BTreeMap::<_, Integer>::new(), OrderedMap::default());
        summands.iter().for_each(|(term, times)| *pending.entry(*term).or_default() += times);
        while let Some((term, times)) = pending.pop_last() {
            match algebra.head(term) {
                Some(head) if head == self.symbol => {
                    for (part, count) in algebra.summands(term) {
                        *pending.entry(part).or_default() += &(&count * &times);
                    }
                }
                head if head.is_some() && head == self.inverse => {
                    *pending.entry(algebra.arguments(term)[0]).or_default() += &-&times;
                }
                _ => counts.extend([(term, self.counting.reduce(&times))]),
            }
        }
        counts.retain(|&term, count| Some(term) != self.identity && !count.is_zero());
        counts.reverse();
        counts
    }

    /// A term with these counts, with at most one inverse. `None` if it would be empty and cannot be.
    pub fn term(
        &self,
        algebra: &mut Algebra,
        counts: impl IntoIterator<Item = (TermId, Integer)>,
    ) -> Option<TermId> {
        let counts = counts.into_iter().filter(|(_, count)| !count.is_zero());
        let (mut summands, negative): (Vec<_>, Vec<_>) = counts.partition(|s| s.1.is_positive());
        if let Some(inverse) = self.inverse.filter(|_| !negative.is_empty()) {
            let taken = negative.into_iter().map(|(term, count)| (term, count.abs()));
            let taken = algebra.apply_counted(self.symbol, taken);
            summands.push((algebra.apply(inverse, &[taken]), Integer::ONE));
        }
        if summands.is_empty() {
            self.identity
        } else {
            Some(algebra.apply_counted(self.symbol, summands))
        }
    }

    /// `head` is its symbol or its inverse.
    pub fn is_sum_head(&self, head: SymbolId) -> bool {
        head == self.symbol || Some(head) == self.inverse
    }
}

impl Algebra {
    /// `None` for any other symbol.
    pub fn collection(&mut self, symbol: SymbolId) -> Result<Option<Collection>, Stop> {
        self.refresh_memos();
        if let Some(known) = self.memos.collections.get(&symbol) {
            return Ok(known);
        }
        let collection = self.recognise_collection(symbol)?;
        self.memos.collections.insert(symbol, collection.clone(), self.age());
        Ok(collection)
    }

    /// The set or bag that has `sort` among its own.
    pub fn collection_of(&mut self, sort: SortId) -> Result<Option<Collection>, Stop> {
        for head in self.heads_above(sort) {
            if let Some(found) = self.collection(head)?
                && matches!(found.counting, Counting::Set | Counting::Bag)
                && self.signature.is_subsort(sort, found.sort)
            {
                if self.last_taken(head) != Some(&found) {
                    self.ledger.collections.push(found.clone());
                }
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// What the operators of sets and bags take `symbol` for. A later overload can leave it no
    /// collection, but keeps the values of the sort that they were given.
    pub fn counted(&mut self, symbol: SymbolId) -> Result<Collection, Stop> {
        let found = self.collection(symbol)?.or_else(|| self.last_taken(symbol).cloned());
        found.ok_or_else(|| Cause::EVALUATION.because("a sort that is counted is no collection"))
    }

    fn last_taken(&self, symbol: SymbolId) -> Option<&Collection> {
        self.ledger.collections.iter().rfind(|taken| taken.symbol == symbol)
    }

    /// The flattening constructors of `sort`, and then those of the sorts above it.
    pub fn heads_above(&self, sort: SortId) -> Vec<SymbolId> {
        let signature = &self.signature;
        let above = signature.sorts().filter(|&other| signature.is_subsort(sort, other));
        let heads = above.flat_map(|other| signature.heads(other));
        let mut heads: Vec<_> = heads.filter(|&h| signature.symbol(h).axioms.flattens()).collect();
        heads.sort_by_key(|&head| !signature.can_produce(head, sort));
        heads
    }

    fn recognise_collection(&mut self, symbol: SymbolId) -> Result<Option<Collection>, Stop> {
        let declared = self.signature.symbol(symbol).clone();
        if !declared.axioms.associative || !declared.constructs() {
            return Ok(None);
        }
        let Some(sort) = self.widest_sort(symbol) else { return Ok(None) };
        let identity = self.identity_of_sum(symbol);
        let is_constant = |term| {
            self.arguments(term).is_empty()
                && self.is_value(term)
                && self.rewritable_head(term).is_none()
        };
        if !identity.is_none_or(is_constant) {
            return Ok(None);
        }
        let mut generator_heads = self.signature.heads(sort);
        generator_heads
            .retain(|&head| head != symbol && Some(head) != identity.and_then(|e| self.head(e)));
        let Some(sum_sort) = self.sort_of_all_sums(symbol, sort, &generator_heads) else {
            return Ok(None);
        };
        let is_group = identity.is_some() && sum_sort == sort;
        let inverse =
            if is_group { self.inverse(symbol, sort, identity, &generator_heads)? } else { None };
        generator_heads.retain(|&head| Some(head) != inverse);
        // An overload must not take an element from the operators that counted it before.
        let taken = self.last_taken(symbol).map_or(&[][..], |taken| &taken.generator_heads);
        if !taken.iter().all(|head| generator_heads.contains(head)) {
            return Ok(None);
        }
        let mut rules = declared.rules.clone();
        rules.extend(inverse.iter().flat_map(|&inverse| &self.signature.symbol(inverse).rules));
        let kinds = [Counting::Bag, Counting::Set, Counting::Parity];
        for &counting in if inverse.is_some() { &[Counting::Group][..] } else { &kinds } {
            let generator_heads = generator_heads.clone();
            let collection =
                Collection { symbol, counting, identity, inverse, sort, sum_sort, generator_heads };
            let agree = |rule: &Rule| {
                collection.counts(self, rule.left) == collection.counts(self, rule.right)
            };
            if rules.iter().all(agree) && self.derives_laws(&collection)? {
                return Ok(Some(collection));
            }
        }
        Ok(None)
    }

    /// A constructor from `sort` to `sort`, with no other rank, that rewriting shows to cancel any term.
    fn inverse(
        &mut self,
        symbol: SymbolId,
        sort: SortId,
        identity: Option<TermId>,
        heads: &[SymbolId],
    ) -> Result<Option<SymbolId>, Stop> {
        for &head in heads {
            let is_unary = |ranks: &[Rank]| matches!(ranks, [rank] if rank.arguments == [sort] && rank.result == sort);
            if self.has_rules(head) && is_unary(&self.signature.symbol(head).ranks) {
                let term = self.fresh_variable(sort);
                let inverse = self.apply(head, &[term]);
                let sum = self.apply(symbol, &[term, inverse]);
                if Some(self.normalize(sum)?) == identity {
                    return Ok(Some(head));
                }
            }
        }
        Ok(None)
    }

    /// The sort of a rank that takes it twice and covers all the other ranks.
    fn widest_sort(&self, symbol: SymbolId) -> Option<SortId> {
        let ranks = &self.signature.symbol(symbol).ranks;
        let covers = |sort: SortId| {
            let mut mentioned =
                ranks.iter().flat_map(|rank| rank.arguments.iter().chain([&rank.result]));
            mentioned.all(|&other| self.signature.is_subsort(other, sort))
        };
        let balanced = ranks.iter().filter(|rank| rank.arguments[0] == rank.arguments[1]);
        balanced.map(|rank| rank.arguments[0]).find(|&sort| covers(sort))
    }

    /// That of the attribute, or else the first constant that a rule drops from a sum, leaving the rest.
    pub fn identity_of_sum(&self, symbol: SymbolId) -> Option<TermId> {
        let declared = self.signature.symbol(symbol);
        declared.axioms.left_identity.or_else(|| self.identity_by_rule(&declared.rules))
    }

    fn identity_by_rule(&self, rules: &[Rule]) -> Option<TermId> {
        rules.iter().find_map(|rule| {
            let symbol = self.head(rule.left)?;
            let kept = self.flatten(symbol, rule.right);
            let (dropped, rest): (Vec<_>, Vec<_>) = self
                .flatten(symbol, rule.left)
                .into_iter()
                .partition(|summand| !kept.contains(summand));
            match &dropped[..] {
                [(term, count)] if count.is_one() && self.is_ground(*term) && rest == kept => {
                    rest.iter().any(|(other, _)| !self.is_ground(*other)).then_some(*term)
                }
                _ => None,
            }
        })
    }

    /// One constructor rank builds every sum, at the least sort: so a sort has all sums or none.
    fn sort_of_all_sums(
        &self,
        symbol: SymbolId,
        sort: SortId,
        generator_heads: &[SymbolId],
    ) -> Option<SortId> {
        let ranks = &self.signature.symbol(symbol).ranks;
        let built = |&head: &SymbolId| self.signature.constructor_ranks(head, sort);
        let generators: Vec<&Rank> = generator_heads.iter().flat_map(built).collect();
        let takes_all = |&place: &SortId| {
            self.signature.can_produce(symbol, place)
                && generators.iter().all(|rank| self.signature.is_subsort(rank.result, place))
        };
        let builds_all = |rank: &&Rank| {
            rank.constructor
                && rank.arguments.iter().all(takes_all)
                && ranks.iter().all(|other| self.signature.is_subsort(rank.result, other.result))
        };
        ranks.iter().find(builds_all).map(|rank| rank.result)
    }

    /// Rewriting shows each law on the most general generator of each head.
    fn derives_laws(&mut self, collection: &Collection) -> Result<bool, Stop> {
        let &Collection { symbol, counting, identity, sort, .. } = collection;
        if self.signature.symbol(symbol).rules.is_empty() {
            return Ok(counting == Counting::Bag);
        }
        let mut laws = Vec::from_iter(identity.map(|identity| ([identity, identity], identity)));
        if let (Counting::Group, Some(identity)) = (counting, identity) {
            let any = self.fresh_variable(sort);
            laws.push(([any, identity], any));
        }
        for &head in &collection.generator_heads {
            let ranks: Vec<Rank> = self.signature.constructor_ranks(head, sort).cloned().collect();
            for rank in ranks {
                let arguments = self.fresh_variables(&rank.arguments);
                let generator = self.apply(head, &arguments);
                laws.extend(identity.map(|identity| ([generator, identity], generator)));
                match (counting, identity) {
                    (Counting::Bag | Counting::Group, _) => {}
                    (Counting::Set, _) => laws.push(([generator, generator], generator)),
                    (Counting::Parity, Some(identity)) => {
                        laws.push(([generator, generator], identity))
                    }
                    (Counting::Parity, None) => return Ok(false),
                }
            }
        }
        for (summands, expected) in laws {
            let sum = self.apply(symbol, &summands);
            if self.op(sum) == Op::Apply(symbol)
                && self.normalize(sum)? != self.normalize(expected)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
