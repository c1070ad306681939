//! Depth-first search that takes the narrowest choice first, with conflict-directed backjumping.

use varsmt_smtlib_frontend::print;
use varsmt_theories::{Algebra, Halt, Search, Stop, Substitution, TermId, deep, satisfied};

use super::cases::{Cases, cases};
use super::compactness::{Guess, nth_value};
use super::constraint::{Claim, Constraint, Kind, Node, Origin, polarity};
use super::finite_sorts::finite_cases;
use super::group::Groups;
use super::unification::Problem;
use crate::limits::{MOST_SPLITS, STEPS_FOR_MORE_SPLITS};

pub(super) enum Outcome {
    Model(Substitution),
    Conflict(Origin),
    /// Some branch ended with neither.
    Open,
}

/// Solves one connected group of literals.
pub(super) struct Solver {
    literals: Vec<TermId>,
    pub(super) groups: Groups,
    /// The bindings on the way to the present node, oldest first.
    trail: Vec<(TermId, TermId)>,
    /// How often a branch may split a variable by constructors.
    pub(super) most_splits: usize,
    /// A variable with few values may be split before the steps that would be wider.
    lists_values: bool,
    /// From this many terms on, those of a branch are freed when it ends.
    crowded: usize,
}

/// What the children of one choice have given so far.
struct Choice {
    /// The bit that stands for the choice in an origin.
    bit: usize,
    /// Of what every child assumes, the choice included.
    origin: Origin,
    outcome: Outcome,
}

const ROOM_FOR_TERMS: usize = 1 << 19;
/// The steps of a turn at searching, for each step of one at guessing.
const SEARCH_SHARE: u64 = 4;

impl Solver {
    pub(super) fn new(algebra: &Algebra, literals: Vec<TermId>) -> Self {
        let crowded = algebra.term_count() + ROOM_FOR_TERMS;
        Self {
            literals,
            groups: Groups::NONE,
            trail: Vec::new(),
            most_splits: MOST_SPLITS[0],
            lists_values: false,
            crowded,
        }
    }

    pub(super) fn search(&mut self, algebra: &mut Algebra) -> Result<Outcome, Stop> {
        tracing::debug!(
            "deciding {}",
            print::list(self.literals.iter().map(|&l| print::term(algebra, l)))
        );
        let root = self.root(algebra)?;
        self.explore(algebra, root)
    }

    /// For a group that a short search did not settle: small values get `steps`, and then the search
    /// gets more. `None` if they ran out.
    pub(super) fn persist(
        &mut self,
        algebra: &mut Algebra,
        steps: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let guessed = algebra.within_steps(steps, |algebra| self.guess(algebra, steps))?;
        if let Some(Outcome::Model(_)) = guessed {
            return Ok(guessed);
        }
        self.lists_values = true;
        for (round, most_splits) in MOST_SPLITS.into_iter().enumerate() {
            self.most_splits = most_splits;
            match algebra.within_steps(SEARCH_SHARE * steps, |algebra| self.search(algebra))? {
                Some(Outcome::Open) => {}
                None if round > 0 && SEARCH_SHARE * steps > STEPS_FOR_MORE_SPLITS => break,
                other => return Ok(other),
            }
        }
        Ok(Some(Outcome::Open))
    }

    fn guess(&mut self, algebra: &mut Algebra, steps: u64) -> Result<Outcome, Stop> {
        let mut root = self.root(algebra)?;
        if let Some(conflict) = self.simplify(algebra, &mut root)? {
            return Ok(Outcome::Conflict(conflict));
        }
        let formulas: Vec<TermId> =
            root.constraints.iter().map(|c| c.claim.meaning(algebra)).collect();
        for width in [2, 3, 5, 8, 16, 64] {
            if let Some(values) =
                (Guess { width, trials: steps as usize / 256 }).model(algebra, &formulas)?
            {
                return self.confirm(algebra, values);
            }
        }
        Ok(Outcome::Open)
    }

