//! Identifiers that are lists: `(as f S)`, testers, `is-sort`, `to-sort` and `divisible`.

use varsmt_theories::{Algebra, Op, SortClass, SortId, SymbolId, TermId};

use super::open::parse_integer;
use super::overload::Call;
use super::{Elaborator, Expect, Value, unsupported};
use crate::environment::{Callable, Function, Source};
use crate::error::Result;
use crate::{Error, ErrorKind, Kind, Sexp, print};

const AS: &str = "(as identifier sort)";

impl<'a> Elaborator<'a> {
    pub(super) fn qualified(&mut self, term: Sexp<'a>) -> Result<TermId> {
        let [_, inner, sort] = term.parts(AS)?;
        let sort = self.sort(sort)?;
        match inner.symbol().and_then(|name| self.element(name, sort)) {
            Some(element) => Ok(element),
            None => self.term(inner, Expect::Within(sort)),
        }
    }

    /// A value of an uninterpreted sort, as models print it.
    fn element(&mut self, name: &str, sort: SortId) -> Option<TermId> {
        let stem = name.trim_end_matches(print::MARK);
        let index = stem.rsplit_once('_')?.1.parse().ok()?;
        let signature = &self.algebra.signature;
        let is_element = signature.sort(sort).class == SortClass::Uninterpreted
            && stem == print::element_name(signature, sort, index)
            && !self.env.has_function(name);
        is_element.then(|| self.algebra.make(Op::Element(index), sort, &[]))
    }

    pub(super) fn indexed_constant(&self, term: Sexp<'_>) -> Error {
        match term.items().nth(1).and_then(Sexp::symbol) {
            Some("is" | "is-sort" | "to-sort" | "divisible") => term.expected("a term"),
            Some(name) if super::bit_vectors::indexed(name).is_some() => term.expected("a term"),
            None => unsupported::of_theory("higher-order functions", term),
            Some(name) => unsupported::unknown_indexed(name, term),
        }
    }

    pub(super) fn compound_application(
        &mut self,
        head: Sexp<'a>,
        arguments: &[Value],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        if head.after("as").is_some() {
            let [_, function, sort] = head.parts(AS)?;
            let (name, sort) = (function.name()?, self.sort(sort)?);
            let call = Call { name, arguments, at };
            if let ("const", &[element]) = (name, arguments)
                && self.resolve(call, Expect::Within(sort))?.is_none()
                && let SortClass::Array { element: wanted, .. } =
                    self.algebra.signature.sort(sort).class
            {
                let element = self.close(element, Expect::Within(wanted), at)?;
                return Ok(self.algebra.make(Op::ConstArray, sort, &[element]));
            }
            let value = self.call(call)?;
            return self.close(value, Expect::Within(sort), at);
        }
        let Some(mut items) = head.after("_") else {
            if head.after("lambda").is_some() {
                let function = self.value(head)?;
                return self.apply_value(function, arguments, at);
            }
            let error = head.expected("the name of a function");
            return Err(if head.kind() == Kind::List {
                error.of_kind(ErrorKind::Unsupported)
            } else {
                error
            });
        };
        let name = items.next().and_then(Sexp::symbol).unwrap_or_default();
        match (name, items.clone().exactly(), arguments) {
            ("is", Some([constructor]), &[argument]) => {
                self.tester(constructor_name(constructor)?, argument, at)
            }
            ("is-sort" | "to-sort", Some([sort]), &[argument]) => {
                let sort = self.sort(sort)?;
                let term = self.close(argument, Expect::Near(sort), at)?;
                let build = if name == "is-sort" { Algebra::is_sort } else { Algebra::to_sort };
                Ok(build(self.algebra, sort, term))
            }
            ("divisible", Some([divisor]), &[argument]) => self.divisible(divisor, argument, at),
            ("update" | "update-field", Some([selector]), &[subject, value]) => {
                self.update(selector, [subject, value], at)
            }
            ("map", Some([function]), [_, ..]) => self.map(function, arguments, at),
            // z3 prints the call of a recursive function so.
            (_, Some([index]), _) if index.text() == "0" && self.env.has_function(name) => {
                let value = self.call(Call { name, arguments, at })?;
                self.close(value, Expect::Any, at)
            }
            ("at-most" | "at-least" | "pble" | "pbge" | "pbeq", ..) => {
                self.pseudo_boolean(name, items, arguments, at)
            }
            ("is" | "is-sort" | "to-sort" | "divisible", ..) => {
                Err(at.error(format!("{name} takes one index and one argument")))
            }
            _ => (self.indexed_bit_vector_operator(Call { name, arguments, at }, items)?)
                .ok_or_else(|| unsupported::unknown_indexed(name, head)),
        }
    }

