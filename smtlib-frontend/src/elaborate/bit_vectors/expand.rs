//! The named operators of SMT-LIB, z3 and cvc5, in terms of the few that the algebra has.

use std::ops::Range;

use varsmt_theories::{Algebra, BvOp, Integer, SortId, TermId};

type Unary = fn(&mut Words, TermId) -> TermId;
type Binary = fn(&mut Words, TermId, TermId) -> TermId;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Bit(bool),
    Unary(Unary),
    /// On one width.
    Binary(Binary),
    /// On one width, grouped to the left.
    Chain(Binary),
    Concat,
    /// An `ite` whose condition is one bit.
    Choice,
    /// From truth values, the least significant first.
    Assemble,
}

impl Operator {
    pub(super) fn named(name: &str) -> Option<Self> {
        use BvOp::*;
        use Operator::{Binary, Chain, Unary};
        Some(match name {
            "concat" => Self::Concat,
            "bvite" => Self::Choice,
            "mkbv" => Self::Assemble,
            "bit0" => Self::Bit(false),
            "bit1" => Self::Bit(true),

            "bvnot" => Unary(|w, a| w.not(a)),
            "bvand" => Chain(|w, a, b| w.apply(And, a, b)),
            "bvor" => Chain(|w, a, b| w.apply(Or, a, b)),
            "bvxor" => Chain(|w, a, b| w.apply(Xor, a, b)),
            "bvnand" => Binary(|w, a, b| w.inverted(And, a, b)),
            "bvnor" => Binary(|w, a, b| w.inverted(Or, a, b)),
            "bvxnor" => Chain(|w, a, b| w.inverted(Xor, a, b)),
            "bvredand" => Unary(|w, a| w.test(|w| w.is(a, -1))),
            "bvredor" => Unary(|w, a| w.test(|w| w.deny(|w| w.is(a, 0)))),

            "bvneg" => Unary(|w, a| w.negate(a)),
            "bvadd" => Chain(|w, a, b| w.apply(Add, a, b)),
            "bvsub" => Chain(|w, a, b| w.apply(Subtract, a, b)),
            "bvmul" => Chain(|w, a, b| w.apply(Multiply, a, b)),
            "bvudiv" | "bvudiv_i" => Binary(|w, a, b| w.apply(Divide, a, b)),
            "bvurem" | "bvurem_i" => Binary(|w, a, b| w.apply(Remainder, a, b)),
            "bvsdiv" | "bvsdiv_i" => Binary(|w, a, b| w.signed_quotient(a, b)),
            "bvsrem" | "bvsrem_i" => Binary(|w, a, b| w.signed_remainder(a, b)),
            "bvsmod" | "bvsmod_i" => Binary(|w, a, b| w.signed_modulus(a, b)),

            "bvshl" => Binary(|w, a, b| w.apply(ShiftLeft, a, b)),
            "bvlshr" => Binary(|w, a, b| w.apply(ShiftRight, a, b)),
            "bvashr" => Binary(|w, a, b| w.apply(ShiftRightSigned, a, b)),
            "ext_rotate_left" => Binary(|w, a, b| w.rotate_by([ShiftLeft, ShiftRight], a, b)),
            "ext_rotate_right" => Binary(|w, a, b| w.rotate_by([ShiftRight, ShiftLeft], a, b)),

            "bvult" => Binary(|w, a, b| w.apply(Less, a, b)),
            "bvugt" => Binary(|w, a, b| w.apply(Less, b, a)),
            "bvule" => Binary(|w, a, b| w.deny(|w| w.apply(Less, b, a))),
            "bvuge" => Binary(|w, a, b| w.deny(|w| w.apply(Less, a, b))),
            "bvslt" => Binary(|w, a, b| w.apply(LessSigned, a, b)),
            "bvsgt" => Binary(|w, a, b| w.apply(LessSigned, b, a)),
            "bvsle" => Binary(|w, a, b| w.deny(|w| w.apply(LessSigned, b, a))),
            "bvsge" => Binary(|w, a, b| w.deny(|w| w.apply(LessSigned, a, b))),
            "bvcomp" => Binary(|w, a, b| w.test(|w| w.0.equal(a, b))),
            "bvultbv" => Binary(|w, a, b| w.test(|w| w.apply(Less, a, b))),
            "bvsltbv" => Binary(|w, a, b| w.test(|w| w.apply(LessSigned, a, b))),

            "bvnego" => Unary(|w, a| w.is_least(a)),
            "bvuaddo" => Binary(|w, a, b| w.carries(a, b)),
            "bvusubo" => Binary(|w, a, b| w.apply(Less, a, b)),
            "bvsaddo" => Binary(|w, a, b| w.flips_sign(Add, a, b)),
            "bvssubo" => Binary(|w, a, b| w.flips_sign(Subtract, a, b)),
            "bvumulo" => Binary(|w, a, b| w.product_overflows(a, b)),
            "bvsmulo" => Binary(|w, a, b| w.signed_product_leaves([true, true], a, b)),
            "bvsdivo" => Binary(|w, a, b| w.quotient_overflows(a, b)),
            "bvumul_noovfl" => Binary(|w, a, b| w.deny(|w| w.product_overflows(a, b))),
            "bvsmul_noovfl" => {
                Binary(|w, a, b| w.deny(|w| w.signed_product_leaves([false, true], a, b)))
            }
            "bvsmul_noudfl" => {
                Binary(|w, a, b| w.deny(|w| w.signed_product_leaves([true, false], a, b)))
            }

            "ubv_to_int" | "bv2nat" | "bv2int" => Unary(|w, a| w.0.bv(ToInteger, &[a])),
            "sbv_to_int" => Unary(|w, a| w.signed_value(a)),
            _ => return None,
        })
    }

