//! A sparse tableau with fraction-free rows.
//!
//! A row says `denominator * basic = sum of entries + constant`. Non-basic variables always have
//! integer values, so the row keeps the value of its right side, `numerator`, in place of the
//! constant, and no rational number is ever formed. At a strict bound, a value is also tilted by an
//! infinitesimal. Entries and columns point at each other.

use varsmt_theories::Integer;

use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::bounds::{Bound, Bounds, Tilt};
use crate::theory::arithmetic::linear::sum::{self, Monomial};

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) var: ArithVar,
    /// The position of this entry's cell in the column of `var`.
    cell: u32,
    pub(crate) coefficient: Integer,
}

#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Positive in a row, and zero for a variable that has none.
    pub(crate) denominator: Integer,
    pub(crate) numerator: Integer,
    /// The infinitesimals of the right side: the sum of the coefficients times the tilts.
    pub(crate) tilt: Integer,
    pub(crate) entries: Vec<Entry>,
}

impl Row {
    #[inline]
    pub(crate) fn is_integral(&self) -> bool {
        self.tilt.is_zero()
            && (self.denominator.is_one() || self.numerator.rem_euclid(&self.denominator).is_zero())
    }

    /// The bound of `basic`, whose row it is, that its value breaks.
    #[inline]
    pub(super) fn broken<'a>(&self, basic: ArithVar, bounds: &'a Bounds) -> Option<&'a Bound> {
        bounds.broken_by(basic, (&self.numerator, &self.tilt), &self.denominator)
    }

    #[inline]
    fn add_tilt(&mut self, coefficient: &Integer, tilt: Tilt) {
        if tilt != 0 {
            self.tilt += &(coefficient * &i64::from(tilt).into());
        }
    }

    fn scale(&mut self, factor: &Integer) {
        self.denominator *= factor;
        self.numerator *= factor;
        self.tilt *= factor;
        for entry in &mut self.entries {
            entry.coefficient *= factor;
        }
    }

    /// Divides by the common divisor. A few numbers guess it, and any that disagrees corrects the guess.
    fn reduce(&mut self) {
        if self.denominator.is_one() {
            return;
        }
        let sample = self.entries.iter().take(2).map(|entry| &entry.coefficient);
        let mut divisor = sum::gcd([&self.denominator, &self.numerator].into_iter().chain(sample));
        let mut done = 0;
        while !divisor.is_one()
            && let Some(Entry { coefficient, .. }) = self.entries.get_mut(done)
        {
            if let Some(quotient) = coefficient.div_exact(&divisor) {
                *coefficient = quotient;
                done += 1;
            } else {
                let smaller = divisor.gcd(coefficient);
                let excess = std::mem::replace(&mut divisor, smaller).div_euclid(&divisor);
                self.entries[..done].iter_mut().for_each(|entry| entry.coefficient *= &excess);
            }
        }
        if !divisor.is_one() {
            self.denominator = self.denominator.div_euclid(&divisor);
            self.numerator = self.numerator.div_euclid(&divisor);
            self.tilt = self.tilt.div_euclid(&divisor);
        }
    }
}

#[derive(Clone, Copy)]
struct Cell {
    basic: ArithVar,
    entry: u32,
}

const ABSENT: u32 = u32::MAX;

/// Rows, columns and values are indexed by variable.
#[derive(Clone, Default)]
pub(crate) struct Tableau {
    rows: Vec<Row>,
    columns: Vec<Vec<Cell>>,
    /// Meaningful for non-basic variables.
    values: Vec<Integer>,
    tilts: Vec<Tilt>,
    /// During a pivot, each variable's position in the pivot row. Otherwise `ABSENT`.
    positions: Vec<u32>,
    /// During a substitution, which entries of the pivot row the target had already.
    merged: Vec<bool>,
    /// The number of entries visited so far.
    pub(crate) work: u64,
}

impl Tableau {
    /// Variables that go must be non-basic and in no row.
    pub(super) fn resize(&mut self, variables: usize) {
        self.rows.resize_with(variables, Row::default);
        self.columns.resize_with(variables, Vec::new);
        self.values.resize(variables, Integer::ZERO);
        self.tilts.resize(variables, 0);
        self.positions.resize(variables, ABSENT);
    }

    #[inline]
    pub(crate) fn row(&self, var: ArithVar) -> Option<&Row> {
        Some(&self.rows[var.index()]).filter(|row| !row.denominator.is_zero())
    }

    /// The value of a non-basic variable.
    #[inline]
    pub(crate) fn value(&self, var: ArithVar) -> &Integer {
        &self.values[var.index()]
    }

    /// Whether a non-basic variable has the last value that `bound` allows.
    #[inline]
    pub(super) fn is_at(&self, var: ArithVar, bound: &Bound) -> bool {
        self.values[var.index()] == bound.point && self.tilts[var.index()] == bound.tilt
    }

