//! Seeded problems, held against brute force, planted solutions and planted obstructions.

use fastrand::Rng;
use varsmt_theories::{Budget, Integer};

use super::{Arith, ArithVar, sum};
use crate::sat::{Lit, Sat, Search};
use crate::search::scoped::Scoped;

/// `coefficients . x <= limit`.
#[derive(Clone, Debug)]
struct Inequality {
    coefficients: Vec<Integer>,
    limit: Integer,
}

type Clause = Vec<Inequality>;

fn integers(numbers: impl IntoIterator<Item = i64>) -> Vec<Integer> {
    numbers.into_iter().map(Integer::from).collect()
}

fn dot(coefficients: &[Integer], point: &[Integer]) -> Integer {
    coefficients.iter().zip(point).fold(Integer::ZERO, |total, (a, x)| &total + &(a * x))
}

fn satisfies(clauses: &[Clause], point: &[Integer]) -> bool {
    let holds = |atom: &Inequality| dot(&atom.coefficients, point) <= atom.limit;
    clauses.iter().all(|clause| clause.iter().any(holds))
}

/// The two unit clauses of `low <= coefficients . x <= high`.
fn between(low: &Integer, coefficients: &[Integer], high: &Integer) -> [Clause; 2] {
    let negated = coefficients.iter().map(|a| -a).collect();
    [
        vec![Inequality { coefficients: negated, limit: -low }],
        vec![Inequality { coefficients: coefficients.to_vec(), limit: high.clone() }],
    ]
}

fn unit_vector(position: usize, len: usize) -> Vec<Integer> {
    integers((0..len).map(|at| i64::from(at == position)))
}

/// `x + gap <= y`.
fn precedes(x: usize, gap: i64, y: usize, len: usize) -> Inequality {
    let coefficients = integers((0..len).map(|at| i64::from(at == x) - i64::from(at == y)));
    Inequality { coefficients, limit: (-gap).into() }
}

struct Solver {
    sat: Sat,
    arith: Arith,
    variables: Vec<ArithVar>,
    clauses: Vec<Clause>,
    scopes: Vec<(usize, usize)>,
}

impl Solver {
    fn new(variables: usize) -> Self {
        let mut arith = Arith::default();
        let variables = (0..variables).map(|_| arith.new_variable(false)).collect();
        Self { sat: Sat::new(), arith, variables, clauses: Vec::new(), scopes: Vec::new() }
    }

    fn add(&mut self, clauses: impl IntoIterator<Item = Clause>) {
        for clause in clauses {
            let lits: Vec<Lit> = clause.iter().map(|atom| self.literal(atom)).collect();
            self.sat.add_clause(&lits);
            self.clauses.push(clause);
        }
    }

    fn literal(&mut self, atom: &Inequality) -> Lit {
        let sum: Vec<_> = self.variables.iter().copied().zip(atom.coefficients.clone()).collect();
        let lit = self.arith.at_most(&mut self.sat, &sum, atom.limit.clone());
        self.arith.set_needed(lit);
        lit
    }

    fn push(&mut self) {
        self.sat.settle(&mut self.arith);
        self.sat.push_scope();
        self.arith.push_scope();
        self.scopes.push((self.variables.len(), self.clauses.len()));
    }

    fn pop(&mut self) {
        let Some((variables, clauses)) = self.scopes.pop() else { return };
        self.sat.restart(&mut self.arith);
        self.sat.pop_scope();
        self.arith.pop_scope();
        self.variables.truncate(variables);
        self.clauses.truncate(clauses);
    }

    fn model(&self) -> Vec<Integer> {
        self.variables.iter().map(|&var| self.arith.value(var)).collect()
    }

