//! Quantifiers and `match`.

use rustc_hash::FxHashSet;
use varsmt_theories::{Field, Op, SortClass, SortId, SymbolId, TermId};

use super::{Elaborator, Expect, Value};
use crate::error::Result;
use crate::read::Items;
use crate::{ErrorKind, Kind, Sexp, print};

const MATCH: &str = "(match term ((pattern term) ...))";
/// More quantifiers of one kind, each directly in the last, are read as one. Each would copy the body.
const LONGEST_NEST: usize = 16;

impl<'a> Elaborator<'a> {
    /// Binds each `(name sort)` of a list to a new variable.
    pub fn bind_sorted_variables(&mut self, list: Sexp<'a>) -> Result<Vec<TermId>> {
        let mut variables = Vec::new();
        for variable in list.list("variables")? {
            let [name, sort] = variable.parts("a variable (name sort)")?;
            let (name, sort) = (name.name()?, self.sort(sort)?);
            let variable = self.algebra.named_variable(name, sort);
            self.bind_variable(name, variable);
            variables.push(variable);
        }
        Ok(variables)
    }

    pub(super) fn quantifier(&mut self, term: Sexp<'a>, universal: bool) -> Result<TermId> {
        let [keyword, list, mut body] =
            term.parts("a quantifier, its variables and one formula")?;
        let (kept, mut lists) = (self.hidden.len(), vec![list]);
        // The last stays apart, since its advice need not mention the outer variables.
        let inner = |outer: Sexp<'a>| outer.after(keyword.text())?.exactly::<2>();
        let run = || std::iter::successors(inner(body), |&[_, body]| inner(body));
        if run().nth(LONGEST_NEST).is_some() {
            let run: Vec<_> = run().collect();
            for &[list, rest] in &run[..run.len() - 1] {
                lists.push(list);
                body = rest;
            }
        }
        let mut variables = Vec::new();
        for list in lists {
            variables.extend(self.bind_sorted_variables(list)?);
        }
        let formula = self.formula(body)?;
        let advice = self.advice(body)?;
        self.unbind_locals(kept);
        if universal {
            return Ok(self.algebra.forall(&variables, &advice, formula));
        }
        let denial = self.algebra.not(formula);
        let never = self.algebra.forall(&variables, &advice, denial);
        Ok(self.algebra.not(never))
    }

    /// Patterns and weights. A pattern that needs something unsupported is left out, as is a faulty `:no-pattern`.
    fn advice(&mut self, mut body: Sexp<'a>) -> Result<Vec<TermId>> {
        let mut advice = Vec::new();
        while let Some(mut attributes) = body.after("!") {
            let Some(inner) = attributes.next() else { break };
            while let Some((keyword, value)) = attributes.attribute()? {
                let kept = self.hidden.len();
                let (op, terms) = match (keyword.text(), value) {
                    (":pattern", Some(pattern)) => (Op::Trigger, self.pattern_terms(pattern)),
                    (":no-pattern", Some(term)) => {
                        (Op::NoTrigger, self.term(term, Expect::Any).map(|term| vec![term]))
                    }
                    (":weight", Some(weight)) => match weight.text().parse() {
                        Ok(weight) => (Op::Weight(weight), Ok(Vec::new())),
                        Err(_) => continue,
                    },
                    _ => continue,
                };
                match terms {
                    Ok(terms) if terms.is_empty() && op == Op::Trigger => {}
                    Ok(terms) => advice.push(self.algebra.make(op, SortId::BOOL, &terms)),
                    Err(error) if error.kind != ErrorKind::Unsupported && op == Op::Trigger => {
                        return Err(error);
                    }
                    Err(_) => self.unbind_locals(kept),
                }
            }
            body = inner;
        }
        Ok(advice)
    }

    /// As in z3, a pattern of one application may go without its outer parentheses.
    fn pattern_terms(&mut self, pattern: Sexp<'a>) -> Result<Vec<TermId>> {
        let head = pattern.items().next().and_then(Sexp::symbol);
        if head.is_some_and(|name| !self.locals.contains_key(name))
            && pattern.items().count() > 1
            && let Ok(only) = self.term(pattern, Expect::Any)
        {
            return Ok(vec![only]);
        }
        pattern.items().map(|term| self.term(term, Expect::Any)).collect()
    }

