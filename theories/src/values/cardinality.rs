//! How many values a sort has.
//!
//! A sort is infinite if it contains an infinite sort or itself. Otherwise its values are counted
//! by a formula where one is known, and by listing them where not. Uninterpreted sorts count as
//! infinite: `large` has what holds whatever they are.
//!
//! Values with different heads differ, so the heads are counted one by one. Only two kinds have a
//! formula: a *plain* constructor, with one rank, no rule and no axiom but commutativity on one
//! sort; and a `Collection` of sets whose generators are just the sort's plain values.

use rustc_hash::FxHashSet;

use super::stream::Heads;
use crate::{Algebra, Integer, SortClass, SortId, Stop, SymbolId, deep};

/// No more values than this are listed just to count them.
const LISTING_LIMIT: usize = 4096;
/// Nor for longer than this, since rules can leave values few and far between.
pub(super) const LISTING_STEPS: u64 = 1_500_000;
/// Records of records square their counts, which soon outgrow the memory.
const MAX_COUNT_BITS: u64 = 1 << 14;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cardinality {
    Finite(Integer),
    Infinite,
    /// Too many to count, or the rules leave it open.
    Unknown,
}

impl Algebra {
    pub fn cardinality(&mut self, sort: SortId) -> Result<Cardinality, Stop> {
        if let Some(known) = self.values.cardinalities.get(&sort) {
            return Ok(known.clone());
        }
        self.measure(sort, &mut FxHashSet::default())
    }

    /// Each sort of `enclosing` contains the next, and the last contains `sort`.
    fn measure(
        &mut self,
        sort: SortId,
        enclosing: &mut FxHashSet<SortId>,
    ) -> Result<Cardinality, Stop> {
        if let Some(known) = self.values.cardinalities.get(&sort) {
            return Ok(known.clone());
        }
        if !enclosing.insert(sort) {
            return Ok(Cardinality::Infinite);
        }
        let cardinality = match self.signature.sort(sort).class {
            _ if sort == SortId::NONE => Cardinality::Finite(Integer::ZERO),
            SortClass::Bool => Cardinality::Finite(Integer::from(2)),
            SortClass::BitVector(width) => Cardinality::Finite(Integer::power_of_two(width)),
            SortClass::Int | SortClass::Real | SortClass::Uninterpreted => Cardinality::Infinite,
            SortClass::Array { index, element } => match self.measure(element, enclosing)? {
                Cardinality::Finite(count) if count.is_one() => Cardinality::Finite(count),
                Cardinality::Finite(count) => power(&count, deep(|| self.cardinality(index))?),
                other => other,
            },
            SortClass::Datatype => deep(|| self.measure_datatype(sort, enclosing))?,
        };
        enclosing.remove(&sort);
        self.values.cardinalities.insert(sort, cardinality.clone());
        Ok(cardinality)
    }

    fn measure_datatype(
        &mut self,
        sort: SortId,
        enclosing: &mut FxHashSet<SortId>,
    ) -> Result<Cardinality, Stop> {
        let mut plain = Some(Integer::ZERO);
        let mut others = Vec::new();
        for constructor in self.signature.heads(sort) {
            self.budget.tick()?;
            if !self.is_plain(constructor) {
                others.push(constructor);
                continue;
            }
            match self.measure_plain(constructor, enclosing)? {
                Cardinality::Infinite => return Ok(Cardinality::Infinite),
                Cardinality::Unknown => plain = None,
                Cardinality::Finite(count) => plain = plain.map(|total| &total + &count),
            }
        }
        for &constructor in &others {
            if self.can_pump(constructor, sort)? {
                return Ok(Cardinality::Infinite);
            }
            for inner in self.embedded_sorts(constructor, sort)? {
                if self.measure(inner, enclosing)? == Cardinality::Infinite {
                    return Ok(Cardinality::Infinite);
                }
            }
        }
        let Some(plain) = plain else { return Ok(Cardinality::Unknown) };
        if let [sum] = others[..]
            && let Some(generators) = self.set_generators(sort, sum, &plain)?
        {
            // Each subset of two or more generators is one more value.
            let rest = &(&plain - &generators) - &Integer::ONE;
            return Ok(match power(&Integer::from(2), Cardinality::Finite(generators)) {
                Cardinality::Finite(subsets) => Cardinality::Finite(&subsets + &rest),
                other => other,
            });
        }
        self.count_by_listing(sort, plain, &others)
    }

