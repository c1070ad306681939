//! Random values, for whatever a random model leaves open.
//!
//! They are small and often repeat, since a lemma is seldom wrong where no two of its terms meet.

use fastrand::Rng;
use varsmt_theories::{
    Algebra, Integer, Op, OrderedSet, SortClass, SortId, Stop, SymbolId, TermId, deep,
};

use super::default_value;

const DEEPEST: u32 = 2;
const SMALL_VALUES: usize = 8;
const STEPS_PER_LISTING: u64 = 2_000;
/// A constructor with rules may build nothing from the fields that it is given.
const TRIES: usize = 4;
/// About how many heads, rules and terms are searched for values.
const MOST_NAMED: usize = 400;

pub(crate) struct Chance {
    pub(crate) rng: Rng,
    /// Values that deserve to come up: those that the formula and the rules name, and earlier draws.
    pub(crate) favourites: Vec<TermId>,
}

impl Chance {
    pub(crate) fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), favourites: Vec::new() }
    }

    pub(crate) fn value(&mut self, algebra: &mut Algebra, sort: SortId) -> Result<TermId, Stop> {
        let depth = self.rng.u32(0..=DEEPEST);
        self.draw(algebra, sort, depth)
    }

    /// `None` if a few tries gave no value of `sort` with one of these heads.
    pub(crate) fn value_with_head(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        heads: &[SymbolId],
    ) -> Result<Option<TermId>, Stop> {
        for _ in 0..TRIES {
            let depth = self.rng.u32(1..=DEEPEST);
            let value = match self.rng.choice(heads) {
                Some(_) if self.rng.bool() => Some(self.draw(algebra, sort, depth)?),
                Some(&head) => self.construct(algebra, sort, head, depth)?,
                None => None,
            };
            if value.and_then(|value| algebra.head(value)).is_some_and(|h| heads.contains(&h)) {
                return Ok(value);
            }
        }
        Ok(None)
    }

    fn draw(&mut self, algebra: &mut Algebra, sort: SortId, depth: u32) -> Result<TermId, Stop> {
        algebra.budget.tick()?;
        let fits = |value: &&TermId| algebra.signature.is_subsort(algebra.sort_of(**value), sort);
        let favourite = match self.favourites.iter().filter(fits).count() {
            count @ 1.. if self.rng.bool() => {
                self.favourites.iter().filter(fits).nth(self.rng.usize(..count)).copied()
            }
            _ => None,
        };
        let value = match (algebra.signature.sort(sort).class, favourite) {
            (SortClass::Bool, _) => return Ok(TermId::truth(self.rng.bool())),
            (SortClass::Int | SortClass::Real, Some(near)) if self.rng.bool() => {
                algebra.sum([(near, Integer::ONE), (TermId::ONE, self.rng.i64(-1..=1).into())])
            }
            (_, Some(favourite)) => return Ok(favourite),
            (SortClass::Real, _) => {
                let (above, below) = (self.rng.i64(-4..=6), self.rng.i64(1..=3));
                algebra.number(sort, &Integer::from(above).over(&below.into()))
            }
            (SortClass::Int, _) => algebra.integer(self.rng.i64(-2..=3).into()),
            (SortClass::BitVector(width), _) => {
                let value = match self.rng.u32(..3) {
                    0 => self.rng.i64(-2..=3).into(),
                    1 => {
                        &Integer::power_of_two(self.rng.u32(..width)) - &self.rng.i64(0..=1).into()
                    }
                    _ => Integer::from_bits((0..width).map(|_| self.rng.bool())),
                };
                algebra.bv_literal(&value, width)
            }
            (SortClass::Uninterpreted, _) => {
                algebra.make(Op::Element(self.rng.u32(..3)), sort, &[])
            }
            (_, _) if depth == 0 => self.small_value(algebra, sort)?,
            (SortClass::Array { index, element }, _) => {
                let mut entries = Vec::new();
                for _ in 0..self.rng.u32(..=depth) {
                    let at = self.draw(algebra, index, depth - 1)?;
                    entries.push((at, self.draw(algebra, element, depth - 1)?));
                }
                let background = self.draw(algebra, element, depth - 1)?;
                algebra.array_value(sort, background, &entries)?
            }
            (SortClass::Datatype, _) => {
                let built = match self.rng.choice(algebra.signature.heads(sort)) {
                    Some(head) => self.construct(algebra, sort, head, depth)?,
                    None => None,
                };
                built.map_or_else(|| self.small_value(algebra, sort), Ok)?
            }
        };
        self.favourites.push(value);
        Ok(value)
    }

    /// One of the first in the sort's list.
    fn small_value(&mut self, algebra: &mut Algebra, sort: SortId) -> Result<TermId, Stop> {
        let mut index = self.rng.usize(..SMALL_VALUES);
        while index > 0 {
            match algebra.within_steps(STEPS_PER_LISTING, |algebra| algebra.nth_value(sort, index))
            {
                Ok(Some(Some(value))) => return Ok(value),
                Ok(Some(None)) => index = self.rng.usize(..index),
                Ok(None) | Err(Stop::Incomplete(_)) => break,
                Err(stop) => return Err(stop),
            }
        }
        default_value(algebra, sort)
    }

    /// The normal form of `head` on random fields, if that is a value of `sort`.
    fn construct(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        head: SymbolId,
        depth: u32,
    ) -> Result<Option<TermId>, Stop> {
        let ranks: Vec<_> = algebra.signature.constructor_ranks(head, sort).collect();
        let Some(rank) = self.rng.choice(ranks) else { return Ok(None) };
        let mut fields = Vec::new();
        for field in rank.arguments.clone() {
            fields.push(deep(|| self.draw(algebra, field, depth - 1))?);
        }
        let built = algebra.apply(head, &fields);
        let value = algebra.normalize(built)?;
        let fits = algebra.signature.is_subsort(algebra.sort_of(value), sort);
        Ok((fits && algebra.is_value(value)).then_some(value))
    }
}

/// The values written in `terms`, and in the identities and rules of their symbols and sorts.
pub(crate) fn named_values(algebra: &mut Algebra, terms: &[TermId]) -> Result<Vec<TermId>, Stop> {
    let sorts: OrderedSet<_> = terms.iter().map(|&term| algebra.sort_of(term)).collect();
    let heads = sorts.into_iter().flat_map(|sort| algebra.signature.heads(sort));
    let applied = terms.iter().filter_map(|&term| algebra.op(term).symbol());
    let mut roots = terms.to_vec();
    for symbol in applied.chain(heads.take(MOST_NAMED)).collect::<OrderedSet<_>>() {
        let declared = algebra.signature.symbol(symbol);
        roots.extend(
            declared.axioms.left_identity.into_iter().chain(declared.axioms.right_identity),
        );
        roots.extend(declared.rules.iter().take(MOST_NAMED).map(|rule| rule.left));
    }
    let mut parts = Vec::new();
    algebra.walk(&roots, |part| {
        parts.push(part);
        parts.len() <= 2 * MOST_NAMED
    });
    // Arguments have smaller ids, and so come first. An array as it is written need not be canonical.
    parts.sort_unstable();
    let mut values = OrderedSet::default();
    for part in parts {
        if matches!(algebra.op(part), Op::Apply(_) | Op::Integer | Op::Rational | Op::Bv(_))
            && algebra.is_construction(part)
            && algebra.arguments(part).iter().all(|argument| values.contains(argument))
            && algebra.is_normal(part)?
        {
            values.insert(part);
        }
    }
    Ok(values.into_iter().collect())
}
