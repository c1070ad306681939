//! Matches that give a condition and no term for some variables. That is all that a predicate needs.

use itertools::Itertools;
use varsmt_theories::{Integer, Op, OrderedSet, SortId, Stop, TermId};

use super::counts::{count_sort, everywhere};
use super::patterns::{Arguments, choose_element, classify, slots_for, takes_any_sum};
use super::tied::{Equation, solvable};
use super::totals::{can_have_totals, shape_of, total};
use super::{Family, summed};
use crate::search::Context;
use crate::theory::rules::{Attempt, Matcher};

/// Solves all the waiting goals of `family` together, once their elements are chosen.
pub(super) fn solve_tied(
    matcher: &mut Matcher,
    mut attempt: Attempt,
    family: &Family,
) -> Result<(), Stop> {
    let mut goals = Vec::new();
    for (pattern, subject) in attempt.sums.clone() {
        let Some(own) = summed(matcher.cx, pattern) else { return matcher.give_up() };
        let arguments = classify(matcher.cx, &attempt, &own, pattern);
        if arguments.opaque.is_some() {
            return matcher.give_up();
        }
        if let Some(&element) = arguments.elements.first() {
            return choose_element(matcher, &attempt, &own, element);
        }
        goals.extend((own.symbol == family.symbol).then_some((arguments, subject)));
    }
    let cx = &mut *matcher.cx;
    attempt
        .sums
        .retain(|&(pattern, _)| summed(cx, pattern).is_none_or(|own| own.symbol != family.symbol));
    attempt.is_partial = true;
    let unknowns = goals.iter().flat_map(|(arguments, _)| &arguments.unknown);
    let unknowns = unknowns.map(|(variable, _)| *variable).unique().collect_vec();
    if !unknowns.iter().all(|&variable| takes_any_sum(cx, family, variable)) {
        return matcher.give_up();
    }
    // A variable that cannot be empty is one element, and a rest that can.
    let mut firsts = Vec::new();
    for &variable in &unknowns {
        let can_be_empty =
            family.identity.is_some_and(|identity| matcher.cx.fits(identity, variable));
        firsts.push(match can_be_empty {
            true => vec![None],
            false => {
                slots_for(matcher, &attempt, family, variable)?.into_iter().map(Some).collect()
            }
        });
    }
    for firsts in firsts.into_iter().multi_cartesian_product() {
        let mut attempt = attempt.clone();
        match condition(matcher.cx, &mut attempt, family, &goals, &unknowns, &firsts)? {
            Some(condition) => attempt.conditions.push(condition),
            None => return matcher.give_up(),
        }
        matcher.pursue(attempt)?;
        if matcher.is_full() {
            return matcher.give_up();
        }
    }
    Ok(())
}

fn condition(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    goals: &[(Arguments, TermId)],
    unknowns: &[TermId],
    firsts: &[Option<TermId>],
) -> Result<Option<TermId>, Stop> {
    let mut terms = OrderedSet::default();
    let mut count =
        |cx: &mut Context, term| cx.placeholder(1 + terms.insert_full(term).0, count_sort(family));
    let mut system = Vec::new();
    for (arguments, subject) in goals {
        let times = |variable: &TermId| arguments.unknown.iter().find(|own| own.0 == *variable);
        let unknown = unknowns
            .iter()
            .map(|v| times(v).map_or(Integer::ZERO, |own| own.1.clone()))
            .collect_vec();
        let mut known = Vec::new();
        for (pattern, times) in &arguments.known {
            let term = cx.instantiate(*pattern, &mut attempt.bindings)?;
            known.push((count(cx, term), times.clone()));
        }
        for (first, times) in firsts.iter().zip(&unknown) {
            known.extend(first.map(|first| (count(cx, first), times.clone())));
        }
        system.push(Equation { subject: count(cx, *subject), known, unknown });
    }
    for &first in firsts.iter().flatten() {
        attempt.conditions.push(super::counts::is_generator(cx, family, first)?);
    }
    let Some(body) = solvable(cx, family.counting, &system) else { return Ok(None) };
    let terms = terms.into_iter().collect_vec();
    let counts = (0..terms.len()).map(|at| cx.placeholder(1 + at, count_sort(family)));
    let template = counts.chain([body]).collect_vec();
    let template = cx.make(Op::Trigger, SortId::NONE, &template);
    let atom = cx.make(Op::Everywhere(family.symbol, template), SortId::BOOL, &terms);
    everywhere(cx, family, atom).map(Some)
}

/// A goal that only asks for elements of some shapes is met wherever their totals suffice.
pub(super) fn match_by_totals(
    matcher: &mut Matcher,
    attempt: &Attempt,
    family: &Family,
    position: usize,
    Arguments { known, elements, unknown, .. }: &Arguments,
) -> Result<(), Stop> {
    let (cx, mut attempt) = (&mut *matcher.cx, attempt.clone());
    let (pattern, subject) = attempt.sums.swap_remove(position);
    let is_rest = |cx: &mut Context, (variable, times): &(TermId, Integer)| {
        times.is_one()
            && takes_any_sum(cx, family, *variable)
            && family.identity.is_some_and(|e| cx.fits(e, *variable))
    };
    if !can_have_totals(family)
        || !known.is_empty()
        || unknown.len() != 1
        || !is_rest(cx, &unknown[0])
    {
        return Ok(());
    }
    let mut variables = vec![unknown[0].0];
    let mut shapes = Vec::new();
    for &element in elements {
        shapes.push(shape_of(cx, element, family.sort, 0));
        if cx.is_variable(element) || !fills(cx, element, shapes[shapes.len() - 1], &mut variables)
        {
            return Ok(());
        }
    }
    let others = attempt.sums.iter().map(|goal| goal.0).collect_vec();
    let taken = cx.variables(&others).into_iter().chain(attempt.bindings.keys().copied());
    if !taken.collect_vec().iter().all(|other| !variables.contains(other))
        || !variables.iter().all_unique()
        || !cx.multiplicities(pattern).iter().all(Integer::is_one)
        || shapes.iter().array_combinations().any(|[&a, &b]| a != b && overlap(cx, a, b))
    {
        return Ok(());
    }
    for &shape in shapes.iter().unique() {
        let wanted = shapes.iter().filter(|&&other| other == shape).count() as i64;
        let row = total(cx, family, shape, subject)?;
        let (wanted, total) = (cx.integer(wanted.into()), cx.sum(row));
        attempt.conditions.push(cx.at_most(wanted, total));
    }
    attempt.is_partial = true;
    matcher.pursue(attempt)
}

/// `pattern` has a variable of the full sort at each wildcard of its shape. It lists those.
fn fills(cx: &Context, pattern: TermId, shape: TermId, variables: &mut Vec<TermId>) -> bool {
    if cx.is_variable(shape) {
        variables.push(pattern);
        return cx.is_variable(pattern) && cx.fits(shape, pattern);
    }
    cx.arguments(pattern).iter().zip(cx.arguments(shape)).all(|(&p, &s)| fills(cx, p, s, variables))
}

fn overlap(cx: &Context, a: TermId, b: TermId) -> bool {
    let mut fields = cx.arguments(a).iter().zip(cx.arguments(b));
    cx.is_variable(a)
        || cx.is_variable(b)
        || cx.op(a) == cx.op(b) && fields.all(|(&a, &b)| overlap(cx, a, b))
}
