//! Conversions between bit-vectors and integers.
//!
//! The value of a word is an integer in its range. The sum of its bits would define it, but
//! arithmetic is slow on such sums. So a wrong value first gets the lemmas that carry sums and
//! comparisons from words to integers, then a few about its very values, and only then that sum.

use itertools::Itertools;
use varsmt_theories::{Algebra, BvOp, Integer, Op, Stop, TermId};

use super::{BitVectors, ORDER, VALUE, encode, simplifier};
use crate::search::{Candidate, Context};

/// How often a conversion is mended by its values alone.
const MOST_GUESSES: usize = 6;

pub(super) fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    match (cx.op(term), cx.arguments(term)) {
        (Op::Bv(BvOp::ToInteger), &[word]) => {
            let greatest = Integer::ones(width(cx, word));
            let greatest = cx.integer(greatest);
            let bounds = [cx.at_most(TermId::ZERO, term), cx.at_most(term, greatest)];
            let lemma = cx.and(&bounds);
            cx.lemma(VALUE, term, lemma);
        }
        (Op::Bv(BvOp::FromInteger(width)), &[integer]) => {
            let (value, rest) = (cx.bv(BvOp::ToInteger, &[term]), wrapped(cx, integer, width));
            let lemma = cx.equate(value, rest)?;
            cx.lemma(VALUE, term, lemma);
        }
        _ => {}
    }
    Ok(())
}

fn width(algebra: &Algebra, word: TermId) -> u32 {
    algebra.width(word).expect("a conversion has a bit-vector")
}

/// The core term for `integer` modulo two to the `width`.
pub(super) fn wrapped(algebra: &mut Algebra, integer: TermId, width: u32) -> TermId {
    remainder(algebra, integer, Integer::power_of_two(width))
}

fn remainder(algebra: &mut Algebra, dividend: TermId, divisor: Integer) -> TermId {
    let quotient = quotient(algebra, dividend, divisor.clone());
    algebra.sum([(dividend, Integer::ONE), (quotient, -&divisor)])
}

fn quotient(algebra: &mut Algebra, dividend: TermId, divisor: Integer) -> TermId {
    let divisor = algebra.integer(divisor);
    algebra.div(dividend, divisor)
}

fn value_of(cx: &mut Context, word: TermId) -> TermId {
    simplifier(cx).apply(BvOp::ToInteger, &[word])
}

/// Carries the structure of the words in `wrong`, and the comparisons that they are in, to integers.
pub(super) fn relate(c: &mut Candidate, wrong: &[TermId]) -> Result<(), Stop> {
    let mut owners = rustc_hash::FxHashMap::default();
    for &conversion in wrong {
        let class = c.class(c.arguments(conversion)[0]);
        owners.insert(class, conversion);
        for word in c.members(class) {
            if let Some(result) = from_operands(c, word) {
                let own = c.bv(BvOp::ToInteger, &[word]);
                let lemma = c.equate(own, result)?;
                c.lemma(VALUE, conversion, lemma);
            }
        }
    }
    for &atom in c.relevant_terms().iter().filter(|_| !wrong.is_empty()) {
        let (op, &[a, b]) = (c.op(atom), c.arguments(atom)) else { continue };
        let compares = matches!(op, Op::Bv(BvOp::Less | BvOp::LessSigned))
            || op == Op::Equal && c.width(a).is_some() && !c.holds(atom);
        if compares && [a, b].iter().any(|&side| owners.contains_key(&c.class(side))) {
            let [a, b] = [a, b].map(|side| match op {
                Op::Bv(BvOp::LessSigned) => signed_value(c, side),
                _ => value_of(c, side),
            });
            let on_values = if op == Op::Equal { c.equate(a, b)? } else { c.less(a, b) };
            let lemma = c.equal(atom, on_values);
            c.lemma(ORDER, atom, lemma);
        }
    }
    Ok(())
}

