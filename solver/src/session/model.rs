//! Models and values, in the form of SMT-COMP's model validation track.

use std::fmt::Display;

use varsmt_smtlib_frontend::{Environment, Written, print};
use varsmt_theories::{Algebra, Cause, Stop, TermId};

use super::check::Verdict;
use super::definition::{Definitions, parameter_name};
use super::{Session, lines, needs_option};
use crate::evaluate::{Function, Model};

impl Session {
    fn with_model<R>(
        &mut self,
        work: impl FnOnce(&mut Model, &mut Algebra, &Environment) -> Result<R, Stop>,
    ) -> Result<R, String> {
        let missing = self.wrong_mode("model");
        self.query(|this| match &mut this.verdict {
            Some(Verdict::Sat(model) | Verdict::Unknown { candidate: Some(model), .. }) => {
                // The step limit is for searches: a model that was found can be read.
                this.algebra.budget.replace_step_limit(None);
                model.checks_quantifiers(true);
                work(model, &mut this.algebra, &this.environment)
            }
            _ => Err(Cause::EVALUATION.because(missing)),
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
        self.with_model(|model, algebra, scope| value_text(model, algebra, scope, term))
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
        self.with_model(|model, algebra, scope| {
            let pair =
                |(text, term)| Ok(format!("({text} {})", value_text(model, algebra, scope, term)?));
            let pairs: Vec<_> = terms.into_iter().map(pair).collect::<Result<_, Stop>>()?;
            Ok(print::list(&pairs).to_string())
        })
    }

    pub(super) fn get_model(&mut self) -> Result<String, String> {
        self.ensure_models("get-model")?;
        let mut symbols = self.environment.uninterpreted_symbols(&self.algebra);
        let signature = &self.algebra.signature;
        symbols.retain(|&symbol| {
            signature.opaque_part(signature.symbol(symbol).sole_rank().result).is_none()
        });
        let is_tabular = self.options.tabular_models;
        self.with_model(|model, algebra, scope| {
            let mut tables = Vec::new();
            for function in symbols.into_iter().map(Function::Symbol).chain(model.open_functions())
            {
                let mut table = model.interpretation(algebra, function)?;
                let named = |(at, &own)| {
                    algebra.named_variable(&parameter_name(scope, at), algebra.sort_of(own))
                };
                let parameters: Vec<_> =
                    table.default.parameters.iter().enumerate().map(named).collect();
                table.default.body = table.default.at(algebra, &parameters);
                tables.push((function, table));
            }
            let writer = Definitions { algebra, scope };
            if is_tabular {
                let rows =
                    tables.iter().filter_map(|(function, table)| writer.tabular(*function, table));
                return Ok(print::string(&String::from_iter(rows)).to_string());
            }
            let universes =
                model.universes().map(|(sort, elements)| writer.universe(sort, elements));
            let definitions =
                tables.iter().filter_map(|(function, table)| writer.of(*function, table));
            Ok(lines(universes.chain(definitions)))
        })
    }
}

fn value_text(
    model: &mut Model,
    algebra: &mut Algebra,
    scope: &Environment,
    term: TermId,
) -> Result<String, Stop> {
    if let Some(sort) = algebra.signature.opaque_part(algebra.sort_of(term)) {
        let sort = print::sort(&algebra.signature, sort);
        return Err(Cause::UNSUPPORTED.because(format!("the values of {sort} are not supported")));
    }
    let value = model.exhibit(algebra, term)?;
    Ok(print::term_in(scope, algebra, value).to_string())
}
