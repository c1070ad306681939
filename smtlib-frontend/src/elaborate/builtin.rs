//! The functions of the core, numeric and array theories.

use varsmt_theories::{Algebra, Integer, SortClass, SortId, TermId};

use super::open::Terms;
use super::overload::Call;
use super::{Builtin, Elaborator, Expect, Value};
use crate::error::Result;
use crate::{Sexp, limits};

impl Builtin {
    pub(super) fn is_associative(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor | Self::Plus | Self::Times)
    }

    /// What it takes, in words.
    pub(super) fn wants(self) -> &'static str {
        match self {
            Self::Truth(_) => "no arguments",
            Self::Not => "one Bool",
            Self::And | Self::Or | Self::Xor => "Bool arguments",
            Self::Implies | Self::Iff => "two or more Bool arguments",
            Self::Equal | Self::Distinct => "two or more arguments of one sort",
            Self::Ite => "a Bool and two arguments of one sort",
            Self::Plus | Self::Minus | Self::Times => "Int or Real arguments",
            Self::Div => "two or more Int arguments",
            Self::Ratio | Self::Compare { .. } => "two or more Int or Real arguments",
            Self::Mod => "two Int arguments",
            Self::Abs | Self::ToReal | Self::ToInt | Self::IsInt => "one Int or Real",
            Self::Select => "an array and an index",
            Self::Store => "an array, an index and an element",
        }
    }

    /// Whether z3 or cvc5 reads it on `sorts`, with a truth value as a number or at another arity.
    pub(super) fn is_read_elsewhere(self, sorts: &[SortId]) -> bool {
        use Builtin::{Equal, Iff, Implies, Select};
        match self {
            _ if sorts.is_empty() => false,
            _ if self.is_arithmetic() => {
                sorts.iter().all(|&sort| sort.is_numeric() || sort == SortId::BOOL)
            }
            Self::Ite => matches!(
                sorts,
                [SortId::BOOL, SortId::BOOL, SortId::INT]
                    | [SortId::BOOL, SortId::INT, SortId::BOOL]
            ),
            Equal | Iff | Implies => sorts.len() == 1,
            Select | Self::Store if sorts.contains(&SortId::REAL) => true,
            Select => sorts.len() > 2,
            _ => false,
        }
    }

    fn is_arithmetic(self) -> bool {
        use Builtin::{Abs, Compare, Div, IsInt, Minus, Mod, Plus, Ratio, Times, ToInt, ToReal};
        matches!(self, Plus | Minus | Times | Div | Mod | Abs | Compare { .. })
            || matches!(self, Ratio | ToReal | ToInt | IsInt)
    }

    fn takes(self, count: usize) -> bool {
        match self {
            Self::Truth(_) => count == 0,
            Self::And | Self::Or => true,
            Self::Not | Self::Abs | Self::ToReal | Self::ToInt | Self::IsInt => count == 1,
            Self::Ratio => count >= 2,
            Self::Xor | Self::Plus | Self::Minus | Self::Times | Self::Distinct => count >= 1,
            Self::Implies | Self::Iff | Self::Equal | Self::Div | Self::Compare { .. } => {
                count >= 2
            }
            Self::Mod | Self::Select => count == 2,
            Self::Ite | Self::Store => count == 3,
        }
    }

    /// The arguments have the right number and sorts.
    pub(super) fn build(self, algebra: &mut Algebra, terms: &[TermId]) -> TermId {
        let fold = |algebra: &mut Algebra, step: fn(&mut Algebra, TermId, TermId) -> TermId| {
            terms[1..].iter().fold(terms[0], |left, &right| step(algebra, left, right))
        };
        match self {
            Self::Truth(value) => TermId::truth(value),
            Self::Not => algebra.not(terms[0]),
            Self::And => algebra.and(terms),
            Self::Or => algebra.or(terms),
            Self::Xor => fold(algebra, Algebra::unequal),
            Self::Implies => {
                let (premises, conclusion) = terms.split_at(terms.len() - 1);
                let denied = premises.iter().map(|&premise| algebra.not(premise));
                let disjuncts: Terms = denied.chain([conclusion[0]]).collect();
                algebra.or(&disjuncts)
            }
            Self::Iff | Self::Equal => chain(algebra, terms, Algebra::equal),
            Self::Distinct => algebra.distinct(terms),
            Self::Ite => algebra.ite(terms[0], terms[1], terms[2]),
            Self::Plus => algebra.sum(terms.iter().map(|&term| (term, Integer::ONE))),
            Self::Minus if terms.len() == 1 => algebra.minus(TermId::ZERO, terms[0]),
            Self::Minus => {
                let subtracted = terms[1..].iter().map(|&term| (term, Integer::MINUS_ONE));
                algebra.sum(subtracted.chain([(terms[0], Integer::ONE)]))
            }
            Self::Times => product(algebra, terms),
            Self::Div => fold(algebra, Algebra::div),
            Self::Mod => algebra.modulo(terms[0], terms[1]),
            Self::Ratio => fold(algebra, Algebra::ratio),
            Self::ToReal => algebra.to_real(terms[0]),
            Self::ToInt => algebra.floor(terms[0]),
            Self::IsInt => {
                let floor = algebra.floor(terms[0]);
                algebra.at_most(terms[0], floor)
            }
            Self::Abs => {
                let is_natural = algebra.at_most(TermId::ZERO, terms[0]);
                let negated = algebra.minus(TermId::ZERO, terms[0]);
                algebra.ite(is_natural, terms[0], negated)
            }
            Self::Compare { strict, descending } => chain(algebra, terms, |algebra, a, b| {
                let (low, high) = if descending { (b, a) } else { (a, b) };
                if strict { algebra.less(low, high) } else { algebra.at_most(low, high) }
            }),
            Self::Select => algebra.select(terms[0], terms[1]),
            Self::Store => algebra.store(terms[0], terms[1], terms[2]),
        }
    }
}

