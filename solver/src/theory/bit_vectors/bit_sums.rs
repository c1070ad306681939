//! Finds the value of a word where a script spells it out, as scripts for SMT-LIB 2.6 must.
//!
//! If a sum has, for each position `i` of a word and nothing else, a summand that is `2^i` where
//! that bit is set and 0 where it is not, then the sum is the word's value.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, BvOp, Integer, Op, TermId, deep};

/// The user's `term` with such sums replaced, if it is one, or is a quantifier that has one.
pub(super) fn recognise(algebra: &mut Algebra, term: TermId) -> Option<TermId> {
    match algebra.op(term) {
        _ if !algebra.signature.has_bit_vectors() => None,
        Op::Sum => summed_word(algebra, term).map(|word| algebra.bv(BvOp::ToInteger, &[word])),
        Op::Forall => Some(within(algebra, term, &mut FxHashMap::default())).filter(|&t| t != term),
        _ => None,
    }
}

/// Ground terms are left alone, since each is lowered on its own.
fn within(algebra: &mut Algebra, term: TermId, done: &mut FxHashMap<TermId, TermId>) -> TermId {
    if algebra.is_ground(term) {
        return term;
    }
    if let Some(&result) = done.get(&term) {
        return result;
    }
    let outer = match summed_word(algebra, term) {
        Some(word) => algebra.bv(BvOp::ToInteger, &[word]),
        None => term,
    };
    let mut arguments = algebra.copy_arguments(outer);
    for argument in &mut arguments {
        *argument = deep(|| within(algebra, *argument, done));
    }
    let result = algebra.with_arguments(outer, &arguments);
    done.insert(term, result);
    result
}

fn summed_word(algebra: &Algebra, sum: TermId) -> Option<TermId> {
    if algebra.op(sum) != Op::Sum {
        return None;
    }
    let (mut word, mut positions) = (None, rustc_hash::FxHashSet::default());
    let mut pending = vec![sum];
    while let Some(sum) = pending.pop() {
        for (&summand, factor) in algebra.arguments(sum).iter().zip(algebra.multiplicities(sum)) {
            if algebra.op(summand) == Op::Sum && factor.is_one() {
                pending.push(summand);
                continue;
            }
            let (of, position, weight) = weighted_bit(algebra, summand)?;
            let fits = *word.get_or_insert(of) == of
                && (weight * factor).exact_log2() == Some(position)
                && positions.insert(position);
            if !fits {
                return None;
            }
        }
    }
    word.filter(|&word| algebra.width(word) == Some(positions.len() as u32))
}

/// The word, the position and the weight, if `term` is a weight where a bit is set and otherwise 0.
fn weighted_bit(algebra: &Algebra, term: TermId) -> Option<(TermId, u32, &Integer)> {
    let (Op::Ite, &[test, then, otherwise]) = (algebra.op(term), algebra.arguments(term)) else {
        return None;
    };
    let (Op::Equal, &[a, b]) = (algebra.op(test), algebra.arguments(test)) else { return None };
    let (slice, bit) = if algebra.as_bv_literal(a).is_some() { (b, a) } else { (a, b) };
    let Op::Bv(BvOp::Extract { low, width: 1 }) = algebra.op(slice) else { return None };
    let (set, clear) =
        if algebra.as_bv_literal(bit)?.is_one() { (then, otherwise) } else { (otherwise, then) };
    let weight = algebra.as_integer(set).filter(|_| clear == TermId::ZERO)?;
    Some((algebra.arguments(slice)[0], low, weight))
}
