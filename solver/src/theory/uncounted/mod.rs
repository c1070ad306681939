//! The operators of sets, bags and lists, on the sorts that the paper's procedure takes.
//!
//! That procedure chooses the values, and knows nothing of these operators. So each is a function
//! of its arguments, with a lemma wherever a candidate gets it wrong.

use varsmt_theories::{Op, Stop, TermId};

use super::datatypes::fix_at_values;
use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::{Candidate, Context, Rule, rules};

rules! {
    /// An operator waits for a candidate that gets it wrong.
    WAITING = "uncounted-waiting",
    /// On values, it is what evaluation makes of it.
    AT_VALUES = "uncounted-at-values",
}

#[derive(Default)]
pub(crate) struct Uncounted {
    guesses: usize,
}

impl Theory for Uncounted {
    const RULES: &[Rule] = RULES;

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
        let operator = cx.make(op, sort, &[]);
        Ok(Some((WAITING, cx.make(Op::Uncounted(operator), sort, arguments))))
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
        let guesses = &mut c.state_mut::<Self>().guesses;
        *guesses += usize::from(!wrong.is_empty());
        if *guesses <= limits::MOST_GUESSES {
            wrong
                .iter()
                .try_for_each(|&(call, ground)| fix_at_values(c, AT_VALUES, call, ground))?;
        }
        Ok(wrong.first().map(|_| limits::UNCOUNTED))
    }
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
