//! Lemmas from the order: `(a - p) * (b - q)` has the sign of its factors.
//!
//! With `p` and `q` zero that is the rule of signs. At bounds of `a` and `b` it is McCormick's
//! envelope, and at their values a tangent plane. Where `p * b` is a product too, it is monotonicity.

use std::cmp::Ordering;

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;
use varsmt_theories::{Integer, Op, Rational, SortId, Stop, TermId};

use crate::search::Candidate;
use crate::theory::arithmetic::{MONOTONE, SIGN, numeric_value};

/// In one round, the pairs of products that are compared, and the lemmas about them.
const MOST_PAIRS: usize = 4_000;
const MOST_COMPARISONS: usize = 40;

fn value(c: &Candidate, term: TermId) -> Rational {
    numeric_value(c, term).expect("a sum of relevant numbers has a value")
}

fn sign(c: &Candidate, term: TermId) -> Ordering {
    value(c, term).cmp(&Rational::zero())
}

fn factors(c: &Candidate, product: TermId) -> [TermId; 2] {
    [c.arguments(product)[0], c.arguments(product)[1]]
}

/// That `term` is on this side of zero.
fn has_sign(c: &mut Candidate, term: TermId, side: Ordering, is_strict: bool) -> TermId {
    let sort = c.sort_of(term);
    let zero = c.zero(sort);
    let (low, high) = if side == Ordering::Less { (term, zero) } else { (zero, term) };
    match side {
        Ordering::Equal => {
            let bounds = [c.at_most(low, high), c.at_most(high, low)];
            c.and(&bounds)
        }
        _ if is_strict => c.less(low, high),
        _ => c.at_most(low, high),
    }
}

/// States the sign of `whole`, which is the product of `parts`, if the candidate has another.
fn mend_sign(c: &mut Candidate, owner: TermId, whole: TermId, parts: [TermId; 2]) -> bool {
    let (signs, actual) = (parts.map(|part| sign(c, part)), sign(c, whole));
    let zero = signs.iter().position(|sign| sign.is_eq());
    let expected = match zero {
        Some(_) => Ordering::Equal,
        None if signs[0] == signs[1] => Ordering::Greater,
        None => Ordering::Less,
    };
    if actual == expected {
        return false;
    }
    let used = (0..2).filter(|&position| zero.is_none_or(|zero| zero == position));
    let premises = used.map(|at| has_sign(c, parts[at], signs[at], actual.is_eq())).collect_vec();
    let (premise, conclusion) = (c.and(&premises), has_sign(c, whole, expected, actual.is_eq()));
    c.lemma_if(SIGN, owner, premise, conclusion);
    true
}

/// `(a - p) * (b - q)` as a linear term in `product`, and its two factors.
fn shifted(c: &mut Candidate, product: TermId, [p, q]: [&Rational; 2]) -> (TermId, [TermId; 2]) {
    let ([a, b], sort, one) = (factors(c, product), c.sort_of(product), Rational::one);
    let whole = c.linear(sort, [(product, one()), (a, -q), (b, -p), (TermId::ONE, p * q)]);
    (whole, [(a, p), (b, q)].map(|(term, at)| c.linear(sort, [(term, one()), (TermId::ONE, -at)])))
}

/// At zero, at the units, and at the nearest numerals that each factor is compared with.
pub(super) fn at_anchors(c: &mut Candidate, products: &[TermId]) -> Result<(), Stop> {
    let mut compared: FxHashMap<TermId, Vec<Rational>> = FxHashMap::default();
    for &atom in c.relevant_terms().iter().filter(|&&atom| c.op(atom) == Op::AtMost) {
        let [low, high] = factors(c, atom);
        // A false bound on an integer is a true one at the next numeral.
        let step = i64::from(!c.holds(atom) && c.sort_of(low) == SortId::INT);
        for (term, other, step) in [(low, high, step), (high, low, -step)] {
            let anchor = c.as_number(other).map(|at| at + Integer::from(step).to_rational());
            anchor.into_iter().for_each(|at| compared.entry(term).or_default().push(at));
        }
    }
    for &product in products {
        c.budget.spend(400)?;
        let [left, right] = factors(c, product).map(|factor| {
            let (own, members) = (value(c, factor), c.members(c.class(factor)));
            let all = members.iter().filter_map(|member| compared.get(member)).flatten();
            let nearest =
                [all.clone().filter(|at| **at <= own).max(), all.filter(|at| **at >= own).min()];
            let units = [Rational::zero(), own.signum()];
            units.into_iter().chain(nearest.into_iter().flatten().cloned()).unique().collect_vec()
        });
        for (p, q) in left.iter().cartesian_product(&right) {
            let (whole, parts) = shifted(c, product, [p, q]);
            mend_sign(c, product, whole, parts);
        }
    }
    Ok(())
}

