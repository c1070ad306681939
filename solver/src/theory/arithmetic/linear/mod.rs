//! Linear arithmetic over integers and reals, as a theory of the conflict-driven core.
//!
//! Every atom bounds one variable (`forms`, `atoms`), and a true literal that matters pushes a bound
//! (`bounds`). Two engines read that stack, each at its own pace. While all bounds are on integer differences,
//! a graph decides them (`difference`). Otherwise the `simplex` solves them over the rationals, and
//! `integrality` leads it to integers once the Boolean search is complete.

mod atoms;
mod bounds;
mod conjunction;
mod difference;
mod forms;
mod implications;
mod integrality;
mod intervals;
mod reals;
mod simplex;
mod spread;
mod sum;
#[cfg(test)]
mod tests;
mod theory;

use varsmt_theories::{Budget, Integer, Rational, Stop};

use crate::sat::{Lit, Sat};
use crate::search::scoped::Scoped;
use atoms::{Atoms, AtomsMark, Need};
use bounds::{Bounds, Side};
use difference::{Graph, Waypoints};
use forms::Forms;
use implications::Implications;
use integrality::Schedule;
use intervals::Intervals;
use simplex::Simplex;
pub(crate) use sum::collected;
use theory::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ArithVar(u32);

impl ArithVar {
    #[inline]
    fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub(crate) struct Arith {
    forms: Forms,
    atoms: Atoms,
    bounds: Bounds,
    implications: Implications,
    intervals: Intervals,
    graph: Graph,
    waypoints: Waypoints,
    simplex: Simplex,
    schedule: Schedule,
    /// How much of the Boolean trail has been read.
    head: usize,
    /// The position of the first bound that the graph cannot hold.
    first_general: Option<usize>,
    /// Atoms made since the last propagation, which the bounds may settle already.
    fresh: Vec<Lit>,
    /// Literals that came to matter when they may have been read already.
    overdue: Vec<Lit>,
    /// Overdue literals that were asserted, perhaps at a level above their own.
    late: Vec<Lit>,
    levels: Vec<Level>,
    scopes: Vec<Scope>,
    /// A number that is small enough to stand for the infinitesimal, in the last model.
    infinitesimal: std::sync::OnceLock<Rational>,
}

struct Scope {
    level: Level,
    head: usize,
    variables: usize,
    atoms: AtomsMark,
    overdue: Vec<Lit>,
}

impl Arith {
    pub(crate) fn new_variable(&mut self, is_real: bool) -> ArithVar {
        self.schedule.reset();
        let var = self.forms.add_original(is_real);
        self.register(var);
        var
    }

    fn register(&mut self, var: ArithVar) {
        self.atoms.resize(self.forms.len());
        self.bounds.resize(self.forms.len());
        self.simplex.add_variable(self.forms.is_slack(var));
        self.graph.add_variable(&self.forms, var);
    }

    /// The literal of `sum <= bound`. Inequalities that differ by a factor share their atom.
    pub(crate) fn at_most(
        &mut self,
        sat: &mut Sat,
        sum: &[(ArithVar, Integer)],
        bound: Integer,
    ) -> Lit {
        let lit = self.implied_at_most(sat, sum, bound);
        sat.set_required(lit.var());
        lit
    }

    /// The same for an inequality that matters only where something implies it. It is not decided for that reason.
    pub(crate) fn implied_at_most(
        &mut self,
        sat: &mut Sat,
        sum: &[(ArithVar, Integer)],
        bound: Integer,
    ) -> Lit {
        let mut sum = sum::collected(sum.to_vec());
        let Some((_, first)) = sum.first() else {
            return Lit::TRUE.signed(!bound.is_negative());
        };
        let positive = first.is_positive();
        let mut divisor = sum::gcd(sum.iter().map(|(_, coefficient)| coefficient));
        let is_real = self.forms.has_real(&sum);
        if is_real {
            divisor = divisor.gcd(&bound);
        }
        let mut limit = bound.div_euclid(&divisor);
        if is_real {
            let integers = sum.iter_mut().filter(|(var, _)| !self.forms.is_real(*var));
            integers.map(|(_, a)| a).chain([&mut limit]).for_each(|number| *number *= &2.into());
        }
        if !positive {
            // `-s <= k` is the negation of `s <= -k - 1`.
            divisor = -&divisor;
            limit = &Integer::MINUS_ONE - &limit;
        }
        for (_, coefficient) in &mut sum {
            *coefficient = coefficient.div_euclid(&divisor);
        }
        let var = self.forms.find(&sum).unwrap_or_else(|| {
            let slack = self.forms.add_slack(sum);
            self.register(slack);
            slack
        });
        let (lit, is_new) = self.atoms.intern(sat, var, limit);
        if is_new {
            sat.set_optional(lit.var());
            self.fresh.extend((!self.bounds.is_free(var)).then_some(lit));
        }
        lit.signed(positive)
    }