/// `relation` holds between each term and the next.
fn chain(
    algebra: &mut Algebra,
    terms: &[TermId],
    relation: impl Fn(&mut Algebra, TermId, TermId) -> TermId,
) -> TermId {
    let links: Terms = terms.windows(2).map(|pair| relation(algebra, pair[0], pair[1])).collect();
    algebra.and(&links)
}

/// Multiplies the literals in last, so that they become a coefficient of the other factors.
fn product(algebra: &mut Algebra, factors: &[TermId]) -> TermId {
    let mut parts = [TermId::ONE; 2];
    for &factor in factors {
        let part = &mut parts[usize::from(algebra.op(factor).is_numeral())];
        *part = algebra.product(*part, factor);
    }
    algebra.product(parts[0], parts[1])
}

impl Elaborator<'_> {
    /// `arguments` as terms, if `builtin` takes them.
    pub(super) fn builtin_arguments(
        &mut self,
        builtin: Builtin,
        Call { arguments, at, .. }: Call<'_, '_>,
    ) -> Result<Option<Terms>> {
        use Builtin::{
            And, Distinct, Div, Equal, Iff, Implies, Ite, Mod, Not, Or, Select, Store, Truth, Xor,
        };
        match builtin {
            _ if !builtin.takes(arguments.len()) => Ok(None),
            Truth(_) | Not | And | Or | Xor | Implies | Iff => {
                self.try_close_all(arguments, |_| Expect::Within(SortId::BOOL))
            }
            Equal | Distinct => self.siblings(arguments),
            // Its result may be open, so `call` makes it. Only an ill-sorted one gets here.
            Ite => Ok(None),
            Select | Store => {
                let array = self.try_close(arguments[0], Expect::Any)?;
                let Some(sort) = array.map(|array| self.algebra.sort_of(array)) else {
                    return Ok(None);
                };
                let SortClass::Array { index, element } = self.algebra.signature.sort(sort).class
                else {
                    return Ok(None);
                };
                let wanted = [Expect::Any, Expect::Within(index), Expect::Within(element)];
                self.try_close_all(arguments, |position| wanted[position])
            }
            Div | Mod => self.try_close_all(arguments, |_| Expect::Within(SortId::INT)),
            _ => self.numbers(builtin, arguments, at),
        }
    }

    /// As integers if they all are, and otherwise as reals.
    fn numbers(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        at: Sexp<'_>,
    ) -> Result<Option<Terms>> {
        let integers = self.try_close_all(arguments, |_| Expect::Within(SortId::INT))?;
        let multiplies = integers.is_none() || matches!(builtin, Builtin::Times | Builtin::Ratio);
        let numbers = match integers {
            None => self.try_close_all(arguments, |_| Expect::Within(SortId::REAL))?,
            integers => integers,
        };
        // Repeated squaring under `let` would otherwise fill the memory. A sum of fractions multiplies too.
        let terms = numbers.iter().flatten().filter(|_| multiplies);
        let small = terms.filter(|&&term| self.algebra.arguments(term).len() <= 1);
        let long = small
            .flat_map(|&term| self.algebra.multiplicities(term))
            .filter(|n| n.to_i64().is_none());
        let limit = limits::PRODUCT_BITS;
        if long.map(|number| number.bit_length()).sum::<u64>() > limit {
            return Err(
                at.unsupported(format!("the product is longer than the limit of {limit} bits"))
            );
        }
        Ok(numbers)
    }
}
