//! The incremental simplex of Dutertre and de Moura.
//!
//! Non-basic variables keep within their bounds, and pivots bring the basic ones there. Backtracking
//! changes neither rows nor values. A slack gets its row with its first bound, and loses it when a
//! pivot would update the row while it has none, so the tableau holds little but what is asserted.

mod selection;
mod tableau;

use varsmt_theories::{Budget, Integer, Stop};

use super::ArithVar;
use super::bounds::{Bounds, Side, Tilt};
use super::forms::Forms;
use super::sum;
use selection::Suspects;
pub(super) use tableau::{Entry, Row, Tableau};

/// The entries that one call of `solve` may visit: some milliseconds' worth.
pub(super) const WORK_PER_CALL: u64 = 1 << 20;
/// The entries that make a step of the budget.
pub(super) const WORK_PER_STEP: u64 = 16;

pub(super) enum Outcome {
    Feasible,
    /// These bounds contradict each other.
    Infeasible(Vec<(ArithVar, Side)>),
    Unfinished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Original,
    /// A slack in the tableau.
    Active,
    /// A slack outside it, which has no bound that has been read.
    Dormant,
    /// A non-basic variable that is fixed for good, and so in no row.
    Constant {
        is_slack: bool,
    },
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    pub(super) tableau: Tableau,
    states: Vec<State>,
    suspects: Suspects,
    /// How many bounds have been read.
    head: usize,
    /// The height of the stack of bounds that the constants rest on.
    constants_height: usize,
    /// Pivots since the last verdict.
    streak: usize,
    pub(super) pivots: u64,
    random: Random,
    dependents: Vec<ArithVar>,
}

/// A generator with a fixed seed, so that runs repeat.
#[derive(Clone)]
pub(super) struct Random(pub(super) fastrand::Rng);

impl Default for Random {
    fn default() -> Self {
        Self(fastrand::Rng::with_seed(1))
    }
}

impl Simplex {
    pub(super) fn add_variable(&mut self, is_slack: bool) {
        self.states.push(if is_slack { State::Dormant } else { State::Original });
        self.suspects.resize(self.states.len());
        self.tableau.resize(self.states.len());
    }

    /// The value of a variable that is not dormant, rounded down.
    #[inline]
    pub(super) fn floor(&self, var: ArithVar) -> Integer {
        match self.tableau.row(var) {
            Some(row) => {
                Side::Upper.round((&row.numerator, &row.denominator), false, row.tilt.is_negative())
            }
            None => self.tableau.value(var).clone(),
        }
    }

    pub(super) fn is_constant(&self, var: ArithVar) -> bool {
        matches!(self.states[var.index()], State::Constant { .. })
    }

    pub(super) fn backtrack(&mut self, height: usize) {
        self.head = self.head.min(height);
    }

    /// Moves a non-basic variable within its bounds.
    pub(super) fn assign(&mut self, var: ArithVar, value: (Integer, Tilt), bounds: &Bounds) {
        self.tableau.assign(var, value);
        for (basic, row, _) in self.tableau.column(var) {
            if row.broken(basic, bounds).is_some() {
                self.suspects.insert(basic);
            }
        }
    }

    /// Takes `values` for the integer originals. They agree with the constants, and with the present
    /// values of those that meet a real one, but may break other bounds.
    pub(super) fn adopt(&mut self, forms: &Forms, values: &[Integer]) {
        self.head = 0;
        let integers = forms.variables().filter(|&var| !forms.is_real(var));
        for var in integers.filter(|var| self.states[var.index()] != State::Dormant) {
            self.tableau.overwrite(var, sum::evaluate(forms.definition(var), values));
        }
    }

