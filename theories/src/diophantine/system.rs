//! The natural solutions of `A x = b`, where no entry of `A` is negative and no column is zero.

use crate::{Algebra, Integer, Search};

pub(crate) type Visit<'a> = &'a mut dyn FnMut(&mut Algebra, &[Integer]) -> Search;

pub(crate) struct System {
    columns: Vec<Vec<Integer>>,
    /// For each column, and for the end, the gcd of each row from there on.
    divisors: Vec<Vec<Integer>>,
    cutoff: Option<Integer>,
}

/// A partial solution. The columns in `large` wait for elimination, and `residue` includes them.
struct Partial<'a> {
    values: Vec<Integer>,
    residue: Vec<Integer>,
    large: Vec<usize>,
    usable: &'a dyn Fn(usize) -> bool,
}

impl System {
    pub(crate) fn new(rows: usize, columns: Vec<Vec<Integer>>) -> Self {
        let mut divisors = vec![vec![Integer::ZERO; rows]; columns.len() + 1];
        for (index, column) in columns.iter().enumerate().rev() {
            divisors[index] =
                column.iter().zip(&divisors[index + 1]).map(|(a, b)| a.gcd(b)).collect();
        }
        Self { columns, divisors, cutoff: None }
    }

    /// Leaves out solutions far from every vertex, so that the size of `b` no longer matters.
    ///
    /// While the columns with large values are linearly dependent, a solution can move along one of
    /// their circuits, whose entries Hadamard's inequality bounds. It moves `period` steps at a
    /// time and keeps `period` of each value, so what the values mean for sorts does not change.
    pub(crate) fn keep_near_vertices(&mut self, period: i64) {
        let squared_norm = |row: usize| {
            self.columns.iter().fold(Integer::ZERO, |sum, c| &sum + &(&c[row] * &c[row]))
        };
        let product = (0..self.divisors[0].len())
            .fold(Integer::ONE, |product, row| &product * &squared_norm(row).max(Integer::ONE));
        self.cutoff = product.to_i64().map(|product| Integer::from((product.isqrt() + 1) * period));
    }

    /// Visits solutions that are zero outside the `usable` columns, with early columns large first.
    pub(crate) fn solve(
        &self,
        algebra: &mut Algebra,
        target: Vec<Integer>,
        usable: &dyn Fn(usize) -> bool,
        visit: Visit,
    ) -> Search {
        let values = vec![Integer::ZERO; self.columns.len()];
        let mut partial = Partial { values, residue: target, large: Vec::new(), usable };
        self.fill(algebra, 0, &mut partial, visit)
    }

    fn fill(
        &self,
        algebra: &mut Algebra,
        index: usize,
        partial: &mut Partial,
        visit: Visit,
    ) -> Search {
        algebra.budget.tick()?;
        let exact = partial.large.is_empty();
        if exact && !partial.residue.iter().zip(&self.divisors[index]).all(is_multiple) {
            return Ok(());
        }
        let Some(column) = self.columns.get(index) else {
            return if exact || self.eliminate(partial) {
                visit(algebra, &partial.values)
            } else {
                Ok(())
            };
        };
        let rows = || (0..column.len()).filter(|&row| !column[row].is_zero());
        let most = rows().map(|row| partial.residue[row].div_euclid(&column[row])).min();
        let mut value = most.filter(|_| (partial.usable)(index)).unwrap_or_default();
        let forced = exact && rows().any(|row| self.divisors[index + 1][row].is_zero());
        if let Some(cutoff) = self.cutoff.as_ref().filter(|&cutoff| !forced && value > *cutoff) {
            if partial.large.len() < column.len() {
                partial.large.push(index);
                self.fill(algebra, index + 1, partial, visit)?;
                partial.large.pop();
            }
            value = cutoff.clone();
        }
        while !value.is_negative() {
            rows().for_each(|row| partial.residue[row] -= &(&column[row] * &value));
            partial.values[index] = value.clone();
            crate::deep(|| self.fill(algebra, index + 1, partial, visit))?;
            rows().for_each(|row| partial.residue[row] += &(&column[row] * &value));
            value = if forced { Integer::MINUS_ONE } else { &value - &Integer::ONE };
        }
        Ok(())
    }

    /// Gauss-Jordan elimination: sets the large columns if they have exactly one solution, a natural one.
    fn eliminate(&self, partial: &mut Partial) -> bool {
        let width = partial.large.len();
        let augmented = |(row, residue): (usize, &Integer)| -> Vec<Integer> {
            let entries = partial.large.iter().map(|&column| self.columns[column][row].clone());
            entries.chain([residue.clone()]).collect()
        };
        let mut rows: Vec<_> = partial.residue.iter().enumerate().map(augmented).collect();
        for column in 0..width {
            let Some(found) = (column..rows.len()).find(|&row| !rows[row][column].is_zero()) else {
                return false;
            };
            rows.swap(column, found);
            let pivot = rows[column].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(row, _)| *row != column) {
                let factor = row[column].clone();
                for (entry, above) in row.iter_mut().zip(&pivot) {
                    *entry = &(&*entry * &pivot[column]) - &(above * &factor);
                }
            }
        }
        for (position, row) in rows[..width].iter().enumerate() {
            let value = row[width].div_euclid(&row[position]);
            if value.is_negative() || &value * &row[position] != row[width] {
                return false;
            }
            partial.values[partial.large[position]] = value;
        }
        rows[width..].iter().all(|row| row[width].is_zero())
    }
}

fn is_multiple((number, divisor): (&Integer, &Integer)) -> bool {
    number.is_zero()
        || divisor.is_one()
        || !divisor.is_zero() && number.rem_euclid(divisor).is_zero()
}
