//! Tests on ground instances, small ones first.

use super::termination::check_ends;
use super::{Refusal, Standing, attempt};
use crate::values::Tuples;
use crate::{Algebra, Integer, Op, SortId, Stop, Substitution, TermId, deep};

pub(super) const MAX_INSTANCES: usize = 2000;
/// A test tries no further instance after this many steps.
const MAX_STEPS: u64 = 2_000_000;
const MAX_LANDMARKS: usize = 12;

/// Calls `test` with values for the variables of `terms`. It is a proof if none was left out.
pub(super) fn test_instances(
    algebra: &mut Algebra,
    terms: &[TermId],
    test: impl FnMut(&mut Algebra, &Substitution) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    test_first_instances(algebra, terms, MAX_INSTANCES, test)
}

/// The same for at most `most` instances.
pub(super) fn test_first_instances(
    algebra: &mut Algebra,
    terms: &[TermId],
    most: usize,
    mut test: impl FnMut(&mut Algebra, &Substitution) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    let variables = algebra.variables(terms);
    let mut pools = Pools::new(algebra, &variables, terms);
    let last_step = algebra.budget.steps() + MAX_STEPS;
    let (mut bound, mut skipped) = (0, 0);
    while let Some(values) = pools.next_tuple(algebra)? {
        if bound + skipped == most || algebra.budget.steps() > last_step {
            return Ok(Standing::Tested { bound });
        }
        let values = variables.iter().copied().zip(values).collect();
        if attempt(algebra, MAX_STEPS, |algebra| test(algebra, &values))?.is_none() {
            for instance in algebra.substitute_all(terms, &values) {
                check_ends(algebra, instance)?;
            }
            // An instance that cannot be evaluated says nothing of the next.
            skipped += 1;
        } else {
            bound += 1;
        }
    }
    Ok(if pools.exhaustive && skipped == 0 { Standing::Proved } else { Standing::Tested { bound } })
}

/// Calls `test` with the values of `terms`.
pub(super) fn test_tuples(
    algebra: &mut Algebra,
    terms: &[TermId],
    test: impl Fn(&mut Algebra, &[TermId]) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    test_instances(algebra, terms, |algebra, values| {
        let tuple = terms.iter().map(|&term| algebra.value_at(term, values));
        let tuple = tuple.collect::<Result<Vec<_>, _>>()?;
        test(algebra, &tuple)
    })
}

/// Whether two terms have the same value everywhere. `refute` gets an instance and its two values.
pub(super) fn test_equation(
    algebra: &mut Algebra,
    peak: TermId,
    sides: [TermId; 2],
    refute: impl Fn(TermId, [TermId; 2]) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    let sides = [algebra.normalize(sides[0])?, algebra.normalize(sides[1])?];
    if sides[0] == sides[1] {
        return Ok(Standing::Proved);
    }
    test_sides(algebra, peak, sides, refute)
}

/// Like `test_equation`, but only on values, so that no step is taken for granted.
pub(super) fn test_sides(
    algebra: &mut Algebra,
    peak: TermId,
    sides: [TermId; 2],
    refute: impl Fn(TermId, [TermId; 2]) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    test_instances(algebra, &[peak, sides[0], sides[1]], |algebra, values| {
        let mut results =
            [algebra.value_at(sides[0], values)?, algebra.value_at(sides[1], values)?];
        if results[0] != results[1] {
            let done = &mut Substitution::default();
            results = [resolve(algebra, results[0], done)?, resolve(algebra, results[1], done)?];
        }
        if results[0] == results[1] {
            Ok(())
        } else {
            refute(algebra.substitute(peak, values), results)
        }
    })
}

/// The truth of a conjunction at `values`. `None` if it turns on something that the theory leaves open.
pub(super) fn truth_at(
    algebra: &mut Algebra,
    literals: &[TermId],
    values: &Substitution,
) -> Result<Option<bool>, Stop> {
    let mut truth = Some(true);
    for &literal in literals {
        let instance = algebra.value_at(literal, values)?;
        match resolve(algebra, instance, &mut Substitution::default())? {
            TermId::TRUE => {}
            TermId::FALSE => return Ok(Some(false)),
            _ => truth = None,
        }
    }
    Ok(truth)
}