    /// What it takes, in words.
    pub(super) fn wants(self) -> &'static str {
        match self {
            Self::Bit(_) => "no arguments",
            Self::Unary(_) => "one bit-vector",
            Self::Binary(_) => "two bit-vectors of one width",
            Self::Chain(_) => "bit-vectors of one width",
            Self::Concat => "bit-vectors",
            Self::Choice => "one bit, and two bit-vectors of one width",
            Self::Assemble => "Bool arguments",
        }
    }

    /// The greatest width among the arguments and the result, if it takes `terms`.
    pub(super) fn widest(self, algebra: &Algebra, terms: &[TermId]) -> Option<u64> {
        let width = |term: &TermId| algebra.width(*term).map(u64::from);
        let common = |terms: &[TermId]| {
            width(&terms[0]).filter(|&first| terms.iter().all(|term| width(term) == Some(first)))
        };
        match (self, terms.len()) {
            (Self::Bit(_), 0) => Some(1),
            (Self::Unary(_), 1) | (Self::Binary(_), 2) | (Self::Chain(_), 1..) => common(terms),
            (Self::Concat, 1..) => terms.iter().map(width).sum(),
            (Self::Choice, 3) if width(&terms[0]) == Some(1) => common(&terms[1..]),
            (Self::Assemble, count @ 1..) => {
                terms.iter().all(|&t| algebra.sort_of(t) == SortId::BOOL).then_some(count as u64)
            }
            _ => None,
        }
    }

    /// It takes `terms`.
    pub(super) fn build(self, words: &mut Words, terms: &[TermId]) -> TermId {
        match self {
            Self::Bit(value) => words.test(|_| TermId::truth(value)),
            Self::Unary(build) => build(words, terms[0]),
            Self::Binary(build) | Self::Chain(build) => {
                terms[1..].iter().fold(terms[0], |left, &right| build(words, left, right))
            }
            Self::Concat => words.concat(terms),
            Self::Choice => {
                let condition = words.is(terms[0], 1);
                words.0.ite(condition, terms[1], terms[2])
            }
            Self::Assemble => {
                let bits: Vec<_> = terms.iter().rev().map(|&bit| words.test(|_| bit)).collect();
                words.concat(&bits)
            }
        }
    }
}

