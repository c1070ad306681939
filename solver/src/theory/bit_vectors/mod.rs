//! Bit-vectors. `simplify` works on words, and what is left becomes gates of the Boolean core.
//!
//! Each bit-vector is a node of the e-graph, with a literal for each bit. Terms that the e-graph
//! merges get equal bits at once. In the other direction, equalities are proposed from the candidate.
//! Products, divisions and conversions are uninterpreted until a candidate gets them wrong.

mod bit_sums;
mod blast;
mod conversions;
mod encode;
mod products;
mod simplify;

use encode::Encoding;
use rustc_hash::FxHashMap;
use simplify::{Polynomials, Simplifier};
use varsmt_theories::{BvOp, Op, Stop, TermId};

use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::Gap;
use crate::sat::{Lit, Sat};
use crate::search::scoped::Table;
use crate::search::{Candidate, ClassId, Context, Mergers, Rule, Shape, Source, Timing, rules};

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
    /// What a product or a division is at zero and one, and what bounds it.
    PRODUCT = "bit-vector-product",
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
    /// The products, divisions and conversions that the candidate gets wrong.
    wrong: Vec<TermId>,
    /// How often this check has tried to mend a conversion by its values alone.
    guesses: FxHashMap<TermId, usize>,
    /// The rounds for which costly lemmas have given way to those of other theories.
    waited: usize,
}

/// Costly lemmas give way to those of other theories for so many rounds in a row.
const PATIENCE: usize = 8;

fn simplifier<'a>(cx: &'a mut Context) -> Simplifier<'a> {
    let (own, algebra) = cx.with_algebra::<BitVectors>();
    Simplifier { algebra, polynomials: &mut own.polynomials }
}

impl Theory for BitVectors {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(polynomials, encoding, blasted);

    fn begin_check(&mut self) {
        (self.guesses, self.waited) = Default::default();
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::from_iter(Some(("bit-vector-gates", self.encoding.gates_made())).filter(|s| s.1 > 0))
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
        let word = cx.arguments(atom)[0];
        cx.encode(word)?;
        Ok(Some(cx.state::<Self>().encoding.bits(word)[position as usize]))
    }

    fn attach(cx: &mut Context, term: TermId, literal: Option<Lit>) -> Result<bool, Stop> {
        match (literal, cx.width(term)) {
            (Some(literal), _) => encode::atom(cx, term, literal).map(|()| false),
            (None, Some(width)) => encode::word(cx, term, width).map(|()| true),
            (None, None) => Ok(false),
        }
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        conversions::describe(cx, term)
    }

    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> {
        match (cx.op(atom), cx.arguments(atom)) {
            (Op::Equal, &[a, b]) if !value && cx.width(a).is_some() => {
                let equation = cx.literal(atom)?;
                encode::differ_unless(cx, equation, a, b)
            }
            _ => Ok(()),
        }
    }

    fn propagate(&mut self, sat: &mut Sat, mergers: Mergers, _: usize) -> Result<(), Vec<Lit>> {
        self.encoding.follow_mergers(sat, mergers)
    }

    fn explain(&mut self, mergers: Mergers, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        self.encoding.explain(mergers, lit, tag, reason);
    }

    fn needs_arguments(op: Op) -> bool {
        matches!(op, Op::Bv(BvOp::Bit(_)))
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().wrong.clear();
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        c.width(c.first_member(class)).map(|_| Source {
            timing: Timing::Forced,
            parts: Vec::new(),
            value: |c, class| {
                let word = c.first_member(class);
                Ok(Some(encode::value(c, word)))
            },
        })
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        use BvOp::{Divide, Multiply, Remainder, ToInteger};
        if let Op::Bv(op @ (Multiply | Divide | Remainder | ToInteger)) = c.op(term) {
            let values = c.argument_values(term);
            if c.bv(op, &values) != c.value(term) {
                c.state_mut::<Self>().wrong.push(term);
            }
        }
        Ok(())
    }

    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        let wrong = std::mem::take(&mut c.state_mut::<Self>().wrong);
        if wrong.is_empty() {
            return Ok(None);
        }
        let is_conversion = |&term: &TermId| c.op(term) == Op::Bv(BvOp::ToInteger);
        let (conversions, products): (Vec<_>, Vec<_>) = wrong.into_iter().partition(is_conversion);
        conversions::relate(c, &conversions)?;
        products.iter().for_each(|&product| products::bound(c, product));
        if c.queued() > 0 && c.state::<Self>().waited < PATIENCE {
            c.state_mut::<Self>().waited += 1;
            return Ok(None);
        }
        c.state_mut::<Self>().waited = 0;
        conversions::force(c, &conversions)?;
        products.into_iter().for_each(|product| products::blast(c, product));
        Ok(None)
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