    fn divisible(&mut self, divisor: Sexp<'_>, argument: Value, at: Sexp<'_>) -> Result<TermId> {
        if divisor.kind() != Kind::Numeral || divisor.text().bytes().all(|digit| digit == b'0') {
            return Err(divisor.expected("a positive numeral"));
        }
        let divisor = self.algebra.integer(parse_integer(divisor.text(), divisor)?);
        let dividend = self.close(argument, Expect::Within(SortId::INT), at)?;
        let remainder = self.algebra.modulo(dividend, divisor);
        Ok(self.algebra.equal(remainder, TermId::ZERO))
    }

    pub(super) fn tester(&mut self, name: &str, argument: Value, at: Sexp<'_>) -> Result<TermId> {
        let expect = match &self.candidates(name)[..] {
            [] => return Err(unsupported::unknown_function(self.env, name, at)),
            [Function::Plain(only)] => Expect::Near(only.ranks(&self.algebra.signature)[0].result),
            _ => Expect::Any,
        };

        let subject = self.close(argument, expect, at)?;
        let constructor = self.constructor_near(name, self.algebra.sort_of(subject), at)?;
        let constructor = self.testable(constructor, name, subject, at)?;
        Ok(self.algebra.is(constructor, subject))
    }

    /// The constructor called `name` in the connected component of `sort`.
    pub(super) fn constructor_near(
        &mut self,
        name: &str,
        sort: SortId,
        at: Sexp<'_>,
    ) -> Result<Option<SymbolId>> {
        for function in self.candidates(name) {
            let callable = match function {
                Function::Plain(callable) => Some(callable),
                Function::Generic(generic) if matches!(generic.source, Source::Constructor) => {
                    self.instance_near(&generic, sort, at)?
                }
                Function::Generic(_) => None,
            };
            let Some(Callable::Symbol(symbol)) = callable else { continue };
            let signature = &self.algebra.signature;
            let mut ranks = signature.symbol(symbol).ranks.iter();
            if ranks
                .any(|rank| rank.constructor && Expect::Near(sort).admits(signature, rank.result))
            {
                return Ok(Some(symbol));
            }
        }
        Ok(None)
    }

    pub(super) fn testable(
        &self,
        constructor: Option<SymbolId>,
        name: &str,
        subject: TermId,
        at: Sexp<'_>,
    ) -> Result<SymbolId> {
        let Some(constructor) = constructor else {
            let (name, sort) = (print::symbol(name), self.show_sort(self.algebra.sort_of(subject)));
            return Err(at.error(format!("{name} is not a constructor of {sort}")));
        };
        let symbol = self.algebra.signature.symbol(constructor);
        if !symbol.axioms.is_free() || !symbol.rules.is_empty() {
            let name = print::symbol(name);
            return Err(at.error(format!(
                "{name} has axioms or rules, so it has no tester and cannot be a pattern"
            )));
        }
        Ok(constructor)
    }
}

/// z3 prints a tester's constructor with its rank, and cvc5 with its sort. The argument tells both.
pub(super) fn constructor_name(index: Sexp<'_>) -> Result<&str> {
    let mut items = index.after("as").unwrap_or_else(|| index.items());
    items.next().unwrap_or(index).name()
}