/// Builds terms over bit-vectors.
pub(super) struct Words<'a>(pub(super) &'a mut Algebra);

impl Words<'_> {
    fn width(&self, word: TermId) -> u32 {
        self.0.width(word).expect("the sorts of the arguments were checked")
    }

    fn apply(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        self.0.bv(op, &[a, b])
    }

    fn literal_like(&mut self, word: TermId, value: i64) -> TermId {
        self.0.bv_literal(&value.into(), self.width(word))
    }

    fn is(&mut self, word: TermId, value: i64) -> TermId {
        let literal = self.literal_like(word, value);
        self.0.equal(word, literal)
    }

    fn deny(&mut self, formula: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let formula = formula(self);
        self.0.not(formula)
    }

    /// The bit that is set where the formula holds.
    fn test(&mut self, formula: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let formula = formula(self);
        let [set, clear] = [Integer::ONE, Integer::ZERO].map(|bit| self.0.bv_literal(&bit, 1));
        self.0.ite(formula, set, clear)
    }

    fn not(&mut self, word: TermId) -> TermId {
        self.0.bv(BvOp::Not, &[word])
    }

    fn inverted(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let result = self.apply(op, a, b);
        self.not(result)
    }

    /// A balanced tree, so that a long row of bits does not need a sort for each of its prefixes.
    fn concat(&mut self, parts: &[TermId]) -> TermId {
        if let [only] = *parts {
            return only;
        }
        let (high, low) = parts.split_at(parts.len() / 2);
        let (high, low) = (self.concat(high), self.concat(low));
        self.apply(BvOp::Concat, high, low)
    }

    pub(super) fn slice(&mut self, word: TermId, bits: Range<u32>) -> TermId {
        self.0.bv(BvOp::Extract { low: bits.start, width: bits.end - bits.start }, &[word])
    }

    pub(super) fn zero_extend(&mut self, word: TermId, width: u32) -> TermId {
        let Some(padding @ 1..) = width.checked_sub(self.width(word)) else { return word };
        let zeros = self.0.bv_literal(&Integer::ZERO, padding);
        self.apply(BvOp::Concat, zeros, word)
    }

    pub(super) fn sign_extend(&mut self, word: TermId, width: u32) -> TermId {
        if width == self.width(word) { word } else { self.0.bv(BvOp::SignExtend(width), &[word]) }
    }

    pub(super) fn repeat(&mut self, word: TermId, count: u32) -> TermId {
        if count == 1 {
            return word;
        }
        let half = self.repeat(word, count / 2);
        let even = self.apply(BvOp::Concat, half, half);
        if count % 2 == 1 { self.apply(BvOp::Concat, even, word) } else { even }
    }

    /// `distance` is less than the width.
    pub(super) fn rotate_left(&mut self, word: TermId, distance: u32) -> TermId {
        if distance == 0 {
            return word;
        }
        let width = self.width(word);
        let parts =
            [0..width - distance, width - distance..width].map(|bits| self.slice(word, bits));
        self.concat(&parts)
    }

    fn rotate_by(&mut self, [ahead, back]: [BvOp; 2], word: TermId, distance: TermId) -> TermId {
        let width = self.literal_like(word, self.width(word).into());
        let distance = self.apply(BvOp::Remainder, distance, width);
        let rest = self.apply(BvOp::Subtract, width, distance);
        let (moved, wrapped) = (self.apply(ahead, word, distance), self.apply(back, word, rest));
        self.apply(BvOp::Or, moved, wrapped)
    }

    fn negate(&mut self, word: TermId) -> TermId {
        let zero = self.literal_like(word, 0);
        self.apply(BvOp::Subtract, zero, word)
    }

    fn negate_if(&mut self, condition: TermId, word: TermId) -> TermId {
        let negated = self.negate(word);
        self.0.ite(condition, negated, word)
    }

    fn is_negative(&mut self, word: TermId) -> TermId {
        let zero = self.literal_like(word, 0);
        self.apply(BvOp::LessSigned, word, zero)
    }

    fn signs_differ(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = (self.is_negative(a), self.is_negative(b));
        self.0.unequal(a, b)
    }

    fn on_magnitudes(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let [a, b] = [a, b].map(|word| {
            let is_negative = self.is_negative(word);
            self.negate_if(is_negative, word)
        });
        self.apply(op, a, b)
    }

    fn signed_quotient(&mut self, a: TermId, b: TermId) -> TermId {
        let (differ, size) = (self.signs_differ(a, b), self.on_magnitudes(BvOp::Divide, a, b));
        self.negate_if(differ, size)
    }

    /// It has the sign of the dividend.
    fn signed_remainder(&mut self, a: TermId, b: TermId) -> TermId {
        let (is_negative, size) = (self.is_negative(a), self.on_magnitudes(BvOp::Remainder, a, b));
        self.negate_if(is_negative, size)
    }

    /// It has the sign of the divisor.
    fn signed_modulus(&mut self, a: TermId, b: TermId) -> TermId {
        let rest = self.signed_remainder(a, b);
        let conditions = [self.signs_differ(a, b), self.deny(|w| w.is(rest, 0))];
        let (is_off, mended) = (self.0.and(&conditions), self.apply(BvOp::Add, rest, b));
        self.0.ite(is_off, mended, rest)
    }

    fn signed_value(&mut self, word: TermId) -> TermId {
        let (value, is_negative) = (self.0.bv(BvOp::ToInteger, &[word]), self.is_negative(word));
        let modulus = self.0.integer(Integer::power_of_two(self.width(word)));
        let wrapped = self.0.minus(value, modulus);
        self.0.ite(is_negative, wrapped, value)
    }

    /// It is the least value in two's complement.
    fn is_least(&mut self, word: TermId) -> TermId {
        let width = self.width(word);
        let least = self.0.bv_literal(&Integer::power_of_two(width - 1), width);
        self.0.equal(word, least)
    }

    fn carries(&mut self, a: TermId, b: TermId) -> TermId {
        let room = self.not(a);
        self.apply(BvOp::Less, room, b)
    }

    /// A sum of like signs, or a difference of unlike ones, has not the sign of `a`.
    fn flips_sign(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let (result, differ) = (self.apply(op, a, b), self.signs_differ(a, b));
        let can_grow = if op == BvOp::Add { self.0.not(differ) } else { differ };
        let flips = self.signs_differ(a, result);
        self.0.and(&[can_grow, flips])
    }

    fn product_overflows(&mut self, a: TermId, b: TermId) -> TermId {
        let width = self.width(a);
        let [a, b] = [a, b].map(|word| self.zero_extend(word, 2 * width));
        let product = self.apply(BvOp::Multiply, a, b);
        let high = self.slice(product, width..2 * width);
        self.deny(|w| w.is(high, 0))
    }

    /// The exact product is below or above the signed range, for those of the two that are asked for.
    fn signed_product_leaves(&mut self, sides: [bool; 2], a: TermId, b: TermId) -> TermId {
        let width = self.width(a);
        let [a, b] = [a, b].map(|word| self.sign_extend(word, 2 * width));
        let product = self.apply(BvOp::Multiply, a, b);
        let (high, is_negative) =
            (self.slice(product, width - 1..2 * width), self.is_negative(product));
        let [below, above] = [(sides[0], -1), (sides[1], 0)].map(|(is_asked, sign)| {
            if is_asked { self.deny(|w| w.is(high, sign)) } else { TermId::FALSE }
        });
        self.0.ite(is_negative, below, above)
    }

    fn quotient_overflows(&mut self, a: TermId, b: TermId) -> TermId {
        let conditions = [self.is_least(a), self.is(b, -1)];
        self.0.and(&conditions)
    }
}
