//! The walk over a term. Applications and `let`, which nest deeply in practice, use no recursion.

use std::sync::Arc;

use varsmt_theories::{Op, Rank, SortId, TermId, deep};

use super::overload::Call;
use super::{Builtin, Elaborator, Expect, Value, stopped, unsupported};
use crate::environment::{Callable, Function, Label, Macro, Role};
use crate::error::Result;
use crate::read::Items;
use crate::{ErrorKind, Kind, Sexp};

enum Task<'a> {
    /// Push the value of each. Applications of the associative symbol `merge` give their arguments.
    Operands {
        items: Items<'a>,
        merge: Option<Sexp<'a>>,
    },
    /// Replace the values from `base` on with the application of `term`'s head to them.
    Apply {
        term: Sexp<'a>,
        base: usize,
    },
    /// Push the value of each binding's term.
    Bindings(Items<'a>),
    /// Bind the values from `base` on, and go into the body of the `let`.
    Bind {
        term: Sexp<'a>,
        base: usize,
    },
    Unbind(usize),
    Annotate(Items<'a>),
}

struct Walk<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Value>,
}

const LET: &str = "(let ((name term) ...) term)";

impl<'a> Elaborator<'a> {
    pub fn term(&mut self, text: Sexp<'a>, expect: Expect) -> Result<TermId> {
        let value = self.value(text)?;
        self.close(value, expect, text)
    }

    pub fn formula(&mut self, text: Sexp<'a>) -> Result<TermId> {
        self.term(text, Expect::Within(SortId::BOOL))
    }

    /// The two sides of `equation`, which `Algebra::equal` would reorder or simplify.
    pub fn sides(&mut self, equation: Sexp<'a>) -> Result<(TermId, TermId)> {
        let sides = equation.after("=").and_then(Items::exactly);
        let [left, right] = sides.ok_or_else(|| equation.expected("(= term term)"))?;
        let arguments = [self.value(left)?, self.value(right)?];
        match self.siblings(&arguments)? {
            Some(terms) => Ok((terms[0], terms[1])),
            None => Err(self.mismatch(Call { name: "=", arguments: &arguments, at: equation })?),
        }
    }

    pub(super) fn value(&mut self, text: Sexp<'a>) -> Result<Value> {
        let mut walk = Walk { tasks: Vec::with_capacity(8), values: Vec::with_capacity(8) };
        self.visit(text, &mut walk)?;
        while let Some(task) = walk.tasks.pop() {
            self.perform(task, &mut walk)?;
        }
        Ok(walk.values[0])
    }

    fn perform(&mut self, task: Task<'a>, walk: &mut Walk<'a>) -> Result<()> {
        match task {
            Task::Operands { mut items, merge } => {
                while let Some(operand) = items.next() {
                    if operand.kind() != Kind::List {
                        walk.values.push(self.atom(operand)?);
                        continue;
                    }
                    if items.peek().is_some() {
                        walk.tasks.push(Task::Operands { items, merge });
                    }
                    match merge.and_then(|head| operand.after(head.text())) {
                        Some(inner) if inner.clone().nth(1).is_some() => items = inner,
                        _ => return self.visit(operand, walk),
                    }
                }
            }
            Task::Apply { term, base } => {
                let value = self.application(term, &walk.values[base..])?;
                walk.values.truncate(base);
                walk.values.push(value);
            }
            Task::Bindings(mut bindings) => {
                if let Some(binding) = bindings.next() {
                    let [_, term] = binding.parts("a binding (name term)")?;
                    walk.tasks.push(Task::Bindings(bindings));
                    self.visit(term, walk)?;
                }
            }
            Task::Bind { term, base } => {
                let [_, bindings, body] = term.parts(LET)?;
                walk.tasks.push(Task::Unbind(self.hidden.len()));
                for (binding, value) in bindings.items().zip(walk.values.drain(base..)) {
                    let [name, _] = binding.parts(LET)?;
                    self.bind_local(name.name()?, value);
                }
                self.visit(body, walk)?;
            }
            Task::Unbind(kept) => self.unbind_locals(kept),
            Task::Annotate(attributes) => {
                let last = walk.values.len() - 1;
                self.annotate(walk.values[last], attributes)?;
            }
        }
        Ok(())
    }

    /// Pushes the value of `term`, or the tasks that will.
    fn visit(&mut self, mut term: Sexp<'a>, walk: &mut Walk<'a>) -> Result<()> {
        self.algebra.budget.tick().map_err(|stop| stopped(term, &stop))?;
        while let Some(mut attributes) = term.after("!") {
            term = attributes.next().ok_or_else(|| term.expected("(! term attribute ...)"))?;
            walk.tasks.push(Task::Annotate(attributes));
        }
        let mut items = term.items();
        let Some(head) = items.next() else {
            walk.values.push(self.atom(term)?);
            return Ok(());
        };
        let base = walk.values.len();
        let value = match head.text() {
            "let" => {
                let [_, bindings, _] = term.parts(LET)?;
                walk.tasks.push(Task::Bind { term, base });
                walk.tasks.push(Task::Bindings(bindings.list("bindings")?));
                return Ok(());
            }
            "forall" => Value::Term(deep(|| self.quantifier(term, true))?),
            "exists" => Value::Term(deep(|| self.quantifier(term, false))?),
            "match" => deep(|| self.case_analysis(term))?,
            "as" => Value::Term(deep(|| self.qualified(term))?),
            "_" => Value::Term(
                self.bit_vector_numeral(term)?.ok_or_else(|| self.indexed_constant(term))?,
            ),
            "lambda" if !self.env.has_function("lambda") => {
                Value::Term(deep(|| self.lambda(term))?)
            }
            _ => {
                let merge = self.nests_associatively(head, &items).then_some(head);
                walk.tasks.push(Task::Apply { term, base });
                walk.tasks.push(Task::Operands { items, merge });
                return Ok(());
            }
        };
        walk.values.push(value);
        Ok(())
    }

