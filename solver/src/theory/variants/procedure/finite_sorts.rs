//! Step 3, constructor variants and the elimination of finite sorts. Only disequalities, and false
//! predicates without negative patterns, are left.

use varsmt_smtlib_frontend::print;
use varsmt_theories::{Algebra, Cardinality, Op, SortClass, Stop, Substitution, TermId};

use super::cases::{Cases, constructions};
use super::compactness::{Guess, nth_value};
use super::connected_groups;
use super::constraint::{Claim, Kind, Node, Origin, polarity};
use super::purify::purify;
use super::residues::residue_cases;
use super::search::{Outcome, Solver};

/// A finite sort with more values than this is split by its constructors.
const MOST_VALUES: usize = 1024;

impl Solver {
    pub(super) fn eliminate_finite_sorts(
        &mut self,
        algebra: &mut Algebra,
        mut node: Node,
    ) -> Result<Outcome, Stop> {
        let formulas: Vec<TermId> =
            node.constraints.iter().map(|c| c.claim.meaning(algebra)).collect();
        let stuck = match guess_each_group(algebra, &formulas)? {
            Ok(values) => return self.confirm(algebra, values),
            Err(stuck) => stuck,
        };
        let has_call = |&index: &usize| {
            node.constraints[index].claim.kind == Kind::Formula
                && has_defined_call(algebra, formulas[index])
        };
        if let Some(index) = stuck.iter().copied().find(has_call) {
            tracing::debug!("constructor variants: {}", print::term(algebra, formulas[index]));
            purify(algebra, &mut node, index, |purifier, algebra| {
                purifier.negative(algebra, formulas[index])
            });
            return self.explore(algebra, node);
        }
        let stuck: Vec<TermId> = stuck.into_iter().map(|index| formulas[index]).collect();
        let variables = algebra.variables(&stuck);
        if let Some(cases) = finite_cases(algebra, &variables, MOST_VALUES)? {
            return self.branch(algebra, &node, &Origin::new(), cases);
        }
        let is_datatype =
            |&v: &TermId| algebra.signature.sort(algebra.sort_of(v)).class == SortClass::Datatype;
        match variables.into_iter().filter(is_datatype).min() {
            Some(oldest) if node.splits < self.most_splits => {
                tracing::debug!("constructors of {}", print::sorted_variables(algebra, &[oldest]));
                node.splits += 1;
                // The two kinds of split take turns, since each shows what the other never does.
                let takes_residues = node.splits % 2 == 1;
                let residues = takes_residues.then(|| residue_cases(algebra, oldest, &stuck));
                let cases = residues.transpose()?.flatten();
                let cases = cases.unwrap_or_else(|| constructions(algebra, oldest, |_, _| true));
                self.branch(algebra, &node, &Origin::new(), cases)
            }
            _ => Ok(Outcome::Open),
        }
    }
}

/// Values for all the formulas, or the positions of a connected group for which none were found.
fn guess_each_group(
    algebra: &mut Algebra,
    formulas: &[TermId],
) -> Result<Result<Substitution, Vec<usize>>, Stop> {
    let mut values = Substitution::default();
    for group in connected_groups(algebra, formulas) {
        let members: Vec<TermId> = group.iter().map(|&index| formulas[index]).collect();
        let width = 8 + 2 * members.len();
        let trials = width * (1 + algebra.variables(&members).len());
        match (Guess { width, trials }).model(algebra, &members)? {
            Some(found) => values.extend(found),
            None => return Ok(Err(group)),
        }
    }
    Ok(Ok(values))
}

/// A negated equation or predicate whose arguments are not yet constructor terms.
fn has_defined_call(algebra: &Algebra, literal: TermId) -> bool {
    let (positive, atom) = polarity(algebra, literal);
    let is_call = |term| {
        algebra.rewritable_head(term).is_some() && algebra.is_defined_call(term)
            || algebra.is_opaque(term)
    };
    !positive
        && (algebra.op(atom) == Op::Equal || algebra.is_predicate(atom))
        && algebra.arguments(atom).iter().any(|&argument| algebra.contains(argument, is_call))
}

/// A case for each value of the variable that has the fewest, unless those are more than `most`.
pub(super) fn finite_cases(
    algebra: &mut Algebra,
    variables: &[TermId],
    most: usize,
) -> Result<Option<Cases>, Stop> {
    let mut finite = Vec::new();
    for &variable in variables {
        if let Cardinality::Finite(count) = algebra.cardinality(algebra.sort_of(variable))? {
            finite.extend(count.to_usize().filter(|&n| n <= most).map(|n| (n, variable)));
        }
    }
    let Some((count, variable)) = finite.into_iter().min() else { return Ok(None) };
    tracing::debug!(
        "finite sort: {count} values of {}",
        print::sorted_variables(algebra, &[variable])
    );
    let mut cases = Cases::new();
    for index in 0..count {
        let Some(value) = nth_value(algebra, variable, index)? else { return Ok(None) };
        cases.push(vec![Claim::equation(algebra, variable, value)]);
    }
    Ok(Some(cases))
}
