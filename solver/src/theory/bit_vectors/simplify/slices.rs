//! Slices, concatenations, extensions and shifts.

use std::ops::Range;

use varsmt_theories::{BvOp, Integer, Op, TermId, deep};

use super::Simplifier;

impl Simplifier<'_> {
    /// `bits` is not empty.
    pub(super) fn slice(&mut self, word: TermId, bits: Range<u32>) -> TermId {
        let Range { start, end } = bits;
        if end - start == self.width(word) {
            return word;
        }
        deep(|| match (self.algebra.op(word), self.algebra.arguments(word)) {
            (Op::Bv(BvOp::Extract { low, .. }), &[whole]) => {
                self.slice(whole, low + start..low + end)
            }
            (Op::Bv(BvOp::Concat), &[high, low]) => match self.width(low) {
                seam if end <= seam => self.slice(low, bits),
                seam if start >= seam => self.slice(high, start - seam..end - seam),
                seam => {
                    let (high, low) =
                        (self.slice(high, 0..end - seam), self.slice(low, start..seam));
                    self.concat(high, low)
                }
            },
            (Op::Bv(BvOp::SignExtend(_)), &[inner]) => {
                let own = self.width(inner);
                let part = self.slice(inner, start.min(own - 1)..end.min(own));
                self.sign_extend(part, end - start)
            }
            (Op::Bv(BvOp::Not), &[inner]) => {
                let part = self.slice(inner, bits);
                self.not(part)
            }
            _ => self.algebra.bv(BvOp::Extract { low: start, width: end - start }, &[word]),
        })
    }

    pub(super) fn bit(&mut self, word: TermId, position: u32) -> TermId {
        let bit = self.slice(word, position..position + 1);
        self.truth(bit)
    }

    pub(super) fn concat(&mut self, high: TermId, low: TermId) -> TermId {
        let parts = if let Some(whole) = self.join(high, low) {
            return whole;
        } else if let Some((next, rest)) = self.operands(BvOp::Concat, low)
            && let Some(joined) = self.join(high, next)
        {
            [joined, rest]
        } else if let Some((rest, previous)) = self.operands(BvOp::Concat, high)
            && let Some(joined) = self.join(previous, low)
        {
            [rest, joined]
        } else {
            [high, low]
        };
        self.algebra.bv(BvOp::Concat, &parts)
    }

    /// Two literals as one, or two neighbouring slices of one word.
    fn join(&mut self, high: TermId, low: TermId) -> Option<TermId> {
        match (self.algebra.op(high), self.algebra.op(low)) {
            (Op::Bv(BvOp::Literal), Op::Bv(BvOp::Literal)) => {
                Some(self.algebra.bv(BvOp::Concat, &[high, low]))
            }
            (
                Op::Bv(BvOp::Extract { low: seam, width: upper }),
                Op::Bv(BvOp::Extract { low: start, width: lower }),
            ) if start + lower == seam
                && self.algebra.arguments(high) == self.algebra.arguments(low) =>
            {
                Some(self.slice(self.algebra.arguments(low)[0], start..seam + upper))
            }
            _ => None,
        }
    }

    pub(super) fn zero_extend(&mut self, word: TermId, width: u32) -> TermId {
        let Some(padding @ 1..) = width.checked_sub(self.width(word)) else { return word };
        let zeros = self.literal(&Integer::ZERO, padding);
        self.concat(zeros, word)
    }

    pub(super) fn sign_extend(&mut self, word: TermId, width: u32) -> TermId {
        match (self.algebra.op(word), self.algebra.arguments(word)) {
            _ if width == self.width(word) => word,
            (Op::Bv(BvOp::SignExtend(_)), &[inner]) => self.sign_extend(inner, width),
            (Op::Bv(BvOp::Concat), &[high, _]) if self.is(high, 0) => self.zero_extend(word, width),
            _ => self.algebra.bv(BvOp::SignExtend(width), &[word]),
        }
    }

    pub(super) fn shift(&mut self, op: BvOp, word: TermId, distance: TermId) -> TermId {
        let width = self.width(word);
        if self.is(word, 0) || op == BvOp::ShiftRight && word == distance {
            return self.literal(&Integer::ZERO, width);
        }
        let count = self.constant(distance).map(|count| count.to_usize().unwrap_or(usize::MAX));
        let shifted = match count {
            Some(count) => self.shift_by(op, word, count.min(width as usize) as u32),
            None => self.algebra.bv(op, &[word, distance]),
        };
        if op == BvOp::ShiftLeft {
            self.note_left_shift(shifted, word, distance);
        }
        shifted
    }

    /// `count` is at most the width.
    pub(super) fn shift_by(&mut self, op: BvOp, word: TermId, count: u32) -> TermId {
        let width = self.width(word);
        match op {
            _ if count == 0 => word,
            BvOp::ShiftRightSigned => {
                let kept = self.slice(word, count.min(width - 1)..width);
                self.sign_extend(kept, width)
            }
            _ if count == width => self.literal(&Integer::ZERO, width),
            BvOp::ShiftRight => {
                let kept = self.slice(word, count..width);
                self.zero_extend(kept, width)
            }
            _ => {
                let (kept, zeros) =
                    (self.slice(word, 0..width - count), self.literal(&Integer::ZERO, count));
                self.concat(kept, zeros)
            }
        }
    }
}
