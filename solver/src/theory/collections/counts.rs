//! Core terms for the counts of collections, and for what is said of them.

use varsmt_theories::{
    Algebra, Collection, Counting, Integer, Op, SortId, Stop, SymbolId, TermId, deep,
};

use super::vectors::fixed_slots;
use super::{Collections, Family};
use crate::search::{Bindings, Context};
use crate::theory::datatypes::{domain, is_raw};

/// What a collection is made of, below all its composites.
#[derive(Default)]
pub(crate) struct Parts {
    pub(crate) elements: Vec<TermId>,
    pub(crate) leaves: Vec<TermId>,
    /// Of the `ite`s on the way.
    pub(super) conditions: Vec<TermId>,
}

pub(crate) fn parts_of(cx: &mut Context, family: &Family, term: TermId) -> Parts {
    let (mut parts, mut seen) = (Parts::default(), rustc_hash::FxHashSet::default());
    let mut pending = vec![term];
    while let Some(part) = pending.pop() {
        match cx.sort_of(part) {
            sort if !seen.insert(part) || sort == SortId::INT => {}
            SortId::BOOL => parts.conditions.push(part),
            _ if is_element(cx, family, part) => parts.elements.push(part),
            _ if is_composite(cx, family, part) => pending.extend(cx.arguments(part).iter().rev()),
            _ => parts.leaves.push(part),
        }
    }
    parts
}

/// Its value is a generator of `family`, or the identity.
pub(crate) fn is_element(cx: &mut Context, family: &Family, term: TermId) -> bool {
    let identity = family.identity.and_then(|identity| cx.head(identity));
    let is_single = |head: &SymbolId| {
        Some(*head) == identity || family.generator_heads.binary_search(head).is_ok()
    };
    domain(cx, term).iter().rev().all(is_single)
}

/// For a term that is not an element.
pub(crate) fn is_composite(cx: &Context, family: &Family, term: TermId) -> bool {
    match cx.op(term) {
        Op::Apply(head) => family.is_sum_head(head),
        // A raw branch is no value where it is not taken, so it must not become a slot.
        Op::Ite => {
            !family.is_sparse && !cx.arguments(term).iter().any(|&branch| is_raw(cx, branch))
        }
        op => op.combines() == Some(family.symbol),
    }
}

/// The sum of core terms. Without an identity, it must not come to nothing.
pub(super) fn sum(cx: &mut Context, family: &Family, summands: &[(TermId, Integer)]) -> TermId {
    let counts = family.add_up(cx, summands.to_vec());
    family.term(cx, counts).expect("only a family with an identity has an empty sum")
}

/// How often `slot` occurs in `term`: an integer in a bag or a group, and otherwise a formula.
pub(crate) fn count_of(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    term: TermId,
) -> Result<TermId, Stop> {
    let key = (family.symbol, slot, term);
    if let Some(&count) = cx.state::<Collections>().counts.get(&key) {
        return Ok(count);
    }
    cx.budget.spend(2)?;
    let count = if is_element(cx, family, term) {
        let same = [cx.equate(slot, term)?, is_generator(cx, family, term)?];
        let same = cx.and(&same);
        if family.counting.is_numeric() { cx.ite(same, TermId::ONE, TermId::ZERO) } else { same }
    } else if is_composite(cx, family, term) {
        deep(|| count_composite(cx, family, slot, term))?
    } else {
        count_unknown(cx, family, slot, term)
    };
    cx.state_mut::<Collections>().counts.insert(key, count);
    Ok(count)
}

/// That an element, or a sum, is not the identity.
pub(super) fn is_generator(
    cx: &mut Context,
    family: &Family,
    element: TermId,
) -> Result<TermId, Stop> {
    let is_identity = match family.identity {
        Some(identity) => cx.equate(element, identity)?,
        None => TermId::FALSE,
    };
    Ok(cx.not(is_identity))
}

