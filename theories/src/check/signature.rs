//! The conditions on sorts, ranks and axioms, which need no rewriting.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Refusal, refuse};
use crate::{Algebra, Axioms, Rank, Signature, SortClass, SortId, SymbolId, TermId};

/// Every new sort has a value. This is Horn satisfiability: a rank fires once its arguments have values.
pub(super) fn check_inhabited(signature: &Signature, sorts: &[SortId]) -> Result<(), Refusal> {
    let mut empty: FxHashSet<SortId> =
        sorts.iter().copied().filter(|&sort| is_datatype(signature, sort)).collect();
    let mut clauses: Vec<(SortId, usize)> = Vec::new();
    let mut watchers: FxHashMap<SortId, Vec<usize>> = FxHashMap::default();
    let mut inhabited = Vec::new();
    for &sort in sorts.iter().filter(|sort| empty.contains(sort)) {
        for (_, rank) in signature.constructions(sort) {
            let needs = rank.arguments.iter().map(|&field| innermost_element(signature, field));
            let needs: Vec<SortId> = needs.filter(|need| empty.contains(need)).collect();
            if needs.is_empty() {
                inhabited.push(sort);
                break;
            }
            needs.iter().for_each(|&need| watchers.entry(need).or_default().push(clauses.len()));
            clauses.push((sort, needs.len()));
        }
    }
    while let Some(sort) = inhabited.pop() {
        empty.remove(&sort);
        for clause in watchers.remove(&sort).unwrap_or_default() {
            let (result, missing) = &mut clauses[clause];
            *missing -= 1;
            inhabited.extend((*missing == 0).then_some(*result));
        }
    }
    match sorts.iter().find(|sort| empty.contains(sort)) {
        Some(&sort) => refuse!("the sort ", sort, " has no value: no constructor can start one"),
        None => Ok(()),
    }
}

fn is_datatype(signature: &Signature, sort: SortId) -> bool {
    signature.sort(sort).class == SortClass::Datatype
}

fn innermost_element(signature: &Signature, mut sort: SortId) -> SortId {
    while let SortClass::Array { element, .. } = signature.sort(sort).class {
        sort = element;
    }
    sort
}

/// No set holds all the functions on itself, so no datatype lies within the index of its own arrays.
pub(super) fn check_array_indices(signature: &Signature, sorts: &[SortId]) -> Result<(), Refusal> {
    let Some(&oldest) = sorts.iter().min() else { return Ok(()) };
    for array in signature.sorts().skip(oldest.index()) {
        let SortClass::Array { index, .. } = signature.sort(array).class else { continue };
        let mut seen = FxHashSet::default();
        let mut pending = vec![index];
        while let Some(sort) = pending.pop() {
            if sort == array {
                refuse!("the sort ", index, " contains ", array, ", which it indexes");
            }
            if sort >= oldest && seen.insert(sort) {
                pending.extend(signature.part_sorts(sort));
            }
        }
    }
    Ok(())
}

/// The ranks of `symbol` suit its axioms, and give each application a least sort.
pub(super) fn check_ranks(algebra: &Algebra, symbol: SymbolId) -> Result<(), Refusal> {
    let signature = &algebra.signature;
    let definition = signature.symbol(symbol);
    let axioms = definition.axioms;
    if definition.ranks.len() > 1 {
        check_least_sorts(signature, symbol)?;
    }
    if axioms.sequential {
        check_list(algebra, symbol)?;
    }
    if axioms.associative {
        check_sorts_associate(signature, symbol)?;
    }
    for (side, identity) in [axioms.left_identity, axioms.right_identity].into_iter().enumerate() {
        identity.map_or(Ok(()), |identity| check_identity(algebra, symbol, side, identity))?;
    }
    Ok(())
}

/// The hypotheses of `List`.
fn check_list(algebra: &Algebra, symbol: SymbolId) -> Result<(), Refusal> {
    let definition = algebra.signature.symbol(symbol);
    let Axioms { left_identity, right_identity, .. } = definition.axioms;
    let is_constant = |e| algebra.arguments(e).is_empty() && algebra.rewritable_head(e).is_none();
    let fault = match &definition.ranks[..] {
        [_, _, ..] => "cannot be overloaded",
        [rank] if !rank.constructor => "must be a constructor",
        [rank] if rank.arguments != [rank.result; 2] => "must take its own sort twice",
        _ if !definition.rules.is_empty() => "can head no rule",
        _ if left_identity != right_identity => "has an identity on both sides, or on none",
        _ if !left_identity.is_none_or(is_constant) => "needs a plain constant as its identity",
        _ => return Ok(()),
    };
    refuse!(symbol, " is associative but not commutative, so it ", fault);
}

