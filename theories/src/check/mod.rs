//! The conditions that `unsat` rests on, checked as each declaration arrives.
//!
//! Each check first looks for a proof. Failing that it tests ground instances, and it refuses only
//! on a counterexample, or on rewriting or narrowing that runs past its bound. Then `confirm`
//! tries each condition on a few values, in case a proof was wrong.

mod confirm;
mod confluence;
mod coverage;
mod ground;
mod guards;
mod inference;
mod loops;
mod measures;
mod negative;
mod protection;
mod query;
mod refusal;
mod report;
mod rules;
mod signature;
mod termination;
mod totality;
mod weights;

pub use guards::{Definition, admit_guarded};
pub use measures::admit_measure;
pub use refusal::{Part, Refusal};
pub use report::{Condition, Report, Standing, SymbolReport, is_proved, report};
pub(crate) use report::{Ledger, LedgerMark};

use crate::{Algebra, SortId, Stop, Symbol, SymbolId, SymbolKind};
use confirm::{Call, Claims};
use refusal::refuse;

/// Where termination was only tested, the other checks may still meet a loop.
const STEPS_WITHOUT_TERMINATION: u64 = 40_000_000;

/// What one command added to the signature.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub sorts: Vec<SortId>,
    /// The new symbols, and the old ones that got a new rank.
    pub symbols: Vec<SymbolId>,
    /// Its text is the library's.
    pub is_from_library: bool,
}

impl Declaration {
    /// The tests have checked it, and nothing that a script has declared can change what it means.
    fn is_vouched_for(&self, algebra: &Algebra) -> bool {
        let signature = &algebra.signature;
        let is_own = |sort: &SortId| self.sorts.contains(sort);
        let stands_alone = |&symbol: &SymbolId| {
            let declared = signature.symbol(symbol);
            let called = algebra.reachable_symbols(&declared.terms());
            let is_plain = |sort: &SortId| is_own(sort) || *sort == SortId::INT;
            declared.ranks.iter().all(|r| is_own(&r.result) && r.arguments.iter().all(is_plain))
                && called.iter().all(|other| self.symbols.contains(other))
        };
        self.is_from_library
            && self.sorts.iter().all(|&sort| signature.sort(sort).subsorts.iter().all(is_own))
            && self.symbols.iter().all(stands_alone)
    }
}

/// Checks a declaration that is already in the signature, and infers negative patterns for it.
///
/// After a refusal the caller rolls back.
pub fn admit(algebra: &mut Algebra, declaration: &Declaration) -> Result<(), Refusal> {
    signature::check_inhabited(&algebra.signature, &declaration.sorts)?;
    signature::check_array_indices(&algebra.signature, &declaration.sorts)?;
    // The rules of a datatype can call for instances of functions, which arrive before those rules.
    let oldest = declaration.sorts.iter().min();
    let early = oldest.map_or(Vec::new(), |&sort| algebra.unsettle_rules_since(sort));
    let mut rewritten = Vec::new();
    for &symbol in &declaration.symbols {
        signature::check_ranks(algebra, symbol)?;
        if needs_rules_checked(algebra.signature.symbol(symbol)) && !rewritten.contains(&symbol) {
            rewritten.push(symbol);
        }
    }
    let mut claims = Vec::new();
    if !rewritten.is_empty() && declaration.is_vouched_for(algebra) {
        rewritten.into_iter().try_for_each(|symbol| take_on_trust(algebra, symbol))?;
    } else if !rewritten.is_empty() {
        // The values listed here rest on rules that are not checked yet.
        let values = algebra.values.mark();
        let checked = check_rules(algebra, &rewritten);
        algebra.values.rollback(values);
        claims = match checked {
            Err(Refusal::Stopped(Stop::Incomplete(reason))) => {
                refuse!(rewritten[0], format!(" cannot be checked: {reason}"));
            }
            checked => checked?,
        };
    }
    early.into_iter().try_for_each(|symbol| algebra.settle_rules(symbol))?;
    for &symbol in &declaration.symbols {
        rules::check_identities_are_normal(algebra, symbol)?;
    }
    confirm::confirm(algebra, &claims)?;
    algebra.ledger.reports.extend(claims.into_iter().map(|claim| claim.report));
    for &symbol in &declaration.symbols {
        algebra.ledger.definitions.push((symbol, algebra.signature.symbol(symbol).clone()));
    }
    Ok(())
}

