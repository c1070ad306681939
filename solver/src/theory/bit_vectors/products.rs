//! Products and divisions, whose circuits are quadratic. One that a candidate gets wrong has cheap
//! lemmas first, and its circuit only if it is wrong again.

use rustc_hash::FxHashMap;
use varsmt_theories::{BvOp, Op, Stop, TermId};

use super::encode::{self, agree_if, blaster};
use super::{BitVectors, PRODUCT, TWINS, guess, simplifier, width};
use crate::evaluate::Tuple;
use crate::sat::Lit;
use crate::search::{Candidate, Context};

/// A product gets the circuit of at least so many bits. One that is no wider gets no lemmas.
const FIRST_BITS: u32 = 8;
/// A term gets a twin for each so many of its bits. Twins are quadratically many, and a narrow circuit is cheap.
const BITS_PER_TWIN: u32 = 8;

/// The relevant products and divisions, by their operators and the values of their operands.
pub(super) struct Twins(FxHashMap<(Op, Tuple), Vec<TermId>>);

impl Twins {
    pub(super) fn new(c: &Candidate) -> Self {
        let mut twins = FxHashMap::<_, Vec<_>>::default();
        for &term in c.relevant_terms().iter().filter(|&&term| is_product(c.op(term))) {
            twins.entry(Self::key(c, term)).or_default().push(term);
        }
        Self(twins)
    }

    fn key(c: &Candidate, term: TermId) -> (Op, Tuple) {
        (c.op(term), operands(c, term).iter().map(|&operand| c.value(operand)).collect())
    }

    /// States that `term` equals a twin with another value wherever their operands are equal.
    pub(super) fn equate(&self, c: &mut Candidate, term: TermId) {
        let twins = &self.0[&Self::key(c, term)];
        let Some(&twin) = twins.iter().find(|&&twin| c.value(twin) != c.value(term)) else {
            return;
        };
        if guess(c, term) > width(c, term) / BITS_PER_TWIN {
            return;
        }
        let pairs = operands(c, term).into_iter().zip(operands(c, twin));
        let premises: Vec<TermId> = pairs.map(|(a, b)| simplifier(c).equal(a, b)).collect();
        let (premise, conclusion) = (c.and(&premises), c.equal(term, twin));
        let generation = c.generation(term);
        c.in_generation(generation, |cx| cx.lemma_if(TWINS, term, premise, conclusion));
    }
}

/// A product or a division.
pub(super) fn is_product(op: Op) -> bool {
    matches!(op, Op::Bv(BvOp::Multiply | BvOp::Divide | BvOp::Remainder))
}

/// Factors are in the order of their values.
fn operands(c: &Candidate, term: TermId) -> Tuple {
    let mut operands = Tuple::from_slice(c.arguments(term));
    if c.op(term) == Op::Bv(BvOp::Multiply) {
        operands.sort_by_key(|&operand| c.value(operand));
    }
    operands
}

/// States what holds at zero and one, and the bounds of a division.
pub(super) fn bound(c: &mut Candidate, term: TermId) {
    let (op, &[a, b], Some(width)) = (c.op(term), c.arguments(term), c.width(term)) else { return };
    if op == Op::Bv(BvOp::Multiply) && width <= FIRST_BITS {
        return;
    }
    let words = &mut simplifier(c);
    let [zero, one, ones] = [0, 1, -1].map(|value| words.literal(&value.into(), width));
    // Each is an operand, a value of it, and the result there.
    let cases = match op {
        Op::Bv(BvOp::Multiply) => vec![(a, zero, zero), (b, zero, zero), (a, one, b), (b, one, a)],
        Op::Bv(BvOp::Divide) => vec![(b, zero, ones), (b, one, a)],
        _ => vec![(b, zero, a)],
    };
    let mut facts = Vec::new();
    for (operand, value, result) in cases {
        let (premise, conclusion) =
            (words.equal(operand, value), words.algebra.equal(term, result));
        facts.push(words.algebra.implies(premise, conclusion));
    }
    if op != Op::Bv(BvOp::Multiply) {
        let (is_open, grows) = (words.equal(b, zero), words.less(a, term));
        let (is_small, is_reduced) = (words.less(a, b), words.less(term, b));
        let algebra = &mut *words.algebra;
        let mut bounds = vec![algebra.not(grows)];
        bounds.extend((op == Op::Bv(BvOp::Remainder)).then_some(is_reduced));
        let bounds = algebra.and(&bounds);
        let is_plain = algebra.equal(term, if op == Op::Bv(BvOp::Divide) { zero } else { a });
        facts.extend([algebra.or(&[is_open, bounds]), algebra.implies(is_small, is_plain)]);
    }
    let lemma = c.and(&facts);
    let generation = c.generation(term);
    c.in_generation(generation, |cx| cx.lemma(PRODUCT, term, lemma));
}

/// The low bits of a product depend only on the low bits of its factors. So its circuit grows to
/// twice the lowest wrong bit, and many refutations never see the rest.
pub(super) fn blast(c: &mut Candidate, term: TermId) {
    let (Op::Bv(op), Some(width)) = (c.op(term), c.width(term)) else { return };
    let values = c.argument_values(term);
    let (expected, given) = (c.bv(op, &values), c.value(term));
    let errors = c.bv(BvOp::Xor, &[expected, given]);
    let lowest = c.multiplicities(errors)[0].trailing_zeros().unwrap_or(width);
    let count = if op == BvOp::Multiply { (2 * lowest).max(FIRST_BITS).min(width) } else { width };
    if c.state::<BitVectors>().blasted.get(term).is_none_or(|done| done < count) {
        c.state_mut::<BitVectors>().blasted.set(term, count);
        c.later(move |cx| define_low_bits(cx, op, term, count as usize));
    }
}

fn define_low_bits(cx: &mut Context, op: BvOp, term: TermId, count: usize) -> Result<(), Stop> {
    let (operands, own, mut blaster) =
        (encode::operands(cx, term)?, encode::bits(cx, term)?, blaster(cx));
    let [a, b] = operands.map(|word| -> Vec<Lit> {
        word[..count].iter().map(|&bit| blaster.sat.simplified(bit)).collect()
    });
    let result = blaster.apply(op, &a, &b)?;
    agree_if(blaster.sat, Lit::TRUE, &own, &result);
    Ok(())
}
