//! Lattice reduction by Lenstra, Lenstra and Lovász, in the floating-point form of Schnorr and Euchner.
//!
//! The length of a step is how far it moves the confined variables, each in units of its width. The
//! floats only choose the operations. Those are exact, so the result is a basis whatever the rounding.

use varsmt_theories::{Budget, Integer, Stop};

use super::Axis;
use super::axes::Axes;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::sum::Monomial;

const MOST_AXES: usize = 160;
const MOST_ENTRIES: usize = 1 << 18;
const LOVASZ_FACTOR: f64 = 0.99;
/// A projection up to this is left alone. It is over a half, so that rounding errors cause no loop.
const PROJECTION_LIMIT: f64 = 0.51;
/// The passes after which a vector that still changes is taken as it is.
const MOST_PASSES: usize = 16;
/// Rounding errors can make the swaps go on for ever. This many for each pair of axes is plenty.
const SWAPS_PER_PAIR: usize = 400;

pub(super) fn can_reduce(axes: usize, variables: usize) -> bool {
    axes <= MOST_AXES && axes * variables <= MOST_ENTRIES
}

/// An axis in dense form.
struct Vector {
    coordinate: Vec<Integer>,
    step: Vec<Integer>,
    /// The scaled step, less its projections on the earlier vectors.
    orthogonal: Vec<f64>,
    square: f64,
}

fn dense(sum: Vec<Monomial>, len: usize) -> Vec<Integer> {
    let mut numbers = vec![Integer::ZERO; len];
    sum.into_iter().for_each(|(var, number)| numbers[var.index()] = number);
    numbers
}

fn sparse(numbers: Vec<Integer>) -> Vec<Monomial> {
    (0..).map(ArithVar::at).zip(numbers).filter(|(_, number)| !number.is_zero()).collect()
}

fn add_multiple(target: &mut [Integer], factor: &Integer, source: &[Integer]) {
    for (target, source) in target.iter_mut().zip(source).filter(|(_, source)| !source.is_zero()) {
        *target += &(factor * source);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Vector {
    /// Subtracts the multiples of `earlier` vectors that shorten this one. Returns whether there were any.
    fn shorten(&mut self, earlier: &mut [Self], widths: &[(ArithVar, f64)]) -> Option<bool> {
        let scaled =
            |step: &[Integer], (var, width): (ArithVar, f64)| step[var.index()].to_f64() / width;
        self.orthogonal.clear();
        self.orthogonal.extend(widths.iter().map(|&width| scaled(&self.step, width)));
        let mut has_changed = false;
        for other in earlier.iter_mut().rev() {
            let projection = dot(&self.orthogonal, &other.orthogonal) / other.square;
            if projection.abs() <= PROJECTION_LIMIT {
                continue;
            }
            let multiple = Integer::from_f64(projection.round())?;
            add_multiple(&mut self.step, &-&multiple, &other.step);
            add_multiple(&mut other.coordinate, &multiple, &self.coordinate);
            for (entry, &width) in self.orthogonal.iter_mut().zip(widths) {
                *entry = scaled(&self.step, width);
            }
            has_changed = true;
        }
        Some(has_changed)
    }

    /// Returns the square of the length that projecting on the last of `earlier` took away.
    fn orthogonalise(&mut self, earlier: &[Self]) -> f64 {
        let mut removed = 0.0;
        for other in earlier {
            let projection = dot(&self.orthogonal, &other.orthogonal) / other.square;
            self.orthogonal
                .iter_mut()
                .zip(&other.orthogonal)
                .for_each(|(a, b)| *a -= projection * b);
            removed = projection * projection * other.square;
        }
        self.square = dot(&self.orthogonal, &self.orthogonal);
        removed
    }
}

/// Reduces `axes`, and sets apart those that move no confined variable. `None` if the floats fail.
pub(super) fn reduce(
    axes: Vec<Axis>,
    widths: &[(ArithVar, f64)],
    variables: usize,
    budget: &mut Budget,
) -> Result<Option<Axes>, Stop> {
    let mut swaps_left = SWAPS_PER_PAIR * axes.len() * axes.len();
    let mut basis: Vec<Vector> = Vec::from_iter(axes.into_iter().map(|axis| Vector {
        coordinate: dense(axis.coordinate, variables),
        step: dense(axis.step, variables),
        orthogonal: Vec::new(),
        square: 0.0,
    }));
    let mut unbounded = Vec::new();
    let mut next = 0;
    while let (earlier, [vector, ..]) = basis.split_at_mut(next) {
        for _ in 0..MOST_PASSES {
            budget.spend(1 + (next * variables / 32) as u64)?;
            match vector.shorten(earlier, widths) {
                Some(true) => {}
                Some(false) => break,
                None => return Ok(None),
            }
        }
        if widths.iter().all(|(var, _)| vector.step[var.index()].is_zero()) {
            unbounded.push(basis.remove(next));
            continue;
        }
        let removed = vector.orthogonalise(earlier);
        if earlier.last().is_none_or(|last| vector.square + removed >= LOVASZ_FACTOR * last.square)
        {
            next += 1;
        } else if swaps_left == 0 {
            return Ok(None);
        } else {
            swaps_left -= 1;
            basis.swap(next - 1, next);
            next -= 1;
        }
    }
    let bounded = basis.len();
    let axis =
        |vector: Vector| Axis { coordinate: sparse(vector.coordinate), step: sparse(vector.step) };
    Ok(Some(Axes { all: basis.into_iter().rev().chain(unbounded).map(axis).collect(), bounded }))
}
