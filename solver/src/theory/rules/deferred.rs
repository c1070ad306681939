//! Lemmas for the applications that were put off, where the candidate gets them wrong.

use varsmt_theories::{NegativePattern, Stop, SymbolId, SymbolKind, TermId};

use super::cases::cases_of;
use super::{AT_VALUES, CASE, EXPANSION, NEGATIVE, POSITIVE, Rules, expand, some_case_applies};
use crate::evaluate::{fixed_value, rewritten};
use crate::limits::{self, Gap};
use crate::search::{Bindings, Candidate, Context, Evidence, Row};
use crate::theory::collections;
use crate::theory::datatypes::{have_values, lower_value};

pub(super) fn check(c: &mut Candidate, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
    let values = c.argument_values(call);
    let ground = c.apply(symbol, &values);
    // Counts can give an argument a value outside its sort, and then other lemmas are on their way.
    let fits = values.iter().zip(c.arguments(call)).all(|(&value, &term)| c.fits(value, term));
    if !fits || fixed_value(c, ground)? == Some(c.value(call)) {
        return Ok(());
    }
    let (declared, before) = (c.signature.symbol(symbol).clone(), c.queued());
    let is_denied = declared.kind == SymbolKind::Predicate && !c.holds(call);
    // A predicate has one lemma for each of its values.
    let key = if is_denied { c.not(call) } else { call };
    if c.state_mut::<Rules>().refined.add(key) {
        let arguments = c.copy_arguments(call);
        match expand(c, symbol, &arguments)? {
            Some(expansion) => {
                let lemma = c.equate(call, expansion)?;
                c.lemma(EXPANSION, call, lemma);
            }
            None if is_denied && declared.negative.is_empty() || declared.constructs() => {}
            None if is_denied => state_negative_clause(c, symbol, call)?,
            None => state_case_clause(c, symbol, call)?,
        }
    }
    if c.queued() == before {
        c.state_mut::<Rules>().wrong.push((call, symbol));
    }
    Ok(())
}

/// `call` is an instance of one of its cases, with fresh constants for the variables.
fn state_case_clause(cx: &mut Context, symbol: SymbolId, call: TermId) -> Result<(), Stop> {
    let is_predicate = cx.signature.symbol(symbol).kind == SymbolKind::Predicate;
    let (mut options, mut rows) = (Vec::from_iter(is_predicate.then(|| cx.not(call))), Vec::new());
    for case in cases_of(cx, symbol)?.iter() {
        let (fits, mut bindings) =
            is_instance(cx, call, &case.patterns, &[case.result], &mut rows)?;
        let result = cx.instantiate(case.result, &mut bindings)?;
        let agrees = cx.equate(call, result)?;
        options.push(cx.and(&[fits, agrees]));
    }
    let (lemma, subjects) = (cx.or(&options), cx.arguments(call).to_vec());
    cx.lemma_by(CASE, call, lemma, Evidence::Matches { subjects, rows });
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
pub(super) fn mend(c: &mut Candidate) -> Result<Option<Gap>, Stop> {
    let Rules { wrong, guesses, .. } = c.state_mut();
    let wrong = std::mem::take(wrong);
    *guesses += usize::from(!wrong.is_empty());
    if wrong.is_empty() || *guesses > limits::MOST_GUESSES {
        return Ok(wrong.first().map(|_| limits::UNSOLVED_PATTERN));
    }
    let hints = collections::hints(c)?;
    for (call, symbol) in wrong {
        let before = c.queued();
        if c.signature.symbol(symbol).kind == SymbolKind::Predicate {
            let arguments = c.copy_arguments(call);
            let matches = some_case_applies(c, symbol, &arguments, &hints)?;
            c.lemma_if(POSITIVE, call, matches, call);
        }
        if c.queued() == before {
            fix_at_values(c, call, symbol)?;
        }
    }
    Ok(Some(limits::UNSOLVED_PATTERN))
}

/// The result stays a term where a selector or a division in it is open.
fn fix_at_values(c: &mut Candidate, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
    let values = c.argument_values(call);
    let pairs: Vec<_> = c.copy_arguments(call).into_iter().zip(values.iter().copied()).collect();
    let Some(equations) = have_values(c, &pairs)? else { return Ok(()) };
    let ground = c.apply(symbol, &values);
    let result = match fixed_value(c, ground)? {
        Some(value) => lower_value(c, value)?,
        None => rewritten(c, ground).and_then(|open| c.lower(open))?,
    };
    let (premise, conclusion) = (c.and(&equations), c.equate(call, result)?);
    c.lemma_if(AT_VALUES, call, premise, conclusion);
    Ok(())
}
