//! Functions, predicates and constructors with rules, as splits on their cases.
//!
//! The cases cover all values because the theory's conditions hold: totality for a function, and
//! both conditions on negative patterns for a predicate. Any match will do that satisfies its guard, by confluence.

mod cases;
mod deferred;
mod expand;
mod patterns;
mod written;

use std::sync::Arc;

pub(super) use expand::{conditions_of_cases, expand};
pub(super) use patterns::{Attempt, Hints, Matcher};
use varsmt_theories::{Op, SortId, Stop, SymbolId, SymbolKind, TermId};

use super::{Replacement, Theory, variants};
use crate::evaluate::Model;
use crate::limits::Gap;
use crate::search::scoped::{Map, Set};
use crate::search::{Candidate, Context, Rule, rules};

rules! {
    /// A term is its normal form.
    REWRITING = "cases-rewriting",
    /// An application is a split on the cases of its symbol.
    EXPANSION = "cases-expansion",
    /// An application is an instance of one of its cases.
    CASE = "cases-instance",
    /// A false predicate is an instance of a negative pattern.
    NEGATIVE = "cases-negative",
    /// A predicate holds where a pattern matches.
    POSITIVE = "cases-positive",
    /// A guarded rule applies to the arguments as they are written.
    WRITTEN = "cases-written",
    /// On values, an application is what rewriting makes of it.
    AT_VALUES = "cases-at-values",
}

/// Rewriting is only a shortcut, so it is cut off, and dropped if that happens often.
const STEPS_PER_REWRITING: u64 = 20_000;
const MOST_LONG_REWRITINGS: usize = 8;

#[derive(Default)]
pub(crate) struct Rules {
    /// By symbol and its numbers of rules and ranks, since a later definition can add some.
    cases: Map<(SymbolId, usize, usize), Arc<[cases::Case]>>,
    /// The symbols whose rules are being expanded. Inside, they are deferred.
    expanding: Vec<SymbolId>,
    /// The deferred applications, and the denials of them, that have their one lemma.
    refined: Set<TermId>,
    /// For a deferred application of a guarded symbol, the first of the user's terms that it stands for.
    sources: Map<TermId, TermId>,
    written: Map<TermId, written::Instances>,
    /// Those that the candidate still gets wrong.
    wrong: Vec<(TermId, SymbolId)>,
    /// How many rounds of this check have mended those.
    guesses: usize,
    /// How many rounds of this check have unfolded constructors without waiting for values.
    unfoldings: usize,
    long_rewritings: usize,
}

impl Theory for Rules {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(cases, refined, sources, written);

    fn begin_check(&mut self) {
        (self.guesses, self.unfoldings) = (0, 0);
    }

    /// What rewriting settles needs no split. Counting does better for a collection.
    fn rewrite(cx: &mut Context, term: TermId) -> Result<Replacement, Stop> {
        if cx.rewritable_head(term).is_none_or(|head| cx.plan().family(cx, head).is_some())
            || !cx.is_ground(term)
            || cx.state::<Self>().long_rewritings > MOST_LONG_REWRITINGS
        {
            return Ok(None);
        }
        let normal = cx.within_steps(STEPS_PER_REWRITING, |algebra| algebra.normalize(term))?;
        cx.state_mut::<Self>().long_rewritings += usize::from(normal.is_none());
        let is_sorted = |normal| !cx.contains(normal, |part| cx.sort_of(part) == SortId::NONE);
        Ok(normal.filter(|&n| n != term && cx.is_ground(n) && is_sorted(n)).map(|n| (REWRITING, n)))
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let Some(symbol) = cx.head(term).filter(|&symbol| has_cases(cx, symbol)) else {
            return Ok(None);
        };
        let core = expand::application(cx, symbol, term, arguments)?;
        if cx.op(core) == Op::Deferred(symbol)
            && cx.signature.symbol(symbol).is_solved()
            && cx.is_ground(term)
        {
            cx.state_mut::<Self>().sources.insert(core, term);
        }
        Ok(Some((EXPANSION, core)))
    }

    /// A predicate that is asserted is certain to need its clause.
    fn on_assertion(cx: &mut Context, assertion: TermId) -> Result<(), Stop> {
        match cx.op(assertion) {
            Op::Deferred(symbol)
                if cx.signature.symbol(symbol).is_predicate()
                    && cx.state_mut::<Self>().refined.add(assertion) =>
            {
                deferred::state_case_clause(cx, symbol, assertion)
            }
            _ => Ok(()),
        }
    }

    fn deduce(c: &mut Candidate) -> Result<(), Stop> {
        written::deduce(c)?;
        deferred::unfold_constructors(c)
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        c.state_mut::<Self>().wrong.clear();
        Ok(())
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        match c.op(term) {
            Op::Deferred(symbol) if has_cases(c, symbol) => deferred::check(c, term, symbol),
            _ => Ok(()),
        }
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        deferred::mend(c, model)
    }
}

fn has_cases(cx: &Context, symbol: SymbolId) -> bool {
    let declared = cx.signature.symbol(symbol);
    matches!(
        declared.kind,
        SymbolKind::Operator | SymbolKind::Predicate | SymbolKind::Guarded { .. }
    ) && !declared.is_free_constructor()
        && !declared.axioms.sequential
        && !variants::interprets(cx, symbol)
}