    pub(super) fn case_analysis(&mut self, term: Sexp<'a>) -> Result<Value> {
        let (subject_text, cases) = match_parts(term)?;
        let subject = self.term(subject_text, Expect::Any)?;
        let sort = self.algebra.sort_of(subject);
        if self.algebra.signature.sort(sort).class != SortClass::Datatype {
            let sort = self.show_sort(sort);
            return Err(subject_text.error(format!("match needs a datatype, and {sort} is none")));
        }
        let mut branches = Vec::new();
        for [pattern, body] in cases {
            let kept = self.hidden.len();
            let constructor = self.bind_pattern(pattern, subject)?;
            branches.push((constructor, self.value(body)?, body));
            self.unbind_locals(kept);
        }
        self.ensure_exhaustive(sort, branches.iter().map(|branch| branch.0).collect(), term)?;

        let (_, mut result, _) = branches.pop().ok_or_else(|| term.expected(MATCH))?;
        for (constructor, value, body) in branches.into_iter().rev() {
            let test = constructor.map_or(TermId::TRUE, |head| self.algebra.is(head, subject));
            result = (self.ite(test, [value, result])?)
                .ok_or_else(|| body.error("the cases of this match have different sorts"))?;
        }
        Ok(result)
    }

    /// Binds the pattern's variables, and returns its constructor if it has one.
    fn bind_pattern(&mut self, pattern: Sexp<'a>, subject: TermId) -> Result<Option<SymbolId>> {
        let mut variables = pattern.items();
        let name = variables.next().unwrap_or(pattern).name()?;
        let constructor = self.constructor_near(name, self.algebra.sort_of(subject), pattern)?;
        let arity = constructor.map(|symbol| self.algebra.signature.symbol(symbol).arity());
        if pattern.kind() != Kind::List && arity != Some(0) {
            self.bind_local(name, Value::Term(subject));
            return Ok(None);
        }
        let constructor = self.testable(constructor, name, subject, pattern)?;
        if arity != Some(variables.clone().count()) {
            return Err(
                pattern.error(format!("{} has another number of fields", print::symbol(name)))
            );
        }
        let rank = self.widest_rank(constructor, pattern)?;
        for (variable, position) in variables.zip(0..) {
            let field = self.algebra.field(Field { constructor, rank, position }, subject);
            self.bind_local(variable.name()?, Value::Term(field));
        }
        Ok(Some(constructor))
    }

    /// The rank that every application of `constructor` fits.
    fn widest_rank(&self, constructor: SymbolId, at: Sexp<'_>) -> Result<u16> {
        let signature = &self.algebra.signature;
        let ranks = &signature.symbol(constructor).ranks;
        let widest = ranks.iter().position(|wide| {
            let pairs = ranks.iter().flat_map(|rank| rank.arguments.iter().zip(&wide.arguments));
            pairs.into_iter().all(|(&lower, &upper)| signature.is_subsort(lower, upper))
        });
        widest.and_then(|rank| u16::try_from(rank).ok()).ok_or_else(|| {
            at.unsupported("a pattern needs a constructor with one rank above all its others")
        })
    }

    fn ensure_exhaustive(
        &self,
        sort: SortId,
        covered: FxHashSet<Option<SymbolId>>,
        at: Sexp<'_>,
    ) -> Result<()> {
        let signature = &self.algebra.signature;
        match signature.heads(sort).into_iter().find(|&head| !covered.contains(&Some(head))) {
            Some(missing) if !covered.contains(&None) => {
                let name = print::symbol(&signature.symbol(missing).name);
                Err(at.error(format!("this match has no case for {name}")))
            }
            _ => Ok(()),
        }
    }
}

/// The subject, and each pattern with its term. z3 also writes `(match term (case pattern term) ...)`.
fn match_parts(term: Sexp<'_>) -> Result<(Sexp<'_>, Vec<[Sexp<'_>; 2]>)> {
    let older = term.items().skip(2).map(|case| case.after("case").and_then(Items::exactly));
    if let (Some(subject), Some(cases)) = (term.items().nth(1), older.collect()) {
        return Ok((subject, cases));
    }
    let [_, subject, cases] = term.parts(MATCH)?;
    let cases = cases.list("cases")?.map(|case| case.parts("a case (pattern term)"));
    Ok((subject, cases.collect::<Result<_>>()?))
}
