//! The minimal natural solutions of `a x = b y + d`.
//!
//! By Lambert's bound, the values on one side of a minimal solution add up to at most the greatest
//! coefficient of the other side. The side with the lower bound is enumerated, and the other solved.

use super::System;
use super::system::Visit;
use crate::{Algebra, Integer, Search, Stop, deep, satisfied};

/// Which positions of a solution may be positive.
type Usable<'a> = &'a dyn Fn(usize) -> bool;

/// A solution lists the values of the left side, and then those of the right.
pub(crate) struct Balance {
    sides: [Side; 2],
    /// The minimal non-zero solutions for `d = 0`.
    pub(crate) basis: Vec<Vec<Integer>>,
}

struct Side {
    coefficients: Vec<Integer>,
    /// Where its values start in a solution.
    offset: usize,
    system: System,
}

impl Side {
    fn new(coefficients: Vec<Integer>, offset: usize) -> Self {
        let system = System::new(1, coefficients.iter().map(|c| vec![c.clone()]).collect());
        Self { coefficients, offset, system }
    }

    fn greatest(&self) -> Integer {
        self.coefficients.iter().max().cloned().unwrap_or_default()
    }
}

impl Balance {
    /// All the coefficients are positive.
    pub(crate) fn new(
        algebra: &mut Algebra,
        left: Vec<Integer>,
        right: Vec<Integer>,
    ) -> Result<Self, Stop> {
        let offset = left.len();
        let mut balance =
            Self { sides: [Side::new(left, 0), Side::new(right, offset)], basis: Vec::new() };
        let mut basis: Vec<Vec<Integer>> = Vec::new();
        satisfied(balance.candidates(
            algebra,
            &Integer::ZERO,
            &|_| true,
            &mut |algebra, found| {
                algebra.budget.spend(basis.len() as u64)?;
                if !found.iter().all(Integer::is_zero) && !basis.iter().any(|b| is_below(b, found))
                {
                    basis.push(found.to_vec());
                }
                Ok(())
            },
        ))?;
        balance.basis = basis;
        Ok(balance)
    }

    /// Of the left side, 0, or of the right, 1.
    pub(crate) fn greatest_coefficient(&self, side: usize) -> Integer {
        self.sides[side].greatest()
    }

    /// Visits the minimal solutions for `d = excess` that are zero outside the `usable` positions.
    pub(crate) fn minimal_solutions(
        &self,
        algebra: &mut Algebra,
        excess: &Integer,
        usable: Usable,
        visit: Visit,
    ) -> Search {
        if excess.is_zero() {
            let width = self.sides[1].offset + self.sides[1].coefficients.len();
            return visit(algebra, &vec![Integer::ZERO; width]);
        }
        self.candidates(algebra, excess, usable, &mut |algebra, found| {
            if self.basis.iter().any(|b| is_below(b, found)) {
                Ok(())
            } else {
                visit(algebra, found)
            }
        })
    }

    /// Visits the solutions within the bound, each after all those below it.
    fn candidates(
        &self,
        algebra: &mut Algebra,
        excess: &Integer,
        usable: Usable,
        visit: Visit,
    ) -> Search {
        let [left, right] = &self.sides;
        let (left_bound, right_bound) =
            (right.greatest().max(excess.clone()), left.greatest().max(-excess));
        let (listed, solved, bound, constant) = if left_bound <= right_bound {
            (left, right, left_bound, -excess)
        } else {
            (right, left, right_bound, excess.clone())
        };
        let mut solution = vec![Integer::ZERO; right.offset + right.coefficients.len()];
        let mut values = Vec::new();
        let may_list = |position| usable(listed.offset + position);
        let width = listed.coefficients.len();
        bounded_vectors(algebra, width, &bound, &may_list, &mut values, &mut |algebra, values| {
            let products = values.iter().zip(&listed.coefficients).map(|(v, c)| v * c);
            let target = products.fold(constant.clone(), |sum, product| &sum + &product);
            if target.is_negative() {
                return Ok(());
            }
            solution[listed.offset..][..width].clone_from_slice(values);
            let may_solve = |position| usable(solved.offset + position);
            solved.system.solve(algebra, vec![target], &may_solve, &mut |algebra, others| {
                solution[solved.offset..][..others.len()].clone_from_slice(others);
                visit(algebra, &solution)
            })
        })
    }
}

fn is_below(lower: &[Integer], upper: &[Integer]) -> bool {
    lower.iter().zip(upper).all(|(a, b)| a <= b)
}

/// Extends `values` to `width` in each way that adds at most `bound`, in lexicographic order.
fn bounded_vectors(
    algebra: &mut Algebra,
    width: usize,
    bound: &Integer,
    usable: Usable,
    values: &mut Vec<Integer>,
    visit: Visit,
) -> Search {
    if values.len() == width {
        return visit(algebra, values);
    }
    let most = if usable(values.len()) { bound.clone() } else { Integer::ZERO };
    let mut value = Integer::ZERO;
    while value <= most {
        algebra.budget.tick()?;
        values.push(value.clone());
        deep(|| bounded_vectors(algebra, width, &(bound - &value), usable, values, visit))?;
        values.pop();
        value += &Integer::ONE;
    }
    Ok(())
}