    fn root(&mut self, algebra: &mut Algebra) -> Result<Node, Stop> {
        self.trail.clear();
        self.groups = Groups::find(algebra, &self.literals)?;
        let mut root = Node::default();
        for (position, &literal) in self.literals.iter().enumerate() {
            root.add([Claim::formula(literal)], &Origin::from_iter([position]));
        }
        Ok(root)
    }

    pub(super) fn bind(
        &mut self,
        algebra: &mut Algebra,
        node: &mut Node,
        bindings: &Substitution,
        origin: &Origin,
    ) {
        node.substitute(algebra, bindings, origin);
        self.trail.extend(bindings.iter().map(|(&variable, &term)| (variable, term)));
    }

    pub(super) fn explore(
        &mut self,
        algebra: &mut Algebra,
        mut node: Node,
    ) -> Result<Outcome, Stop> {
        loop {
            algebra.budget.spend(4 * node.constraints.len() as u64)?;
            if let Some(conflict) = self.simplify(algebra, &mut node)? {
                return Ok(Outcome::Conflict(conflict));
            }
            if self.purify_positive_literals(algebra, &mut node)? {
                continue;
            }
            let Some(index) = narrowest(algebra, &mut node)? else {
                return deep(|| self.eliminate_finite_sorts(algebra, node));
            };
            let Constraint { claim, breadth, .. } = &node.constraints[index];
            if let Some(breadth) = breadth.filter(|&breadth| self.lists_values && breadth > 1) {
                let variables = algebra.variables(&claim.terms);
                if let Some(cases) = finite_cases(algebra, &variables, 2 * breadth)? {
                    return self.branch(algebra, &node, &Origin::new(), cases);
                }
            }
            if claim.kind == Kind::Formula {
                return self.split(algebra, node, index);
            }
            let meaning = node.constraints[index].claim.meaning(algebra);
            let problem = Problem::new(algebra, &node, index)?;
            let origin = node.constraints.swap_remove(index).origin;
            match problem {
                Some(problem) => {
                    tracing::debug!("unification: {}", print::term(algebra, meaning));
                    return self.unify(algebra, &node, &problem);
                }
                None => node.add([Claim::new(Kind::Passive, &[meaning])], &origin),
            }
        }
    }

    fn split(
        &mut self,
        algebra: &mut Algebra,
        mut node: Node,
        index: usize,
    ) -> Result<Outcome, Stop> {
        let constraint = node.constraints.swap_remove(index);
        let literal = constraint.claim.terms[0];
        let is_predicate = algebra.is_predicate(polarity(algebra, literal).1);
        let step = if is_predicate { "Π-elimination" } else { "cases" };
        tracing::debug!("{step}: {}", print::term(algebra, literal));
        let cases = cases(algebra, literal).expect("only a disjunction has a breadth");
        self.branch(algebra, &node, &constraint.origin, cases)
    }

    pub(super) fn branch(
        &mut self,
        algebra: &mut Algebra,
        node: &Node,
        origin: &Origin,
        cases: Cases,
    ) -> Result<Outcome, Stop> {
        let mut choice = self.choice(node, origin);
        let none = Substitution::default();
        satisfied(
            cases
                .into_iter()
                .try_for_each(|case| self.descend(algebra, node, &mut choice, &none, case)),
        )?;
        Ok(choice.outcome)
    }

    fn unify(
        &mut self,
        algebra: &mut Algebra,
        node: &Node,
        problem: &Problem,
    ) -> Result<Outcome, Stop> {
        let mut choice = self.choice(node, &problem.origin);
        satisfied(problem.solve(algebra, &mut |algebra, bindings, claims| {
            for (&variable, &term) in &bindings {
                tracing::debug!(
                    "  {} := {}",
                    print::term(algebra, variable),
                    print::term(algebra, term)
                );
            }
            self.descend(algebra, node, &mut choice, &bindings, claims)
        }))?;
        Ok(choice.outcome)
    }

    fn choice(&self, node: &Node, cause: &Origin) -> Choice {
        let bit = self.literals.len() + node.depth;
        let mut origin = cause.clone();
        origin.grow_and_insert(bit);
        Choice { bit, origin, outcome: Outcome::Conflict(cause.clone()) }
    }