fn count_composite(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    term: TermId,
) -> Result<TermId, Stop> {
    let mut counts = cx.copy_arguments(term);
    for count in &mut counts {
        if !matches!(cx.sort_of(*count), SortId::BOOL | SortId::INT) {
            *count = count_of(cx, family, slot, *count)?;
        }
    }
    if let (Op::Difference(_), Counting::Bag, &[whole, part]) =
        (cx.op(term), family.counting, cx.arguments(term))
        && !family.is_vector()
        && !family.is_sparse
        && is_element(cx, family, part)
    {
        // One condition serves all slots, and where it holds the count is linear.
        let (excess, is_covered) =
            (cx.minus(counts[0], counts[1]), occurs(cx, family, part, whole)?);
        let shortfall = cx.ite(is_covered, TermId::ZERO, counts[1]);
        return Ok(cx.sum([(excess, Integer::ONE), (shortfall, Integer::ONE)]));
    }
    let operator = (cx.op(term), cx.multiplicities(term).to_vec());
    Ok(combine(cx, family, operator, &counts))
}

/// The count of a composite with this operator and these multiplicities, from those of its arguments.
pub(crate) fn combine(
    algebra: &mut Algebra,
    of: &Collection,
    (op, factors): (Op, Vec<Integer>),
    counts: &[TermId],
) -> TermId {
    match (op, of.counting, counts) {
        (Op::Ite, _, &[condition, then, otherwise]) => algebra.ite(condition, then, otherwise),
        (Op::Share(_), _, &[count, divisor]) => algebra.div(count, divisor),
        (Op::Difference(_), Counting::Bag, &[a, b]) => {
            let (excess, is_covered) = (algebra.minus(a, b), algebra.at_most(b, a));
            algebra.ite(is_covered, excess, TermId::ZERO)
        }
        (Op::Without(_), Counting::Bag, &[a, b]) => {
            let is_removed = is_nonzero(algebra, of, b);
            algebra.ite(is_removed, TermId::ZERO, a)
        }
        (Op::Difference(_) | Op::Without(_), _, &[a, b]) => {
            let absent = algebra.not(b);
            algebra.and(&[a, absent])
        }
        (Op::Intersection(_), Counting::Bag, &[a, b]) => {
            let is_less = algebra.at_most(a, b);
            algebra.ite(is_less, a, b)
        }
        (Op::Intersection(_), ..) => algebra.and(counts),
        (Op::Support(_), Counting::Set, &[count]) => count,
        (Op::Support(_), _, &[count]) => {
            let occurs = is_nonzero(algebra, of, count);
            algebra.ite(occurs, TermId::ONE, TermId::ZERO)
        }
        (Op::Repeat(_), _, &[count, times]) => {
            let conditions = [is_nonzero(algebra, of, count), algebra.at_most(TermId::ONE, times)];
            let occurs = algebra.and(&conditions);
            algebra.ite(occurs, times, TermId::ZERO)
        }
        (Op::Apply(head), _, &[count]) if Some(head) == of.inverse => {
            algebra.minus(TermId::ZERO, count)
        }
        (_, Counting::Bag | Counting::Group, _) => algebra.sum(counts.iter().copied().zip(factors)),
        (_, Counting::Set, _) => algebra.or(counts),
        (_, Counting::Parity, _) => {
            let is_odd = factors.iter().map(|times| times.rem_euclid(&2.into()).is_one());
            let odd: Vec<TermId> =
                counts.iter().zip(is_odd).filter_map(|(&c, odd)| odd.then_some(c)).collect();
            odd.into_iter().fold(TermId::FALSE, |parity, count| algebra.unequal(parity, count))
        }
    }
}

/// That `slot` occurs in `term`.
pub(crate) fn occurs(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    term: TermId,
) -> Result<TermId, Stop> {
    let count = count_of(cx, family, slot, term)?;
    Ok(is_nonzero(cx, family, count))
}

/// That `a` counts no more than `b` at `slot`.
fn included_at(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    (a, b): (TermId, TermId),
) -> Result<TermId, Stop> {
    let (a, b) = (count_of(cx, family, slot, a)?, count_of(cx, family, slot, b)?);
    Ok(match family.counting {
        Counting::Bag if a == TermId::ZERO => TermId::TRUE,
        Counting::Bag => cx.at_most(a, b),
        _ => cx.implies(a, b),
    })
}

/// That `a` and `b` count the same at `slot`.
pub(super) fn agree_at(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    (a, b): (TermId, TermId),
) -> Result<TermId, Stop> {
    let (a, b) = (count_of(cx, family, slot, a)?, count_of(cx, family, slot, b)?);
    cx.equate(a, b)
}

