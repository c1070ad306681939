//! Hands the literals about the general sorts to the paper's procedure.
//!
//! Terms that the procedure does not interpret become variables. A *foreign* one, of a sort that
//! another solver takes, is given its value from the candidate. The general rules see only whether
//! foreign values are equal, so a conflict needs no more than that.

use rustc_hash::FxHashMap;
use varsmt_theories::{Op, OrderedMap, SortId, Stop, Substitution, SymbolKind, TermId, deep};

use super::Candidate;
use crate::engine::rules as rule;
use crate::evaluate::default_value;
use crate::theory::variants::procedure::{Verdict, decide};

#[derive(Clone, Copy)]
enum Origin {
    Literal(TermId),
    /// The e-graph has these two in one class.
    Congruence(TermId, TermId),
}

#[derive(Default)]
pub(super) struct Problem {
    literals: Vec<(TermId, Origin)>,
    /// Core terms in the procedure's language.
    purified: FxHashMap<TermId, TermId>,
    /// From variables to the foreign terms that they stand for.
    foreign: OrderedMap<TermId, TermId>,
}

impl Problem {
    pub(super) fn foreign_terms(&self) -> Vec<TermId> {
        self.foreign.values().copied().collect()
    }
}

impl Candidate<'_> {
    fn is_general(&self, term: TermId) -> bool {
        self.encoder.lowering.plan.is_general(self.algebra, self.algebra.sort_of(term))
    }

    pub(super) fn general_problem(&mut self) -> Result<Problem, Stop> {
        let mut problem = Problem::default();
        if !self.encoder.lowering.plan.has_general() && !self.encoder.lowering.reference {
            return Ok(problem);
        }
        // Links each term to one that an asserted equation makes equal to it.
        let mut links: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut link = |a: TermId, b: TermId| {
            let [a, b] = [a, b]
                .map(|term| std::iter::successors(Some(term), |t| links.get(t).copied()).last());
            a.zip(b)
                .filter(|(a, b)| a != b)
                .is_some_and(|(a, b)| links.insert(a.max(b), a.min(b)).is_none())
        };
        for &term in self.relevancy.terms() {
            let is_atom = match self.algebra.op(term) {
                Op::Equal | Op::Is(_) | Op::IsSort(_) => {
                    self.is_general(self.algebra.arguments(term)[0])
                }
                _ => self.algebra.is_predicate(term),
            };
            if !is_atom || self.encoder.literal_of(term).is_none() {
                continue;
            }
            let holds = self.encoder.holds(term);
            if let (Op::Equal, true, &[a, b]) =
                (self.algebra.op(term), holds, self.algebra.arguments(term))
            {
                link(a, b);
            }
            let atom = self.purify_arguments(&mut problem, term);
            let [formula, literal] =
                [atom, term].map(|a| if holds { a } else { self.algebra.not(a) });
            problem.literals.push((formula, Origin::Literal(literal)));
        }
        for class in 0..self.classes.all.len() {
            let members = self.members(class);
            if self.is_general(members[0]) {
                let first = self.purify(&mut problem, members[0]);
                for &member in members[1..].iter().filter(|&&member| link(members[0], member)) {
                    let other = self.purify(&mut problem, member);
                    problem.literals.push((
                        self.algebra.equal(first, other),
                        Origin::Congruence(members[0], member),
                    ));
                }
            }
        }
        Ok(problem)
    }

    fn purify_arguments(&mut self, problem: &mut Problem, term: TermId) -> TermId {
        let mut arguments = self.algebra.copy_arguments(term);
        for argument in &mut arguments {
            *argument = deep(|| self.purify(problem, *argument));
        }
        self.algebra.with_arguments(term, &arguments)
    }

    fn purify(&mut self, problem: &mut Problem, term: TermId) -> TermId {
        if let Some(&pure) = problem.purified.get(&term) {
            return pure;
        }
        let declared =
            self.algebra.head(term).map(|head| self.algebra.signature.symbol(head).clone());
        let pure = match declared {
            Some(declared) if declared.kind == SymbolKind::Operator && self.is_general(term) => {
                self.purify_arguments(problem, term)
            }
            _ if matches!(self.algebra.op(term), Op::True | Op::False | Op::Integer) => term,
            _ => {
                let name = declared
                    .filter(|declared| declared.arity() == 0)
                    .map(|declared| declared.name.clone());
                let variable = self.encoder.variable_for(self.algebra, term, name.as_deref());
                if !self.is_general(term) {
                    problem.foreign.insert(variable, term);
                }
                variable
            }
        };
        problem.purified.insert(term, pure);
        pure
    }

    /// Gives the general classes their values, or queues a conflict.
    pub(super) fn solve_general(&mut self, problem: &Problem) -> Result<(), Stop> {
        if problem.purified.is_empty() || self.encoder.queued() > 0 {
            return Ok(());
        }
        let mut values: Substitution =
            problem.foreign.iter().map(|(&v, &term)| (v, self.value(term))).collect();
        let literals: Vec<TermId> =
            problem.literals.iter().map(|&(l, _)| self.algebra.substitute(l, &values)).collect();
        match decide(self.algebra, &literals)? {
            Verdict::Unsat(core) => return self.learn_conflict(problem, &core),
            Verdict::Sat(solution) => values.extend(solution),
        }
        for class in 0..self.classes.all.len() {
            let first = self.classes.all[class].members[0];
            if let Some(&pure) = problem.purified.get(&first).filter(|_| self.is_general(first)) {
                for variable in self.algebra.variables(&[pure]) {
                    if !values.contains_key(&variable) {
                        values.insert(
                            variable,
                            default_value(self.algebra, self.algebra.sort_of(variable))?,
                        );
                    }
                }
                let ground = self.algebra.substitute(pure, &values);
                self.classes.all[class].value = Some(self.algebra.normalize(ground)?);
            }
        }
        Ok(())
    }

    fn learn_conflict(&mut self, problem: &Problem, core: &[usize]) -> Result<(), Stop> {
        let mut premises = Vec::new();
        for &position in core {
            match problem.literals[position].1 {
                Origin::Literal(literal) => premises.push(literal),
                Origin::Congruence(a, b) => {
                    self.encoder.explain_equal(self.algebra, [a, b], &mut premises);
                }
            }
        }
        let literals: Vec<TermId> =
            core.iter().map(|&position| problem.literals[position].0).collect();
        let conditions = self.foreign_conditions(problem, literals)?;
        let all = self.algebra.and(&conditions);
        let conclusion = self.algebra.not(all);
        // The new atoms must matter, or the next candidate could ignore them.
        let owner = self.relevancy.terms()[0];
        for condition in conditions {
            self.encoder.mention(owner, condition);
        }
        self.encoder.implication(self.algebra, rule::CONFLICT, &premises, conclusion);
        Ok(())
    }

    /// What holds of the foreign terms in `literals`, and makes them contradictory.
    fn foreign_conditions(
        &mut self,
        problem: &Problem,
        mut literals: Vec<TermId>,
    ) -> Result<Vec<TermId>, Stop> {
        let mut sides: Vec<(TermId, TermId, TermId)> = Vec::new();
        self.algebra.walk(&literals, |part| {
            sides.extend(problem.foreign.get(&part).map(|&term| (part, term, self.value(term))));
            sides.extend((self.algebra.op(part) == Op::Integer).then_some((part, part, part)));
            true
        });
        if sides.iter().all(|&(pure, term, _)| pure == term) {
            return Ok(Vec::new());
        }
        sides.extend([TermId::TRUE, TermId::FALSE].map(|truth| (truth, truth, truth)));
        let given = literals.len();
        let mut conditions = Vec::new();
        for (position, &(a, left, left_value)) in sides.iter().enumerate() {
            for &(b, right, right_value) in &sides[..position] {
                let component = |term| self.algebra.signature.component(self.algebra.sort_of(term));
                if component(a) == component(b) && (a != left || b != right) {
                    let equations = [
                        self.algebra.make(Op::Equal, SortId::BOOL, &[a.min(b), a.max(b)]),
                        self.encoder.lowering.equate(self.algebra, left, right)?,
                    ];
                    let [pure, core] = equations
                        .map(|e| if left_value == right_value { e } else { self.algebra.not(e) });
                    literals.push(pure);
                    conditions.push(core);
                }
            }
        }
        if let Verdict::Unsat(core) = decide(self.algebra, &literals)? {
            return Ok(core
                .into_iter()
                .filter_map(|position| Some(conditions[position.checked_sub(given)?]))
                .collect());
        }
        self.encoder.guesses += 1;
        let pairs: Vec<(TermId, TermId)> =
            sides.iter().map(|&(_, term, value)| (term, value)).collect();
        self.have_values(&pairs)?
            .ok_or_else(|| Stop::Incomplete("a user theory depends on abstract values".into()))
    }
}
