//! Lemmas for the applications that were put off, where the candidate gets them wrong.

use std::ops::Range;

use varsmt_theories::{NegativePattern, Op, Stop, SymbolId, TermId};

use super::cases::{Case, cases_of};
use super::{
    AT_VALUES, CASE, EXPANSION, Hints, NEGATIVE, POSITIVE, Rules, conditions_of_cases, expand,
    written,
};
use crate::evaluate::{Model, fixed_value};
use crate::limits::{self, Gap};
use crate::search::{Bindings, Candidate, Context, Evidence, Row};
use crate::theory::collections::{Slots, note_choice};
use crate::theory::datatypes::{fix_at_values, require_normal_forms};
use crate::theory::lists::Cuts;

/// Rounds of unfolding in one check, after which a constructor waits for a wrong value like any other symbol.
const MOST_EARLY_UNFOLDINGS: usize = 64;
/// Rounds of mending in which guarded calls have their general arguments split. That makes the procedure slower.
const SPLITTING_ROUNDS: Range<usize> = 16..24;

/// A constructor whose rules call it again is unfolded wherever it matters. Its finite variants
/// bound the depth, since the arguments are kept in normal form.
pub(super) fn unfold_constructors(c: &mut Candidate) -> Result<(), Stop> {
    let own = c.state::<Rules>();
    let waiting = |&call: &TermId| match c.op(call) {
        Op::Deferred(symbol)
            if c.signature.symbol(symbol).constructs() && !own.refined.contains_key(&call) =>
        {
            Some((call, symbol))
        }
        _ => None,
    };
    let calls: Vec<_> = c.relevant_terms().iter().filter_map(waiting).collect();
    if calls.is_empty() || own.unfoldings >= MOST_EARLY_UNFOLDINGS {
        return Ok(());
    }
    require_normal_forms(c)?;
    if c.queued() == 0 {
        c.state_mut::<Rules>().unfoldings += 1;
        calls.into_iter().try_for_each(|(call, symbol)| refine(c, call, symbol))?;
    }
    Ok(())
}

pub(super) fn check(c: &mut Candidate, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
    let values = c.argument_values(call);
    let ground = c.apply(symbol, &values);
    // Counts can give an argument a value outside its sort, and then other lemmas are on their way.
    let fits = values.iter().zip(c.arguments(call)).all(|(&value, &term)| c.fits(value, term));
    if !fits || fixed_value(c, ground)? == Some(c.value(call)) {
        return Ok(());
    }
    let before = c.queued();
    refine(c, call, symbol)?;
    if c.queued() == before {
        c.state_mut::<Rules>().wrong.push((call, symbol));
    }
    Ok(())
}

/// States the one lemma of `call`. A predicate has one for each of its values.
fn refine(cx: &mut Context, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
    let declared = cx.signature.symbol(symbol).clone();
    let is_denied = declared.is_predicate() && !cx.holds(call);
    let key = if is_denied { cx.not(call) } else { call };
    if !cx.state_mut::<Rules>().refined.add(key) {
        return Ok(());
    }
    match expand(cx, symbol, &cx.copy_arguments(call))? {
        Some(expansion) => cx.equate(call, expansion).map(|lemma| cx.lemma(EXPANSION, call, lemma)),
        None if is_denied && declared.negative.is_empty() => Ok(()),
        None if is_denied => state_negative_clause(cx, symbol, call),
        None if declared.constructs() => Ok(()),
        None => state_case_clause(cx, symbol, call),
    }
}

/// `call` is an instance of one of its cases, with fresh constants for the variables.
pub(super) fn state_case_clause(
    cx: &mut Context,
    symbol: SymbolId,
    call: TermId,
) -> Result<(), Stop> {
    let is_predicate = cx.signature.symbol(symbol).is_predicate();
    let (mut options, mut rows) = (Vec::from_iter(is_predicate.then(|| cx.not(call))), Vec::new());
    for case in cases_of(cx, symbol)?.iter() {
        let (fits, mut bindings) =
            is_instance(cx, call, &case.patterns, &[case.result], &mut rows)?;
        let guard = cx.and(&[case.guard, case.choice]);
        let guard = cx.instantiate(guard, &mut bindings)?;
        let result = cx.instantiate(case.result, &mut bindings)?;
        let agrees = cx.equate(call, result)?;
        options.push(cx.and(&[fits, guard, agrees]));
    }
    let (lemma, subjects) = (cx.or(&options), cx.arguments(call).to_vec());
    cx.lemma_by(CASE, call, lemma, Evidence::Matches { subjects, rows });
    note_choice(cx, lemma);
    Ok(())
}

/// `call` holds, or its arguments are an instance of a negative pattern: Π-elimination as a clause.
fn state_negative_clause(cx: &mut Context, symbol: SymbolId, call: TermId) -> Result<(), Stop> {
    let declared = cx.signature.symbol(symbol).clone();
    let (mut options, mut rows) = (vec![call], Vec::new());
    for NegativePattern { pattern, constraint } in &declared.negative {
        let mut patterns = cx.arguments(*pattern).to_vec();
        for _ in 0..=usize::from(declared.axioms.commutative) {
            let (fits, mut bindings) = is_instance(cx, call, &patterns, constraint, &mut rows)?;
            let mut conditions = vec![fits];
            for &condition in constraint {
                conditions.push(cx.instantiate(condition, &mut bindings)?);
            }
            options.push(cx.and(&conditions));
            patterns.reverse();
        }
    }
    let (lemma, subjects) = (cx.or(&options), cx.arguments(call).to_vec());
    cx.lemma_by(NEGATIVE, call, lemma, Evidence::Matches { subjects, rows });
    Ok(())
}

