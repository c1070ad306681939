//! The literals and operators of bit-vectors.

use std::fmt::{Formatter, Result};

use varsmt_theories::{Algebra, BvOp, TermId};

/// Writes `op`, which is at the top of `term`.
pub(super) fn head(algebra: &Algebra, op: BvOp, term: TermId, out: &mut Formatter<'_>) -> Result {
    let width_of = |term| algebra.width(term).unwrap_or(0);
    out.write_str(match op {
        BvOp::Literal => {
            let (value, width) =
                (algebra.multiplicities(term)[0].to_big(), width_of(term) as usize);
            let (prefix, digits, count) = match width % 4 {
                0 => ("#x", value.to_str_radix(16), width / 4),
                _ => ("#b", value.to_str_radix(2), width),
            };
            return write!(out, "{prefix}{}{digits}", "0".repeat(count - digits.len()));
        }
        BvOp::Extract { low, width } => {
            return write!(out, "(_ extract {} {low})", low + width - 1);
        }
        BvOp::SignExtend(width) => {
            return write!(out, "(_ sign_extend {})", width - width_of(algebra.arguments(term)[0]));
        }
        BvOp::Bit(position) => return write!(out, "(_ bit2bool {position})"),
        BvOp::FromInteger(width) => return write!(out, "(_ int_to_bv {width})"),
        BvOp::Not => "bvnot",
        BvOp::And => "bvand",
        BvOp::Or => "bvor",
        BvOp::Xor => "bvxor",
        BvOp::Add => "bvadd",
        BvOp::Subtract => "bvsub",
        BvOp::Multiply => "bvmul",
        BvOp::Divide => "bvudiv",
        BvOp::Remainder => "bvurem",
        BvOp::ShiftLeft => "bvshl",
        BvOp::ShiftRight => "bvlshr",
        BvOp::ShiftRightSigned => "bvashr",
        BvOp::Concat => "concat",
        BvOp::Less => "bvult",
        BvOp::LessSigned => "bvslt",
        BvOp::ToInteger => "ubv_to_int",
    })
}