    /// If `sum` makes sets of the `plain` other values of `sort`, how many of them are no identity.
    fn set_generators(
        &mut self,
        sort: SortId,
        sum: SymbolId,
        plain: &Integer,
    ) -> Result<Option<Integer>, Stop> {
        let Some(collection) = self.collection(sum)? else { return Ok(None) };
        let identity = collection.identity.and_then(|identity| self.head(identity));
        let mut heads = self.signature.heads(sort);
        let has_identity = identity.is_some_and(|identity| heads.contains(&identity));
        heads.retain(|&head| head != sum && Some(head) != identity);
        let is_set = !collection.counting.is_numeric() && heads == collection.generator_heads;
        Ok(is_set.then(|| plain - &Integer::from(i64::from(has_identity))))
    }

    /// Its applications to values are values, and differ unless commutativity swaps them.
    pub(super) fn is_plain(&self, constructor: SymbolId) -> bool {
        let symbol = self.signature.symbol(constructor);
        let axioms = symbol.axioms;
        let [rank] = &symbol.ranks[..] else { return false };
        !self.has_rules(constructor)
            && !axioms.flattens()
            && !axioms.has_identity()
            && (!axioms.commutative || rank.arguments[0] == rank.arguments[1])
    }

    fn measure_plain(
        &mut self,
        constructor: SymbolId,
        enclosing: &mut FxHashSet<SortId>,
    ) -> Result<Cardinality, Stop> {
        let symbol = self.signature.symbol(constructor).clone();
        let mut counts = Vec::new();
        for &field in &symbol.sole_rank().arguments {
            match self.measure(field, enclosing)? {
                Cardinality::Infinite => return Ok(Cardinality::Infinite),
                Cardinality::Unknown => counts.push(None),
                Cardinality::Finite(count) => counts.push(Some(count)),
            }
        }
        let count = match &counts[..] {
            [Some(n), _] if symbol.axioms.commutative => {
                bounded((n * &(n + &Integer::ONE)).div_euclid(&Integer::from(2)))
            }
            _ => counts.iter().try_fold(Integer::ONE, |total, n| bounded(&total * n.as_ref()?)),
        };
        Ok(count.map_or(Cardinality::Unknown, Cardinality::Finite))
    }

    /// Adds the values that `constructors` head to `count`.
    fn count_by_listing(
        &mut self,
        sort: SortId,
        mut count: Integer,
        constructors: &[SymbolId],
    ) -> Result<Cardinality, Stop> {
        for &constructor in constructors {
            let beyond = |own: &mut Self| own.nth_value_with_head(sort, constructor, LISTING_LIMIT);
            if self.bounded(LISTING_STEPS, beyond)? != Some(None) {
                return Ok(Cardinality::Unknown);
            }
            let listed = self.values.streams[&(sort, Heads::Only(constructor))].len();
            count += &Integer::from(listed as i64);
        }
        Ok(Cardinality::Finite(count))
    }
}

fn bounded(count: Integer) -> Option<Integer> {
    (count.bit_length() <= MAX_COUNT_BITS).then_some(count)
}

/// `base` is at least 2.
fn power(base: &Integer, exponent: Cardinality) -> Cardinality {
    let Cardinality::Finite(exponent) = exponent else { return exponent };
    let multiply = |times| (0..times).try_fold(Integer::ONE, |total, _| bounded(&total * base));
    exponent.to_usize().and_then(multiply).map_or(Cardinality::Unknown, Cardinality::Finite)
}