/// A conjunction is true at `values`, with some small values for the variables that they leave.
pub(super) fn is_met(
    algebra: &mut Algebra,
    literals: &[TermId],
    values: &Substitution,
) -> Result<bool, Stop> {
    let literals = literals.iter().map(|&literal| algebra.value_at(literal, values));
    let literals = literals.collect::<Result<Vec<_>, _>>()?;
    if literals.contains(&TermId::FALSE) {
        return Ok(false);
    }
    let variables = algebra.variables(&literals);
    let mut pools = Pools::new(algebra, &variables, &literals);
    for _ in 0..MAX_INSTANCES {
        let Some(rest) = pools.next_tuple(algebra)? else { break };
        let rest = variables.iter().copied().zip(rest).collect();
        if truth_at(algebra, &literals, &rest)? == Some(true) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Evaluates a ground term through its selectors and arrays too, which rewriting leaves alone.
fn resolve(algebra: &mut Algebra, term: TermId, done: &mut Substitution) -> Result<TermId, Stop> {
    if let Some(&value) = done.get(&term) {
        return Ok(value);
    }
    let mut arguments = algebra.copy_arguments(term);
    for argument in &mut arguments {
        *argument = deep(|| resolve(algebra, *argument, done))?;
    }
    let are_values = arguments.iter().all(|&argument| algebra.is_value(argument));
    let value = match (algebra.op(term), &arguments[..]) {
        (Op::Field(field), &[whole]) if algebra.head(whole) == Some(field.constructor) => {
            algebra.arguments(whole)[field.position as usize]
        }
        (Op::Select, &[array, index]) if are_values => {
            let (default, entries) = algebra.array_entries(array);
            entries.iter().find(|entry| entry.0 == index).map_or(default, |entry| entry.1)
        }
        (Op::Store, &[array, index, element]) if are_values => {
            let (default, mut entries) = algebra.array_entries(array);
            entries.push((index, element));
            algebra.array_value(algebra.sort_of(term), default, &entries)?
        }
        _ => {
            let rebuilt = algebra.with_arguments(term, &arguments);
            match algebra.evaluate(rebuilt)? {
                same if same == rebuilt => same,
                next => deep(|| resolve(algebra, next, done))?,
            }
        }
    };
    done.insert(term, value);
    Ok(value)
}

/// The values taken so far for each variable.
struct Pools {
    sorts: Vec<SortId>,
    values: Vec<Vec<TermId>>,
    /// The bit-vectors and reals in the terms and the integers around their literals, which small values alone would never reach.
    landmarks: Vec<TermId>,
    tuples: Tuples,
    exhaustive: bool,
}

impl Pools {
    fn new(algebra: &mut Algebra, variables: &[TermId], terms: &[TermId]) -> Self {
        let (mut literals, mut words) = (Vec::new(), Vec::new());
        algebra.walk(terms, |term| {
            words.extend(
                (algebra.op(term) == Op::Rational || algebra.as_bv_literal(term).is_some())
                    .then_some(term),
            );
            if algebra.sort_of(term) == SortId::INT {
                literals.extend(algebra.multiplicities(term).iter().cloned());
            }
            true
        });
        words.truncate(MAX_LANDMARKS);
        literals.retain(|literal| literal.abs() > Integer::from(2));
        let around = |n: &Integer| [n - &Integer::ONE, n.clone(), n + &Integer::ONE];
        let landmarks = literals.iter().flat_map(around).take(MAX_LANDMARKS);
        Self {
            sorts: variables.iter().map(|&variable| algebra.sort_of(variable)).collect(),
            values: vec![Vec::new(); variables.len()],
            landmarks: landmarks.map(|n| algebra.integer(n)).chain(words).collect(),
            tuples: Tuples::new(variables.len()),
            exhaustive: true,
        }
    }

    fn next_tuple(&mut self, algebra: &mut Algebra) -> Result<Option<Vec<TermId>>, Stop> {
        loop {
            algebra.budget.tick()?;
            if let Some(tuple) = self.tuples.current() {
                let values = self.values.iter().zip(tuple).map(|(pool, &at)| pool[at]).collect();
                self.tuples.advance();
                return Ok(Some(values));
            }
            let mut grown = false;
            for pool in self.tuples.in_turn() {
                if let Some(value) = self.next_value(algebra, pool)? {
                    self.values[pool].push(value);
                    self.tuples.grow(pool);
                    grown = true;
                    break;
                } else if self.values[pool].is_empty() {
                    break;
                }
            }
            if !grown {
                return Ok(None);
            }
        }
    }

    fn next_value(&mut self, algebra: &mut Algebra, pool: usize) -> Result<Option<TermId>, Stop> {
        let mut index = self.values[pool].len();
        for &landmark in &self.landmarks {
            if algebra.sort_of(landmark) == self.sorts[pool] {
                let Some(rest) = index.checked_sub(1) else { return Ok(Some(landmark)) };
                index = rest;
            }
        }
        match algebra.nth_value(self.sorts[pool], index) {
            Err(Stop::Incomplete(_)) => {
                self.exhaustive = false;
                Ok(None)
            }
            result => result,
        }
    }
}