    /// Whether there is a model, which is checked. The trail stays, so later atoms come mid-search.
    fn check(&mut self) -> bool {
        let budget = &mut Budget::new(Some(50_000_000), Box::new(|| None));
        // Small problems rarely outlast the opening, so it is cut short by a varying amount.
        self.arith.schedule.round = [0, 6, 15][self.clauses.len() % 3];
        loop {
            match self.sat.search(&mut self.arith, &[], u64::MAX, budget).expect("an end") {
                Search::Unsat(_) => return false,
                Search::Complete
                    if self.arith.final_check(&mut self.sat, budget).expect("an end") =>
                {
                    break;
                }
                _ => {}
            }
        }
        assert!(satisfies(&self.clauses, &self.model()), "{:?}", self.clauses);
        self.arith.spread(&self.variables);
        assert!(satisfies(&self.clauses, &self.model()), "after spreading: {:?}", self.clauses);
        true
    }
}

const RADIUS: i64 = 2;

fn has_solution_in_box(clauses: &[Clause], variables: usize) -> bool {
    let side = 2 * RADIUS + 1;
    (0..side.pow(variables as u32)).any(|code| {
        let digits = (0..variables as u32).map(|at| code / side.pow(at) % side - RADIUS);
        satisfies(clauses, &integers(digits))
    })
}

fn random_vector(random: &mut Rng, len: usize, size: i64) -> Vec<Integer> {
    integers((0..len).map(|_| if random.u8(..4) == 0 { 0 } else { random.i64(-size..=size) }))
}

fn random_difference(random: &mut Rng, len: usize) -> Vec<Integer> {
    let (x, y) = (random.usize(..len), random.usize(..=len));
    precedes(x, 0, y, len).coefficients
}

