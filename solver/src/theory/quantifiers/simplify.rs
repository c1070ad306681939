//! Rewrites a quantifier without triggers into an equivalent formula that is easier to instantiate.
//!
//! Its body is read as a clause. The quantifiers among the literals join it, a variable that a denied
//! equation fixes is replaced, and the rest is split into parts that share no variable. Every
//! variable is renamed on the way in, so that no inner binder can capture one.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, OrderedSet, SortId, Stop, Substitution, TermId, deep};

use super::eliminate::eliminate;
use super::parts;
use super::solve::{mentions, solve};

/// Past these, the quantifier stays as it is.
const MOST_STEPS: u64 = 4_000_000;

#[derive(Default)]
struct Simplifier {
    /// Something other than a name has changed.
    has_gained: bool,
    done: FxHashMap<TermId, TermId>,
}

struct Clause {
    variables: Vec<TermId>,
    literals: OrderedSet<TermId>,
}

/// `quantifier` itself, if there is nothing to gain.
pub(super) fn simplified(algebra: &mut Algebra, quantifier: TermId) -> Result<TermId, Stop> {
    if has_advice(algebra, quantifier) {
        return Ok(quantifier);
    }
    let mut simplifier = Simplifier::default();
    let simpler = algebra
        .within_steps(MOST_STEPS, |algebra| simplifier.quantifier(algebra, quantifier, false))?;
    Ok(simpler.filter(|_| simplifier.has_gained).unwrap_or(quantifier))
}

fn has_advice(algebra: &Algebra, quantifier: TermId) -> bool {
    !algebra.quantifier(quantifier).2.is_empty()
}

/// The body on new variables, and those.
fn open(algebra: &mut Algebra, quantifier: TermId) -> Result<(TermId, Vec<TermId>), Stop> {
    let ((body, variables), before) = (parts(algebra, quantifier), algebra.term_count());
    let fresh = |variable| (variable, algebra.fresh_variable(algebra.sort_of(variable)));
    let renaming: Substitution = variables.into_iter().map(fresh).collect();
    let body = algebra.substitute(body, &renaming);
    algebra.budget.spend(2 * (algebra.term_count() - before) as u64)?;
    Ok((body, renaming.into_values().collect()))
}

/// The formulas of which `formula` is the junction `op`, perhaps by De Morgan's laws.
fn operands(algebra: &mut Algebra, op: Op, formula: TermId) -> Option<Vec<TermId>> {
    let dual = if op == Op::And { Op::Or } else { Op::And };
    match (algebra.op(formula), algebra.arguments(formula)) {
        (own, operands) if own == op => Some(operands.to_vec()),
        (Op::Not, &[inner]) if algebra.op(inner) == dual => {
            Some(algebra.copy_arguments(inner).into_iter().map(|part| algebra.not(part)).collect())
        }
        _ => None,
    }
}

impl Simplifier {
    /// An inner quantifier over numbers is also eliminated.
    fn quantifier(
        &mut self,
        algebra: &mut Algebra,
        quantifier: TermId,
        is_inner: bool,
    ) -> Result<TermId, Stop> {
        let (body, variables) = open(algebra, quantifier)?;
        let mut clause = Clause { variables, literals: OrderedSet::default() };
        self.add(algebra, &mut clause, body)?;
        while self.replace_a_variable(algebra, &mut clause)? {}
        let literals = clause.literals.iter().map(|&literal| self.inside(algebra, literal));
        clause.literals = literals.collect::<Result<_, _>>()?;
        let mut cases = Vec::new();
        for part in self.independent_parts(algebra, clause)? {
            cases.push(self.close(algebra, part, is_inner)?);
        }
        Ok(algebra.or(&cases))
    }

    fn add(
        &mut self,
        algebra: &mut Algebra,
        clause: &mut Clause,
        formula: TermId,
    ) -> Result<(), Stop> {
        let (mut pending, mut seen) = (vec![formula], OrderedSet::default());
        while let Some(formula) = pending.pop() {
            algebra.budget.tick()?;
            if !seen.insert(formula) || formula == TermId::FALSE {
                continue;
            }
            if let Some(disjuncts) = operands(algebra, Op::Or, formula) {
                pending.extend(disjuncts.into_iter().rev());
            } else if algebra.op(formula) == Op::Forall
                && !has_advice(algebra, formula)
                && clause.variables.iter().any(|&variable| mentions(algebra, formula, variable))
            {
                let (body, variables) = open(algebra, formula)?;
                clause.variables.extend(variables);
                pending.push(body);
                self.has_gained = true;
            } else {
                clause.literals.insert(formula);
            }
        }
        Ok(())
    }

