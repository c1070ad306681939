//! The steps that need no choice.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{
    Algebra, Halt, Op, Stop, Substitution, SymbolId, TermId, Unification, satisfied,
};

use super::constraint::{Claim, Kind, Node, Origin, as_equation, polarity};
use super::search::Solver;

/// What a claim comes down to.
enum Simpler {
    Same,
    False,
    All(Vec<Claim>),
    /// The claim stays, and the variable is replaced everywhere.
    Replace(TermId, TermId),
}

impl Solver {
    /// Simplifies to a fixpoint, or finds the origin of a contradiction.
    pub(super) fn simplify(
        &mut self,
        algebra: &mut Algebra,
        node: &mut Node,
    ) -> Result<Option<Origin>, Stop> {
        let mut index = 0;
        while let Some(constraint) = node.constraints.get_mut(index) {
            if std::mem::replace(&mut constraint.simplified, true) {
                index += 1;
                continue;
            }
            algebra.budget.spend(4)?;
            if !constraint.claim.is_about_normal_forms() {
                constraint.claim.terms[0] = algebra.evaluate(constraint.claim.terms[0])?;
            }
            match self.simpler(algebra, node, &node.constraints[index].claim)? {
                Simpler::Same => {}
                Simpler::False => return Ok(Some(node.constraints.swap_remove(index).origin)),
                Simpler::All(claims) => {
                    let origin = node.constraints.swap_remove(index).origin;
                    node.add(claims, &origin);
                }
                Simpler::Replace(variable, term) => {
                    algebra.budget.spend(node.constraints.len() as u64)?;
                    let origin = node.constraints[index].origin.clone();
                    self.bind(algebra, node, &Substitution::from_iter([(variable, term)]), &origin);
                    index = 0;
                }
            }
        }
        Ok(merge_repeats(algebra, node))
    }

    fn simpler(
        &mut self,
        algebra: &mut Algebra,
        node: &Node,
        claim: &Claim,
    ) -> Result<Simpler, Stop> {
        let first = claim.terms[0];
        Ok(match claim.kind {
            Kind::Formula | Kind::Passive if matches!(first, TermId::TRUE | TermId::FALSE) => {
                decided(first == TermId::TRUE)
            }
            Kind::Formula => match as_equation(algebra, first) {
                Some(sides) => self.simpler_equation(algebra, node, sides)?,
                None => simpler_literal(algebra, first),
            },
            Kind::Unify if first == claim.terms[1] => decided(true),
            Kind::Call(symbol) => simpler_call(algebra, symbol, &claim.terms)?,
            Kind::Normal if algebra.is_ground(first) => decided(algebra.is_normal(first)?),
            Kind::Normal if !has_rules(algebra, first) => decided(true),
            Kind::Normal if !can_be_normal(algebra, first)? => Simpler::False,
            Kind::Normal | Kind::Unify | Kind::Passive => Simpler::Same,
        })
    }

    fn simpler_equation(
        &mut self,
        algebra: &mut Algebra,
        node: &Node,
        (a, b): (TermId, TermId),
    ) -> Result<Simpler, Stop> {
        if has_fixed_head(algebra, a) && has_fixed_head(algebra, b) {
            if algebra.op(a) != algebra.op(b) {
                return Ok(Simpler::False);
            }
            if algebra.axioms_of(a).is_free() {
                let pairs = algebra.copy_arguments(a).into_iter().zip(algebra.copy_arguments(b));
                return Ok(Simpler::All(
                    pairs.map(|(a, b)| Claim::equation(algebra, a, b)).collect(),
                ));
            }
        }
        if [a, b].into_iter().any(|side| algebra.contains(side, |t| algebra.is_opaque(t))) {
            return Ok(Simpler::Same);
        }
        let free = node.free_variables(algebra, &[a, b]);
        for (variable, term) in [(a.max(b), a.min(b)), (a.min(b), a.max(b))] {
            if free.contains(&variable)
                && algebra.fits(term, variable)
                && !algebra.occurs(variable, term)
            {
                return Ok(Simpler::Replace(variable, term));
            }
        }
        let solution = self.groups.eliminate(algebra, (a, b), &free)?.filter(|step| step.solves);
        Ok(solution.map_or(Simpler::Same, |step| Simpler::Replace(step.variable, step.term)))
    }
}