    /// The value of any variable: a numerator, its tilt, and a denominator.
    #[inline]
    pub(crate) fn fraction(&self, var: ArithVar) -> (&Integer, &Integer, &Integer) {
        static UNITS: [Integer; 3] = [Integer::MINUS_ONE, Integer::ZERO, Integer::ONE];
        match self.row(var) {
            Some(row) => (&row.numerator, &row.tilt, &row.denominator),
            None => (self.value(var), &UNITS[(self.tilts[var.index()] + 1) as usize], &UNITS[2]),
        }
    }

    /// The basic variables that depend on `var`, with their rows and its coefficients there.
    #[inline]
    pub(crate) fn column(
        &self,
        var: ArithVar,
    ) -> impl ExactSizeIterator<Item = (ArithVar, &Row, &Integer)> {
        self.columns[var.index()].iter().map(|cell| {
            let row = &self.rows[cell.basic.index()];
            (cell.basic, row, &row.entries[cell.entry as usize].coefficient)
        })
    }

    /// Adds the row of `slack`, leaving out the non-basic variables that are constants.
    pub(super) fn add_row(
        &mut self,
        slack: ArithVar,
        definition: &[Monomial],
        is_constant: impl Fn(ArithVar) -> bool,
    ) {
        let mut row = std::mem::take(&mut self.rows[slack.index()]);
        (row.numerator, row.tilt) = Default::default();
        row.denominator = Integer::ONE;
        for source in definition.iter().filter_map(|(var, _)| self.row(*var)) {
            if !source.denominator.is_one() {
                row.denominator = row.denominator.lcm(&source.denominator);
            }
        }
        let mut add = |var: ArithVar, coefficient: Integer| match &mut self.positions[var.index()] {
            position @ &mut ABSENT => {
                *position = row.entries.len() as u32;
                row.entries.push(Entry { var, cell: 0, coefficient });
            }
            position => row.entries[*position as usize].coefficient += &coefficient,
        };
        for (var, coefficient) in definition {
            let mut factor = coefficient * &row.denominator;
            let source = &self.rows[var.index()];
            if source.denominator.is_zero() {
                row.numerator += &(&factor * &self.values[var.index()]);
                if !is_constant(*var) {
                    add(*var, factor);
                }
                continue;
            }
            if !source.denominator.is_one() {
                factor = factor.div_euclid(&source.denominator);
            }
            row.numerator += &(&factor * &source.numerator);
            source.entries.iter().for_each(|entry| add(entry.var, &factor * &entry.coefficient));
        }
        self.work += row.entries.len() as u64;
        row.entries.retain(|entry| {
            self.positions[entry.var.index()] = ABSENT;
            if self.tilts[entry.var.index()] != 0 {
                row.tilt +=
                    &(&entry.coefficient * &i64::from(self.tilts[entry.var.index()]).into());
            }
            !entry.coefficient.is_zero()
        });
        row.reduce();
        self.install(slack, row);
    }

    fn install(&mut self, basic: ArithVar, mut row: Row) {
        for (position, entry) in row.entries.iter_mut().enumerate() {
            let column = &mut self.columns[entry.var.index()];
            entry.cell = column.len() as u32;
            column.push(Cell { basic, entry: position as u32 });
        }
        self.rows[basic.index()] = row;
    }

    /// Takes the row of `basic` out of the tableau.
    fn detach(&mut self, basic: ArithVar) -> Row {
        let row = std::mem::take(&mut self.rows[basic.index()]);
        row.entries.iter().for_each(|entry| self.remove_cell(entry));
        row
    }

    pub(super) fn remove_row(&mut self, basic: ArithVar) {
        let mut entries = self.detach(basic).entries;
        entries.clear();
        self.rows[basic.index()].entries = entries;
    }

    #[inline]
    fn remove_cell(&mut self, entry: &Entry) {
        let column = &mut self.columns[entry.var.index()];
        column.swap_remove(entry.cell as usize);
        if let Some(moved) = column.get(entry.cell as usize) {
            self.rows[moved.basic.index()].entries[moved.entry as usize].cell = entry.cell;
        }
    }

    /// Removes an entry from the row of `basic`, but not from its column.
    #[inline]
    fn remove_entry(&mut self, Cell { basic, entry: position }: Cell) -> Entry {
        let entries = &mut self.rows[basic.index()].entries;
        let entry = entries.swap_remove(position as usize);
        if let Some(moved) = entries.get(position as usize) {
            self.columns[moved.var.index()][moved.cell as usize].entry = position;
        }
        entry
    }

    /// Folds a non-basic variable that will never move into the constants of its rows.
    pub(super) fn remove_column(&mut self, var: ArithVar) {
        while let Some(cell) = self.columns[var.index()].pop() {
            self.remove_entry(cell);
        }
    }