    /// Applying an associative symbol level by level would copy its arguments at every level.
    fn nests_associatively(&self, head: Sexp<'_>, operands: &Items<'_>) -> bool {
        let Some(name) = head.symbol() else { return false };
        let functions = || self.candidates(name).into_iter();
        operands.clone().any(|operand| operand.after(head.text()).is_some())
            && operands.clone().nth(1).is_some()
            && Builtin::named(name).map_or(functions().next().is_some(), Builtin::is_associative)
            && functions().all(|function| function.is_associative(&self.algebra.signature))
            && !self.locals.contains_key(name)
            && self.env.lost_ranks.iter().all(|rank| rank.name != name)
    }

    fn atom(&mut self, atom: Sexp<'a>) -> Result<Value> {
        if let Some(name) = atom.symbol() {
            return match self.locals.get(name) {
                Some(&value) => Ok(value),
                None => self.call(Call { name, arguments: &[], at: atom }),
            };
        }
        match atom.kind() {
            Kind::Numeral => self.numeral(atom.text(), atom),
            Kind::Decimal => self.decimal(atom.text(), atom),
            Kind::Bits if atom.text().starts_with("#f") => {
                Err(unsupported::of_theory("finite fields", atom))
            }
            Kind::Bits => self.bit_string(atom).map(Value::Term),
            Kind::String => Err(unsupported::of_theory("strings", atom)),
            _ => Err(atom.expected("a term")),
        }
    }

    fn application(&mut self, term: Sexp<'a>, arguments: &[Value]) -> Result<Value> {
        let head = term.items().next().unwrap_or(term);
        match head.symbol() {
            Some(name) => {
                let call = Call { name, arguments, at: term };
                if self.is_higher_order()
                    && let Some((function, arguments)) = self.function_value(call)?
                {
                    return self.apply_value(function, arguments, term).map(Value::Term);
                }
                // z3 reads a local array that is applied as a `select`.
                self.call(call).map_err(|error| match error.kind {
                    ErrorKind::Invalid if self.locals.contains_key(name) => {
                        error.of_kind(ErrorKind::Unsupported)
                    }
                    _ => error,
                })
            }
            None => self.compound_application(head, arguments, term).map(Value::Term),
        }
    }

    /// Carries out `:named` and z3's labels. The binder above reads its advice, and other
    /// attributes mean nothing.
    pub(super) fn annotate(&mut self, value: Value, mut attributes: Items<'a>) -> Result<()> {
        while let Some((keyword, name)) = attributes.attribute()? {
            if keyword.text() == ":named" && self.instance.actuals.is_empty() {
                let name = name.ok_or_else(|| keyword.error("expected a symbol after :named"))?;
                self.label(name, value)?;
            } else if let (":lblpos" | ":lblneg", Some(names)) = (keyword.text(), name) {
                self.add_labels(names, value, keyword.text() == ":lblpos")?;
            }
        }
        Ok(())
    }

    /// `names` is a symbol or a list of them. Only a formula can be labelled.
    fn add_labels(&mut self, names: Sexp<'a>, term: Value, is_positive: bool) -> Result<()> {
        let Some(formula) = self.try_close(term, Expect::Within(SortId::BOOL))? else {
            return Ok(());
        };
        let (formula, value) = match self.algebra.op(formula) {
            Op::Not => (self.algebra.arguments(formula)[0], !is_positive),
            _ => (formula, is_positive),
        };
        for name in names.symbol().into_iter().chain(names.items().filter_map(Sexp::symbol)) {
            self.env.labels.push(Label { name: name.to_owned(), formula, value });
        }
        Ok(())
    }

    fn label(&mut self, name: Sexp<'a>, value: Value) -> Result<()> {
        let body = self.close(value, Expect::Any, name)?;
        if self.has_free_variables(body) {
            return Err(
                name.error("a named term cannot contain a variable that is bound outside it")
            );
        }
        let rank = Rank::function(Vec::new(), self.algebra.sort_of(body));
        self.ensure_new_function(name, &rank, Role::Macro)?;
        let label = Macro { rank, variables: Vec::new(), body, is_label: true };
        self.env.bind(
            &self.algebra.signature,
            name.name()?,
            Function::Plain(Callable::Macro(Arc::new(label))),
        );
        Ok(())
    }

    fn has_free_variables(&self, term: TermId) -> bool {
        let algebra = &*self.algebra;
        if algebra.is_ground(term) {
            return false;
        }
        let mut bound = rustc_hash::FxHashSet::<TermId>::default();
        algebra.walk(&[term], |subterm| {
            if algebra.op(subterm).is_binder() {
                bound.extend(algebra.quantifier(subterm).1);
            }
            !algebra.is_ground(subterm)
        });
        algebra.variables(&[term]).iter().any(|variable| !bound.contains(variable))
    }
}