pub(super) fn tangent_planes(c: &mut Candidate, product: TermId) -> Result<(), Stop> {
    use Ordering::{Greater, Less};
    c.budget.spend(100)?;
    let [p, q] = factors(c, product).map(|factor| value(c, factor));
    let (whole, [a, b]) = shifted(c, product, [&p, &q]);
    for (left, right) in [Less, Greater].into_iter().cartesian_product([Less, Greater]) {
        let side = if left == right { Greater } else { Less };
        let premises = [has_sign(c, a, left, false), has_sign(c, b, right, false)];
        let (premise, conclusion) = (c.and(&premises), has_sign(c, whole, side, false));
        c.lemma_if(SIGN, product, premise, conclusion);
    }
    Ok(())
}

pub(super) fn between_products(c: &mut Candidate, wrong: &[TermId]) -> Result<(), Stop> {
    let all = c.relevant_terms().iter().copied().filter(|&t| c.op(t) == Op::Product).collect_vec();
    all.iter().for_each(|&product| complete_square(c, product));
    let last = c.queued() + MOST_COMPARISONS;
    for (&product, &other) in wrong.iter().cartesian_product(&all).take(MOST_PAIRS) {
        if product == other || c.sort_of(product) != c.sort_of(other) || c.queued() >= last {
            continue;
        }
        c.budget.spend(60)?;
        let ([a, b], [p, q]) = (factors(c, product), factors(c, other));
        for [a, b, p, q] in [[a, b, p, q], [a, b, q, p], [b, a, p, q], [b, a, q, p]] {
            if b == q {
                compare_multiples(c, [product, other], [a, p], b);
            }
            compare_sizes(c, [product, a, b], [other, p, q]);
            compare_sizes(c, [other, p, q], [product, a, b]);
        }
    }
    Ok(())
}

/// Where the squares of both factors are there too, neither `a + b` nor `a - b` has a negative square.
fn complete_square(c: &mut Candidate, product: TermId) {
    let squares = factors(c, product).map(|factor| c.product(factor, factor));
    if !squares.iter().all(|&square| c.is_relevant(square)) {
        return;
    }
    for twice in [2, -2] {
        let square = c.sum([
            (squares[0], Integer::ONE),
            (squares[1], Integer::ONE),
            (product, twice.into()),
        ]);
        if sign(c, square).is_lt() {
            let lemma = has_sign(c, square, Ordering::Greater, false);
            c.lemma(SIGN, product, lemma);
        }
    }
}

/// The products are `a * common` and `p * common`. Integers that differ do so by at least 1.
fn compare_multiples(
    c: &mut Candidate,
    products: [TermId; 2],
    [a, p]: [TermId; 2],
    common: TermId,
) {
    let (whole, gap) = (c.minus(products[0], products[1]), c.minus(a, p));
    if !mend_sign(c, products[0], whole, [gap, common]) && c.sort_of(gap) == SortId::INT {
        let step = Integer::from(-(sign(c, gap) as i64));
        let whole = c.sum([(whole, Integer::ONE), (common, step.clone())]);
        let gap = c.sum([(gap, Integer::ONE), (TermId::ONE, step)]);
        mend_sign(c, products[0], whole, [gap, common]);
    }
}

/// Each is a product and its factors. Equal factors give equal products this way too.
fn compare_sizes(c: &mut Candidate, small: [TermId; 3], large: [TermId; 3]) {
    let size = |c: &Candidate, term| value(c, term).abs();
    if (1..3).any(|at| size(c, small[at]) > size(c, large[at])) {
        return;
    }
    let [[product, a, b], [other, p, q]] = [small, large].map(|terms| {
        let [left, right] = [1, 2].map(|at| if sign(c, terms[at]).is_lt() { -1 } else { 1 });
        [(0, left * right), (1, left), (2, right)].map(|(at, by)| c.sum([(terms[at], by.into())]))
    });
    let is_strict = value(c, a) < value(c, p) && sign(c, q).is_gt();
    let order = value(c, product).cmp(&value(c, other));
    if order.is_gt() || order.is_eq() && is_strict {
        let pairs = [(TermId::ZERO, a), (a, p), (TermId::ZERO, b), (b, q)];
        let mut premises = pairs.map(|(low, high)| c.at_most(low, high)).to_vec();
        let mut conclusion = c.at_most(product, other);
        if order.is_eq() {
            premises.extend([c.less(a, p), c.less(TermId::ZERO, q)]);
            conclusion = c.less(product, other);
        }
        let premise = c.and(&premises);
        c.lemma_if(MONOTONE, small[0], premise, conclusion);
    }
}
