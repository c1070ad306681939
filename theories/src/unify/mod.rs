//! Order-sorted unification modulo the axioms. It is complete, or ends in an error that says otherwise.
//!
//! Each theory turns a goal into a `Step`. Forced steps come first, then the goal with the fewest
//! cases, and unifiers go to a visitor one at a time. Terms that must stay irreducible prune the
//! search as it goes, as in the asymmetric unification of Erbatur and others.

mod associative;
mod bindings;
mod free;
mod identity;
mod sorts;
mod variable;
mod word;

use smallvec::{SmallVec, smallvec};

use crate::general::MostGeneral;
use crate::{Algebra, Search, SortId, Stop, Substitution, TermId, deep, satisfied};
use associative::SumEquation;
use bindings::Bindings;

/// What a unifier must do.
#[derive(Clone, Copy, Default)]
pub struct Unification<'a> {
    pub equations: &'a [(TermId, TermId)],
    /// These must be in normal form under it.
    pub irreducible: &'a [TermId],
    /// These must have no defined function under it.
    pub constructed: &'a [TermId],
}

/// Gets an idempotent unifier, which binds only variables of the equations and constraints.
type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, &Substitution) -> Search;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Equal(TermId, TermId),
    /// The term's least sort is at most this one.
    Within(TermId, SortId),
    /// A variable and a term that can be equal only after other goals have changed one of them.
    Retry(TermId, TermId),
    Constructed(TermId),
}

/// A conjunction.
type Case = SmallVec<[Goal; 4]>;
/// A disjunction.
type Cases = SmallVec<[Case; 2]>;

enum Step {
    Cases(Cases),
    Bind(TermId, TermId),
    Sum(SumEquation),
    /// Cases that may lead to ever more of their kind.
    Split(Cases),
    /// A goal that no theory here can solve.
    Stuck,
    /// The cases, if they are still the same when no other kind of goal is left.
    Last(Cases),
}

impl Step {
    fn solved() -> Self {
        Self::only([])
    }

    fn clash() -> Self {
        Self::Cases(Cases::new())
    }

    fn only(goals: impl IntoIterator<Item = Goal>) -> Self {
        Self::Cases(smallvec![goals.into_iter().collect()])
    }

    fn cost(&self) -> usize {
        match self {
            Self::Bind(..) => 0,
            Self::Cases(cases) => cases.len(),
            Self::Sum(equation) => equation.cost(),
            Self::Split(_) => usize::MAX - 3,
            Self::Stuck => usize::MAX - 2,
            Self::Last(cases) => usize::MAX - usize::from(!cases.is_empty()),
        }
    }
}

struct Unifier<'a> {
    variables: Vec<TermId>,
    irreducible: &'a [TermId],
    bindings: Bindings,
    splits: word::Allowance<'a>,
    visit: Visit<'a>,
}

impl Algebra {
    /// Visits a complete set of unifiers modulo the axioms, which need not be minimal.
    pub fn unify(&mut self, problem: Unification, visit: Visit) -> Search {
        self.refresh_memos();
        let sides = problem.equations.iter().flat_map(|&(a, b)| [a, b]);
        let others = problem.constructed.iter().chain(problem.irreducible).copied();
        let variables = self.variables(&sides.chain(others).collect::<Vec<_>>());
        let equations = problem.equations.iter().rev().map(|&(a, b)| Goal::Equal(a, b));
        let goals = problem.constructed.iter().map(|&t| Goal::Constructed(t)).chain(equations);
        let irreducible = problem.irreducible;
        let splits = word::Allowance::new(problem.equations);
        let mut unifier =
            Unifier { variables, irreducible, bindings: Bindings::default(), splits, visit };
        unifier.solve(self, goals.collect())?;
        Ok(unifier.splits.outcome()?)
    }

    /// The most general unifiers modulo the axioms. Each binds every variable, over fresh ones.
    pub fn unifiers(&mut self, equations: &[(TermId, TermId)]) -> Result<Vec<Substitution>, Stop> {
        let variables = self.equation_variables(equations);
        let mut found = MostGeneral::default();
        let problem = Unification { equations, ..Unification::default() };
        self.collect_instances(problem, &variables, &mut found)?;
        Ok(found
            .into_tuples()
            .iter()
            .map(|images| self.fresh_bindings(&variables, images))
            .collect())
    }

    /// Adds the instance of `tuple` under each unifier.
    pub(crate) fn collect_instances(
        &mut self,
        problem: Unification,
        tuple: &[TermId],
        found: &mut MostGeneral,
    ) -> Result<(), Stop> {
        let search = self.unify(problem, &mut |algebra, unifier| {
            let instance = algebra.substitute_all(tuple, unifier);
            found.insert(algebra, instance)?;
            Ok(())
        });
        satisfied(search).map(drop)
    }

    pub(crate) fn equation_variables(&self, equations: &[(TermId, TermId)]) -> Vec<TermId> {
        self.variables(&equations.iter().flat_map(|&(a, b)| [a, b]).collect::<Vec<_>>())
    }
}

