//! Turns an application of a symbol with rules into a split on its cases.

use varsmt_theories::{Integer, Op, SortId, Stop, SymbolId, TermId};

use super::Rules;
use super::cases::cases_of;
use super::patterns::{Hints, Match, matches_of};
use crate::search::Context;
use crate::theory::datatypes::{cast, construct};

/// The ways in which the cases of a symbol can apply to some arguments, each with its result.
struct Applicable {
    found: Vec<(Match, TermId)>,
    /// No other way exists.
    is_exhaustive: bool,
    /// Some result has a variable for which its match has no term.
    lacks_results: bool,
}

impl Applicable {
    fn conditions(&self) -> Vec<TermId> {
        self.found.iter().map(|(found, _)| found.condition).collect()
    }
}

/// `term` is the user's application, and `arguments` are its own, lowered.
pub(super) fn application(
    cx: &mut Context,
    symbol: SymbolId,
    term: TermId,
    arguments: &[TermId],
) -> Result<TermId, Stop> {
    if !cx.axioms_of(term).associative {
        return call(cx, symbol, cx.sort_of(term), arguments);
    }
    let summands = arguments.iter().copied().zip(cx.multiplicities(term).iter().cloned()).collect();
    call_associative(cx, symbol, summands)
}

/// An associative function that is no constructor is a binary one, and a multiple comes by doubling.
fn call_associative(
    cx: &mut Context,
    symbol: SymbolId,
    summands: Vec<(TermId, Integer)>,
) -> Result<TermId, Stop> {
    let combine = |cx: &mut Context, a: TermId, b: TermId| {
        let sort = cx.signature.result_sort(symbol, &[cx.sort_of(a), cx.sort_of(b)]);
        let result = call(cx, symbol, sort, &[a, b])?;
        Ok::<_, Stop>(cast(cx, result, sort))
    };
    let two = Integer::from(2);
    let mut factors = Vec::new();
    for (mut power, mut count) in summands {
        while !count.is_one() {
            factors.extend(count.rem_euclid(&two).is_one().then_some(power));
            (power, count) = (combine(cx, power, power)?, count.div_euclid(&two));
        }
        factors.push(power);
    }
    factors[1..].iter().try_fold(factors[0], |total, &factor| combine(cx, total, factor))
}

fn call(
    cx: &mut Context,
    symbol: SymbolId,
    sort: SortId,
    arguments: &[TermId],
) -> Result<TermId, Stop> {
    let expanded = if cx.state::<Rules>().expanding.contains(&symbol) {
        None
    } else {
        expand(cx, symbol, arguments)?
    };
    Ok(expanded.unwrap_or_else(|| cx.make(Op::Deferred(symbol), sort, arguments)))
}

/// The application as nested `ite`s, if conditions on the arguments can tell its cases apart.
pub(crate) fn expand(
    cx: &mut Context,
    symbol: SymbolId,
    arguments: &[TermId],
) -> Result<Option<TermId>, Stop> {
    cx.state_mut::<Rules>().expanding.push(symbol);
    let expanded = split_on_cases(cx, symbol, arguments);
    cx.state_mut::<Rules>().expanding.pop();
    expanded
}

fn split_on_cases(
    cx: &mut Context,
    symbol: SymbolId,
    arguments: &[TermId],
) -> Result<Option<TermId>, Stop> {
    let declared = cx.signature.symbol(symbol).clone();
    let applicable = applicable(cx, symbol, arguments, &Hints::default())?;
    if !applicable.is_exhaustive || applicable.lacks_results {
        return Ok(None);
    }
    let some_case = cx.or(&applicable.conditions());
    if declared.is_predicate() {
        return Ok(Some(some_case));
    }
    // The last case needs no condition: the function is total, or `some_case` guards them all.
    let mut rewritten = None;
    for (mut found, result) in applicable.found.into_iter().rev() {
        let result = cx.instantiate(result, &mut found.bindings)?;
        rewritten = Some(rewritten.map_or(result, |rest| cx.ite(found.condition, result, rest)));
    }
    if !declared.constructs() {
        return Ok(rewritten);
    }
    let raw = construct(cx, symbol, arguments);
    Ok(Some(rewritten.map_or(raw, |rewritten| cx.ite(some_case, rewritten, raw))))
}

fn applicable(
    cx: &mut Context,
    symbol: SymbolId,
    arguments: &[TermId],
    hints: &Hints,
) -> Result<Applicable, Stop> {
    let mut applicable =
        Applicable { found: Vec::new(), is_exhaustive: true, lacks_results: false };
    for case in cases_of(cx, symbol)?.iter() {
        let matches = matches_of(cx, case, arguments, hints)?;
        applicable.is_exhaustive &= matches.is_exhaustive;
        for found in matches.found {
            let is_unbound = |term| cx.is_variable(term) && !found.bindings.contains_key(&term);
            applicable.lacks_results |= found.is_partial && cx.contains(case.result, is_unbound);
            let always = found.condition == TermId::TRUE;
            applicable.found.push((found, case.result));
            if always {
                return Ok(Applicable { is_exhaustive: true, ..applicable });
            }
        }
    }
    Ok(applicable)
}

/// Conditions under which some case applies. One is also necessary, unless a case picks elements out of a collection.
pub(crate) fn conditions_of_cases(
    cx: &mut Context,
    symbol: SymbolId,
    arguments: &[TermId],
    hints: &Hints,
) -> Result<Vec<TermId>, Stop> {
    Ok(applicable(cx, symbol, arguments, hints)?.conditions())
}
