//! Seeded tests of the core against brute force, with a toy theory, assumptions and scopes.

use fastrand::Rng;
use varsmt_theories::Budget;

use super::{Lit, NoTheory, Sat, Search, Theory, Var};

/// A theory that is a hidden set of clauses, and reveals them in every way that the core allows.
struct Hidden {
    clauses: Vec<Vec<Lit>>,
    rng: Rng,
    level: usize,
}

impl Theory for Hidden {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        assert_eq!(self.level, sat.level());
        let is_complete = sat.trail().len() == sat.variable_count();
        for (tag, clause) in self.clauses.iter().enumerate() {
            if !is_complete && self.rng.bool() {
                continue;
            }
            let open: Vec<_> = clause.iter().filter(|&&l| sat.value(l) != Some(false)).collect();
            match (&open[..], self.rng.u8(..8)) {
                ([], 0) => sat.add_clause(clause),
                ([], 1) => sat.add_lemma(clause),
                ([], _) => return Err(clause.iter().map(|&lit| !lit).collect()),
                (_, 0) if !is_complete && self.rng.u8(..8) == 0 => sat.add_lemma(clause),
                (&[&unit], _) if sat.value(unit).is_none() => sat.imply(unit, tag as u32),
                _ => {}
            }
        }
        Ok(())
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        reason.extend(self.clauses[tag as usize].iter().filter(|&&l| l != lit).map(|&l| !l));
    }

    fn push_level(&mut self) {
        self.level += 1;
    }

    fn backtrack(&mut self, level: usize, _: usize) {
        assert!(level < self.level);
        self.level = level;
    }
}

fn random_lits(rng: &mut Rng, variables: usize, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Var(rng.u32(..variables as u32)).positive().signed(rng.bool())).collect()
}

/// Tries both values of each variable in turn, and stops at a false clause.
fn is_satisfiable(clauses: &[&[Lit]], values: &mut Vec<bool>, variables: usize) -> bool {
    let is_false = |lit: &Lit| values.get(lit.var().index()) == Some(&!lit.is_positive());
    if clauses.iter().any(|clause| clause.iter().all(is_false)) {
        return false;
    }
    values.len() == variables
        || [false, true].into_iter().any(|value| {
            values.push(value);
            let found = is_satisfiable(clauses, values, variables);
            values.pop();
            found
        })
}

/// A solver, and beside it a plain record of what it has been told.
struct Mirror {
    sat: Sat,
    theory: Hidden,
    clauses: Vec<Vec<Lit>>,
    scopes: Vec<(usize, usize)>,
}

impl Mirror {
    fn new(seed: u64) -> Self {
        let mut sat = Sat::new();
        sat.set_seed(seed % 3);
        let theory = Hidden { clauses: Vec::new(), rng: Rng::with_seed(seed), level: 0 };
        Self { sat, theory, clauses: Vec::new(), scopes: Vec::new() }
    }

    fn grow(&mut self, variables: usize) {
        while self.sat.variable_count() < variables {
            self.sat.new_variable();
        }
    }

    fn add(&mut self, clause: Vec<Lit>, hidden: bool) {
        if hidden {
            self.theory.clauses.push(clause);
        } else {
            self.sat.add_clause(&clause);
            self.clauses.push(clause);
        }
    }

    fn push(&mut self) {
        self.sat.settle(&mut self.theory);
        self.sat.push_scope();
        self.scopes.push((self.clauses.len(), self.theory.clauses.len()));
    }

    fn pop(&mut self) {
        let Some((clauses, hidden)) = self.scopes.pop() else { return };
        self.sat.restart(&mut self.theory);
        self.sat.pop_scope();
        self.clauses.truncate(clauses);
        self.theory.clauses.truncate(hidden);
    }

    fn all_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter().chain(&self.theory.clauses).map(Vec::as_slice)
    }

    /// Searches in short bursts. Checks a model, or returns the failed assumptions.
    fn solve(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        loop {
            match self.sat.search(&mut self.theory, assumptions, 3, &mut Budget::default()) {
                Ok(Search::Paused) => {}
                Ok(Search::Unsat(failed)) => return Some(failed),
                end => {
                    assert_eq!(end, Ok(Search::Complete));
                    let holds = |&lit: &Lit| self.sat.value(lit) == Some(true);
                    assert!(self.all_clauses().all(|clause| clause.iter().any(holds)));
                    assert!(assumptions.iter().all(holds));
                    return None;
                }
            }
        }
    }

    fn check(&mut self, assumptions: &[Lit]) {
        let Some(failed) = self.solve(assumptions) else { return };
        assert!(failed.iter().all(|lit| assumptions.contains(lit)));
        let clauses: Vec<_> = self.all_clauses().chain(failed.chunks(1)).collect();
        assert!(!is_satisfiable(&clauses, &mut vec![true], self.sat.variable_count()));
    }
}

