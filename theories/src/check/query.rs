//! Conditions that the solver itself is asked to prove.

use super::ground::{MAX_INSTANCES, test_first_instances};
use super::{Part, Refusal, Standing, refuse};
use crate::{Algebra, Cause, Finding, Oracle, Stop, Substitution, TermId};

/// How many ground instances follow a proof.
const CONFIRMATIONS: usize = 12;

pub(super) fn oracle(algebra: &Algebra) -> Result<&'static dyn Oracle, Stop> {
    algebra.oracle.ok_or_else(|| Cause::CONDITION.because("there is no solver to ask"))
}

/// The standing of "no values satisfy `fault`". `None` if that is undecided. `describe` explains some that do.
pub(super) fn rule_out(
    algebra: &mut Algebra,
    fault: TermId,
    describe: impl FnOnce(&mut Algebra, &Substitution) -> Result<Vec<Part>, Stop>,
) -> Result<Option<Standing>, Refusal> {
    if fault == TermId::FALSE {
        return Ok(Some(Standing::Proved));
    }
    match oracle(algebra)?.solve(algebra, fault)? {
        Finding::Impossible => Ok(Some(Standing::Proved)),
        Finding::Example(values) => Err(Refusal::Broken(describe(algebra, &values)?)),
        Finding::Unknown => Ok(None),
    }
}

/// Evaluates `law` on small values: on a few after a proof, and on many in place of one.
pub(super) fn test_law(
    algebra: &mut Algebra,
    law: TermId,
    proof: Option<Standing>,
    describe: impl Fn(&mut Algebra, &Substitution) -> Result<Vec<Part>, Stop>,
) -> Result<Standing, Refusal> {
    let most = if proof.is_some() { CONFIRMATIONS } else { MAX_INSTANCES };
    let mut is_decided = true;
    let tested = test_first_instances(algebra, &[law], most, |algebra, values| {
        let instance = algebra.substitute(law, values);
        let value = oracle(algebra)?.value(algebra, instance)?;
        is_decided &= value.is_some();
        if value == Some(TermId::TRUE)
            || value.is_none() && !oracle(algebra)?.can_fail(algebra, instance)?
        {
            return Ok(());
        }
        let mut parts = describe(algebra, values)?;
        parts.extend(
            proof.map(|_| ", though that was proved impossible: this is a bug in varsmt".into()),
        );
        Err(Refusal::Broken(parts))
    })?;
    match (proof, tested) {
        (Some(standing), _) => Ok(standing),
        (None, Standing::Proved) if !is_decided => {
            refuse!("no proof was found of ", law, ", and it depends on values that are left open")
        }
        (None, standing) => Ok(standing),
    }
}

/// The standing of `law`, for all values of its variables.
pub(super) fn establish(
    algebra: &mut Algebra,
    law: TermId,
    describe: impl Fn(&mut Algebra, &Substitution) -> Result<Vec<Part>, Stop>,
) -> Result<Standing, Refusal> {
    let fault = algebra.not(law);
    let proof = rule_out(algebra, fault, &describe)?;
    test_law(algebra, law, proof, describe)
}

/// An instance of `term`, for a message: its value if it has one.
pub(super) fn value_at(
    algebra: &mut Algebra,
    term: TermId,
    values: &Substitution,
) -> Result<Part, Stop> {
    let instance = algebra.substitute(term, values);
    let value =
        if algebra.is_ground(instance) { oracle(algebra)?.value(algebra, instance)? } else { None };
    Ok(value.unwrap_or(instance).into())
}

/// An instance of an application, for a message: its arguments are in normal form.
pub(super) fn call_at(
    algebra: &mut Algebra,
    call: TermId,
    values: &Substitution,
) -> Result<Part, Stop> {
    let instance = algebra.substitute(call, values);
    Ok(algebra.normalize(instance)?.into())
}