/// The value of `word` as a linear term over those of its operands, where there is one.
fn from_operands(cx: &mut Context, word: TermId) -> Option<TermId> {
    let (arguments, size) = (cx.copy_arguments(word), width(cx, word));
    let modulus = Integer::power_of_two(size);
    let literal = |term| cx.as_bv_literal(term).cloned();
    let constant = arguments.last().copied().and_then(literal).filter(|value| !value.is_zero());
    let op = match (cx.op(word), &arguments[..]) {
        (Op::Bv(op), _) => op,
        (Op::Ite, &[condition, then, otherwise]) => {
            let (then, otherwise) = (value_of(cx, then), value_of(cx, otherwise));
            return Some(cx.ite(condition, then, otherwise));
        }
        _ => return None,
    };
    let (&first, &last) = arguments.first().zip(arguments.last())?;
    let mut values = || (value_of(cx, first), value_of(cx, last));
    Some(match (op, constant) {
        (BvOp::Not, _) => {
            let (a, _) = values();
            cx.sum([(TermId::ONE, Integer::ones(size)), (a, Integer::MINUS_ONE)])
        }
        (BvOp::Add | BvOp::Subtract, _) => {
            let (a, b) = values();
            let (sign, least) = if op == BvOp::Add { (1, modulus.clone()) } else { (-1, 0.into()) };
            let (exact, least) = (cx.sum([(a, 1.into()), (b, sign.into())]), cx.integer(least));
            let is_high = cx.at_most(least, exact);
            let wraps = if op == BvOp::Add { is_high } else { cx.not(is_high) };
            let carry = cx.ite(wraps, TermId::ONE, TermId::ZERO);
            cx.sum([(exact, Integer::ONE), (carry, &modulus * &(-sign).into())])
        }
        (BvOp::Multiply, Some(factor)) => {
            let (a, _) = values();
            let exact = cx.sum([(a, factor.to_signed(size))]);
            wrapped(cx, exact, size)
        }
        (BvOp::Divide | BvOp::Remainder, Some(divisor)) => {
            let (a, _) = values();
            (if op == BvOp::Divide { quotient } else { remainder })(cx, a, divisor)
        }
        (BvOp::And, Some(mask)) => {
            let kept = (&mask + &Integer::ONE).exact_log2()?;
            let (a, _) = values();
            wrapped(cx, a, kept)
        }
        (BvOp::Concat, _) => {
            let (high, low) = values();
            let weight = Integer::power_of_two(width(cx, last));
            cx.sum([(high, weight), (low, Integer::ONE)])
        }
        (BvOp::Extract { low, .. }, _) => {
            let (a, _) = values();
            let shifted = quotient(cx, a, Integer::power_of_two(low));
            if low + size == width(cx, first) { shifted } else { wrapped(cx, shifted, size) }
        }
        (BvOp::SignExtend(_), _) => {
            let gained = &modulus - &Integer::power_of_two(width(cx, first));
            with_sign_weight(cx, first, gained)
        }
        _ => return None,
    })
}

fn signed_value(cx: &mut Context, word: TermId) -> TermId {
    with_sign_weight(cx, word, -&Integer::power_of_two(width(cx, word)))
}

/// The value of `word`, plus `weight` if its highest bit is set.
fn with_sign_weight(cx: &mut Context, word: TermId, weight: Integer) -> TermId {
    let (value, half) = (value_of(cx, word), Integer::power_of_two(width(cx, word) - 1));
    let half = cx.integer(half);
    let is_high = cx.at_most(half, value);
    let sign = cx.ite(is_high, TermId::ONE, TermId::ZERO);
    cx.sum([(value, Integer::ONE), (sign, weight)])
}

/// Rules out the candidate's values for each of `wrong`.
pub(super) fn force(c: &mut Candidate, wrong: &[TermId]) -> Result<(), Stop> {
    order_neighbours(c, wrong);
    for &conversion in wrong {
        let word = c.arguments(conversion)[0];
        let guesses = c.state_mut::<BitVectors>().guesses.entry(conversion).or_default();
        *guesses += 1;
        if *guesses <= MOST_GUESSES {
            agree_at_values(c, conversion, word);
            continue;
        }
        let mut summands = Vec::new();
        for position in 0..width(c, word) {
            let is_set = simplifier(c).apply(BvOp::Bit(position), &[word]);
            summands
                .push((c.ite(is_set, TermId::ONE, TermId::ZERO), Integer::power_of_two(position)));
        }
        let sum = c.sum(summands);
        let lemma = c.equate(conversion, sum)?;
        c.lemma(VALUE, conversion, lemma);
    }
    Ok(())
}

/// Compares words whose values are next to each other, where their bits are in another order.
fn order_neighbours(c: &mut Candidate, wrong: &[TermId]) {
    let number = |c: &Candidate, term| c.multiplicities(c.value(term))[0].clone();
    let is_conversion =
        |&&term: &&TermId| !wrong.is_empty() && c.op(term) == Op::Bv(BvOp::ToInteger);
    let conversions = c.relevant_terms().iter().filter(is_conversion).map(|&conversion| {
        let word = c.arguments(conversion)[0];
        (c.sort_of(word), number(c, conversion), number(c, word), conversion)
    });
    for (low, high) in conversions.sorted().collect_vec().iter().tuple_windows() {
        if low.0 == high.0 && low.1.cmp(&high.1) != low.2.cmp(&high.2) {
            let [low, high] = [low.3, high.3].map(|value| (value, c.arguments(value)[0]));
            order(c, low.0, low, high);
        }
    }
}

/// Each pair is a value and its word.
fn order(cx: &mut Context, owner: TermId, a: (TermId, TermId), b: (TermId, TermId)) {
    for (low, high) in [(a, b), (b, a)] {
        let (on_values, on_words) = (cx.less(low.0, high.0), simplifier(cx).less(low.1, high.1));
        let lemma = cx.equal(on_values, on_words);
        cx.lemma(ORDER, owner, lemma);
    }
}

/// Either side may then take the value that the other has now. The bits are tried first.
fn agree_at_values(c: &mut Candidate, conversion: TermId, word: TermId) {
    let [wanted, given] = [conversion, word].map(|term| c.multiplicities(c.value(term))[0].clone());
    for value in [given, wanted.clone()] {
        let size = width(c, word);
        let literal = c.bv_literal(&value, size);
        let integer = c.bv(BvOp::ToInteger, &[literal]);
        order(c, conversion, (conversion, word), (integer, literal));
    }
    c.later(move |cx| {
        for (position, bit) in (0..).zip(encode::bits(cx, word)) {
            encode::blaster(cx).sat.prefer(bit.signed(wanted.bit(position)));
        }
        Ok(())
    });
}
