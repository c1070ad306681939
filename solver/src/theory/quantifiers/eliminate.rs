//! Eliminates a quantifier over linear arithmetic, by model-based projection.
//!
//! A quantifier implies its instances. So it is equivalent to some of them once a nested check finds
//! that those imply its body. Each counterexample until then is projected to the next instance.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Finding, Op, SortId, Stop, Substitution, TermId, deep};

use super::projection::{Sights, project};
use super::solve::mentions;
use crate::evaluate::{Model, default_value};

const MOST_INSTANCES: usize = 100;
const MOST_STEPS: u64 = 2_000_000;

/// A conjunction of instances that is equivalent to `body` for all values of `variables`.
pub(super) fn eliminate(
    algebra: &mut Algebra,
    variables: &[TermId],
    body: TermId,
) -> Result<Option<TermId>, Stop> {
    let mut purifier =
        Purifier { variables, done: FxHashMap::default(), aliens: Substitution::default() };
    let Some(pure) = purifier.purify(algebra, body) else { return Ok(None) };
    let found = algebra.within_steps(MOST_STEPS, |algebra| cover(algebra, variables, pure))?;
    Ok(found.flatten().map(|instances| algebra.substitute(instances, &purifier.aliens)))
}

fn cover(
    algebra: &mut Algebra,
    variables: &[TermId],
    body: TermId,
) -> Result<Option<TermId>, Stop> {
    let Some(oracle) = algebra.oracle else { return Ok(None) };
    let (denial, mut instances) = (algebra.not(body), Vec::new());
    while instances.len() <= MOST_INSTANCES {
        let question = algebra.and(&[&instances[..], &[denial]].concat());
        let mut values = match oracle.solve(algebra, question)? {
            Finding::Impossible => return Ok(Some(algebra.and(&instances))),
            Finding::Example(values) => values,
            Finding::Unknown => break,
        };
        for &variable in variables {
            let default = default_value(algebra, algebra.sort_of(variable))?;
            values.entry(variable).or_insert(default);
        }
        let (model, sights) = (&mut Model::default(), &mut Sights::default());
        let terms = project(algebra, model, sights, (variables, body), values)?;
        instances.push(algebra.substitute(body, &variables.iter().copied().zip(terms).collect()));
    }
    Ok(None)
}

/// Puts new variables in place of the terms of other theories.
struct Purifier<'a> {
    variables: &'a [TermId],
    done: FxHashMap<TermId, TermId>,
    /// From the new variables to those terms.
    aliens: Substitution,
}

impl Purifier<'_> {
    /// `None` if a quantified variable lies beneath another theory's operator.
    fn purify(&mut self, algebra: &mut Algebra, term: TermId) -> Option<TermId> {
        if let Some(&pure) = self.done.get(&term) {
            return Some(pure);
        }
        let mut arguments = algebra.copy_arguments(term);
        let is_linear = match algebra.op(term) {
            Op::Variable(_) | Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Ite => true,
            Op::AtMost | Op::Floor => true,
            Op::Equal | Op::Distinct => {
                algebra.sort_of(arguments[0]).is_numeric()
                    || algebra.sort_of(arguments[0]) == SortId::BOOL
            }
            Op::Div | Op::Mod => algebra.as_integer(arguments[1]).is_some_and(|by| !by.is_zero()),
            op => op.is_linear(),
        };
        let pure = if is_linear {
            for argument in &mut arguments {
                *argument = deep(|| self.purify(algebra, *argument))?;
            }
            algebra.with_arguments(term, &arguments)
        } else if self.variables.iter().any(|&variable| mentions(algebra, term, variable)) {
            return None;
        } else {
            let name = algebra.fresh_variable(algebra.sort_of(term));
            self.aliens.insert(name, term);
            name
        };
        self.done.insert(term, pure);
        Some(pure)
    }
}