#[test]
fn random_call_sequences_agree_with_brute_force() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut mirror = Mirror::new(seed);
        let mut assumptions = Vec::new();
        mirror.grow(8);
        for _ in 0..120 {
            let variables = mirror.sat.variable_count();
            match rng.u8(..24) {
                0 => mirror.push(),
                1 => {
                    mirror.pop();
                    assumptions.clear();
                }
                2 => mirror.grow(16.min(variables + 2)),
                3 => {
                    mirror.sat.restart(&mut mirror.theory);
                    let count = rng.usize(..5);
                    assumptions = random_lits(rng, variables, count);
                }
                4..10 => mirror.check(&assumptions),
                _ => {
                    let length = if rng.u8(..30) == 0 { rng.usize(..3) } else { rng.usize(3..5) };
                    mirror.add(random_lits(rng, variables, length), rng.bool());
                }
            }
        }
    }
}

/// Long enough for reductions, which must neither lose outer clauses nor keep inner ones.
#[test]
fn hard_scopes_leave_a_planted_model_intact() {
    let rng = &mut Rng::with_seed(1);
    let mut mirror = Mirror::new(0);
    let planted_clause = |rng: &mut Rng| loop {
        let clause = random_lits(rng, 170, 3);
        if clause.iter().any(|lit| lit.is_positive()) {
            return clause;
        }
    };
    mirror.grow(170);
    let mut refuted = 0;
    for round in 0..6 {
        (0..40).for_each(|_| mirror.add(planted_clause(rng), false));
        mirror.push();
        mirror.grow(220);
        for index in 0..920 - 30 * round {
            mirror.add(random_lits(rng, 220, 3), index % 50 == 0);
        }
        refuted += usize::from(mirror.solve(&[]).is_some());
        mirror.pop();
        let planted: Vec<_> = (0..170).map(|index| Var(index).positive()).collect();
        assert_eq!(mirror.solve(&planted), None);
        mirror.sat.restart(&mut mirror.theory);
        assert_eq!(mirror.solve(&[]), None);
    }
    assert!(refuted > 0 && mirror.sat.statistics().conflicts > 10_000);
}

#[test]
fn pigeons_fit_only_when_there_are_enough_holes() {
    for (pigeons, holes) in [(8, 8), (8, 7)] {
        let mut sat = Sat::new();
        let mut row = || (0..holes).map(|_| sat.new_variable().positive()).collect::<Vec<_>>();
        let rows: Vec<_> = (0..pigeons).map(|_| row()).collect();
        for (index, row) in rows.iter().enumerate() {
            sat.add_clause(row);
            for (&own, &other) in rows[..index].iter().flat_map(|earlier| row.iter().zip(earlier)) {
                sat.add_clause(&[!own, !other]);
            }
        }
        let end = sat.search(&mut NoTheory, &[], u64::MAX, &mut Budget::default());
        assert_eq!(end, Ok(if pigeons > holes { Search::Unsat(vec![]) } else { Search::Complete }));
    }
}

#[test]
fn saved_phases_lead_back_to_the_same_model_without_conflicts() {
    let rng = &mut Rng::with_seed(2);
    let mut mirror = Mirror::new(0);
    mirror.grow(200);
    (0..760).for_each(|_| mirror.add(random_lits(rng, 200, 3), false));
    assert_eq!(mirror.solve(&[]), None);
    let (model, conflicts) = (mirror.sat.trail().to_vec(), mirror.sat.statistics().conflicts);
    mirror.sat.restart(&mut mirror.theory);
    assert_eq!(mirror.solve(&[]), None);
    assert!(model.iter().all(|&lit| mirror.sat.value(lit) == Some(true)));
    assert_eq!(mirror.sat.statistics().conflicts, conflicts);
}
