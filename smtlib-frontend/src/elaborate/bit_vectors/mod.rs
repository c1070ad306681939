//! The sorts, literals and operators of bit-vectors. A script's own names go first.

mod expand;

use expand::{Operator, Words};
use varsmt_theories::{BvOp, Integer, SortId, TermId};

use super::open::{Terms, parse_integer};
use super::overload::Call;
use super::{Elaborator, Expect, Value};
use crate::error::Result;
use crate::read::{Items, shorten};
use crate::{Error, Kind, Sexp, limits, print};

/// Whether `Elaborator::bit_vector_operator` has a meaning for `name`.
pub(super) fn is_operator(name: &str) -> bool {
    Operator::named(name).is_some()
}

/// For an indexed operator, the number of its indices, and whether its argument is an integer.
pub(super) fn indexed(name: &str) -> Option<(usize, bool)> {
    match name {
        "extract" => Some((2, false)),
        "zero_extend" | "sign_extend" | "repeat" | "rotate_left" | "rotate_right" | "bit2bool"
        | "bv2int" => Some((1, false)),
        "int_to_bv" | "int2bv" | "nat2bv" => Some((1, true)),
        _ => None,
    }
}

/// An index. One that is too large for a width stays too large.
fn index(text: Sexp<'_>) -> Result<u64> {
    match text.kind() {
        Kind::Numeral => Ok(text.text().parse().unwrap_or(u64::MAX)),
        _ => Err(text.expected("a numeral")),
    }
}

fn checked_width(width: u64, at: Sexp<'_>) -> Result<u32> {
    match u32::try_from(width) {
        Ok(0) => Err(at.error("a bit-vector has at least one bit")),
        Ok(width @ ..=limits::WIDTH) => Ok(width),
        _ => {
            let limit = limits::WIDTH;
            Err(at.unsupported(format!("the bit-vector is wider than the limit of {limit} bits")))
        }
    }
}

impl<'a> Elaborator<'a> {
    /// `None` unless `text` starts as `(_ BitVec`.
    pub(super) fn bit_vector_sort(&mut self, text: Sexp<'_>) -> Result<Option<SortId>> {
        if text.after("_").and_then(|mut items| items.next()?.symbol()) != Some("BitVec") {
            return Ok(None);
        }
        let [_, _, width] = text.parts("(_ BitVec width)")?;
        Ok(Some(self.algebra.signature.bit_vector_sort(checked_width(index(width)?, text)?)))
    }

    /// `#b101` or `#x5`.
    pub(super) fn bit_string(&mut self, atom: Sexp<'_>) -> Result<TermId> {
        let (prefix, digits) = atom.text().split_at(2);
        let bits_per_digit = if prefix == "#x" { 4 } else { 1 };
        let width = checked_width(digits.len() as u64 * bits_per_digit, atom)?;
        let value = Integer::from_digits(digits, 1 << bits_per_digit);
        Ok(self.algebra.bv_literal(&value.ok_or_else(|| atom.expected("binary digits"))?, width))
    }

    /// `None` unless `term` starts as `(_ bv5`. The value is taken modulo two to the width.
    pub(super) fn bit_vector_numeral(&mut self, term: Sexp<'_>) -> Result<Option<TermId>> {
        let name = term.items().nth(1).and_then(Sexp::symbol);
        let is_numeral = |text: &&str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let Some(digits) = name.and_then(|name| name.strip_prefix("bv")).filter(is_numeral) else {
            return Ok(None);
        };
        let [_, _, width] = term.parts("(_ bvN width)")?;
        let width = checked_width(index(width)?, term)?;
        Ok(Some(self.algebra.bv_literal(&parse_integer(digits, term)?, width)))
    }

