//! Symbols, strings, sorts and terms as SMT-LIB text that reads back in.

mod bit_vectors;
mod scope;
mod sharing;
mod term;

use std::fmt::{self, Display, Formatter};

use varsmt_theories::{Algebra, Integer, Rational, Signature, SortClass, SortId, TermId, deep};

use crate::Environment;
use crate::read::is_symbol_byte;
pub(crate) use scope::MARK;

/// The words that the standard's grammar keeps for itself, the names of commands among them.
const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL \
    par STRING assert check-sat check-sat-assuming declare-const declare-datatype \
    declare-datatypes declare-fun declare-sort declare-sort-parameter define-const define-fun \
    define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

struct Printed<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Printed<F> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0(out)
    }
}

/// Whatever `write` writes.
pub fn with(write: impl Fn(&mut Formatter<'_>) -> fmt::Result) -> impl Display {
    Printed(write)
}

/// A name, between bars if it needs them.
pub fn symbol(name: &str) -> impl Display {
    let is_simple = name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
        && name.bytes().all(is_symbol_byte)
        && !(RESERVED.contains(name) && RESERVED.split(' ').any(|word| word == name));
    with(move |out| if is_simple { out.write_str(name) } else { write!(out, "|{name}|") })
}

/// A string literal.
pub fn string(text: &str) -> impl Display {
    with(move |out| write!(out, "\"{}\"", text.replace('"', "\"\"")))
}

/// The items between parentheses.
pub fn list<I: IntoIterator<Item: Display> + Clone>(items: I) -> impl Display {
    with(move |out| {
        out.write_str("(")?;
        for (index, item) in items.clone().into_iter().enumerate() {
            write!(out, "{}{item}", if index == 0 { "" } else { " " })?;
        }
        out.write_str(")")
    })
}

/// As z3 writes it: `2.0`, `(/ 1.0 3.0)`, `(- 2.0)`.
fn rational(value: &Rational) -> impl Display {
    with(move |out| {
        let (above, below) = (value.numer().magnitude(), value.denom());
        let is_negative = *value < Rational::default();
        out.write_str(if is_negative { "(- " } else { "" })?;
        match value.is_integer() {
            true => write!(out, "{above}.0")?,
            false => write!(out, "(/ {above}.0 {below}.0)")?,
        }
        out.write_str(if is_negative { ")" } else { "" })
    })
}

pub fn sort(signature: &Signature, sort: SortId) -> impl Display {
    with(move |out| write_sort(signature, sort, out))
}

/// A term in the user's syntax, of a size linear in its shared size.
pub fn term(algebra: &Algebra, term: TermId) -> impl Display {
    with(move |out| term::Printer::new(None, algebra, out).shared(term))
}

/// The same for a response, which must mean `term` among the names of `scope`.
pub fn term_in(scope: &Environment, algebra: &Algebra, term: TermId) -> impl Display {
    with(move |out| term::Printer::new(Some(scope), algebra, out).shared(term))
}

/// Variables with their sorts, as a binder lists them.
pub fn sorted_variables(algebra: &Algebra, variables: &[TermId]) -> impl Display {
    list(variables.iter().map(|&variable| {
        let sort = sort(&algebra.signature, algebra.sort_of(variable));
        format!("({} {sort})", term(algebra, variable))
    }))
}

/// The name of a value of an uninterpreted sort.
pub(crate) fn element_name(signature: &Signature, sort: SortId, index: u32) -> String {
    format!("@{}_{index}", signature.sort(sort).name)
}

fn integer(value: &Integer) -> impl Display {
    with(move |out| match value.is_negative() {
        true => write!(out, "(- {})", value.abs()),
        false => write!(out, "{value}"),
    })
}

fn write_sort(signature: &Signature, sort: SortId, out: &mut Formatter<'_>) -> fmt::Result {
    let sort = signature.sort(sort);
    if let SortClass::BitVector(width) = sort.class {
        return write!(out, "(_ BitVec {width})");
    }
    if sort.parameters.is_empty() {
        return symbol(&sort.name).fmt(out);
    }
    write!(out, "({}", symbol(&sort.name))?;
    for &parameter in &sort.parameters {
        out.write_str(" ")?;
        deep(|| write_sort(signature, parameter, out))?;
    }
    out.write_str(")")
}
