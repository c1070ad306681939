//! Eliminates unknown sums that several goals tie together, as in `(p (join a b) (join a b b))`.
//!
//! Such a system holds just if it has a solution at each generator on its own, and there it is
//! `A x = v` in the counts. For sets and parities, `x` is tried both ways. For bags: if there is a
//! solution, there is one in which the variables outside some basis of `A` are smaller than the largest
//! entry of a circuit, since a circuit among large variables can be subtracted. In a group, one
//! basis will do. Given those variables, the rest follow by Gaussian elimination.

use itertools::Itertools;
use varsmt_theories::{Algebra, Counting, Integer, TermId};

use super::span::{Row, echelon};

/// The most disjuncts that a condition may have.
const MOST_CASES: usize = 256;

/// `subject = known + unknown`, at one generator.
pub(super) struct Equation {
    pub(super) subject: TermId,
    pub(super) known: Vec<(TermId, Integer)>,
    /// A coefficient for each unknown.
    pub(super) unknown: Vec<Integer>,
}

/// A formula in the counts of the subjects and the known parts, true just where the unknowns can be solved for.
pub(super) fn solvable(
    algebra: &mut Algebra,
    counting: Counting,
    system: &[Equation],
) -> Option<TermId> {
    let width = system[0].unknown.len();
    let cases = match counting {
        _ if width > MOST_CASES.ilog2() as usize => return None,
        Counting::Set | Counting::Parity => {
            (0..1 << width).map(|bits| with_bits(algebra, counting, system, bits)).collect()
        }
        Counting::Bag | Counting::Group => by_bases(algebra, counting == Counting::Bag, system)?,
    };
    Some(algebra.or(&cases.into_iter().unique().collect_vec()))
}

fn with_bits(
    algebra: &mut Algebra,
    counting: Counting,
    system: &[Equation],
    bits: usize,
) -> TermId {
    let mut equations = Vec::new();
    for Equation { subject, known, unknown } in system {
        let given =
            unknown.iter().enumerate().map(|(at, n)| (TermId::truth(bits >> at & 1 == 1), n));
        let mut sum = TermId::FALSE;
        for (count, times) in known.iter().map(|(count, n)| (*count, n)).chain(given) {
            match counting {
                _ if counting.reduce(times).is_zero() => {}
                Counting::Set => sum = algebra.or(&[sum, count]),
                _ => sum = algebra.unequal(sum, count),
            }
        }
        equations.push(algebra.equal(*subject, sum));
    }
    algebra.and(&equations)
}

/// The columns of a system, in the order in which they are eliminated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Basic(usize),
    Other(usize),
    Given(TermId),
}

fn by_bases(algebra: &mut Algebra, is_natural: bool, system: &[Equation]) -> Option<Vec<TermId>> {
    let unknowns = 0..system[0].unknown.len();
    let solve = |basis: &[usize]| {
        let column = |at| if basis.contains(&at) { Column::Basic(at) } else { Column::Other(at) };
        echelon(system.iter().map(|Equation { subject, known, unknown }| {
            let mut row: Row<Column> = unknowns.clone().map(column).zip(unknown.clone()).collect();
            for (count, times) in known.iter().chain([&(*subject, Integer::MINUS_ONE)]) {
                *row.entry(Column::Given(*count)).or_default() += times;
            }
            row.retain(|_, factor| !factor.is_zero());
            row
        }))
    };
    let basic = |solved: &std::collections::BTreeMap<Column, _>| {
        solved.keys().filter(|pivot| matches!(pivot, Column::Basic(_))).count()
    };
    let rank = basic(&solve(&unknowns.clone().collect_vec()));
    let bases = unknowns.clone().combinations(rank).map(|basis| (solve(&basis), basis));
    let bases = bases.filter(|(solved, _)| basic(solved) == rank);
    let bases = bases.take(if is_natural { usize::MAX } else { 1 }).collect_vec();
    // A circuit is a column outside a basis, scaled to clear the denominators.
    let mut bound = Integer::ONE;
    for (solved, _) in &bases {
        let pivots = solved.iter().filter(|(pivot, _)| matches!(pivot, Column::Basic(_)));
        let scale = pivots.fold(Integer::ONE, |scale, (pivot, row)| &scale * &row[pivot].abs());
        let others = solved.values().flatten().filter(|(key, _)| matches!(key, Column::Other(_)));
        let largest = others.map(|(_, n)| n.abs()).filter(|_| is_natural).max();
        bound = bound.max(&scale * &largest.unwrap_or(Integer::ONE));
    }
    let (bound, others) = (bound.to_usize()?, unknowns.len() - rank);
    let offsets =
        bound.checked_pow(others as u32).filter(|&n| n <= MOST_CASES / bases.len().max(1))?;
    let mut cases = Vec::new();
    for ((solved, basis), number) in bases.iter().cartesian_product(0..offsets) {
        let offset = |at: usize| {
            let place = (0..at).filter(|earlier| !basis.contains(earlier)).count();
            Integer::from((number / bound.pow(place as u32) % bound) as i64)
        };
        let mut conditions = Vec::new();
        for (pivot, row) in solved {
            let rest = algebra.sum(row.iter().filter_map(|(&key, factor)| match key {
                Column::Basic(_) => None,
                Column::Other(at) => Some((TermId::ONE, factor * &offset(at))),
                Column::Given(count) => Some((count, factor.clone())),
            }));
            let Column::Basic(_) = pivot else {
                conditions.push(algebra.equal(rest, TermId::ZERO));
                continue;
            };
            // The unknown is `-rest / factor`.
            let (factor, divisor) = (&row[pivot], algebra.integer(row[pivot].abs()));
            let remainder = algebra.modulo(rest, divisor);
            conditions.push(algebra.equal(remainder, TermId::ZERO));
            let (low, high) =
                if factor.is_positive() { (rest, TermId::ZERO) } else { (TermId::ZERO, rest) };
            conditions.extend(is_natural.then(|| algebra.at_most(low, high)));
        }
        cases.push(algebra.and(&conditions));
    }
    Some(cases)
}
