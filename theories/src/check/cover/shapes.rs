//! The shapes that the values of a sort can have, one level deep.

use itertools::Itertools;

use crate::check::fresh_variables;
use crate::check::signature::oriented_ranks;
use crate::{Algebra, Rank, Signature, SortClass, SortId, SymbolId, TermId};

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

/// Each value lies in a subsort or starts with a constructor. A sum is one summand and the rest.
pub(super) fn of_sort(algebra: &mut Algebra, sort: SortId) -> Option<Vec<Shape>> {
    match algebra.signature.sort(sort).class {
        SortClass::Bool => return Some(vec![TermId::FALSE.into(), TermId::TRUE.into()]),
        SortClass::Datatype => {}
        _ => return None,
    }
    let subsorts = direct_subsorts(&algebra.signature, sort);
    let mut shapes = fresh_variables(algebra, &subsorts).into_iter().map(Shape::from).collect_vec();
    for (constructor, rank) in own_ranks(&algebra.signature, sort) {
        let mut arguments = fresh_variables(algebra, &rank.arguments);
        if !algebra.signature.symbol(constructor).axioms.associative {
            shapes.push(application(algebra, constructor, &arguments));
            continue;
        }
        for summand in summands(algebra, constructor, rank.arguments[0]) {
            arguments[0] = summand.term;
            let mut sum = application(algebra, constructor, &arguments);
            sum.denied.extend(summand.denied);
            shapes.push(sum);
        }
    }
    Some(shapes)
}

/// The shapes of the values of `sort` that `sum` does not head.
fn summands(algebra: &mut Algebra, sum: SymbolId, sort: SortId) -> Vec<Shape> {
    if !algebra.signature.heads(sort).contains(&sum) {
        return vec![algebra.fresh_variable(sort).into()];
    }
    let subsorts = direct_subsorts(&algebra.signature, sort).into_iter();
    let mut shapes = subsorts.flat_map(|subsort| summands(algebra, sum, subsort)).collect_vec();
    for (constructor, rank) in own_ranks(&algebra.signature, sort) {
        if constructor != sum {
            let arguments = fresh_variables(algebra, &rank.arguments);
            shapes.push(application(algebra, constructor, &arguments));
        }
    }
    shapes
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

/// The constructor ranks that give exactly `sort`. None count if its subsorts hold all its values.
fn own_ranks(signature: &Signature, sort: SortId) -> Vec<(SymbolId, Rank)> {
    let mut ranks = Vec::new();
    for &constructor in &signature.sort(sort).constructors {
        let symbol = signature.symbol(constructor);
        let all =
            if symbol.axioms.associative { oriented_ranks(symbol) } else { symbol.ranks.clone() };
        let own = all.into_iter().filter(|rank| rank.constructor && rank.result == sort);
        ranks.extend(own.map(|rank| (constructor, rank)));
    }
    // The smallest value whose least sort is `sort` has no argument of that least sort.
    let starts_a_value = |(constructor, rank): &(SymbolId, Rank)| {
        let below =
            |&field: &SortId| signature.sorts_within(field).filter(|&s| s != sort).collect_vec();
        let mut tuples = rank.arguments.iter().map(below).multi_cartesian_product();
        tuples.any(|sorts| signature.result_sort(*constructor, &sorts) == sort)
    };
    if ranks.iter().any(starts_a_value) { ranks } else { Vec::new() }
}
