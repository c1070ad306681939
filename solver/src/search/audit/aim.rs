//! Steers a random model towards a fault. Left to chance, the premises of a lemma would seldom hold.

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use crate::evaluate::Model;

/// A later goal can undo an earlier one, so they are all pursued again.
const PASSES: usize = 2;

/// `terms` are a formula, which had better be false, and then its subterms.
pub(super) fn at_fault(
    algebra: &mut Algebra,
    model: &mut Model,
    terms: &[TermId],
) -> Result<(), Stop> {
    let is_atom = |&&term: &&TermId| matches!(algebra.op(term), Op::Equal | Op::Is(_) | Op::AtMost);
    let atoms: Vec<TermId> = terms[1..].iter().filter(is_atom).copied().collect();
    for _ in 0..model.chance().rng.usize(..=atoms.len().min(4)) {
        let atom = atoms[model.chance().rng.usize(..atoms.len())];
        aim(algebra, model, atom, TermId::TRUE)?;
    }
    (0..PASSES).try_for_each(|_| aim(algebra, model, terms[0], TermId::FALSE))
}

/// Changes what is open in `term`, so that it may come to have `value`.
pub(super) fn aim(
    algebra: &mut Algebra,
    model: &mut Model,
    term: TermId,
    value: TermId,
) -> Result<(), Stop> {
    algebra.budget.tick()?;
    if model.value(algebra, term)? == Some(value) || model.set(algebra, term, value)? {
        return Ok(());
    }
    for (part, value) in subgoals(algebra, model, term, value)? {
        deep(|| aim(algebra, model, part, value))?;
    }
    Ok(())
}

/// Values for arguments of `term` that would help it to `value`.
fn subgoals(
    algebra: &mut Algebra,
    model: &mut Model,
    term: TermId,
    value: TermId,
) -> Result<Vec<(TermId, TermId)>, Stop> {
    let mut arguments = algebra.copy_arguments(term);
    let heads = model.chance().rng.bool();
    Ok(match (algebra.op(term), value) {
        (Op::Not, _) => vec![(arguments[0], algebra.not(value))],
        (Op::And, TermId::TRUE) | (Op::Or, TermId::FALSE) => {
            arguments.into_iter().map(|argument| (argument, value)).collect()
        }
        (Op::And | Op::Or, _) => {
            Vec::from_iter(model.chance().rng.choice(arguments).map(|argument| (argument, value)))
        }
        (Op::Ite, _) => {
            vec![(arguments[0], TermId::truth(heads)), (arguments[2 - usize::from(heads)], value)]
        }
        (Op::Is(head), TermId::TRUE) => {
            let sort = algebra.sort_of(arguments[0]);
            let value = model.chance().value_with_head(algebra, sort, &[head])?;
            Vec::from_iter(value.map(|value| (arguments[0], value)))
        }
        (op @ (Op::Equal | Op::AtMost), _) => {
            let mut goals = Vec::new();
            for changed in [heads, !heads].map(usize::from) {
                let Some(other) = model.value(algebra, arguments[1 - changed])? else { continue };
                let step = Integer::from(if changed == 0 { 1 } else { -1 });
                let wanted = match (op, value, algebra.sort_of(other)) {
                    (_, TermId::TRUE, _) => other,
                    (_, _, SortId::BOOL) => algebra.not(other),
                    (_, _, SortId::INT | SortId::REAL) => {
                        algebra.sum([(other, Integer::ONE), (TermId::ONE, step)])
                    }
                    _ => continue,
                };
                goals.push((arguments[changed], wanted));
                if !algebra.is_value(arguments[changed]) {
                    break;
                }
            }
            goals
        }
        (Op::Cast, _) => vec![(arguments[0], value)],
        (Op::Apply(head) | Op::Raw(head), _)
            if algebra.head(value) == Some(head)
                && algebra.arguments(value).len() == arguments.len() =>
        {
            if algebra.axioms_of(value).commutative {
                model.chance().rng.shuffle(&mut arguments);
            }
            arguments.into_iter().zip(algebra.arguments(value).iter().copied()).collect()
        }
        _ => Vec::new(),
    })
}