/// Confluence and variants take longer to check, for a group, than most questions about it take.
fn take_on_trust(algebra: &mut Algebra, symbol: SymbolId) -> Result<(), Refusal> {
    use Condition::{Confluence, FiniteVariants, Signature, Termination, Totality};
    let proved = [Signature, Termination, Confluence, FiniteVariants];
    let mut conditions = proved.map(|condition| (condition, Standing::Proved)).to_vec();
    conditions.extend(totality::check(algebra, symbol)?.map(|standing| (Totality, standing)));
    algebra.settle_rules(symbol)?;
    algebra.ledger.reports.push(SymbolReport { symbol, conditions, variants: None });
    Ok(())
}

fn needs_rules_checked(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Operator | SymbolKind::Predicate)
        && (!symbol.rules.is_empty() || symbol.ranks.iter().any(|rank| !rank.constructor))
}

/// The rules of `symbols` may call each other. Every later check rewrites, so termination is first.
fn check_rules(algebra: &mut Algebra, symbols: &[SymbolId]) -> Result<Vec<Claims>, Refusal> {
    symbols.iter().try_for_each(|&symbol| rules::check_left_sides(algebra, symbol))?;
    let termination = termination::check(algebra, symbols)?;
    if termination == Standing::Proved {
        return check_terminating(algebra, symbols, termination);
    }
    let check =
        |algebra: &mut Algebra| split_off_stop(check_terminating(algebra, symbols, termination));
    let steps = STEPS_WITHOUT_TERMINATION.saturating_mul(algebra.narrowing_bound.factor());
    match algebra.within_steps(steps, check)? {
        Some(claims) => claims,
        None => refuse!(
            "rewriting or narrowing by the rules of ",
            symbols[0],
            format!(" does not end within its bound{}", algebra.narrowing_bound.advice()),
        ),
    }
}

fn check_terminating(
    algebra: &mut Algebra,
    symbols: &[SymbolId],
    termination: Standing,
) -> Result<Vec<Claims>, Refusal> {
    let mut reports = Vec::new();
    for &symbol in symbols {
        let sorts = protection::check_rules(algebra, symbol)?;
        let sorts = sorts.min(rules::check_sorts_decrease(algebra, symbol)?);
        let mut conditions =
            vec![(Condition::Signature, sorts), (Condition::Termination, termination)];
        conditions.extend(totality::check(algebra, symbol)?.map(|s| (Condition::Totality, s)));
        conditions.push((Condition::Confluence, confluence::check(algebra, symbol)?));
        reports.push(SymbolReport { symbol, conditions, variants: None });
    }
    let mut claims = Vec::new();
    for mut report in reports {
        algebra.settle_rules(report.symbol)?;
        let calls = find_variants(algebra, report.symbol)?;
        report.variants = Some(count_variants(&calls));
        report.conditions.push((Condition::FiniteVariants, Standing::Proved));
        rules::check_right_sides(algebra, report.symbol, symbols)?;
        if algebra.signature.symbol(report.symbol).kind == SymbolKind::Predicate {
            report.conditions.extend(negative::check_and_complete(algebra, report.symbol)?);
        }
        report.conditions.sort_by_key(|entry| entry.0);
        claims.push(Claims { report, calls });
    }
    Ok(claims)
}

/// A theory has finite variants if each symbol has, applied to distinct variables (Cholewa,
/// Meseguer and Escobar, "Variants of variants and the finite variant property").
fn find_variants(algebra: &mut Algebra, symbol: SymbolId) -> Result<Vec<Call>, Refusal> {
    let mut calls = Vec::new();
    for sorts in signature::widest_arguments(&algebra.signature, symbol) {
        let arguments = algebra.fresh_variables(&sorts);
        let term = algebra.apply(symbol, &arguments);
        match algebra.variants(term) {
            Ok(variants) => calls.push(Call { arguments, variants }),
            Err(Stop::Incomplete(_)) => {
                rules::check_no_rule_was_lowered(algebra, symbol)?;
                let advice = algebra.narrowing_bound.advice();
                refuse!(
                    symbol,
                    " has no finite set of variants within the bound on narrowing",
                    advice
                );
            }
            Err(stop) => return Err(stop.into()),
        }
    }
    Ok(calls)
}

fn count_variants(calls: &[Call]) -> usize {
    calls.iter().map(|call| call.variants.len()).sum()
}

/// Like `Algebra::bounded`, for work that can refuse.
fn attempt<R>(
    algebra: &mut Algebra,
    steps: u64,
    work: impl FnOnce(&mut Algebra) -> Result<R, Refusal>,
) -> Result<Option<R>, Refusal> {
    algebra.bounded(steps, |algebra| split_off_stop(work(algebra)))?.transpose()
}

fn split_off_stop<R>(result: Result<R, Refusal>) -> Result<Result<R, Refusal>, Stop> {
    match result {
        Err(Refusal::Stopped(stop)) => Err(stop),
        result => Ok(result),
    }
}
