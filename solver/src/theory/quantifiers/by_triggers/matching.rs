//! E-matching: finds the relevant terms that a trigger matches, modulo the candidate's equalities
//! and the axioms of the symbols.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use varsmt_theories::{BvOp, Op, Stop, Substitution, TermId, deep};

use super::index::{Index, operator};
use super::triggers::{Trigger, is_matchable};
use crate::search::Candidate;
use crate::theory::arithmetic::numeric_value;
use crate::theory::quantifiers::Instance;
use crate::theory::quantifiers::solve::solve;

/// The most partial matches that one trigger may try in one round.
const MOST_STEPS: usize = 100_000;
/// The most ways to share out the summands of one sum.
const MOST_DIVISIONS: usize = 32;

/// A pattern, and the term that it must equal, or `None` for any.
type Goal = (TermId, Option<TermId>);

struct Matcher<'a, 'b> {
    index: &'a Index,
    c: &'a mut Candidate<'b>,
    quantifier: TermId,
    weight: u32,
    goals: Vec<Goal>,
    /// Sums, which wait until the other goals have bound their variables.
    sums: Vec<(TermId, TermId)>,
    bindings: SmallVec<[(TermId, TermId); 8]>,
    /// The youngest term that a whole pattern has matched.
    owner: TermId,
    steps: usize,
    among: Option<&'a FxHashSet<TermId>>,
    found: &'a mut Vec<Instance>,
}

/// Adds the matches of whole patterns to the terms `among`, or else to any.
pub(super) fn find(
    c: &mut Candidate,
    index: &Index,
    (quantifier, trigger): (TermId, &Trigger),
    among: Option<&FxHashSet<TermId>>,
    found: &mut Vec<Instance>,
) -> Result<(), Stop> {
    let goals = trigger.patterns.iter().rev().map(|&pattern| (pattern, None)).collect();
    let (generation, weight, owner) = (c.generation(quantifier), trigger.weight, TermId::TRUE);
    let (sums, bindings, steps) = Default::default();
    let mut matcher =
        Matcher { index, c, quantifier, weight, goals, sums, bindings, owner, steps, among, found };
    matcher.pursue(generation)?;
    let steps = matcher.steps as u64;
    c.budget.spend(steps / 5)
}