    /// Gives a non-basic variable a value.
    pub(super) fn assign(&mut self, var: ArithVar, (value, tilt): (Integer, Tilt)) {
        let turn = tilt - std::mem::replace(&mut self.tilts[var.index()], tilt);
        let change = &value - &self.values[var.index()];
        self.values[var.index()] = value;
        self.work += self.columns[var.index()].len() as u64;
        for cell in &self.columns[var.index()] {
            let row = &mut self.rows[cell.basic.index()];
            row.numerator += &(&change * &row.entries[cell.entry as usize].coefficient);
            if turn != 0 {
                row.add_tilt(&row.entries[cell.entry as usize].coefficient.clone(), turn);
            }
        }
    }

    /// Gives any integer variable a value, as one of a set of values that satisfy all rows.
    pub(super) fn overwrite(&mut self, var: ArithVar, value: Integer) {
        let row = &mut self.rows[var.index()];
        row.numerator = &value * &row.denominator;
        self.values[var.index()] = value;
    }

    /// Makes `entering` basic, and `leaving` non-basic with `value`, or a constant if it never moves.
    pub(super) fn pivot(
        &mut self,
        leaving: ArithVar,
        entering: ArithVar,
        (value, tilt): (Integer, Tilt),
        is_constant: bool,
    ) {
        let mut row = self.detach(leaving);
        let position = row.entries.iter().position(|entry| entry.var == entering);
        let pivot = row.entries.swap_remove(position.expect("an entry to pivot on")).coefficient;
        let (old_value, old_tilt) =
            (self.values[entering.index()].clone(), self.tilts[entering.index()]);
        // With `-d * leaving` moved right and `pivot * entering` moved left, the left side is negated.
        let coefficient = -&std::mem::replace(&mut row.denominator, -&pivot);
        row.numerator += &(&(&coefficient * &value) - &(&pivot * &old_value));
        row.add_tilt(&coefficient, tilt);
        row.add_tilt(&pivot, -old_tilt);
        if !is_constant {
            row.entries.push(Entry { var: leaving, cell: 0, coefficient });
        }
        if row.denominator.is_negative() {
            row.scale(&Integer::MINUS_ONE);
        }
        (self.values[leaving.index()], self.tilts[leaving.index()]) = (value, tilt);

        for (position, entry) in row.entries.iter().enumerate() {
            self.positions[entry.var.index()] = position as u32;
        }
        self.merged.clear();
        self.merged.resize(row.entries.len(), false);
        while let Some(cell) = self.columns[entering.index()].pop() {
            let factor = self.remove_entry(cell).coefficient;
            self.rows[cell.basic.index()].numerator -= &(&factor * &old_value);
            self.rows[cell.basic.index()].add_tilt(&factor, -old_tilt);
            self.substitute(cell.basic, factor, &row);
        }
        for entry in &row.entries {
            self.positions[entry.var.index()] = ABSENT;
        }
        self.install(entering, row);
    }

    /// Adds `factor` times the variable that `source` defines to the right side of the row of `basic`.
    fn substitute(&mut self, basic: ArithVar, mut factor: Integer, source: &Row) {
        let target = &mut self.rows[basic.index()];
        if !source.denominator.is_one() {
            let common = factor.gcd(&source.denominator);
            factor = factor.div_euclid(&common);
            if common != source.denominator {
                target.scale(&source.denominator.div_euclid(&common));
            }
        }
        target.numerator += &(&factor * &source.numerator);
        if !source.tilt.is_zero() {
            target.tilt += &(&factor * &source.tilt);
        }
        let size = (target.entries.len() + source.entries.len()) as u64;
        self.work += size * if target.denominator.to_i64().is_some() { 1 } else { BIG_NUMBER_COST };
        for position in (0..target.entries.len()).rev() {
            let entry = &mut self.rows[basic.index()].entries[position];
            let shared = self.positions[entry.var.index()] as usize;
            let Some(addend) = source.entries.get(shared) else { continue };
            self.merged[shared] = true;
            entry.coefficient += &(&factor * &addend.coefficient);
            if entry.coefficient.is_zero() {
                let entry = self.remove_entry(Cell { basic, entry: position as u32 });
                self.remove_cell(&entry);
            }
        }
        let target = &mut self.rows[basic.index()];
        for (addend, merged) in source.entries.iter().zip(&mut self.merged) {
            if !std::mem::take(merged) {
                let column = &mut self.columns[addend.var.index()];
                let cell = column.len() as u32;
                column.push(Cell { basic, entry: target.entries.len() as u32 });
                let coefficient = &factor * &addend.coefficient;
                target.entries.push(Entry { var: addend.var, cell, coefficient });
            }
        }
        target.reduce();
    }
}

/// How much more an entry costs when the numbers of its row outgrow a machine word.
const BIG_NUMBER_COST: u64 = 32;
