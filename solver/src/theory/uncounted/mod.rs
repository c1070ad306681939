//! The operators of sets, bags and lists, on the sorts that the paper's procedure takes.
//!
//! That procedure chooses the values, and knows nothing of these operators. So each is a function of
//! its arguments. Where a candidate gets one wrong, it gets its value there, and laws that may refute
//! all such candidates: of sizes, of the counts at a few elements, and of parts.

mod counts;
mod domain;
mod parts;
mod sizes;

use domain::Domain;
use itertools::Itertools;
use varsmt_theories::{Algebra, Op, SortId, Stop, SymbolId, TermId};

use super::datatypes::fix_at_values;
use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::scoped::{Map, Set};
use crate::search::{Candidate, Context, Rule, rules};

rules! {
    /// An operator waits for a candidate that gets it wrong.
    WAITING = "uncounted-waiting",
    /// On values, it is what evaluation makes of it.
    AT_VALUES = "uncounted-at-values",
    /// A size, from those of other terms.
    SIZE = "uncounted-size",
    /// A count, from those of the arguments or by an inclusion.
    COUNT = "uncounted-count",
    /// Collections that differ, or are not included, show that at some element.
    WITNESS = "uncounted-witness",
    /// A part and some rest add up to the whole.
    PART = "uncounted-part",
}

/// They make the procedure slower, and are seldom needed.
const ROUNDS_BEFORE_EQUATIONS: usize = 8;
/// Where the formula has none, they still show that a part of one element is all or nothing.
const ROUNDS_BEFORE_SIZES: usize = 16;

#[derive(Default)]
pub(crate) struct Uncounted {
    /// For the equations and inclusions that a candidate has denied.
    witnesses: Map<TermId, TermId>,
    /// The terms that have their equations.
    parts: Set<TermId>,
    guesses: usize,
}

impl Theory for Uncounted {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(witnesses, parts);

    fn begin_check(&mut self) {
        self.guesses = 0;
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let is_general =
            |&symbol: &_| cx.plan().is_general(cx, cx.signature.result_component(symbol));
        if cx.op(term).inspects().filter(is_general).is_none() {
            return Ok(None);
        }
        let (op, sort) = (cx.op(term), cx.sort_of(term));
        Ok(Some((WAITING, waiting(cx, op, sort, arguments))))
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        matches!(c.op(term), Op::Uncounted(_))
    }

    /// A read out of range is the model's to choose.
    fn complete(c: &mut Candidate, model: &mut Model) -> Result<bool, Stop> {
        for (call, ground) in calls(c) {
            let (values, value) = (c.copy_arguments(ground), c.value(call));
            model.record(c, ground, &values, value)?;
        }
        Ok(false)
    }

    fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
        let mut wrong = Vec::new();
        for (call, ground) in calls(c) {
            wrong
                .extend((model.value(c, ground)? != Some(c.value(call))).then_some((call, ground)));
        }
        if wrong.is_empty() {
            return Ok(None);
        }
        c.state_mut::<Self>().guesses += 1;
        let guesses = c.state::<Self>().guesses;
        let (before, may_guess) = (c.queued(), guesses <= limits::MOST_GUESSES);
        for &(call, ground) in wrong.iter().filter(|_| may_guess) {
            fix_at_values(c, AT_VALUES, call, ground)?;
        }
        // Not every value can be written down, and then no law is worth waiting for.
        let is_stuck = may_guess && c.queued() == before;
        let is_due = |round| is_stuck || guesses >= round && guesses.is_power_of_two();
        let symbols = wrong.iter().filter_map(|&(_, ground)| c.op(ground).inspects());
        for symbol in symbols.unique().filter(|_| is_due(1)).collect_vec() {
            let domain = Domain::of(c, symbol)?;
            if is_due(ROUNDS_BEFORE_SIZES) || sizes::are_asked_for(c, &domain) {
                sizes::state(c, &domain)?;
            }
            counts::state(c, &domain)?;
            if is_due(ROUNDS_BEFORE_EQUATIONS) {
                parts::state(c, &domain);
            }
        }
        Ok(Some(limits::UNCOUNTED))
    }
}

fn waiting(algebra: &mut Algebra, op: Op, sort: SortId, arguments: &[TermId]) -> TermId {
    let operator = algebra.make(op, sort, &[]);
    algebra.make(Op::Uncounted(operator), sort, arguments)
}

/// The user's operator that a core term applies, if it waits here for the collections under `symbol`.
fn operator(algebra: &Algebra, symbol: SymbolId, term: TermId) -> Option<Op> {
    let Op::Uncounted(operator) = algebra.op(term) else { return None };
    Some(algebra.op(operator)).filter(|op| op.inspects() == Some(symbol))
}

/// The relevant applications, each with the user's operator on the values of its arguments.
fn calls(c: &mut Candidate) -> Vec<(TermId, TermId)> {
    let mut calls = Vec::new();
    for &call in c.relevant_terms().iter().filter(|_| c.plan().has_general()).collect::<Vec<_>>() {
        if let Op::Uncounted(operator) = c.op(call) {
            let values = c.argument_values(call);
            calls.push((call, c.with_arguments(operator, &values)));
        }
    }
    calls
}
