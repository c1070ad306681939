//! The decision procedure of Gutiérrez and Meseguer, for a conjunction of literals.
//!
//! Its three steps are one search. OS-compactness only suggests that a model exists: `Sat` needs one
//! that evaluation confirms.
//!
//! | in the paper | here |
//! | --- | --- |
//! | variants, and constructor variants | `Algebra::variants`, `Algebra::constructor_variants` |
//! | variant unification | `Algebra::variant_unifiers`; a call at a time in step 1, `unification` |
//! | negative constrained patterns | `NegativePattern`; step 2, `pi_elimination` |
//! | finite sorts, and their representatives | `Algebra::cardinality`, `Algebra::nth_value`; step 3, `finite_sorts` |
//! | OS-compactness | `compactness` |
//! | decomposition, protecting, the finite variant property | `varsmt_theories::check` |

mod cases;
mod compactness;
mod constraint;
mod finite_sorts;
mod group;
mod pi_elimination;
mod purify;
mod residues;
mod search;
mod simplify;
#[cfg(test)]
mod tests;
mod unification;

use varsmt_theories::{Algebra, Op, OrderedMap, Stop, Substitution, TermId};

use crate::limits;
pub(super) use cases::constructed_forms;
use search::{Outcome, Solver};

#[derive(Debug)]
pub(crate) enum Verdict {
    /// A value for every variable.
    Sat(Substitution),
    /// The positions of some literals that have no model.
    Unsat(Vec<usize>),
    /// The positions of some literals that are not decided, and whether more effort may decide them.
    Open(Vec<usize>, bool),
}

/// Steps for a first try at each group, so that a hard group does not hide an easy conflict.
const FIRST_TRY: u64 = 50_000;

/// Literals are equations, predicates, testers and sort tests, or their negations. Each step of
/// `effort` makes the work on a hard group four times as long.
pub(crate) fn decide(
    algebra: &mut Algebra,
    literals: &[TermId],
    effort: u32,
) -> Result<Verdict, Stop> {
    if rules_build_arrays(algebra, literals) {
        return Err(limits::ARRAYS_IN_RULES.into());
    }
    let mut model = Substitution::default();
    let mut open = connected_groups(algebra, literals);
    let mut has_hope = false;
    for is_first_try in [true, false] {
        for group in std::mem::take(&mut open) {
            let mut solver = Solver::new(algebra, group.iter().map(|&at| literals[at]).collect());
            let outcome = match is_first_try {
                true => algebra.within_steps(FIRST_TRY, |algebra| solver.search(algebra))?,
                false => solver.persist(algebra, FIRST_TRY << (2 * effort.min(20)))?,
            };
            has_hope |= !is_first_try && outcome.is_none();
            match outcome {
                Some(Outcome::Model(values)) => model.extend(values),
                Some(Outcome::Conflict(origin)) => {
                    return Ok(Verdict::Unsat(origin.ones().map(|member| group[member]).collect()));
                }
                Some(Outcome::Open) | None => open.push(group),
            }
        }
    }
    Ok(if open.is_empty() { Verdict::Sat(model) } else { Verdict::Open(open.concat(), has_hope) })
}

/// Rewriting would not leave such arrays canonical.
fn rules_build_arrays(algebra: &Algebra, literals: &[TermId]) -> bool {
    let symbols = algebra.reachable_symbols(literals);
    let rules = symbols.iter().flat_map(|&symbol| &algebra.signature.symbol(symbol).rules);
    let builds = |term| matches!(algebra.op(term), Op::Store | Op::ConstArray);
    rules.flat_map(|rule| [rule.left, rule.right]).any(|side| algebra.contains(side, builds))
}

/// The positions of `formulas`, in groups that share no variable, smallest first.
fn connected_groups(algebra: &Algebra, formulas: &[TermId]) -> Vec<Vec<usize>> {
    let mut users = OrderedMap::<TermId, Vec<usize>>::default();
    let variables: Vec<_> = formulas.iter().map(|&f| algebra.variables(&[f])).collect();
    for (position, used) in variables.iter().enumerate() {
        used.iter().for_each(|&variable| users.entry(variable).or_default().push(position));
    }
    let mut placed = vec![false; formulas.len()];
    let mut groups = Vec::new();
    for start in 0..formulas.len() {
        let (mut group, mut pending) = (Vec::new(), vec![start]);
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut placed[position], true) {
                group.push(position);
                pending.extend(
                    variables[position].iter().filter_map(|v| users.swap_remove(v)).flatten(),
                );
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups.sort_by_key(Vec::len);
    groups
}
