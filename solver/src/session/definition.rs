//! A model's table for a function, as a `define-fun` or in the older form of z3.

use std::fmt::Write;

use itertools::Itertools;
use varsmt_smtlib_frontend::{Environment, print};
use varsmt_theories::{Algebra, Field, Op, OrderedSet, SortId, TermId};

use crate::evaluate::{Function, Interpretation};

pub(super) struct Definitions<'a> {
    pub algebra: &'a Algebra,
    pub scope: &'a Environment,
}

pub(super) fn parameter_name(scope: &Environment, position: usize) -> String {
    scope.unused_name(format!("x!{position}"))
}

impl Definitions<'_> {
    /// A partial function's definition calls the function itself where that is defined.
    pub fn of(&self, function: Function, table: &Interpretation) -> Option<String> {
        let cases = self.cases(table);
        match function {
            Function::Symbol(symbol) => {
                let symbol = self.algebra.signature.symbol(symbol);
                let rank = symbol.sole_rank();
                Some(self.define_fun(&symbol.name, &rank.arguments, rank.result, &cases))
            }
            Function::Field(field) => self.selector(field, table, &cases),
            Function::ByZero(op) => {
                let (name, zero, sort) = match op {
                    Op::Div => ("div", "0", SortId::INT),
                    Op::Mod => ("mod", "0", SortId::INT),
                    _ => ("/", "0.0", SortId::REAL),
                };
                let (dividend, divisor) = (self.parameter(0), self.parameter(1));
                let body =
                    format!("(ite (= {divisor} {zero}) {cases} ({name} {dividend} {divisor}))");
                Some(self.define_fun(name, &[sort; 2], sort, &body))
            }
            Function::Nameless(..) => None,
        }
    }

    /// A comment, since no definition can say it.
    pub fn universe(&self, sort: SortId, elements: &OrderedSet<TermId>) -> String {
        let elements =
            print::list(elements.iter().map(|&own| print::term_in(self.scope, self.algebra, own)));
        let sort = print::sort(&self.algebra.signature, sort);
        format!("; the only elements of {sort} are {elements}").replace(char::is_control, " ")
    }

    /// Lines such as `x -> 4`, for a declared function. Boogie reads no other form.
    pub fn tabular(&self, function: Function, table: &Interpretation) -> Option<String> {
        let (Function::Symbol(symbol), signature) = (function, &self.algebra.signature) else {
            return None;
        };
        let show = |&value: &TermId| match self.algebra.op(value) {
            Op::Element(index) => print::symbol(&format!(
                "{}!val!{index}",
                signature.sort(self.algebra.sort_of(value)).name
            ))
            .to_string(),
            _ => print::term_in(self.scope, self.algebra, value).to_string(),
        };
        let (name, default) = (&signature.symbol(symbol).name, show(&table.default.body));
        if signature.symbol(symbol).arity() == 0 {
            return Some(format!("{name} -> {default}\n"));
        }
        let row = |(key, value): &(Vec<TermId>, TermId)| {
            format!("  {} -> {}\n", key.iter().map(show).join(" "), show(value))
        };
        let rows = String::from_iter(table.entries.iter().map(row));
        Some(format!("{name} -> {{\n{rows}  else -> {default}\n}}\n"))
    }

    fn parameter(&self, position: usize) -> String {
        parameter_name(self.scope, position)
    }

    /// `None`, for a field that only a `match` can read.
    fn selector(&self, field: Field, table: &Interpretation, cases: &str) -> Option<String> {
        let (algebra, signature) = (self.algebra, &self.algebra.signature);
        let constructor = signature.symbol(field.constructor);
        let rank = &constructor.ranks[usize::from(field.rank)];
        let name = rank.selectors[field.position as usize].as_ref()?;
        // A selector takes any term of its component, so the widest sort serves best.
        let covered = |sort| {
            table
                .entries
                .iter()
                .filter(move |e| signature.is_subsort(algebra.sort_of(e.0[0]), sort))
        };
        let above = signature.sorts().filter(|&sort| signature.is_subsort(rank.result, sort));
        let domain = above
            .rev()
            .max_by_key(|&sort| (covered(sort).count(), signature.sort(sort).subsorts.len()))?;
        let (tester, selector) = (print::symbol(&constructor.name), print::symbol(name));
        let x = self.parameter(0);
        let body = format!("(ite ((_ is {tester}) {x}) ({selector} {x}) {cases})");
        Some(self.define_fun(name, &[domain], rank.arguments[field.position as usize], &body))
    }

    fn define_fun(&self, name: &str, arguments: &[SortId], result: SortId, body: &str) -> String {
        let sort = |sort| print::sort(&self.algebra.signature, sort);
        let parameter = |(i, &own)| format!("({} {})", self.parameter(i), sort(own));
        let parameters = print::list(arguments.iter().enumerate().map(parameter));
        format!("(define-fun {} {parameters} {} {body})", print::symbol(name), sort(result))
    }

    /// A table as nested conditionals on the parameters.
    fn cases(&self, table: &Interpretation) -> String {
        let show = |&value: &TermId| print::term_in(self.scope, self.algebra, value);
        let (mut text, mut open) = (String::new(), 0);
        let mut last = &table.default.body;
        for (arguments, value) in &table.entries {
            let test = |(i, argument)| format!("(= {} {})", self.parameter(i), show(argument));
            let condition = match &arguments.iter().enumerate().map(test).collect::<Vec<_>>()[..] {
                [] => {
                    last = value;
                    break;
                }
                [test] => test.clone(),
                tests => format!("(and {})", tests.join(" ")),
            };
            write!(text, "(ite {condition} {} ", show(value)).expect("a string takes any text");
            open += 1;
        }
        format!("{text}{}{}", show(last), ")".repeat(open))
    }
}