fn decided(truth: bool) -> Simpler {
    if truth { Simpler::All(Vec::new()) } else { Simpler::False }
}

/// Unification rules out a term only if each of its instances is reducible.
fn can_be_normal(algebra: &mut Algebra, term: TermId) -> Result<bool, Stop> {
    let problem = Unification { equations: &[], irreducible: &[term], constructed: &[] };
    satisfied(algebra.unify(problem, &mut |_, _| Err(Halt::Satisfied)))
}

/// Some subterm with variables has a symbol with rules at its top.
pub(super) fn has_rules(algebra: &Algebra, term: TermId) -> bool {
    algebra.contains(term, |t| !algebra.is_ground(t) && algebra.rewritable_head(t).is_some())
}

/// The value of every instance has the same constructor at its top, on the same arguments.
fn has_fixed_head(algebra: &Algebra, term: TermId) -> bool {
    algebra.head(term).is_some_and(|head| !algebra.has_rules(head))
        && algebra.is_construction(term)
        && !algebra.axioms_of(term).has_identity()
        && !algebra.axioms_of(term).sequential
}

/// Decides testers and disequalities that the heads decide.
fn simpler_literal(algebra: &Algebra, literal: TermId) -> Simpler {
    let (positive, atom) = polarity(algebra, literal);
    let arguments = algebra.arguments(atom);
    if !arguments.iter().all(|&argument| has_fixed_head(algebra, argument)) {
        return Simpler::Same;
    }
    match (algebra.op(atom), arguments) {
        (Op::Is(constructor), &[a]) => decided(positive == (algebra.head(a) == Some(constructor))),
        (Op::Equal, &[a, b]) if algebra.op(a) != algebra.op(b) => decided(!positive),
        _ => Simpler::Same,
    }
}

/// A call needs no variants once rewriting gives a term that must be in normal form.
fn simpler_call(
    algebra: &mut Algebra,
    symbol: SymbolId,
    terms: &[TermId],
) -> Result<Simpler, Stop> {
    let call = algebra.apply(symbol, &terms[1..]);
    let result = algebra.evaluate(call)?;
    let is_settled = terms[1..].iter().any(|&argument| algebra.occurs(result, argument))
        || !has_rules(algebra, result) && !algebra.contains(result, |t| algebra.is_opaque(t));
    let unify = Claim::new(Kind::Unify, &[terms[0], result]);
    Ok(if is_settled { Simpler::All(vec![unify]) } else { Simpler::Same })
}

/// Drops repeated claims, unifies the results of equal calls, and finds a literal beside its negation.
fn merge_repeats(algebra: &Algebra, node: &mut Node) -> Option<Origin> {
    let mut seen = FxHashSet::default();
    node.constraints.retain(|constraint| seen.insert(constraint.claim.clone()));
    let mut first_with = FxHashMap::default();
    for index in 0..node.constraints.len() {
        let Claim { kind, terms } = &node.constraints[index].claim;
        let key = match kind {
            Kind::Formula => Claim::formula(polarity(algebra, terms[0]).1),
            Kind::Call(_) => Claim::new(*kind, &terms[1..]),
            _ => continue,
        };
        let first = *first_with.entry(key).or_insert(index);
        if let Ok([earlier, later]) = node.constraints.get_disjoint_mut([first, index]) {
            later.origin.union_with(&earlier.origin);
            if later.claim.kind == Kind::Formula {
                return Some(later.origin.clone());
            }
            later.claim = Claim::new(Kind::Unify, &[earlier.claim.terms[0], later.claim.terms[0]]);
            later.breadth = None;
        }
    }
    None
}
