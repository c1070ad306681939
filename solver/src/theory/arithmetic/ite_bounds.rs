//! Bounds on an `ite` that hold whichever branch it takes, such as `max(a, b) >= a`.

use varsmt_theories::{Integer, Op, Stop, TermId};

use super::forms::{Form, linearise};
use super::{Arithmetic, ITE_BOUND, comparisons};
use crate::search::{Context, Evidence};
use crate::theory::equality::is_long_chain;

pub(super) fn state(cx: &mut Context, choice: TermId) -> Result<(), Stop> {
    let &[condition, then, otherwise] = cx.arguments(choice) else { return Ok(()) };
    if let Some(range) = comparisons::leaves_of(cx, choice).and_then(|all| all.range.clone()) {
        let (least, greatest) = (cx.integer(range.0), cx.integer(range.1));
        for bound in [cx.at_most(choice, greatest), cx.at_most(least, choice)] {
            cx.hint(ITE_BOUND, bound, Evidence::Valid);
        }
        return Ok(());
    }
    if is_long_chain(cx, choice) {
        return Ok(());
    }
    let guard = match (cx.op(condition), cx.arguments(condition)) {
        (Op::AtMost, &[low, high]) => Some(difference(cx, low, high)?),
        _ => None,
    };
    for sign in [Integer::ONE, Integer::MINUS_ONE] {
        // In this direction, how far `then` is beyond `otherwise`.
        let gap = Form::of([(&difference(cx, then, otherwise)?, &sign)]);
        let mut margins = Vec::new();
        if gap.summands.is_empty() {
            margins.push((otherwise, gap.constant));
        } else if let Some((factor, offset)) = guard.as_ref().and_then(|g| proportion(&gap, g)) {
            // The gap is at most `offset` if the condition holds, and else at least `offset + factor`.
            margins.extend([(then, -&(&offset + &factor)), (otherwise, offset)]);
        }
        for (branch, margin) in margins {
            let beyond = cx.sum([(choice, sign.clone()), (branch, -&sign)]);
            let margin = cx.integer(margin.max(Integer::ZERO));
            let bound = cx.at_most(beyond, margin);
            cx.hint(ITE_BOUND, bound, Evidence::Valid);
        }
    }
    Ok(())
}

fn difference(cx: &mut Context, a: TermId, b: TermId) -> Result<Form, Stop> {
    linearise(cx, a)?;
    linearise(cx, b)?;
    Ok(cx.state::<Arithmetic>().difference(a, b))
}

/// A positive factor and an offset such that `form = factor * unit + offset`.
fn proportion(form: &Form, unit: &Form) -> Option<(Integer, Integer)> {
    let factor = form.summands.first()?.1.div_exact(&unit.summands.first()?.1)?;
    let rest = Form::of([(form, &Integer::ONE), (unit, &-&factor)]);
    (factor.is_positive() && rest.summands.is_empty()).then_some((factor, rest.constant))
}
