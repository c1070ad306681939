//! The shapes that the values of a sort can have, one level deep.
//!
//! A value lies in a strict subsort, or its head has a constructor rank with exactly its sort. Each
//! such rank gives a shape, unless the constructor heads no value of this least sort at all. In a
//! smallest such value, either no argument has this least sort, or one has it under another head.
//! So a constructor is left out only if the first is impossible by its ranks, and each other head
//! is a constant that drops out beside whatever any of those ranks can put next to it.

use itertools::Itertools;

use super::give_up;
use crate::{Algebra, Rank, Signature, SortClass, SortId, Stop, SymbolId, TermId, deep};

pub(super) struct Shape {
    pub(super) term: TermId,
    /// Equations that say that an argument is an identity.
    pub(super) denied: Vec<TermId>,
}

impl From<TermId> for Shape {
    fn from(term: TermId) -> Self {
        Self { term, denied: Vec::new() }
    }
}

/// A wider bit-vector is not split into its values.
pub(super) const WIDEST_LISTED: u32 = 10;

/// Each value lies in a subsort or starts with a constructor. A sum is one summand and the rest.
pub(super) fn of_sort(algebra: &mut Algebra, sort: SortId) -> Result<Vec<Shape>, Stop> {
    match algebra.signature.sort(sort).class {
        SortClass::Bool => return Ok(vec![TermId::FALSE.into(), TermId::TRUE.into()]),
        SortClass::BitVector(width @ ..=WIDEST_LISTED) => {
            let literal = |value: i64| algebra.bv_literal(&value.into(), width).into();
            return Ok((0..1 << width).map(literal).collect());
        }
        SortClass::Datatype => {}
        _ => return Err(give_up()),
    }
    let subsorts = direct_subsorts(&algebra.signature, sort);
    let mut shapes = algebra.fresh_variables(&subsorts).into_iter().map(Shape::from).collect_vec();
    for (constructor, rank) in own_ranks(algebra, sort)? {
        let mut arguments = algebra.fresh_variables(&rank.arguments);
        if !algebra.signature.symbol(constructor).axioms.associative {
            shapes.push(application(algebra, constructor, &arguments));
            continue;
        }
        for summand in summands(algebra, constructor, rank.arguments[0])? {
            arguments[0] = summand.term;
            let mut sum = application(algebra, constructor, &arguments);
            sum.denied.extend(summand.denied);
            shapes.push(sum);
        }
    }
    Ok(shapes)
}

/// The shapes of the values of `sort` that `sum` does not head.
fn summands(algebra: &mut Algebra, sum: SymbolId, sort: SortId) -> Result<Vec<Shape>, Stop> {
    if !algebra.signature.heads(sort).contains(&sum) {
        return Ok(vec![algebra.fresh_variable(sort).into()]);
    }
    let subsorts = direct_subsorts(&algebra.signature, sort).into_iter();
    let inner = subsorts.map(|subsort| deep(|| summands(algebra, sum, subsort)));
    let mut shapes: Vec<_> = inner.flatten_ok().try_collect()?;
    for (constructor, rank) in own_ranks(algebra, sort)? {
        if constructor != sum {
            let arguments = algebra.fresh_variables(&rank.arguments);
            shapes.push(application(algebra, constructor, &arguments));
        }
    }
    Ok(shapes)
}

fn application(algebra: &mut Algebra, constructor: SymbolId, arguments: &[TermId]) -> Shape {
    let axioms = algebra.signature.symbol(constructor).axioms;
    let sides = [axioms.left_identity, axioms.right_identity].into_iter().zip(arguments);
    let denied = sides.filter_map(|(identity, &at)| Some(algebra.equal(identity?, at))).collect();
    Shape { term: algebra.apply(constructor, arguments), denied }
}

fn direct_subsorts(signature: &Signature, sort: SortId) -> Vec<SortId> {
    let all = &signature.sort(sort).subsorts;
    let is_direct = |&s: &SortId| !all.iter().any(|&t| t != s && signature.is_subsort(s, t));
    all.iter().copied().filter(is_direct).collect()
}

/// The ranks of the constructors that can head a value whose least sort is `sort`.
fn own_ranks(algebra: &mut Algebra, sort: SortId) -> Result<Vec<(SymbolId, Rank)>, Stop> {
    let constructors = algebra.signature.sort(sort).constructors.clone();
    let mut ranks = Vec::new();
    for &constructor in &constructors {
        let symbol = algebra.signature.symbol(constructor).clone();
        let mut own =
            if symbol.axioms.associative { symbol.oriented_ranks() } else { symbol.ranks.clone() };
        own.retain(|rank| rank.constructor && rank.result == sort);
        let mut is_needed =
            own.iter().any(|rank| leaves_subsorts(&algebra.signature, constructor, rank));
        let others = constructors.iter().filter(|&&other| other != constructor);
        for (&other, rank) in others.cartesian_product(&own) {
            if is_needed {
                break;
            }
            is_needed = match rank.arguments[..] {
                [place, beside] if symbol.axioms.associative => {
                    algebra.signature.is_subsort(sort, place)
                        && !is_identity(algebra, constructor, other, beside)?
                }
                _ => true,
            };
        }
        ranks.extend(own.into_iter().filter(|_| is_needed).map(|rank| (constructor, rank)));
    }
    Ok(ranks)
}

/// The rank is the least for some arguments that do not have its result as their least sort.
fn leaves_subsorts(signature: &Signature, constructor: SymbolId, rank: &Rank) -> bool {
    let below = |&field: &SortId| {
        signature.sorts_within(field).filter(|&sort| sort != rank.result).collect_vec()
    };
    let mut tuples = rank.arguments.iter().map(below).multi_cartesian_product();
    tuples.any(|sorts| signature.result_sort(constructor, &sorts) == rank.result)
}

/// By attribute or by rule, `constant` drops out beside each term of `sort`.
pub(super) fn is_identity(
    algebra: &mut Algebra,
    sum: SymbolId,
    constant: SymbolId,
    sort: SortId,
) -> Result<bool, Stop> {
    let signature = &algebra.signature;
    if !signature.symbol(sum).axioms.associative || signature.symbol(constant).arity() > 0 {
        return Ok(false);
    }
    let (any, constant) = (algebra.fresh_variable(sort), algebra.apply(constant, &[]));
    let term = algebra.apply(sum, &[any, constant]);
    Ok(algebra.normalize(term)? == any)
}