impl Matcher<'_, '_> {
    /// Leaves the goals and bindings as it found them.
    fn pursue(&mut self, generation: u32) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Ok(());
        }
        if let Some(goal) = self.goals.pop() {
            let result = deep(|| self.step(goal, generation));
            self.goals.push(goal);
            return result;
        }
        let Some(sum) = self.sums.pop() else {
            self.record(generation);
            return Ok(());
        };
        let result = self.solve_sum(sum, generation);
        self.sums.push(sum);
        result
    }

    fn bound(&self, variable: TermId) -> Option<TermId> {
        self.bindings.iter().find(|(own, _)| *own == variable).map(|(_, term)| *term)
    }

    fn record(&mut self, generation: u32) {
        let (quantifier, owner) = (self.quantifier, self.owner);
        let terms = self.c.quantifier(quantifier).1.iter().map(|&variable| self.bound(variable));
        if let Some(terms) = terms.collect::<Option<crate::evaluate::Tuple>>() {
            let generation = generation.saturating_add(self.weight);
            self.found.push(Instance { quantifier, terms, generation, owner });
        }
    }

    fn step(&mut self, (pattern, subject): Goal, generation: u32) -> Result<(), Stop> {
        let Some(subject) = subject else { return self.choose(pattern, generation) };
        // One operator serves arrays of all sorts, and words of all widths.
        let component = |term| self.c.signature.component(self.c.sort_of(term));
        if component(pattern) != component(subject) {
            return Ok(());
        }
        if self.c.is_variable(pattern) {
            return self.bind(pattern, subject, generation);
        }
        if self.c.is_ground(pattern) {
            let core = self.c.lower(pattern)?;
            return if self.agree(core, subject) { self.pursue(generation) } else { Ok(()) };
        }
        if self.c.op(pattern).is_sum() {
            self.sums.push((pattern, subject));
            let result = self.pursue(generation);
            self.sums.pop();
            return result;
        }
        if !is_matchable(self.c, pattern) {
            // Any instance is sound, so what cannot be matched is taken to fit.
            return self.pursue(generation);
        }
        let own = self.index.applications(self.c, pattern).zip(self.c.find_class(subject));
        let terms = own.map_or(&[][..], |(own, class)| own.with(self.c, None, class));
        // A summand need have no class, and is a sum too, with the identity.
        let is_alike = self.c.axioms_of(pattern).flattens()
            || operator(self.c, pattern) == operator(self.c, subject);
        let alone = (terms.is_empty() && is_alike).then_some(subject);
        terms
            .iter()
            .copied()
            .chain(alone)
            .try_for_each(|term| self.descend(pattern, term, generation))
    }

    /// A whole pattern. An argument that is bound already narrows the choice.
    fn choose(&mut self, pattern: TermId, generation: u32) -> Result<(), Stop> {
        let Some(applications) = self.index.applications(self.c, pattern) else { return Ok(()) };
        let mut terms = &applications.all[..];
        for (position, &argument) in self.c.arguments(pattern).iter().enumerate() {
            if !is_unordered(self.c, pattern)
                && let Some(term) =
                    self.bound(argument).filter(|&t| !self.c.sort_of(t).is_numeric())
                && let Some(class) = self.c.find_class(term)
            {
                let fewer = applications.with(self.c, Some(position), class);
                terms = std::cmp::min_by_key(terms, fewer, |terms| terms.len());
            }
        }
        let (outer, among) = (self.owner, self.among);
        for &term in terms.iter().filter(|term| among.is_none_or(|among| among.contains(term))) {
            self.owner = term.max(outer);
            self.descend(pattern, term, generation)?;
        }
        self.owner = outer;
        Ok(())
    }

    fn descend(&mut self, pattern: TermId, term: TermId, generation: u32) -> Result<(), Stop> {
        let (generation, depth) = (generation.max(self.c.generation(term)), self.goals.len());
        if self.c.axioms_of(pattern).flattens() {
            return self.divide(pattern, term, generation);
        }
        for is_crossed in
            [false, true].into_iter().take(1 + usize::from(is_unordered(self.c, pattern)))
        {
            let (patterns, subjects) = (self.c.arguments(pattern), self.c.arguments(term));
            let subject = |at: usize| Some(subjects[if is_crossed { 1 - at } else { at }]);
            self.goals.extend((0..patterns.len()).rev().map(|at| (patterns[at], subject(at))));
            self.pursue(generation)?;
            self.goals.truncate(depth);
        }
        Ok(())
    }

    /// Modulo associativity: shares out the summands of `term` among those of `pattern`.
    fn divide(&mut self, pattern: TermId, term: TermId, generation: u32) -> Result<(), Stop> {
        let (patterns, sort) = (self.c.copy_arguments(pattern), self.c.sort_of(pattern));
        let holes: Vec<_> = (0..patterns.len()).map(|at| self.c.placeholder(at, sort)).collect();
        let (outline, mut divisions) = (self.c.with_arguments(pattern, &holes), Vec::new());
        self.c.each_matcher(&[(outline, term)], &mut |_, matcher| {
            divisions.push(
                holes.iter().map(|hole| matcher.get(hole).copied()).collect::<Option<Vec<_>>>(),
            );
            if divisions.len() < MOST_DIVISIONS {
                Ok(())
            } else {
                Err(varsmt_theories::Halt::Satisfied)
            }
        })?;
        let depth = self.goals.len();
        for shares in divisions.into_iter().flatten() {
            self.goals.extend(patterns.iter().copied().zip(shares.into_iter().map(Some)));
            self.pursue(generation)?;
            self.goals.truncate(depth);
        }
        Ok(())
    }

    /// With one variable left, it is solved for. With none, the values must agree, if they are known.
    fn solve_sum(
        &mut self,
        (pattern, subject): (TermId, TermId),
        generation: u32,
    ) -> Result<(), Stop> {
        self.steps += 20;
        let sum =
            self.c.substitute(pattern, &self.bindings.iter().copied().collect::<Substitution>());
        match self.c.variables(&[sum])[..] {
            [] if numeric_value(self.c, sum).is_some() && !self.agree(sum, subject) => Ok(()),
            [variable] => {
                match solve(self.c, variable, [sum, subject]).filter(|own| own.is_exact) {
                    Some(solution) => {
                        self.c.note_lowered(subject);
                        self.bindings.iter().for_each(|&(_, term)| self.c.note_lowered(term));
                        let term = self.c.lower(solution.term)?;
                        self.bind(variable, term, generation)
                    }
                    None => Ok(()),
                }
            }
            _ => self.pursue(generation),
        }
    }

    fn bind(&mut self, variable: TermId, term: TermId, generation: u32) -> Result<(), Stop> {
        if let Some(bound) = self.bound(variable) {
            return if self.agree(bound, term) { self.pursue(generation) } else { Ok(()) };
        }
        self.bindings.push((variable, term));
        let result = self.pursue(generation);
        self.bindings.pop();
        result
    }

    /// They are in one class, or are numbers that the candidate gives one value.
    fn agree(&self, a: TermId, b: TermId) -> bool {
        let c = &*self.c;
        a == b
            || c.find_class(a).is_some_and(|class| c.find_class(b) == Some(class))
            || c.sort_of(a).is_numeric()
                && crate::theory::arithmetic::compare_values(c, a, b)
                    .is_some_and(|order| order.is_eq())
    }
}

fn is_unordered(c: &Candidate, pattern: TermId) -> bool {
    let axioms = c.axioms_of(pattern);
    matches!(
        c.op(pattern),
        Op::Product | Op::Bv(BvOp::And | BvOp::Or | BvOp::Xor | BvOp::Add | BvOp::Multiply)
    ) || axioms.commutative
        || axioms.flattens()
}