    /// Explores one child. A model ends the choice, and so does a conflict that does not rest on it.
    fn descend(
        &mut self,
        algebra: &mut Algebra,
        parent: &Node,
        choice: &mut Choice,
        bindings: &Substitution,
        claims: Vec<Claim>,
    ) -> Search {
        let (bound, mark) = (self.trail.len(), algebra.mark());
        let mut child = Node { depth: parent.depth + 1, ..parent.clone() };
        self.bind(algebra, &mut child, bindings, &choice.origin);
        child.add(claims, &choice.origin);
        let outcome = deep(|| self.explore(algebra, child))?;
        self.trail.truncate(bound);
        if algebra.term_count() > self.crowded && !matches!(outcome, Outcome::Model(_)) {
            algebra.discard_scratch(mark);
        }
        match outcome {
            Outcome::Conflict(mut conflict) if conflict.contains(choice.bit) => {
                conflict.remove(choice.bit);
                if let Outcome::Conflict(so_far) = &mut choice.outcome {
                    so_far.union_with(&conflict);
                }
            }
            Outcome::Open => choice.outcome = Outcome::Open,
            Outcome::Conflict(_) | Outcome::Model(_) => {
                choice.outcome = outcome;
                return Err(Halt::Satisfied);
            }
        }
        Ok(())
    }

    /// Extends values for the present node's variables back to the literals, and evaluates those.
    pub(super) fn confirm(
        &self,
        algebra: &mut Algebra,
        mut values: Substitution,
    ) -> Result<Outcome, Stop> {
        for &(variable, term) in self.trail.iter().rev() {
            let value = value_of(algebra, term, &mut values)?;
            values.insert(variable, value);
        }
        for &literal in &self.literals {
            if value_of(algebra, literal, &mut values)? != TermId::TRUE {
                return Ok(Outcome::Open);
            }
        }
        let mut model = Substitution::default();
        for variable in algebra.variables(&self.literals) {
            match values.get(&variable) {
                Some(&value) if algebra.is_value(value) && algebra.fits(value, variable) => {
                    model.insert(variable, value);
                }
                _ => return Ok(Outcome::Open),
            }
        }
        Ok(Outcome::Model(model))
    }
}

/// Gives each variable that has no value the first one of its sort.
fn value_of(
    algebra: &mut Algebra,
    term: TermId,
    values: &mut Substitution,
) -> Result<TermId, Stop> {
    for variable in algebra.variables(&[term]) {
        if !values.contains_key(&variable) {
            values.extend(nth_value(algebra, variable, 0)?.map(|value| (variable, value)));
        }
    }
    let instance = algebra.substitute(term, values);
    algebra.evaluate(instance)
}

/// The constraint whose step has the fewest children, if any has a step.
fn narrowest(algebra: &mut Algebra, node: &mut Node) -> Result<Option<usize>, Stop> {
    const NO_STEP: usize = usize::MAX;
    let mut best = None;
    let mut order: Vec<usize> = (0..node.constraints.len()).collect();
    order.sort_by_key(|&index| matches!(node.constraints[index].claim.kind, Kind::Call(_)));
    for index in order {
        let constraint = &node.constraints[index];
        let breadth = match (constraint.breadth, constraint.claim.kind) {
            (Some(known), _) => known,
            (_, Kind::Normal | Kind::Passive) => NO_STEP,
            (_, Kind::Formula) => {
                cases(algebra, constraint.claim.terms[0]).map_or(NO_STEP, |c| c.len())
            }
            (_, Kind::Unify | Kind::Call(_)) => match Problem::new(algebra, node, index)? {
                Some(problem) => problem.breadth(algebra)?,
                None => 0,
            },
        };
        node.constraints[index].breadth = Some(breadth);
        if breadth < best.map_or(NO_STEP, |(_, least)| least) {
            best = Some((index, breadth));
        }
        if breadth <= 1 {
            break;
        }
    }
    Ok(best.map(|(index, _)| index))
}
