//! Bit-vectors. `simplify` works on words, and what is left becomes gates of the Boolean core.
//!
//! Each bit-vector, or *word*, is a node of the e-graph, with a literal for each bit. Words that the
//! e-graph merges get equal bits at once. In the other direction, equalities are proposed from the
//! candidate. Products, divisions, conversions and the terms of instances are uninterpreted until a
//! candidate gets them wrong.

mod bit_sums;
mod blast;
mod conversions;
mod encode;
mod products;
mod refine;
mod simplify;
#[cfg(test)]
mod tests;

use encode::Encoding;
use rustc_hash::FxHashMap;
use simplify::{Polynomials, Simplifier};
use varsmt_theories::{Algebra, BvOp, Op, Stop, TermId};

use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::Gap;
use crate::sat::{Lit, Sat};
use crate::search::scoped::Table;
use crate::search::{Candidate, ClassId, Context, Mergers, Rule, Shape, Source, rules};

rules! {
    /// The laws of `bvnot`, `bvand`, `bvor`, `bvxor` and `ite`. On one bit, they are connectives.
    BITWISE = "bit-vector-bitwise",
    /// A slice of a concatenation is one of its parts, and neighbouring slices join.
    SLICE = "bit-vector-slice",
    /// A shift by a literal is a concatenation.
    SHIFT = "bit-vector-shift",
    /// Terms with one polynomial are equal.
    POLYNOMIAL = "bit-vector-polynomial",
    /// A division by zero, by a power of two or by the dividend.
    DIVISION = "bit-vector-division",
    /// A comparison with an end of the range, or with common leading bits.
    COMPARISON = "bit-vector-comparison",
    /// A conversion that undoes another, or that ignores leading zeros.
    CONVERSION = "bit-vector-conversion",
    /// The sum of the weights of a word's bits is its value.
    BIT_SUM = "bit-vector-bit-sum",
    /// A dormant `ite` is the branch that its condition selects.
    BRANCH = "bit-vector-branch",
    /// What a product or a division is at zero and one, and what bounds it.
    PRODUCT = "bit-vector-product",
    /// Products and divisions of equal operands are equal.
    TWINS = "bit-vector-twins",
    /// The value of a word lies in its range, and follows from the values of its operands.
    VALUE = "bit-vector-value",
    /// Words are ordered as their values are.
    ORDER = "bit-vector-order",
}

#[derive(Default)]
pub(crate) struct BitVectors {
    polynomials: Polynomials,
    encoding: Encoding,
    /// For a product or a division, how many of its low bits have their circuit.
    blasted: Table<u32>,
    /// The applications that the candidate gets wrong.
    wrong: Vec<TermId>,
    /// For each term, the lemmas of this check that only a candidate's values suggested.
    guesses: FxHashMap<TermId, u32>,
    /// The gates that lemmas may still cost before they give way to those of other theories.
    credit: u64,
}

fn width(algebra: &Algebra, word: TermId) -> u32 {
    algebra.width(word).expect("the term is a bit-vector")
}

/// Two core terms are words that differ by a constant, as the addresses of two fields do.
pub(super) fn are_apart(cx: &mut Context, a: TermId, b: TermId) -> bool {
    cx.width(a).is_some() && simplifier(cx).are_apart(a, b)
}

/// A word, a comparison of words, or an equation between them.
fn is_own(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Equal => algebra.width(algebra.arguments(term)[0]).is_some(),
        Op::Bv(op) => op != BvOp::ToInteger,
        _ => algebra.width(term).is_some(),
    }
}

/// Counts one more guess for `term`, and gives their number.
fn guess(cx: &mut Context, term: TermId) -> u32 {
    let guesses = cx.state_mut::<BitVectors>().guesses.entry(term).or_default();
    *guesses += 1;
    *guesses
}

fn simplifier<'a>(cx: &'a mut Context) -> Simplifier<'a> {
    let (own, algebra) = cx.with_algebra::<BitVectors>();
    Simplifier { algebra, polynomials: &mut own.polynomials }
}

