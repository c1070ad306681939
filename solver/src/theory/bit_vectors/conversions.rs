//! Conversions between bit-vectors and integers.
//!
//! The value of a word is an integer in its range. The sum of its bits would define it, but
//! arithmetic is slow on such sums. So a wrong value first gets the lemmas that carry sums and
//! comparisons from words to integers, then a few about its very values, and only then that sum.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, BvOp, Integer, Op, Stop, TermId};

use super::{ORDER, VALUE, encode, guess, simplifier, width};
use crate::search::{Candidate, ClassId, Context};

/// How often a conversion is mended by its values alone.
const MOST_GUESSES: u32 = 6;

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

/// What the conversions of one candidate are held against.
#[derive(Default)]
pub(super) struct Round {
    /// For each class of words, the comparisons and disequalities that it is in.
    atoms: FxHashMap<ClassId, Vec<TermId>>,
    /// For a conversion, one whose value is next to its own, but whose word is in another order to its own.
    rivals: FxHashMap<TermId, TermId>,
}

impl Round {
    pub(super) fn new(c: &Candidate) -> Self {
        let number = |term| c.multiplicities(c.value(term))[0].clone();
        let (mut round, mut conversions) = (Self::default(), Vec::new());
        for &term in c.relevant_terms() {
            let sides = match (c.op(term), c.arguments(term)) {
                (Op::Bv(BvOp::ToInteger), &[word]) => {
                    conversions.push((c.sort_of(word), number(term), number(word), term));
                    continue;
                }
                (Op::Bv(BvOp::Less | BvOp::LessSigned), sides) => sides,
                (Op::Equal, sides)
                    if c.width(sides[0]).is_some() && !c.holds(term) && c.has_node(term) =>
                {
                    sides
                }
                _ => continue,
            };
            sides.iter().for_each(|&side| round.atoms.entry(c.class(side)).or_default().push(term));
        }
        conversions.sort_unstable();
        for (low, high) in conversions.iter().tuple_windows() {
            if low.0 == high.0 && low.1.cmp(&high.1) != low.2.cmp(&high.2) {
                round.rivals.extend([(low.3, high.3), (high.3, low.3)]);
            }
        }
        round
    }

    /// Carries the operators of the converted word, and the comparisons that it is in, to integers.
    pub(super) fn relate(&mut self, c: &mut Candidate, conversion: TermId) -> Result<(), Stop> {
        let (class, mut lemmas) = (c.class(c.arguments(conversion)[0]), Vec::new());
        for word in c.members(class) {
            if let Some(result) = from_operands(c, word) {
                let own = c.bv(BvOp::ToInteger, &[word]);
                lemmas.push((VALUE, conversion, c.equate(own, result)?));
            }
        }
        for atom in self.atoms.remove(&class).unwrap_or_default() {
            let op = c.op(atom);
            let [a, b] = [0, 1].map(|position| match (op, c.arguments(atom)[position]) {
                (Op::Bv(BvOp::LessSigned), side) => signed_value(c, side),
                (_, side) => value_of(c, side),
            });
            let on_values = if op == Op::Equal { c.equate(a, b)? } else { c.less(a, b) };
            lemmas.push((ORDER, atom, c.equal(atom, on_values)));
        }
        let generation = c.generation(conversion);
        c.in_generation(generation, |cx| {
            lemmas.into_iter().for_each(|(rule, owner, lemma)| cx.lemma(rule, owner, lemma));
        });
        Ok(())
    }

    /// Rules out the values that the candidate gives `conversion` and its word.
    pub(super) fn force(&self, c: &mut Candidate, conversion: TermId) -> Result<(), Stop> {
        let word = c.arguments(conversion)[0];
        if let Some(&rival) = self.rivals.get(&conversion) {
            let other = c.arguments(rival)[0];
            order(c, conversion, (conversion, word), (rival, other));
        }
        if guess(c, conversion) <= MOST_GUESSES {
            agree_at_values(c, conversion, word);
            return Ok(());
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
        Ok(())
    }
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
        for (position, bit) in (0..).zip(encode::bits(cx, word)?) {
            encode::blaster(cx).sat.prefer(bit.signed(wanted.bit(position)));
        }
        Ok(())
    });
}
