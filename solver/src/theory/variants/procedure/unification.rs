//! Step 1, unification: the solutions of one call, or of one equation between normal forms.

use varsmt_theories::{
    Algebra, Halt, OrderedSet, Search, SortId, Stop, Substitution, TermId, Unification, satisfied,
};

use super::constraint::{Claim, Kind, Node, Origin};
use super::simplify::has_rules;

/// Counting a claim's solutions stops at this many, or after this many steps.
const COUNT_LIMIT: usize = 24;
const COUNT_STEPS: u64 = 10_000;
const WEIGHT_OF_VARIABLE: usize = 2;

/// The claim holds when its terms unify with those of some row.
pub(super) struct Problem {
    terms: Vec<TermId>,
    rows: Vec<Vec<TermId>>,
    variables: OrderedSet<TermId>,
    irreducible: Vec<TermId>,
    /// Of the claim, and of the `Normal` claims that prune its solutions.
    pub(super) origin: Origin,
}

type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, Substitution, Vec<Claim>) -> Search;

impl Problem {
    /// `None` if the claim's symbol has no variants that unification could use.
    pub(super) fn new(
        algebra: &mut Algebra,
        node: &Node,
        index: usize,
    ) -> Result<Option<Self>, Stop> {
        let claim = &node.constraints[index].claim;
        let (terms, rows) = match claim.kind {
            Kind::Call(_) => match call_rows(algebra, claim)? {
                Some(rows) => (claim.terms.to_vec(), rows),
                None => return Ok(None),
            },
            _ => (vec![claim.terms[0]], vec![vec![claim.terms[1]]]),
        };
        let variables: OrderedSet<TermId> = algebra.variables(&claim.terms).into_iter().collect();
        let mut irreducible = claim.terms.to_vec();
        let mut origin = node.constraints[index].origin.clone();
        for other in node.constraints.iter().filter(|other| other.claim.kind == Kind::Normal) {
            if algebra.contains(other.claim.terms[0], |term| variables.contains(&term)) {
                irreducible.push(other.claim.terms[0]);
                origin.union_with(&other.origin);
            }
        }
        algebra.budget.spend(node.constraints.len() as u64)?;
        Ok(Some(Self { terms, rows, variables, irreducible, origin }))
    }

    /// Visits each solution as bindings, and the claims that come with them.
    pub(super) fn solve(&self, algebra: &mut Algebra, visit: Visit) -> Search {
        for row in &self.rows {
            let mut equations: Vec<_> =
                self.terms.iter().copied().zip(row.iter().copied()).collect();
            let postponed = is_impure(algebra, row[0]).then(|| equations.remove(0));
            let problem = Unification {
                equations: &equations,
                irreducible: &self.irreducible,
                constructed: &[],
            };
            algebra.unify(problem, &mut |algebra, unifier| {
                let mut bindings = unifier.clone();
                bindings.retain(|variable, _| self.variables.contains(variable));
                let images = bindings.values().filter(|&&image| has_rules(algebra, image));
                let mut claims: Vec<_> =
                    images.map(|&image| Claim::new(Kind::Normal, &[image])).collect();
                if let Some((result, term)) = postponed {
                    let sides = algebra.substitute_all(&[result, term], unifier);
                    claims.push(Claim::equation(algebra, sides[0], sides[1]));
                }
                visit(algebra, bindings, claims)
            })?;
        }
        Ok(())
    }

    /// The number of solutions and of the variables that they add, since those make later steps
    /// wider. If it is not small, something greater that grows with the terms.
    pub(super) fn breadth(&self, algebra: &mut Algebra) -> Result<usize, Stop> {
        let mut count = 0;
        let cut_short = algebra.within_steps(COUNT_STEPS, |algebra| {
            satisfied(self.solve(algebra, &mut |algebra, bindings, _| {
                let range = algebra.variables(&bindings.values().copied().collect::<Vec<_>>());
                let added = range.iter().filter(|&variable| !self.variables.contains(variable));
                count += 1 + WEIGHT_OF_VARIABLE * added.count().saturating_sub(bindings.len());
                if count < COUNT_LIMIT { Ok(()) } else { Err(Halt::Satisfied) }
            }))
        })?;
        let weight = |&term: &TermId| -> usize {
            let counts = algebra.multiplicities(term).iter();
            counts.map(|count| count.to_usize().unwrap_or(usize::MAX).min(1 << 16)).sum()
        };
        let size = self.variables.len() + self.terms.iter().map(weight).sum::<usize>();
        Ok(if cut_short == Some(false) { count } else { COUNT_LIMIT + size })
    }
}

fn is_impure(algebra: &Algebra, term: TermId) -> bool {
    algebra.contains(term, |subterm| algebra.is_opaque(subterm))
}

/// The constructor variants of a call's symbol, renamed. Of a predicate, only the true ones.
fn call_rows(algebra: &mut Algebra, claim: &Claim) -> Result<Option<Vec<Vec<TermId>>>, Stop> {
    let Kind::Call(symbol) = claim.kind else { return Ok(None) };
    let sorts: Vec<SortId> = claim.terms[1..].iter().map(|&term| algebra.sort_of(term)).collect();
    let variants = match algebra.call_variants(symbol, &sorts) {
        Err(Stop::Incomplete(_)) => return Ok(None),
        other => other?,
    };
    let mut rows = Vec::new();
    for row in variants.iter() {
        algebra.budget.spend(4)?;
        if row[1..].iter().any(|&argument| is_impure(algebra, argument)) {
            return Ok(None);
        }
        if !(algebra.head(row[0]) == Some(symbol) && algebra.is_predicate(row[0])) {
            rows.push(algebra.renamed(row));
        }
    }
    Ok(Some(rows))
}