impl Theory for BitVectors {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(polynomials, encoding, blasted);

    fn begin_check(&mut self) {
        (self.guesses, self.credit) = Default::default();
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        let gates = self.encoding.gates_made();
        if gates == 0 { Vec::new() } else { vec![("bit-vector-gates", gates)] }
    }

    fn rewrite(cx: &mut Context, term: TermId) -> Result<Replacement, Stop> {
        Ok(bit_sums::recognise(cx, term).map(|shorter| (BIT_SUM, shorter)))
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let (rule, simpler) = match (cx.op(term), arguments) {
            (Op::Bv(BvOp::Literal), _) => return Ok(None),
            (Op::Bv(op), _) => (rule_of(op), simplifier(cx).apply(op, arguments)),
            (Op::Ite, &[condition, then, otherwise]) if cx.width(term).is_some() => {
                (BITWISE, simplifier(cx).ite(condition, then, otherwise))
            }
            _ => return Ok(None),
        };
        let is_same = cx.op(simpler) == cx.op(term) && cx.arguments(simpler) == arguments;
        Ok((!is_same).then_some((rule, simpler)))
    }

    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        Ok(cx.width(a).map(|_| simplifier(cx).equal(a, b)))
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        cx.as_bv_literal(term).map(|_| Shape::Literal)
    }

    fn literal(cx: &mut Context, atom: TermId) -> Result<Option<Lit>, Stop> {
        let Op::Bv(BvOp::Bit(position)) = cx.op(atom) else { return Ok(None) };
        if cx.current_generation() > 0 {
            return Ok(None);
        }
        let word = cx.arguments(atom)[0];
        cx.encode(word)?;
        encode::wake(cx, word)?;
        Ok(Some(cx.state::<Self>().encoding.bits(word)[position as usize]))
    }

    fn attach(cx: &mut Context, term: TermId, literal: Option<Lit>) -> Result<bool, Stop> {
        if is_own(cx, term) {
            encode::attach(cx, term, literal)?;
        }
        encode::scatter_arguments(cx, term);
        Ok(cx.width(term).is_some())
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        if let (Op::Ite, &[condition, then, otherwise]) = (cx.op(term), cx.arguments(term))
            && encode::is_dormant(cx, term)
        {
            let (then, otherwise) = (cx.equal(term, then), cx.equal(term, otherwise));
            let definition = cx.ite(condition, then, otherwise);
            cx.lemma(BRANCH, term, definition);
        }
        conversions::describe(cx, term)
    }

    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> {
        if !value && cx.op(atom) == Op::Equal && is_own(cx, atom) && !encode::is_dormant(cx, atom) {
            let literal = cx.literal(atom)?;
            encode::differ_unless(cx, atom, literal)?;
        }
        Ok(())
    }

    fn propagate(&mut self, sat: &mut Sat, mergers: Mergers, _: usize) -> Result<(), Vec<Lit>> {
        self.encoding.follow_mergers(sat, mergers)
    }

    fn needs_arguments(op: Op) -> bool {
        matches!(op, Op::Bv(BvOp::Bit(_)))
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().wrong.clear();
        refine::check_classes(c);
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        c.width(c.first_member(class)).map(|_| refine::source(c, class))
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        if refine::is_wrong(c, term) {
            c.state_mut::<Self>().wrong.push(term);
        }
        Ok(())
    }

    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        Ok(c.width(a).map(|_| refine::wakeful_equation(c, a, b)))
    }

    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        refine::mend(c).map(|()| None)
    }
}

fn rule_of(op: BvOp) -> Rule {
    use BvOp::*;
    match op {
        Literal | Not | And | Or | Xor => BITWISE,
        Concat | Extract { .. } | SignExtend(_) | Bit(_) => SLICE,
        ShiftLeft | ShiftRight | ShiftRightSigned => SHIFT,
        Add | Subtract | Multiply => POLYNOMIAL,
        Divide | Remainder => DIVISION,
        Less | LessSigned => COMPARISON,
        ToInteger | FromInteger(_) => CONVERSION,
    }
}
