//! Equalities between sums that follow from others by cancelling, found without any count.
//!
//! Bags and groups lie within a group without torsion. So two of their terms are equal if their
//! difference is a rational combination of the equations that the classes make.

use rustc_hash::FxHashMap;
use varsmt_theories::{Integer, OrderedMap, OrderedSet, Stop, TermId};

use super::span::{Row, combine, echelon};
use super::{CANCEL, Family, summed};
use crate::search::{Candidate, ClassId};

/// The elimination is cubic in the sums.
const MOST_SUMS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Column {
    Class(ClassId),
    /// Marks the rows that this term's own equation went into.
    Sum(TermId),
}

pub(super) fn deduce(c: &mut Candidate, family: &Family) -> Result<(), Stop> {
    let is_sum = |&&term: &&TermId| {
        Some(term) == family.identity
            || summed(c, term).is_some_and(|own| own.symbol == family.symbol)
    };
    let sums = c.relevant_terms().iter().filter(is_sum).take(MOST_SUMS);
    let rows: Vec<Row<Column>> = sums.filter_map(|&sum| equation(c, family, sum)).collect();
    c.budget.spend(rows.len().pow(2) as u64)?;
    let solved = echelon(rows);
    let columns: OrderedSet<Column> = solved.values().flat_map(Row::keys).copied().collect();
    let mut by_value = OrderedMap::default();
    for column in columns {
        let Column::Class(class) = column else { continue };
        let row = solved.get(&column).cloned().unwrap_or_default();
        let (other, earlier) = by_value.entry(value(column, &row)).or_insert((class, row.clone()));
        if *other != class {
            let used = row.keys().chain(earlier.keys());
            let used =
                used.filter_map(|key| if let Column::Sum(sum) = *key { Some(sum) } else { None });
            state(c, family, &used.collect(), [*other, class]);
        }
    }
    Ok(())
}

/// That `sum` is its parts added up. `None` if one of them has no class.
fn equation(c: &Candidate, family: &Family, sum: TermId) -> Option<Row<Column>> {
    let mut row = Row::from([(Column::Sum(sum), Integer::ONE)]);
    for (term, times) in family.counts(c, sum).into_iter().chain([(sum, Integer::MINUS_ONE)]) {
        *row.entry(Column::Class(c.find_class(term)?)).or_default() += &times;
    }
    row.retain(|_, factor| !factor.is_zero());
    Some(row)
}

/// A class over those that are no pivots, in lowest terms. `None` stands for the class itself.
fn value(class: Column, row: &Row<Column>) -> Row<Option<Column>> {
    let Some(own) = row.get(&class) else {
        return Row::from([(None, Integer::ONE), (Some(class), Integer::MINUS_ONE)]);
    };
    let classes = row.iter().filter(|(key, _)| matches!(key, Column::Class(_)));
    let row =
        classes.map(|(&key, factor)| ((key != class).then_some(key), factor.clone())).collect();
    let sign = if own.is_positive() { Integer::ONE } else { Integer::MINUS_ONE };
    combine(&row, &sign, &Row::new(), &Integer::ZERO)
}

fn state(c: &mut Candidate, family: &Family, used: &OrderedSet<TermId>, pair: [ClassId; 2]) {
    let (mut firsts, mut premises) = (FxHashMap::default(), Vec::new());
    for &sum in used {
        for term in family.counts(c, sum).into_keys().chain([sum]) {
            let first = *firsts.entry(c.find_class(term)).or_insert(term);
            c.explain_equal(first, term, &mut premises);
        }
    }
    let [a, b] = pair.map(|class| firsts[&Some(class)]);
    let equation = c.equal(a, b);
    c.conflict(CANCEL, &premises, equation);
}
