//! Terms whose sort is left to their context.

use smallvec::SmallVec;
use varsmt_theories::{Integer, Signature, SortId, TermId, deep};

use super::Elaborator;
use super::overload::Call;
use crate::error::Result;
use crate::numerals::Numerals;
use crate::{Sexp, limits};

pub(super) type Terms = SmallVec<[TermId; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Term(TermId),
    Open(usize),
}

#[derive(Clone)]
pub(super) enum Open<'a> {
    Numeral(Integer),
    Ite(TermId, [Value; 2]),
    Call { name: &'a str, arguments: SmallVec<[Value; 2]>, at: Sexp<'a> },
}

/// What a context asks of a term's sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expect {
    Any,
    /// This sort or a subsort.
    Within(SortId),
    /// A sort of the same connected component.
    Near(SortId),
}

impl Expect {
    #[inline]
    pub(super) fn admits(self, signature: &Signature, sort: SortId) -> bool {
        match self {
            Self::Any => true,
            Self::Within(upper) => signature.is_subsort(sort, upper),
            Self::Near(other) => signature.component(sort) == signature.component(other),
        }
    }

    pub(super) fn sort(self) -> Option<SortId> {
        match self {
            Self::Any => None,
            Self::Within(sort) | Self::Near(sort) => Some(sort),
        }
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn leave_open(&mut self, open: Open<'a>) -> Value {
        self.opens.push(open);
        Value::Open(self.opens.len() - 1)
    }

    /// `value` as a term that meets `expect`, if it can be read as just one. As in z3 and
    /// cvc5, an integer can be read as a real.
    #[inline]
    pub(super) fn try_close(&mut self, value: Value, expect: Expect) -> Result<Option<TermId>> {
        let term = match value {
            Value::Term(term) => Some(term),
            Value::Open(index) => self.resolve_open(index, expect)?,
        };
        match term
            .filter(|&term| expect.admits(&self.algebra.signature, self.algebra.sort_of(term)))
        {
            None if expect.sort() == Some(SortId::REAL) => self.integer_as_real(value),
            term => Ok(term),
        }
    }

    fn integer_as_real(&mut self, value: Value) -> Result<Option<TermId>> {
        let integer = self.try_close(value, Expect::Within(SortId::INT))?;
        Ok(integer.map(|integer| self.algebra.to_real(integer)))
    }

    pub(super) fn close(&mut self, value: Value, expect: Expect, at: Sexp<'_>) -> Result<TermId> {
        match self.try_close(value, expect)? {
            Some(term) => Ok(term),
            None => Err(self.unexpected_sort(value, expect, at)?),
        }
    }

    /// Each of `values` as a term that meets what `expect` gives for its position.
    #[inline]
    pub(super) fn try_close_all(
        &mut self,
        values: &[Value],
        expect: impl Fn(usize) -> Expect,
    ) -> Result<Option<Terms>> {
        let mut terms = Terms::with_capacity(values.len());
        for (position, &value) in values.iter().enumerate() {
            match self.try_close(value, expect(position))? {
                Some(term) => terms.push(term),
                None => return Ok(None),
            }
        }
        Ok(Some(terms))
    }

    /// `values` as terms of one connected component.
    pub(super) fn siblings(&mut self, values: &[Value]) -> Result<Option<Terms>> {
        if let Some(&Value::Term(term)) = values.iter().find(|v| matches!(v, Value::Term(_))) {
            let sort = self.algebra.sort_of(term);
            return match self.try_close_all(values, |_| Expect::Near(sort))? {
                None if sort == SortId::INT => {
                    self.try_close_all(values, |_| Expect::Near(SortId::REAL))
                }
                terms => Ok(terms),
            };
        }
        let mut tried = Vec::new();
        for &value in values {
            let Some(term) = self.try_close(value, Expect::Any)? else { continue };
            let sort = self.algebra.sort_of(term);
            if !tried.contains(&sort) {
                tried.push(sort);
                if let Some(terms) = self.try_close_all(values, |_| Expect::Near(sort))? {
                    return Ok(Some(terms));
                }
            }
        }
        Ok(None)
    }

    fn resolve_open(&mut self, index: usize, expect: Expect) -> Result<Option<TermId>> {
        if let Some(&known) = self.resolved.get(&(index, expect)) {
            return Ok(known);
        }
        let term = deep(|| match self.opens[index].clone() {
            Open::Numeral(number) => Ok(self.numeral_for(number, expect)),
            Open::Ite(condition, branches) => {
                let branches = match expect {
                    Expect::Any => self.siblings(&branches)?,
                    _ => self.try_close_all(&branches, |_| expect)?,
                };
                Ok(branches.map(|terms| self.algebra.ite(condition, terms[0], terms[1])))
            }
            Open::Call { name, arguments, at } => {
                self.resolve(Call { name, arguments: &arguments, at }, expect)
            }
        })?;
        self.resolved.insert((index, expect), term);
        Ok(term)
    }

    pub(super) fn numeral(&mut self, digits: &str, at: Sexp<'_>) -> Result<Value> {
        let number = parse_integer(digits, at)?;
        Ok(match self.env.numeral_sorts.is_empty() {
            true => Value::Term(self.algebra.integer(number)),
            false => self.leave_open(Open::Numeral(number)),
        })
    }

    pub(super) fn decimal(&mut self, text: &str, at: Sexp<'_>) -> Result<Value> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = parse_integer(&format!("{whole}{fraction}"), at)?;
        let unit = Integer::from(10).to_big().pow(fraction.len() as u32);
        Ok(Value::Term(self.algebra.number(SortId::REAL, &digits.over(&unit.into()))))
    }

    fn numeral_for(&mut self, number: Integer, expect: Expect) -> Option<TermId> {
        let sort = match expect.sort() {
            None | Some(SortId::INT) => return Some(self.algebra.integer(number)),
            Some(sort) => sort,
        };
        let numerals = self.numerals_near(sort)?;
        match number.is_zero() {
            true => numerals.zero,
            false => Some(self.algebra.apply_counted(numerals.sum, [(numerals.one, number)])),
        }
    }

    /// The numerals of `sort`, or else of its subsorts, or else of its component, if they agree.
    fn numerals_near(&self, sort: SortId) -> Option<Numerals> {
        Numerals::of(self.algebra, sort).or_else(|| {
            let among = |expect: Expect| {
                let sorts = self.env.numeral_sorts.iter().copied();
                sorts
                    .filter(move |&sort| expect.admits(&self.algebra.signature, sort))
                    .filter_map(|sort| Numerals::of(self.algebra, sort))
            };
            [Expect::Within(sort), Expect::Near(sort)].into_iter().find_map(|expect| {
                among(expect).next().filter(|first| among(expect).all(|other| other == *first))
            })
        })
    }

    /// The conditional, or `None` if the branches are of different components.
    pub(super) fn ite(&mut self, condition: TermId, branches: [Value; 2]) -> Result<Option<Value>> {
        if let [Value::Open(_), Value::Open(_)] = branches {
            return Ok(Some(self.leave_open(Open::Ite(condition, branches))));
        }
        let terms = self.siblings(&branches)?;
        Ok(terms.map(|terms| Value::Term(self.algebra.ite(condition, terms[0], terms[1]))))
    }
}

pub(super) fn parse_integer(digits: &str, at: Sexp<'_>) -> Result<Integer> {
    if let Ok(small) = digits.parse::<i64>() {
        return Ok(Integer::from(small));
    }
    if digits.len() > limits::NUMERAL_DIGITS {
        let limit = limits::NUMERAL_DIGITS;
        return Err(
            at.unsupported(format!("the numeral is longer than the limit of {limit} digits"))
        );
    }
    digits.parse().map_err(|_| at.expected("a numeral"))
}