/// Binds the variables of `patterns` and `others`, to arguments of `call` or to fresh constants.
fn is_instance(
    cx: &mut Context,
    call: TermId,
    patterns: &[TermId],
    others: &[TermId],
    rows: &mut Vec<Row>,
) -> Result<(TermId, Bindings), Stop> {
    let arguments = cx.copy_arguments(call);
    let pairs = patterns.iter().copied().zip(arguments.iter().copied());
    let mut bindings: Bindings =
        pairs.filter(|&(p, a)| cx.is_variable(p) && cx.fits(a, p)).collect();
    let mut row = Row { patterns: patterns.to_vec(), fresh: Default::default() };
    for variable in cx.variables(&[patterns, others].concat()) {
        if !bindings.contains_key(&variable) {
            let sort = cx.sort_of(variable);
            row.fresh.insert(variable, cx.fresh_skolem(sort));
        }
    }
    bindings.extend(&row.fresh);
    rows.push(row);
    let instances = patterns.iter().map(|&pattern| cx.instantiate(pattern, &mut bindings));
    let instances = instances.collect::<Result<Vec<_>, _>>()?;
    Ok((cx.equate_all(&arguments, &instances)?, bindings))
}

/// States lemmas about the applications that are still wrong. There may be no end to these.
pub(super) fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
    let Rules { wrong, guesses, .. } = c.state_mut();
    let wrong = std::mem::take(wrong);
    *guesses += usize::from(!wrong.is_empty());
    if wrong.is_empty() || *guesses > limits::MOST_GUESSES {
        return Ok(wrong.first().map(|_| limits::UNSOLVED_PATTERN));
    }
    let first = c.queued();
    // An instance that brings in no predicate brings no witness, and so no further instance.
    for is_plain in [true, false] {
        let is_idle = c.queued() == first;
        for &(call, symbol) in wrong.iter().filter(|_| is_idle) {
            let declared = c.signature.symbol(symbol);
            let has_predicate = |case: &Case| {
                c.contains(case.guard, |part| {
                    c.head(part).is_some_and(|p| c.signature.symbol(p).is_predicate())
                })
            };
            if declared.is_predicate() && declared.guarded.iter().any(has_predicate) != is_plain {
                instantiate(c, model, call, symbol)?;
            } else if is_plain && !declared.is_predicate() && declared.is_solved() {
                written::instantiate(c, call, symbol)?;
            }
        }
    }
    // A call may be wrong only because a predicate in its cases is.
    if c.queued() == first {
        for (call, symbol) in wrong {
            if SPLITTING_ROUNDS.contains(&c.state::<Rules>().guesses)
                && c.signature.symbol(symbol).is_solved()
            {
                written::split_unknown(c, call)?;
            }
            let values = c.argument_values(call);
            let ground = c.apply(symbol, &values);
            fix_at_values(c, AT_VALUES, call, ground)?;
        }
    }
    Ok(Some(limits::UNSOLVED_PATTERN))
}

/// States that a false predicate holds if it matches at the slots and cuts of the candidate.
fn instantiate(
    c: &mut Candidate,
    model: &mut Model,
    call: TermId,
    symbol: SymbolId,
) -> Result<(), Stop> {
    let (before, arguments, values) = (c.queued(), c.copy_arguments(call), c.argument_values(call));
    written::instantiate(c, call, symbol)?;
    // A guard may give a slot a witness, which then needs its own instance whatever it equals.
    let takes_all = c.signature.symbol(symbol).is_solved();
    // Where elements cancel, the one that matches may be absent.
    for among in [Some(&values[..]), None] {
        if c.queued() == before {
            let hints = Hints {
                slots: Slots::new(c, among, takes_all)?,
                cuts: cuts(c, model, symbol, &values)?,
            };
            for matches in conditions_of_cases(c, symbol, &arguments, &hints)? {
                c.lemma_if(POSITIVE, call, matches, call);
            }
        }
    }
    Ok(())
}

/// Where the lists among `values` are cut by a match that makes the predicate true.
fn cuts(
    c: &mut Candidate,
    model: &mut Model,
    symbol: SymbolId,
    values: &[TermId],
) -> Result<Cuts, Stop> {
    let mut cuts = Cuts::default();
    for case in cases_of(c, symbol)?.iter() {
        let has_list = |&pattern: &TermId| c.contains(pattern, |part| c.axioms_of(part).sequential);
        if case.patterns.iter().any(has_list)
            && let Some(matcher) =
                model.satisfying_match(c, (&case.patterns, case.guard), values, &mut true)?
        {
            cuts.add(c, &case.patterns, &matcher)?;
        }
    }
    Ok(cuts)
}