impl Unifier<'_> {
    fn solve(&mut self, algebra: &mut Algebra, goals: Vec<Goal>) -> Search {
        let bound = self.bindings.len();
        deep(|| self.advance(algebra, goals))?;
        self.bindings.truncate(bound);
        Ok(())
    }

    fn advance(&mut self, algebra: &mut Algebra, goals: Vec<Goal>) -> Search {
        let Some(mut waiting) = self.take_forced_steps(algebra, goals)? else { return Ok(()) };
        let irreducible: Vec<TermId> =
            self.irreducible.iter().map(|&term| self.bindings.resolve(algebra, term)).collect();
        let cheapest = (0..waiting.len()).min_by_key(|&index| waiting[index].1.cost());
        let step = match (identity::escapes(algebra, &irreducible)?, cheapest) {
            (Some(cases), _) => Step::Cases(cases),
            (None, Some(index)) => waiting.swap_remove(index).1,
            (None, None) => return self.report(algebra),
        };
        let is_split = matches!(step, Step::Split(_) | Step::Stuck);
        if is_split && !self.splits.enter(algebra, matches!(step, Step::Stuck)) {
            return Ok(());
        }
        let mut branch = |algebra: &mut Algebra, case: &[Goal]| {
            let others = waiting.iter().map(|(goal, _)| goal);
            self.solve(algebra, others.chain(case).copied().collect())
        };
        match step {
            Step::Cases(cases) | Step::Last(cases) | Step::Split(cases) => {
                cases.iter().try_for_each(|case| branch(algebra, case))?
            }
            Step::Sum(equation) => equation.solve(algebra, &irreducible, &mut branch)?,
            Step::Bind(..) | Step::Stuck => unreachable!("neither leads to a branch"),
        }
        if is_split {
            self.splits.leave();
        }
        Ok(())
    }

    /// The goals that need a choice, with their steps, or `None` after a clash.
    fn take_forced_steps(
        &mut self,
        algebra: &mut Algebra,
        mut goals: Vec<Goal>,
    ) -> Result<Option<Vec<(Goal, Step)>>, Stop> {
        let mut waiting = Vec::new();
        let mut stale = false;
        while let Some(goal) = goals.pop() {
            algebra.budget.spend(4)?;
            match self.step(algebra, goal) {
                Step::Bind(variable, term) => {
                    self.bindings.bind(variable, term);
                    stale = !waiting.is_empty();
                }
                Step::Cases(cases) if cases.is_empty() => return Ok(None),
                Step::Cases(cases) if cases.len() == 1 => goals.extend(cases[0].iter().rev()),
                step => waiting.push((goal, step)),
            }
            if goals.is_empty() && std::mem::take(&mut stale) {
                goals.extend(waiting.drain(..).map(|(goal, _)| goal));
            }
        }
        Ok(Some(waiting))
    }

    fn step(&mut self, algebra: &mut Algebra, goal: Goal) -> Step {
        let mut resolve = |term| self.bindings.resolve(algebra, term);
        let mut step = match goal {
            Goal::Equal(a, b) => {
                let (a, b) = (resolve(a), resolve(b));
                equation_step(algebra, a, b)
            }
            Goal::Retry(a, b) => match (resolve(a), resolve(b)) {
                same if same == (a, b) => Step::Last(Cases::new()),
                (a, b) => variable::retry(algebra, a, b),
            },
            Goal::Within(term, sort) => {
                let term = resolve(term);
                sorts::within(algebra, term, sort)
            }
            Goal::Constructed(term) => {
                let term = resolve(term);
                sorts::constructed(algebra, term)
            }
        };
        if let Step::Cases(cases) = &mut step
            && cases.len() > 1
        {
            cases.retain(|case| !case.iter().any(|&goal| is_hopeless(algebra, goal)));
        }
        step
    }

    fn report(&mut self, algebra: &mut Algebra) -> Search {
        let images = self.variables.iter().map(|&v| (v, self.bindings.resolve(algebra, v)));
        let unifier = images.filter(|(variable, image)| variable != image).collect();
        (self.visit)(algebra, &unifier)
    }
}

/// Hands the equation to the theory of its heads.
fn equation_step(algebra: &mut Algebra, a: TermId, b: TermId) -> Step {
    if a == b {
        return Step::solved();
    }
    if free::clash(algebra, a, b) {
        return Step::clash();
    }
    if let Some(step) = word::step(algebra, a, b).or_else(|| associative::step(algebra, a, b)) {
        return step;
    }
    match (algebra.is_variable(a), algebra.is_variable(b)) {
        (true, _) => variable::step(algebra, a, b),
        (_, true) => variable::step(algebra, b, a),
        _ => {
            let mut cases = free::decompositions(algebra, a, b);
            cases.extend(identity::collapses(algebra, a, b));
            cases.extend(identity::collapses(algebra, b, a));
            Step::Cases(cases)
        }
    }
}

fn is_hopeless(algebra: &Algebra, goal: Goal) -> bool {
    match goal {
        Goal::Equal(a, b) => free::clash(algebra, a, b),
        Goal::Within(term, sort) => {
            algebra.is_ground(term) && !algebra.signature.is_subsort(algebra.sort_of(term), sort)
        }
        Goal::Retry(..) | Goal::Constructed(_) => false,
    }
}
