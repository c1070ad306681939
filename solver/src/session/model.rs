//! Models and values, in the form of SMT-COMP's model validation track.

use std::fmt::{Display, Write};

use varsmt_smtlib_frontend::{Written, print};
use varsmt_theories::{Algebra, Field, SortId, Stop, TermId};

use super::check::Verdict;
use super::{Session, lines, needs_option};
use crate::engine::{Function, Interpretation, Model};

impl Session {
    fn with_model<R>(
        &mut self,
        work: impl FnOnce(&mut Model, &mut Algebra) -> Result<R, Stop>,
    ) -> Result<R, String> {
        let missing = self.wrong_mode("model");
        self.query(|this| match &mut this.verdict {
            Some(Verdict::Sat(model) | Verdict::Unknown { candidate: Some(model), .. }) => {
                // The step limit is for searches: a model that was found can be read.
                this.algebra.budget.replace_step_limit(None);
                work(model, &mut this.algebra)
            }
            _ => Err(Stop::Incomplete(missing)),
        })
    }

    fn ensure_models(&self, command: &str) -> Result<(), String> {
        match self.options.models {
            Some(false) => Err(needs_option(command, ":produce-models")),
            _ => Ok(()),
        }
    }

    pub(super) fn eval(&mut self, term: TermId) -> Result<String, String> {
        self.ensure_models("eval")?;
        self.with_model(|model, algebra| value_text(model, algebra, term))
    }

    pub(super) fn get_value(&mut self, terms: &[Written<'_>]) -> Result<String, String> {
        self.ensure_models("get-value")?;
        self.pairs(terms.iter().map(|written| (written.text, written.term)))
    }

    pub(super) fn get_assignment(&mut self) -> Result<String, String> {
        if self.options.assignments == Some(false) {
            return Err(needs_option("get-assignment", ":produce-assignments"));
        }
        // A quantified formula has no value that could be computed.
        let labels =
            self.environment.labelled_formulas().filter(|&(_, f)| self.algebra.is_ground(f));
        let labels: Vec<_> = labels.map(|(name, f)| (print::symbol(name).to_string(), f)).collect();
        self.pairs(labels)
    }

    fn pairs(
        &mut self,
        terms: impl IntoIterator<Item = (impl Display, TermId)>,
    ) -> Result<String, String> {
        self.with_model(|model, algebra| {
            let pair = |(text, term)| Ok(format!("({text} {})", value_text(model, algebra, term)?));
            let pairs: Vec<_> = terms.into_iter().map(pair).collect::<Result<_, Stop>>()?;
            Ok(print::list(&pairs).to_string())
        })
    }

    pub(super) fn get_model(&mut self) -> Result<String, String> {
        self.ensure_models("get-model")?;
        let symbols = self.environment.uninterpreted_symbols(&self.algebra);
        self.with_model(|model, algebra| {
            let mut definitions = Vec::new();
            for function in symbols.into_iter().map(Function::Symbol).chain(model.open_functions())
            {
                let table = model.interpretation(algebra, function)?;
                definitions.extend(definition(algebra, function, &table));
            }
            Ok(lines(definitions))
        })
    }
}

fn value_text(model: &mut Model, algebra: &mut Algebra, term: TermId) -> Result<String, Stop> {
    let value = model.evaluate(algebra, term)?;
    Ok(print::term(algebra, value).to_string())
}

/// A partial function's definition calls the function itself where that is defined.
fn definition(algebra: &Algebra, function: Function, table: &Interpretation) -> Option<String> {
    let cases = cases(algebra, table);
    let division = |name| {
        let body = format!("(ite (= x!1 0) {cases} ({name} x!0 x!1))");
        define_fun(algebra, name, &[SortId::INT; 2], SortId::INT, &body)
    };
    match function {
        Function::Symbol(symbol) => {
            let symbol = algebra.signature.symbol(symbol);
            let rank = symbol.sole_rank();
            Some(define_fun(algebra, &symbol.name, &rank.arguments, rank.result, &cases))
        }
        Function::Field(field) => selector_definition(algebra, field, table, &cases),
        Function::DivByZero => Some(division("div")),
        Function::ModByZero => Some(division("mod")),
    }
}

/// `None`, for a field that only a `match` can read.
fn selector_definition(
    algebra: &Algebra,
    field: Field,
    table: &Interpretation,
    cases: &str,
) -> Option<String> {
    let constructor = algebra.signature.symbol(field.constructor);
    let rank = &constructor.ranks[usize::from(field.rank)];
    let name = rank.selectors[field.position as usize].as_ref()?;
    // A selector takes any term of its component, so the widest sort serves best.
    let signature = &algebra.signature;
    let covered = |sort| {
        table.entries.iter().filter(move |e| signature.is_subsort(algebra.sort_of(e.0[0]), sort))
    };
    let above = signature.sorts().filter(|&sort| signature.is_subsort(rank.result, sort));
    let domain = above
        .rev()
        .max_by_key(|&sort| (covered(sort).count(), signature.sort(sort).subsorts.len()))?;
    let (tester, selector) = (print::symbol(&constructor.name), print::symbol(name));
    let body = format!("(ite ((_ is {tester}) x!0) ({selector} x!0) {cases})");
    Some(define_fun(algebra, name, &[domain], rank.arguments[field.position as usize], &body))
}

fn define_fun(
    algebra: &Algebra,
    name: &str,
    arguments: &[SortId],
    result: SortId,
    body: &str,
) -> String {
    let sort = |sort| print::sort(&algebra.signature, sort);
    let parameters = arguments.iter().enumerate().map(|(i, &s)| format!("(x!{i} {})", sort(s)));
    format!(
        "(define-fun {} {} {} {body})",
        print::symbol(name),
        print::list(parameters),
        sort(result)
    )
}

/// A table as nested conditionals on the parameters.
fn cases(algebra: &Algebra, table: &Interpretation) -> String {
    let show = |&value: &TermId| print::term(algebra, value);
    let (mut text, mut open) = (String::new(), 0);
    let mut last = &table.default;
    for (arguments, value) in table.entries.iter().filter(|entry| entry.1 != table.default) {
        let tests = arguments.iter().enumerate().map(|(i, a)| format!("(= x!{i} {})", show(a)));
        let condition = match &tests.collect::<Vec<_>>()[..] {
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
