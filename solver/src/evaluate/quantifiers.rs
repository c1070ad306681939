//! Evaluates a quantifier.
//!
//! It is false only where its body evaluates to false at some values. It is true only where the body
//! evaluates to true at all values, or where a nested check refutes the denial of the body, with
//! the model's own functions written into it.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Finding, Stop, TermId};

use super::{Model, Tuple, all_tuples, default_value};

#[derive(Clone)]
pub(crate) enum Judgement {
    Holds,
    Fails(Tuple),
    /// A nested check gave these values, and evaluation does not confirm them.
    MayFail(Tuple),
    Open,
}

impl Judgement {
    pub(super) fn value(&self) -> Option<TermId> {
        match self {
            Self::Holds => Some(TermId::TRUE),
            Self::Fails(_) => Some(TermId::FALSE),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Checks {
    are_allowed: bool,
    /// For the first variable of a quantifier, values of its variables that may falsify its body.
    suggested: FxHashMap<TermId, Vec<Tuple>>,
    /// What nested checks said of quantifiers without uninterpreted symbols.
    done: FxHashMap<TermId, Judgement>,
}

impl Model {
    /// Whether to make nested checks, which cost much more than other evaluation.
    pub(crate) fn checks_quantifiers(&mut self, is_allowed: bool) {
        if std::mem::replace(&mut self.quantifiers.are_allowed, is_allowed) != is_allowed {
            self.evaluated.retain(|_, value| value.is_some());
        }
    }

    pub(crate) fn suggest_counterexample(&mut self, first_variable: TermId, values: Tuple) {
        self.quantifiers.suggested.entry(first_variable).or_default().push(values);
    }

    /// For a quantifier of the search's, which evaluation may have no meaning for.
    pub(crate) fn judge_if_possible(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
    ) -> Result<Judgement, Stop> {
        match self.judge(algebra, formula) {
            Err(Stop::Incomplete(_)) => Ok(Judgement::Open),
            other => other,
        }
    }

    pub(super) fn judge(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
    ) -> Result<Judgement, Stop> {
        let variables = algebra.quantifier(formula).1.to_vec();
        let domains = self.universes.domains(algebra, &variables)?;
        let tuples: Vec<Tuple> = match &domains {
            Some(domains) => all_tuples(domains).collect(),
            None => self.quantifiers.suggested.get(&variables[0]).cloned().unwrap_or_default(),
        };
        let mut is_complete = domains.is_some();
        for values in tuples {
            match self.value_at(algebra, formula, &values)? {
                Some(TermId::FALSE) => return Ok(Judgement::Fails(values)),
                value => is_complete &= value.is_some(),
            }
        }
        if is_complete || !self.quantifiers.are_allowed {
            return Ok(if is_complete { Judgement::Holds } else { Judgement::Open });
        }
        Ok(match self.nested_check(algebra, formula, &variables)? {
            Judgement::MayFail(values)
                if self.value_at(algebra, formula, &values)? == Some(TermId::FALSE) =>
            {
                Judgement::Fails(values)
            }
            other => other,
        })
    }

    /// Of the body of a binder. `None` if some value is none of this model's.
    pub(super) fn value_at(
        &mut self,
        algebra: &mut Algebra,
        binder: TermId,
        values: &[TermId],
    ) -> super::terms::Evaluation {
        let (body, variables, _) = algebra.quantifier(binder);
        let (variables, terms) = (variables.to_vec(), algebra.term_count());
        let mut instance = varsmt_theories::Substitution::default();
        for (variable, &value) in variables.into_iter().zip(values) {
            match self.universes.canonical(algebra, value)? {
                Some(value) if algebra.fits(value, variable) => instance.insert(variable, value),
                _ => return Ok(None),
            };
        }
        let instance = algebra.substitute(body, &instance);
        algebra.budget.spend(8 + 2 * (algebra.term_count() - terms) as u64)?;
        self.value(algebra, instance)
    }

    fn nested_check(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
        variables: &[TermId],
    ) -> Result<Judgement, Stop> {
        let Some(oracle) = algebra.oracle else { return Ok(Judgement::Open) };
        let body = self.specialise_body(algebra, formula)?;
        let key = algebra.make(
            varsmt_theories::Op::Forall,
            algebra.sort_of(formula),
            &[&[body], variables].concat(),
        );
        if let Some(known) = self.quantifiers.done.get(&key) {
            return Ok(known.clone());
        }
        let denial = algebra.not(body);
        let judgement = match oracle.solve(algebra, denial)? {
            Finding::Impossible => Judgement::Holds,
            Finding::Unknown => Judgement::Open,
            Finding::Example(values) => {
                let value = |variable: &TermId| match values.get(variable) {
                    Some(&value) => Ok(value),
                    None => default_value(algebra, algebra.sort_of(*variable)),
                };
                Judgement::MayFail(variables.iter().map(value).collect::<Result<_, _>>()?)
            }
        };
        self.quantifiers.done.insert(key, judgement.clone());
        Ok(judgement)
    }
}
