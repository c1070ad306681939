//! Linear spans of sums of terms, in exact integers.

use std::collections::BTreeMap;

use varsmt_theories::{Integer, TermId};

/// Unknowns with their coefficients, none of them zero.
pub(super) type Row<K = TermId> = BTreeMap<K, Integer>;

/// `a * m + b * n`, divided by the greatest common divisor of its coefficients.
pub(super) fn combine<K: Copy + Ord>(a: &Row<K>, m: &Integer, b: &Row<K>, n: &Integer) -> Row<K> {
    let mut sum: Row<K> = a.iter().map(|(&key, factor)| (key, factor * m)).collect();
    b.iter().for_each(|(&key, factor)| *sum.entry(key).or_default() += &(factor * n));
    sum.retain(|_, factor| !factor.is_zero());
    let divisor = sum.values().fold(Integer::ZERO, |divisor, factor| divisor.gcd(factor));
    sum.values_mut().for_each(|factor| *factor = factor.div_euclid(&divisor));
    sum
}

/// A basis in reduced echelon form, by the least key of each row.
pub(super) fn echelon<K: Copy + Ord>(
    rows: impl IntoIterator<Item = Row<K>>,
) -> BTreeMap<K, Row<K>> {
    let clear = |row: &mut Row<K>, key: &K, pivot: &Row<K>| {
        if let Some(factor) = row.get(key) {
            *row = combine(row, &pivot[key], pivot, &-factor);
        }
    };
    let mut basis = BTreeMap::new();
    for mut row in rows {
        basis.iter().for_each(|(key, pivot)| clear(&mut row, key, pivot));
        if let Some(&key) = row.keys().next() {
            basis.values_mut().for_each(|other| clear(other, &key, &row));
            basis.insert(key, row);
        }
    }
    basis
}

/// A basis of what both span, by Zassenhaus's algorithm.
pub(super) fn meet(a: &[Row], b: &[Row]) -> Vec<Row> {
    let copy = |row: &Row, halves: &[bool]| -> Row<(bool, TermId)> {
        let entries = row
            .iter()
            .flat_map(|(&key, n)| halves.iter().map(move |&half| ((half, key), n.clone())));
        entries.collect()
    };
    let rows = a
        .iter()
        .map(|row| copy(row, &[false, true]))
        .chain(b.iter().map(|row| copy(row, &[false])));
    let shared = echelon(rows).into_iter().filter(|((is_second_half, _), _)| *is_second_half);
    shared.map(|(_, row)| row.into_iter().map(|((_, key), n)| (key, n)).collect()).collect()
}