    /// Solves without making constants, and returns the bounds that clash, if any do.
    pub(super) fn solve_to_the_end(
        &mut self,
        forms: &Forms,
        bounds: &Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Vec<(ArithVar, Side)>>, Stop> {
        loop {
            let start = self.tableau.work;
            let outcome = self.solve(forms, bounds, 0);
            budget.spend(1 + (self.tableau.work - start) / WORK_PER_STEP)?;
            match outcome {
                Outcome::Feasible => return Ok(None),
                Outcome::Infeasible(clash) => return Ok(Some(clash)),
                Outcome::Unfinished => {}
            }
        }
    }

    /// Works towards values within `bounds`, of which the bottom `permanent` last as long as the scope.
    pub(super) fn solve(&mut self, forms: &Forms, bounds: &Bounds, permanent: usize) -> Outcome {
        let work_limit = self.tableau.work + WORK_PER_CALL;
        while let Some(bound) = bounds.stack().get(self.head) {
            if self.tableau.work > work_limit {
                return Outcome::Unfinished;
            }
            self.head += 1;
            self.read_bound(forms, bounds, bound.var, permanent);
        }
        while self.tableau.work <= work_limit {
            let Some(basic) = self.select_leaving(bounds) else {
                self.streak = 0;
                return Outcome::Feasible;
            };
            let Some(row) = self.tableau.row(basic) else { continue };
            let Some(bound) = row.broken(basic, bounds) else {
                continue;
            };
            let Some(entering) = self.select_entering(basic, !bound.side, bounds) else {
                self.suspects.insert(basic);
                self.streak = 0;
                return Outcome::Infeasible(self.clash(basic, bound.side));
            };
            let is_constant = bounds.is_fixed_below(basic, permanent);
            if is_constant {
                self.make_constant(basic, permanent);
            }
            self.pivot(basic, entering, (bound.point.clone(), bound.tilt), is_constant, bounds);
        }
        Outcome::Unfinished
    }

    fn read_bound(&mut self, forms: &Forms, bounds: &Bounds, var: ArithVar, permanent: usize) {
        if self.states[var.index()] == State::Dormant {
            let is_constant =
                |var: ArithVar| matches!(self.states[var.index()], State::Constant { .. });
            self.tableau.add_row(var, forms.definition(var), is_constant);
            self.states[var.index()] = State::Active;
        }
        if let Some(row) = self.tableau.row(var) {
            if row.broken(var, bounds).is_some() {
                self.suspects.insert(var);
            }
            return;
        }
        let (value, tilt, one) = self.tableau.fraction(var);
        if let Some(bound) = bounds.broken_by(var, (value, tilt), one) {
            self.assign(var, (bound.point.clone(), bound.tilt), bounds);
        }
        if bounds.is_fixed_below(var, permanent) {
            self.make_constant(var, permanent);
            self.tableau.remove_column(var);
        }
    }

    fn make_constant(&mut self, var: ArithVar, permanent: usize) {
        let state = &mut self.states[var.index()];
        if !matches!(state, State::Constant { .. }) {
            *state = State::Constant { is_slack: *state == State::Active };
            self.constants_height = self.constants_height.max(permanent);
        }
    }

    /// The bounds that hold `basic` past its own bound on `side`.
    fn clash(&self, basic: ArithVar, side: Side) -> Vec<(ArithVar, Side)> {
        let entries = self.tableau.row(basic).into_iter().flat_map(|row| &row.entries);
        let blocking = entries.map(|entry| (entry.var, (!side).through(&entry.coefficient)));
        blocking.chain([(basic, side)]).collect()
    }

    fn pivot(
        &mut self,
        leaving: ArithVar,
        entering: ArithVar,
        value: (Integer, Tilt),
        is_constant: bool,
        bounds: &Bounds,
    ) {
        self.pivots += 1;
        self.streak += 1;
        let mut dependents = std::mem::take(&mut self.dependents);
        dependents.extend(self.tableau.column(entering).map(|(basic, ..)| basic));
        dependents.retain(|&basic| basic != leaving && !self.drop_if_idle(basic, bounds));
        self.tableau.pivot(leaving, entering, value, is_constant);
        self.drop_if_idle(entering, bounds);
        for basic in dependents.drain(..).chain([entering]) {
            if let Some(row) = self.tableau.row(basic)
                && row.broken(basic, bounds).is_some()
            {
                self.suspects.insert(basic);
            }
        }
        self.dependents = dependents;
    }

    /// Removes the row of a slack that has no bound, and returns whether it did.
    fn drop_if_idle(&mut self, basic: ArithVar, bounds: &Bounds) -> bool {
        let is_idle = self.states[basic.index()] == State::Active && bounds.is_free(basic);
        if is_idle {
            self.tableau.remove_row(basic);
            self.states[basic.index()] = State::Dormant;
        }
        is_idle
    }

    /// Keeps the first `variables` variables. The others have lost their bounds.
    pub(super) fn truncate(&mut self, variables: usize, bounds: &Bounds) {
        if self.constants_height > bounds.stack().len() {
            self.states.truncate(variables);
            return self.start_afresh();
        }
        let doomed = (variables..self.states.len()).map(ArithVar::at);
        for var in doomed.clone() {
            if self.tableau.row(var).is_some() {
                self.drop_if_idle(var, bounds);
            }
        }
        for var in doomed {
            if self.states[var.index()] == State::Active {
                self.eliminate(var, bounds);
            }
        }
        self.states.truncate(variables);
        self.suspects.resize(variables);
        self.tableau.resize(variables);
    }

    /// Pivots a non-basic slack with no bound into the basis, which drops it.
    fn eliminate(&mut self, slack: ArithVar, bounds: &Bounds) {
        // An original depends on every non-basic slack, and its row is never dropped.
        let column = self.tableau.column(slack);
        let originals = column.filter(|(basic, ..)| self.states[basic.index()] == State::Original);
        let (leaving, ..) =
            originals.min_by_key(|(_, row, _)| row.entries.len()).expect("a dependent original");
        let floor = self.floor(leaving);
        let value = match bounds.broken_by(leaving, (&floor, &Integer::ZERO), &Integer::ONE) {
            Some(bound) => (bound.point.clone(), bound.tilt),
            None => (floor, 0),
        };
        self.pivot(leaving, slack, value, false, bounds);
    }

    /// Empties the tableau, when a constant may have come loose. The bounds will be read again.
    fn start_afresh(&mut self) {
        let states = std::mem::take(&mut self.states);
        *self = Self { pivots: self.pivots, ..Self::default() };
        for state in states {
            self.add_variable(!matches!(
                state,
                State::Original | State::Constant { is_slack: false }
            ));
        }
    }
}