    /// Plain definitions go first, since they keep the terms that make good triggers.
    fn replace_a_variable(
        &mut self,
        algebra: &mut Algebra,
        clause: &mut Clause,
    ) -> Result<bool, Stop> {
        let mut best = None;
        'search: for &literal in &clause.literals {
            let fact = algebra.not(literal);
            let sides = match (algebra.op(fact), algebra.arguments(fact)) {
                (Op::Equal, &[a, b]) => [a, b],
                (Op::Variable(_), _) => [fact, TermId::TRUE],
                _ if algebra.is_variable(literal) => [literal, TermId::FALSE],
                _ => continue,
            };
            for &variable in &clause.variables {
                algebra.budget.spend(8)?;
                let Some(solution) = solve(algebra, variable, sides) else { continue };
                let cost = u8::from(!sides.contains(&variable)) + u8::from(!solution.is_exact);
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, (literal, variable, solution)));
                }
                if cost == 0 {
                    break 'search;
                }
            }
        }
        let Some((_, (equation, variable, solution))) = best else { return Ok(false) };
        let mut rest = Vec::from_iter(std::mem::take(&mut clause.literals));
        rest.retain(|&literal| literal != equation || !solution.is_exact);
        clause.variables.retain(|&other| other != variable);
        let (rest, before) = (algebra.or(&rest), algebra.term_count());
        let rest = algebra.substitute(rest, &Substitution::from_iter([(variable, solution.term)]));
        algebra.budget.spend(2 * (algebra.term_count() - before) as u64)?;
        self.has_gained = true;
        self.add(algebra, clause, rest).map(|()| true)
    }

    /// Simplifies the quantifiers within a term.
    fn inside(&mut self, algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
        if algebra.is_ground(term)
            || algebra.op(term).is_binder()
                && (algebra.op(term) != Op::Forall || has_advice(algebra, term))
        {
            return Ok(term);
        }
        if let Some(&done) = self.done.get(&term) {
            return Ok(done);
        }
        algebra.budget.tick()?;
        let simpler = deep(|| {
            if algebra.op(term) == Op::Forall {
                return self.quantifier(algebra, term, true);
            }
            let mut arguments = algebra.copy_arguments(term);
            for argument in &mut arguments {
                *argument = self.inside(algebra, *argument)?;
            }
            Ok(algebra.with_arguments(term, &arguments))
        })?;
        self.done.insert(term, simpler);
        Ok(simpler)
    }

    /// No two of them share a variable, and each uses all that it has.
    fn independent_parts(
        &mut self,
        algebra: &mut Algebra,
        clause: Clause,
    ) -> Result<Vec<Clause>, Stop> {
        let mut parts: Vec<Clause> = Vec::new();
        for literal in clause.literals {
            algebra.budget.spend(4 + parts.len() as u64)?;
            let mut variables = algebra.variables(&[literal]);
            variables.retain(|variable| clause.variables.contains(variable));
            let mut joined = Clause { variables: Vec::new(), literals: OrderedSet::default() };
            for part in
                parts.extract_if(.., |part| part.variables.iter().any(|v| variables.contains(v)))
            {
                joined.variables.extend(part.variables);
                joined.literals.extend(part.literals);
            }
            variables.retain(|variable| !joined.variables.contains(variable));
            joined.variables.extend(variables);
            joined.literals.insert(literal);
            parts.push(joined);
        }
        let used: usize = parts.iter().map(|part| part.variables.len()).sum();
        self.has_gained |= parts.len() > 1 || used < clause.variables.len();
        Ok(parts)
    }

    fn close(
        &mut self,
        algebra: &mut Algebra,
        clause: Clause,
        is_inner: bool,
    ) -> Result<TermId, Stop> {
        let body = algebra.or(&Vec::from_iter(clause.literals));
        if clause.variables.is_empty() {
            return Ok(body);
        }
        if let Some(conjuncts) = operands(algebra, Op::And, body) {
            self.has_gained = true;
            let mut closed = Vec::new();
            for conjunct in conjuncts {
                closed.push(match algebra.forall(&clause.variables, &[], conjunct) {
                    ground if ground == conjunct => ground,
                    own => deep(|| self.quantifier(algebra, own, is_inner))?,
                });
            }
            return Ok(algebra.and(&closed));
        }
        let is_eliminable = |&variable: &TermId| {
            algebra.sort_of(variable).is_numeric() || algebra.sort_of(variable) == SortId::BOOL
        };
        if is_inner
            && clause.variables.iter().all(is_eliminable)
            && let Some(instances) = eliminate(algebra, &clause.variables, body)?
        {
            self.has_gained = true;
            return Ok(instances);
        }
        Ok(algebra.forall(&clause.variables, &[], body))
    }
}