    /// `None` if no operator has this name.
    pub(super) fn bit_vector_operator(&mut self, call: Call<'a, '_>) -> Result<Option<TermId>> {
        let Some(operator) = Operator::named(call.name) else { return Ok(None) };
        let terms = self.operands(call)?;
        let Some(width) = operator.widest(self.algebra, &terms) else {
            return Err(self.cannot_take(call, &terms, operator.wants()));
        };
        checked_width(width, call.at)?;
        Ok(Some(operator.build(&mut Words(self.algebra), &terms)))
    }

    /// The same for a name that the script has declared, but not for these arguments.
    pub(super) fn overloaded_bit_vector_operator(
        &mut self,
        call: Call<'a, '_>,
    ) -> Result<Option<TermId>> {
        let terms = self.try_close_all(call.arguments, |_| Expect::Any)?;
        let fits = Operator::named(call.name)
            .zip(terms)
            .is_some_and(|(operator, terms)| operator.widest(self.algebra, &terms).is_some());
        if fits && !call.arguments.is_empty() && !self.is_ambiguous(call)? {
            self.bit_vector_operator(call)
        } else {
            Ok(None)
        }
    }

    /// `None` if no indexed operator has this name.
    pub(super) fn indexed_bit_vector_operator(
        &mut self,
        call: Call<'a, '_>,
        indices: Items<'a>,
    ) -> Result<Option<TermId>> {
        let Call { name, at, .. } = call;
        let Some((count, takes_integer)) = indexed(name) else { return Ok(None) };
        let numbers = indices.clone().map(index).collect::<Result<Vec<_>>>()?;
        if numbers.len() != count {
            let wanted = if count == 1 { "one index" } else { "two indices" };
            return Err(at.error(format!("{name} takes {wanted}")));
        }
        let (terms, number) = (self.operands(call)?, numbers[0]);
        let (word, own) = match terms[..] {
            [only] if takes_integer && self.algebra.sort_of(only) == SortId::INT => {
                let op = BvOp::FromInteger(checked_width(number, at)?);
                return Ok(Some(self.algebra.bv(op, &terms)));
            }
            _ if takes_integer => return Err(self.cannot_take(call, &terms, "one Int")),
            [only] if let Some(width) = self.algebra.width(only) => (only, width),
            _ => return Err(self.cannot_take(call, &terms, "one bit-vector")),
        };
        let (words, width) = (&mut Words(self.algebra), u64::from(own));
        let extended = || checked_width(width.saturating_add(number), at);
        Ok(Some(match name {
            "extract" | "bit2bool" if number >= width => {
                return Err(at.error(format!("{name} needs an index below the width, {width}")));
            }
            "extract" if numbers[1] > number => {
                return Err(at.error("extract takes the higher index first"));
            }
            "extract" => words.slice(word, numbers[1] as u32..number as u32 + 1),
            "bit2bool" => words.0.bv(BvOp::Bit(number as u32), &terms),
            "zero_extend" => words.zero_extend(word, extended()?),
            "sign_extend" => words.sign_extend(word, extended()?),
            "repeat" => words.repeat(word, checked_width(width.saturating_mul(number), at)? / own),
            "bv2int" => words.0.bv(BvOp::ToInteger, &terms),
            _ => {
                let mut distance = Integer::ZERO;
                for text in indices {
                    distance = parse_integer(text.text(), text)?;
                }
                let leftwards = if name == "rotate_left" { distance } else { -&distance };
                let distance = leftwards.rem_euclid(&i64::from(own).into());
                words.rotate_left(word, distance.to_usize().unwrap_or(0) as u32)
            }
        }))
    }

    fn operands(&mut self, call: Call<'a, '_>) -> Result<Terms> {
        let close = |&argument: &Value| self.close(argument, Expect::Any, call.at);
        call.arguments.iter().map(close).collect()
    }

    fn cannot_take(&self, call: Call<'a, '_>, terms: &[TermId], wanted: &str) -> Error {
        let sorts = terms.iter().map(|&term| self.show_sort(self.algebra.sort_of(term)));
        let given = print::list(sorts).to_string();
        call.at.error(format!("{} cannot take {}: it takes {wanted}", call.name, shorten(&given)))
    }
}