/// That `sum` equals `other`, if `agree` says that their counts do. A raw term that is no value
/// has no generator in it, and yet is not the identity.
pub(super) fn equal_by_counts(
    cx: &mut Context,
    family: &Family,
    agree: TermId,
    (sum, other): (TermId, TermId),
) -> Result<TermId, Stop> {
    if !is_raw(cx, other) {
        return Ok(agree);
    }
    let has_generator = is_generator(cx, family, sum)?;
    Ok(cx.and(&[agree, has_generator]))
}

/// That `a` is a part of `b`, in a family of bags or sets.
pub(crate) fn included(
    cx: &mut Context,
    family: &Family,
    a: TermId,
    b: TermId,
) -> Result<TermId, Stop> {
    let (inner, outer) = (cx.flatten(family.symbol, a), cx.flatten(family.symbol, b));
    let is_covered = |(term, count): &(TermId, Integer)| {
        let found = outer.binary_search_by_key(term, |(other, _)| *other);
        Some(*term) == family.identity || found.is_ok_and(|position| *count <= outer[position].1)
    };
    if inner.iter().all(is_covered) {
        return Ok(TermId::TRUE);
    }
    if family.generators.is_some() || !inner.iter().all(|&(term, _)| is_element(cx, family, term)) {
        let atom = cx.make(Op::Included(family.symbol), SortId::BOOL, &[a, b]);
        return everywhere(cx, family, atom);
    }
    let conditions = inner.iter().map(|&(slot, _)| included_at(cx, family, slot, (a, b)));
    conditions.collect::<Result<Vec<_>, _>>().map(|all| cx.and(&all))
}

/// The family of an atom that says the same of the counts at every element.
pub(crate) fn pointwise(op: Op) -> Option<SymbolId> {
    if let Op::Included(symbol) | Op::Everywhere(symbol, _) = op { Some(symbol) } else { None }
}

/// What a pointwise atom says at one slot.
pub(super) fn holds_at(
    cx: &mut Context,
    family: &Family,
    slot: TermId,
    atom: TermId,
) -> Result<TermId, Stop> {
    let arguments = cx.copy_arguments(atom);
    let Op::Everywhere(_, template) = cx.op(atom) else {
        return included_at(cx, family, slot, (arguments[0], arguments[1]));
    };
    let (template, mut bindings) = (cx.copy_arguments(template), Bindings::default());
    for (&variable, &argument) in template.iter().zip(&arguments) {
        bindings.insert(variable, count_of(cx, family, slot, argument)?);
    }
    cx.instantiate(template[arguments.len()], &mut bindings)
}

/// A pointwise atom, or of vectors a conjunction.
pub(super) fn everywhere(cx: &mut Context, family: &Family, atom: TermId) -> Result<TermId, Stop> {
    if family.generators.is_none() {
        return Ok(atom);
    }
    let conditions =
        fixed_slots(cx, family)?.into_iter().map(|slot| holds_at(cx, family, slot, atom));
    conditions.collect::<Result<Vec<_>, _>>().map(|all| cx.and(&all))
}

pub(crate) fn count_sort(family: &Collection) -> SortId {
    if family.counting.is_numeric() { SortId::INT } else { SortId::BOOL }
}

/// The count as a node of the e-graph, whatever `term` is.
pub(super) fn count_unknown(
    algebra: &mut Algebra,
    family: &Family,
    slot: TermId,
    term: TermId,
) -> TermId {
    algebra.make(Op::Count(family.symbol), count_sort(family), &[slot, term])
}

pub(super) fn is_nonzero(algebra: &mut Algebra, family: &Collection, count: TermId) -> TermId {
    match family.counting {
        Counting::Bag => algebra.at_most(TermId::ONE, count),
        Counting::Group => {
            let signs = [algebra.less(TermId::ZERO, count), algebra.less(count, TermId::ZERO)];
            algebra.or(&signs)
        }
        Counting::Set | Counting::Parity => count,
    }
}

/// That an `Op::Count` is not zero.
pub(crate) fn is_present(cx: &mut Context, count: TermId) -> TermId {
    let Op::Count(symbol) = cx.op(count) else { return count };
    let family = super::family(cx, symbol);
    is_nonzero(cx, &family, count)
}
