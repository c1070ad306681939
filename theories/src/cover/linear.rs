//! When a linear system has a solution in the naturals, as conditions on its right-hand side.

use crate::Integer;

/// Coefficients for the unknowns, then for the parameters, then a constant. It says that their sum is 0.
pub(super) type Row = Vec<Integer>;

/// The next question to ask about the parameters, each of which is a natural.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// Is the first greater than the second?
    Greater(usize, usize),
    /// Is it zero?
    Zero(usize),
    /// What is its remainder by this?
    Remainder(usize, Integer),
}

enum Status {
    Holds,
    Fails,
    Open(Question),
}

/// A question toward deciding the system, or `None` if it is decided for all parameters.
///
/// Where the unknowns' columns are independent, the answers lead to a decision in finitely many
/// steps: this is Elliott's reduction. Otherwise the surplus unknowns are taken as 0.
pub(super) fn next_question(mut rows: Vec<Row>, unknowns: usize) -> Option<Question> {
    let pivots = eliminate(&mut rows, unknowns);
    let mut statuses = Vec::new();
    for (position, row) in rows.iter().enumerate() {
        let form = &row[unknowns..];
        let negated: Row = form.iter().map(|coefficient| -coefficient).collect();
        match pivots.get(position).map(|&column| &row[column]) {
            None => statuses.extend([at_least_zero(form), at_least_zero(&negated)]),
            Some(pivot) => {
                let scaled_unknown = if pivot.is_positive() { &negated } else { form };
                statuses.extend([at_least_zero(scaled_unknown), divisible(form, &pivot.abs())]);
            }
        }
    }
    let mut first = None;
    for status in statuses {
        match status {
            Status::Holds => {}
            Status::Fails => return None,
            Status::Open(question) => first = first.or(Some(question)),
        }
    }
    first
}

/// Gauss-Jordan elimination without fractions. Returns the pivot columns of the first rows.
fn eliminate(rows: &mut [Row], unknowns: usize) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..unknowns {
        let next = pivots.len();
        let Some(found) = (next..rows.len()).find(|&row| !rows[row][column].is_zero()) else {
            continue;
        };
        rows.swap(next, found);
        let pivot = rows[next].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(position, _)| *position != next) {
            let factor = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot).filter(|_| !factor.is_zero()) {
                *entry = &(&*entry * &pivot[column]) - &(above * &factor);
            }
        }
        pivots.push(column);
    }
    pivots
}

fn at_least_zero(form: &[Integer]) -> Status {
    let (constant, coefficients) = form.split_last().expect("a row ends in its constant");
    let largest = |has_sign: fn(&Integer) -> bool| {
        let signed = (0..coefficients.len()).filter(|&at| has_sign(&coefficients[at]));
        signed.max_by_key(|&at| coefficients[at].abs())
    };
    match (largest(Integer::is_positive), largest(Integer::is_negative), constant.is_negative()) {
        (_, None, false) => Status::Holds,
        (None, _, true) => Status::Fails,
        (Some(up), Some(down), true) => Status::Open(Question::Greater(up, down)),
        (Some(up), Some(down), false) => Status::Open(Question::Greater(down, up)),
        (Some(only), None, true) | (None, Some(only), false) => Status::Open(Question::Zero(only)),
    }
}

fn divisible(form: &[Integer], divisor: &Integer) -> Status {
    let (constant, coefficients) = form.split_last().expect("a row ends in its constant");
    let step = coefficients.iter().fold(divisor.clone(), |step, coefficient| step.gcd(coefficient));
    if !constant.rem_euclid(&step).is_zero() {
        return Status::Fails;
    }
    match coefficients.iter().position(|coefficient| !coefficient.rem_euclid(divisor).is_zero()) {
        None => Status::Holds,
        Some(at) => {
            let period = divisor.div_euclid(&divisor.gcd(&coefficients[at]));
            Status::Open(Question::Remainder(at, period))
        }
    }
}
