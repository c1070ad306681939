//! Specialising variables until a term has a given sort, or is built by constructors.

use smallvec::{SmallVec, smallvec};

use super::{Case, Cases, Goal, Step, identity};
use crate::{Algebra, Integer, Op, Rank, Signature, SortId, SymbolId, TermId};

type Sorts = SmallVec<[SortId; 4]>;

pub(super) fn within(algebra: &mut Algebra, term: TermId, sort: SortId) -> Step {
    if algebra.signature.is_subsort(algebra.sort_of(term), sort) {
        return Step::solved();
    }
    Step::Cases(match algebra.op(term) {
        Op::Variable(_) => {
            let meets = algebra.signature.meets(algebra.sort_of(term), sort);
            let lower = |sort| smallvec![Goal::Equal(term, algebra.fresh_variable(sort))];
            meets.into_iter().map(lower).collect()
        }
        Op::Apply(symbol) if !algebra.is_ground(term) => match &algebra.summands(term)[..] {
            [(summand, count)] => copies_within(algebra, symbol, *summand, count, sort),
            _ => application_within(algebra, symbol, term, sort),
        },
        _ => Cases::new(),
    })
}

fn application_within(
    algebra: &mut Algebra,
    symbol: SymbolId,
    term: TermId,
    sort: SortId,
) -> Cases {
    let arguments = operands(algebra, symbol, term);
    let signature = &algebra.signature;
    let domains = domains(signature, symbol, |rank| signature.is_subsort(rank.result, sort));
    let mut cases: Cases = domains.iter().map(|domain| all_within(&arguments, domain)).collect();
    let axioms = signature.symbol(symbol).axioms;
    for (identity, lost) in [(axioms.left_identity, 0), (axioms.right_identity, 1)] {
        let Some(identity) = identity else { continue };
        let covers = |domain: &Sorts| {
            signature.is_subsort(algebra.sort_of(identity), domain[lost])
                && signature.is_subsort(sort, domain[1 - lost])
        };
        if !domains.iter().any(covers) {
            let kept = Goal::Within(arguments[1 - lost], sort);
            cases.push(smallvec![Goal::Equal(arguments[lost], identity), kept]);
        }
    }
    cases
}

fn copies_within(
    algebra: &Algebra,
    symbol: SymbolId,
    summand: TermId,
    count: &Integer,
    sort: SortId,
) -> Cases {
    let signature = &algebra.signature;
    let adds_up = |&part: &SortId| {
        signature.sum_sort(symbol, None, part, count).is_some_and(|s| signature.is_subsort(s, sort))
    };
    let parts = signature.maximal(signature.sorts_within(algebra.sort_of(summand)).filter(adds_up));
    let mut cases: Cases =
        parts.iter().map(|&part| smallvec![Goal::Within(summand, part)]).collect();
    if let Some(identity) = signature.symbol(symbol).axioms.left_identity {
        let holds_identity = |&sort: &SortId| signature.is_subsort(algebra.sort_of(identity), sort);
        if holds_identity(&sort) && !parts.iter().any(holds_identity) {
            cases.push(smallvec![Goal::Equal(summand, identity)]);
        }
    }
    cases
}

/// Waits for the other goals, then makes the first defined application fit a constructor or vanish.
pub(super) fn constructed(algebra: &mut Algebra, term: TermId) -> Step {
    let mut defined = None;
    algebra.walk(&[term], |subterm| {
        if defined.is_none()
            && algebra.is_defined_call(subterm)
            && !algebra.contains(subterm, |t| algebra.is_opaque(t))
        {
            defined = algebra.head(subterm).map(|symbol| (symbol, subterm));
        }
        defined.is_none()
    });
    let Some((symbol, call)) = defined else { return Step::solved() };
    let arguments = operands(algebra, symbol, call);
    let signature = &algebra.signature;
    let fits = |(&argument, &sort)| signature.is_subsort(algebra.sort_of(argument), sort);
    let mut cases: Cases = domains(signature, symbol, |rank| rank.constructor)
        .iter()
        .filter(|domain| !arguments.iter().zip(*domain).all(fits))
        .map(|domain| all_within(&arguments, domain))
        .collect();
    cases.extend(identity::vanishings(algebra, call).map(|goal| smallvec![goal]));
    cases.iter_mut().for_each(|case| case.push(Goal::Constructed(term)));
    if cases.is_empty() { Step::clash() } else { Step::Last(cases) }
}

/// The arguments as a rank sees them: a sum is cut in two.
fn operands(algebra: &mut Algebra, symbol: SymbolId, term: TermId) -> SmallVec<[TermId; 4]> {
    if algebra.axioms_of(term).sequential {
        let parts = algebra.copy_arguments(term);
        return smallvec![parts[0], algebra.apply(symbol, &parts[1..])];
    }
    let mut rest = algebra.summands(term);
    let Some((last, count)) = rest.pop() else { return algebra.copy_arguments(term) };
    if rest.is_empty() {
        return smallvec![last, algebra.apply_counted(symbol, [(last, &count - &Integer::ONE)])];
    }
    smallvec![algebra.apply_counted(symbol, [(last, count)]), algebra.apply_counted(symbol, rest)]
}

/// The maximal tuples of argument sorts among the chosen ranks, in both orders if they commute.
fn domains(signature: &Signature, symbol: SymbolId, chosen: impl Fn(&Rank) -> bool) -> Vec<Sorts> {
    let symbol = signature.symbol(symbol);
    let below = |a: &Sorts, b: &Sorts| a.iter().zip(b).all(|(&a, &b)| signature.is_subsort(a, b));
    let mut domains: Vec<Sorts> = Vec::new();
    for rank in symbol.ranks.iter().filter(|rank| chosen(rank)) {
        let swapped =
            symbol.axioms.commutative.then(|| rank.arguments.iter().rev().copied().collect());
        for domain in [Sorts::from_slice(&rank.arguments)].into_iter().chain(swapped) {
            if !domains.iter().any(|kept| below(&domain, kept)) {
                domains.retain(|kept| !below(kept, &domain));
                domains.push(domain);
            }
        }
    }
    domains
}

fn all_within(terms: &[TermId], sorts: &[SortId]) -> Case {
    terms.iter().zip(sorts).map(|(&term, &sort)| Goal::Within(term, sort)).collect()
}