/// Runs random clauses, scopes and checks in a box. Of a hundred sums, `general` are not differences.
fn agrees_with_brute_force(general: u8) {
    let mut verdicts = [0; 2];
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(0);
        for _ in 0..40 {
            let len = solver.variables.len();
            let sum = |random: &mut Rng| match random.u8(..100) < general {
                true => random_vector(random, len, 6),
                false => random_difference(random, len),
            };
            match random.u8(..12) {
                choice if len < 2 || choice == 0 && len < 4 => {
                    solver.variables.push(solver.arith.new_variable(false));
                    solver.add(between(
                        &(-RADIUS).into(),
                        &unit_vector(len, len + 1),
                        &RADIUS.into(),
                    ));
                }
                0 | 1 => solver.push(),
                2 | 3 => solver.pop(),
                4 if !solver.scopes.is_empty() => {
                    let value = random.i64(-2..=2).into();
                    solver.add(between(&value, &sum(random), &value));
                }
                4..=8 => {
                    let size = random.usize(1..=3);
                    let atom = |_| Inequality {
                        coefficients: sum(random),
                        limit: random.i64(-3..=2).into(),
                    };
                    solver.add([(0..size).map(atom).collect()]);
                }
                _ => {
                    let expected = has_solution_in_box(&solver.clauses, len);
                    assert_eq!(solver.check(), expected, "seed {seed}");
                    verdicts[usize::from(expected)] += 1;
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn differences_agree_with_brute_force() {
    agrees_with_brute_force(0);
}

#[test]
fn mixtures_agree_with_brute_force() {
    agrees_with_brute_force(25);
}

#[test]
fn general_sums_agree_with_brute_force() {
    agrees_with_brute_force(100);
}

#[test]
fn planted_solutions_of_unbounded_problems_are_found() {
    let huge: Integer = "1000000000000000000000000000000".parse().unwrap();
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let len = random.usize(2..=7);
        let scale = if seed % 4 == 0 { &huge } else { &Integer::ONE };
        let planted: Vec<_> = random_vector(random, len, 1000).iter().map(|x| x * scale).collect();
        let mut solver = Solver::new(len);
        for _ in 0..random.usize(1..=len + 2) {
            let sum = random_vector(random, len, 20);
            let value = dot(&sum, &planted);
            let mut margin = || Integer::from(random.i64(-2..4).max(0));
            let sides = between(&(&value - &margin()), &sum, &(&value + &margin()));
            solver.add(sides.into_iter().take(random.usize(1..=2)));
        }
        assert!(solver.check(), "seed {seed}");
    }
}

/// A bounded problem in a few coordinates of a skewed lattice is unbounded in the variables.
#[test]
fn hidden_bounded_problems_agree_with_brute_force() {
    let mut verdicts = [0; 2];
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let (hidden, len) = (random.usize(2..=3), random.usize(4..=6));
        let mut basis: Vec<_> = (0..len).map(|at| unit_vector(at, len)).collect();
        for _ in 0..3 * len {
            let (target, factor) = (random.usize(..len), Integer::from(random.i64(-2..=2)));
            let source = basis[(target + random.usize(1..len)) % len].clone();
            basis[target].iter_mut().zip(&source).for_each(|(a, b)| *a += &(b * &factor));
        }
        let (low, high) = (Integer::from(-RADIUS), Integer::from(RADIUS));
        let mut clauses: Vec<Clause> =
            (0..hidden).flat_map(|at| between(&low, &unit_vector(at, hidden), &high)).collect();
        for _ in 0..2 {
            let low = random.i64(-6..=6);
            let high = low + random.i64(0..4);
            clauses.extend(between(&low.into(), &random_vector(random, hidden, 9), &high.into()));
        }
        let expected = has_solution_in_box(&clauses, hidden);
        for atom in clauses.iter_mut().flatten() {
            let column = |at: usize| basis.iter().map(|row| row[at].clone()).collect::<Vec<_>>();
            atom.coefficients = (0..len).map(|at| dot(&atom.coefficients, &column(at))).collect();
        }
        let mut solver = Solver::new(len);
        solver.add(clauses);
        assert_eq!(solver.check(), expected, "seed {seed}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn equations_with_a_hidden_remainder_have_no_solution() {
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let (len, modulus) = (random.usize(4..=8), Integer::from(random.i64(2..=7)));
        let mut solver = Solver::new(len);
        // The equations add up to `modulus * (some sum) = 1`.
        let mut last: Vec<_> = random_vector(random, len, 5).iter().map(|a| a * &modulus).collect();
        for _ in 0..random.usize(1..len - 1) {
            let sum = random_vector(random, len, 9);
            last.iter_mut().zip(&sum).for_each(|(a, b)| *a -= b);
            solver.add(between(&Integer::ZERO, &sum, &Integer::ZERO));
        }
        solver.add(between(&Integer::ONE, &last, &Integer::ONE));
        assert!(!solver.check(), "seed {seed}");
    }
}

#[test]
fn a_long_cycle_needs_no_pivot() {
    let mut solver = Solver::new(20_000);
    let variables = solver.variables.clone();
    let precede = |solver: &mut Solver, x, y| {
        let sum = [(x, Integer::ONE), (y, Integer::MINUS_ONE)];
        let lit = solver.arith.at_most(&mut solver.sat, &sum, Integer::MINUS_ONE);
        solver.arith.set_needed(lit);
        solver.sat.add_clause(&[lit]);
    };
    variables.windows(2).for_each(|pair| precede(&mut solver, pair[0], pair[1]));
    assert!(solver.check());
    assert!(solver.model().is_sorted_by(|x, y| x < y));
    precede(&mut solver, variables[variables.len() - 1], variables[0]);
    assert!(!solver.check());
    assert_eq!(solver.arith.simplex.pivots, 0);
}

/// Each of a row of steps gains 1 or 2 by one of two ways, so there are 2^60 cycles to rule out.
#[test]
fn a_row_of_choices_is_refuted_by_waypoints() {
    const STEPS: usize = 60;
    for (limit, expected) in [(STEPS as i64 - 1, false), (STEPS as i64, true)] {
        let len = 3 * STEPS + 1;
        let mut solver = Solver::new(len);
        for step in 0..STEPS {
            let ways = [STEPS + 1 + step, 2 * STEPS + 1 + step];
            let [first, second] = [(ways[0], 1), (ways[1], 2)].map(|(via, gain)| {
                [precedes(step, gain, via, len), precedes(via, 0, step + 1, len)]
            });
            solver
                .add(first.iter().flat_map(|a| second.iter().map(|b| vec![a.clone(), b.clone()])));
        }
        solver.add([vec![precedes(STEPS, -limit, 0, len)]]);
        assert_eq!(solver.check(), expected);
    }
}

/// Tasks on one machine fit in the sum of their lengths, and in no less. The search is long enough
/// for the matrix of distances.
#[test]
fn tasks_fit_in_their_total_length() {
    for seed in 0..6 {
        let random = &mut Rng::with_seed(seed);
        let lengths: Vec<i64> = (0..8).map(|_| random.i64(1..20)).collect();
        let (len, total) = (lengths.len(), lengths.iter().sum::<i64>());
        let mut solver = Solver::new(len);
        for (x, y) in (0..len).flat_map(|x| (0..x).map(move |y| (x, y))) {
            solver.add([vec![precedes(x, lengths[x], y, len), precedes(y, lengths[y], x, len)]]);
        }
        for horizon in [total - 1, total] {
            solver.push();
            for (x, length) in lengths.iter().enumerate() {
                solver.add(between(
                    &Integer::ZERO,
                    &unit_vector(x, len),
                    &(horizon - length).into(),
                ));
            }
            assert_eq!(solver.check(), horizon == total, "seed {seed}");
            solver.pop();
        }
    }
}

#[test]
fn binary_problems_agree_with_brute_force() {
    const LEN: usize = 12;
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(LEN);
        solver.add(
            (0..LEN).flat_map(|at| between(&Integer::ZERO, &unit_vector(at, LEN), &Integer::ONE)),
        );
        for _ in 0..random.usize(2..=4) {
            let (sum, low) = (random_vector(random, LEN, 30), random.i64(-20..20));
            solver.add(between(&low.into(), &sum, &(low + 4).into()));
        }
        let mut points = (0..1 << LEN).map(|bits| integers((0..LEN).map(|at| bits >> at & 1)));
        let expected = points.any(|point| satisfies(&solver.clauses[2 * LEN..], &point));
        assert_eq!(solver.check(), expected, "seed {seed}");
    }
}

#[test]
fn spreading_fills_a_narrow_range() {
    const LEN: usize = 200;
    let mut solver = Solver::new(LEN);
    let last = Integer::from(LEN as i64 - 1);
    solver.add((0..LEN).flat_map(|at| between(&Integer::ZERO, &unit_vector(at, LEN), &last)));
    assert!(solver.check());
    let mut values = solver.model();
    values.sort();
    assert_eq!(values, integers(0..LEN as i64));
}

#[test]
fn multiples_and_negations_share_an_atom() {
    let mut solver = Solver::new(2);
    let mut literal = |coefficients: [i64; 2], limit: i64| {
        solver.literal(&Inequality { coefficients: integers(coefficients), limit: limit.into() })
    };
    let atom = literal([1, -2], 3);
    assert_eq!(literal([3, -6], 11), atom);
    assert_eq!(literal([-2, 4], -7), !atom);
    assert_eq!(literal([0, 0], 0), Lit::TRUE);
    assert_eq!(literal([0, 0], -1), Lit::FALSE);
}

#[test]
fn spreading_separates_variables_that_may_differ() {
    let mut solver = Solver::new(6);
    solver.add(between(&Integer::ONE, &integers([1, -1]), &Integer::ONE));
    solver.add(between(&Integer::ONE, &integers([0, 0, 1, -1]), &Integer::ONE));
    solver.add(between(&Integer::ZERO, &integers([0, 0, 0, 0, 1]), &9.into()));
    assert!(solver.check());
    let mut values = solver.model();
    values.sort();
    assert!(values.is_sorted_by(|x, y| x < y), "{values:?}");
}

#[test]
fn rounding_goes_to_the_nearest_integer() {
    for (numerator, denominator, nearest) in [(7, 3, 2), (8, 3, 3), (-7, 3, -2), (8, -3, -3)] {
        assert_eq!(sum::rounded(&numerator.into(), &denominator.into()), nearest.into());
    }
}