    /// Says that it matters when `lit` is true. The model may contradict a literal that does not matter.
    pub(crate) fn set_needed(&mut self, lit: Lit) {
        self.require(lit, Need::Stated);
    }

    /// An atom of the solver's own, which it honours either way.
    fn split(&mut self, sat: &mut Sat, sum: &[(ArithVar, Integer)], bound: Integer) -> Lit {
        let lit = self.at_most(sat, sum, bound);
        self.require(lit, Need::Own);
        self.require(!lit, Need::Own);
        lit
    }

    fn require(&mut self, lit: Lit, need: Need) {
        if self.atoms.raise_need(lit, need) {
            self.overdue.push(lit);
        }
    }

    /// Once the assignment is complete, returns whether there is a model. If not, the search
    /// has been given a branch, a cut or a conflict.
    pub(crate) fn final_check(&mut self, sat: &mut Sat, budget: &mut Budget) -> Result<bool, Stop> {
        self.infinitesimal.take();
        let mut outcome = self.read_trail(sat);
        while outcome.is_ok() {
            match self.solve(sat) {
                Ok(true) if self.first_general.is_none() => return Ok(true),
                Ok(true) => return self.seek_integers(sat, budget),
                Ok(false) => budget.spend(simplex::WORK_PER_CALL / simplex::WORK_PER_STEP)?,
                Err(conflict) => outcome = Err(conflict),
            }
        }
        add_implication(sat, &outcome.err().unwrap_or_default(), Lit::FALSE);
        Ok(false)
    }

    /// The value of an integer variable in the model that `final_check` found.
    pub(crate) fn value(&self, var: ArithVar) -> Integer {
        match self.first_general {
            None => self.graph.value(var).into(),
            Some(_) => self.simplex.floor(var),
        }
    }

    /// The bounds of an integer variable, if it has both.
    pub(crate) fn range(&self, var: ArithVar) -> Option<[&Integer; 2]> {
        Some([self.bounds.value(var, Side::Lower)?, self.bounds.value(var, Side::Upper)?])
    }

    /// Says that clauses enforce some bounds too, so that the simplex is worth only the conflicts that it finds.
    pub(crate) fn solve_sparingly(&mut self) {
        self.schedule.has_circuits = true;
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let Schedule { branches, cuts, .. } = self.schedule;
        vec![("pivots", self.simplex.pivots), ("branches", branches), ("cuts", cuts)]
    }
}

impl Scoped for Arith {
    fn push_scope(&mut self) {
        self.scopes.push(Scope {
            level: self.level(),
            head: self.head,
            variables: self.forms.len(),
            atoms: self.atoms.mark(),
            overdue: self.overdue.clone(),
        });
    }

    fn pop_scope(&mut self) {
        let scope = self.scopes.pop().expect("an open scope");
        self.undo(scope.level);
        self.head = self.head.min(scope.head);
        self.overdue = scope.overdue;
        self.fresh.clear();
        self.waypoints = Waypoints::default();
        self.schedule.reset();
        self.atoms.rollback(scope.atoms, scope.variables);
        self.simplex.truncate(scope.variables, &self.bounds);
        self.graph.truncate(scope.variables);
        self.bounds.resize(scope.variables);
        self.forms.truncate(scope.variables);
    }
}

fn add_implication(sat: &mut Sat, premises: &[Lit], conclusion: Lit) {
    let clause: Vec<Lit> = premises.iter().map(|&lit| !lit).chain([conclusion]).collect();
    sat.add_lemma(&clause);
}