/// The argument sorts of the ranks that no other rank includes.
pub(super) fn widest_arguments(signature: &Signature, symbol: SymbolId) -> Vec<Vec<SortId>> {
    let ranks = &signature.symbol(symbol).ranks;
    let accepts =
        |rank: &Rank, sorts: &[SortId]| signature.fitting_ranks(symbol, sorts).contains(rank);
    let is_widest = |(position, rank): &(usize, &Rank)| {
        ranks.iter().enumerate().all(|(other_position, other)| {
            !accepts(other, &rank.arguments)
                || accepts(rank, &other.arguments) && *position <= other_position
        })
    };
    ranks.iter().enumerate().filter(is_widest).map(|(_, rank)| rank.arguments.clone()).collect()
}

/// The greatest argument sorts that both ranks accept.
fn common_arguments(signature: &Signature, a: &Rank, b: &Rank) -> Vec<Vec<SortId>> {
    let meets = a.arguments.iter().zip(&b.arguments).map(|(&a, &b)| signature.meets(a, b));
    meets.multi_cartesian_product().collect()
}

/// Preregularity. It is enough to look where two ranks meet.
fn check_least_sorts(signature: &Signature, symbol: SymbolId) -> Result<(), Refusal> {
    for [a, b] in signature.symbol(symbol).oriented_ranks().iter().array_combinations() {
        for arguments in common_arguments(signature, a, b) {
            let least = signature.result_sort(symbol, &arguments);
            if !signature.is_subsort(least, a.result) || !signature.is_subsort(least, b.result) {
                refuse!(
                    "an application of ",
                    symbol,
                    " has no least sort: the same arguments give ",
                    a.result,
                    " and ",
                    b.result,
                );
            }
        }
    }
    Ok(())
}

/// The sort of a sum does not depend on its brackets, and nor does its being a constructor term.
fn check_sorts_associate(signature: &Signature, symbol: SymbolId) -> Result<(), Refusal> {
    let ranks = &signature.symbol(symbol).ranks;
    let sorts = ranks.iter().flat_map(|rank| &rank.arguments);
    let sorts: Vec<SortId> = sorts.flat_map(|&s| signature.sorts_within(s)).unique().collect();
    let combine = |(a, a_constructs): (SortId, bool), (b, b_constructs): (SortId, bool)| {
        let constructs = signature.fitting_ranks(symbol, &[a, b]).any(|rank| rank.constructor);
        (signature.result_sort(symbol, &[a, b]), constructs && a_constructs && b_constructs)
    };
    // Sorts that the same ranks accept behave alike.
    let accepted = |&sort: &SortId| -> Vec<bool> {
        let arguments = ranks.iter().flat_map(|rank| &rank.arguments);
        arguments.map(|&argument| signature.is_subsort(sort, argument)).collect()
    };
    let sorts = sorts.into_iter().unique_by(accepted).map(|sort| (sort, true)).collect_vec();
    for (&a, &b, &c) in itertools::iproduct!(&sorts, &sorts, &sorts) {
        if combine(combine(a, b), c) != combine(a, combine(b, c)) {
            refuse!(
                symbol,
                " cannot be associative: on arguments of sorts ",
                a.0,
                ", ",
                b.0,
                " and ",
                c.0,
                ", the rank that applies depends on the brackets",
            );
        }
    }
    Ok(())
}

/// `side` is the identity's position. Dropping it leaves the other argument, whose sort must do.
fn check_identity(
    algebra: &Algebra,
    symbol: SymbolId,
    side: usize,
    identity: TermId,
) -> Result<(), Refusal> {
    let signature = &algebra.signature;
    if !algebra.is_value(identity) {
        refuse!("the identity ", identity, " of ", symbol, " is not a ground constructor term");
    }
    let mut ranks = signature.symbol(symbol).oriented_ranks();
    ranks.retain(|rank| signature.is_subsort(algebra.sort_of(identity), rank.arguments[side]));
    if ranks.is_empty() {
        let sort = algebra.sort_of(identity);
        refuse!(
            "the identity ",
            identity,
            " has the sort ",
            sort,
            ", which ",
            symbol,
            " does not take"
        );
    }
    for Rank { arguments, result, .. } in ranks {
        let other = arguments[1 - side];
        if !signature.is_subsort(other, result) {
            refuse!(
                identity,
                " cannot be an identity of ",
                symbol,
                ": it would leave an argument of sort ",
                other,
                " where the sort ",
                result,
                " is promised",
            );
        }
    }
    Ok(())
}
