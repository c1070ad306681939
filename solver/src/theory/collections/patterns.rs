//! Matches a pattern headed by a counting constructor, by solving for its variables.
//!
//! Where several solutions exist any one will do, since a rule holds for all of them. A guard
//! can tell them apart, and then the match is not exhaustive.

use rustc_hash::FxHashSet;
use varsmt_theories::{Counting, Integer, Op, SortId, Stop, Substitution, SymbolId, TermId};

use super::conditions::{match_by_totals, solve_tied};
use super::counts::{self, included, is_element, parts_of};
use super::vectors::fixed_slots;
use super::{Family, occurrence, summed};
use crate::search::{Candidate, Context};
use crate::theory::datatypes::{heads_of, lower_value, without_junk};
use crate::theory::rules::{Attempt, Matcher};

/// The slots at which to try a pattern that picks out an element, each with its family and its value.
#[derive(Default)]
pub(crate) struct Slots(Vec<(SymbolId, TermId, TermId)>);

type Summands = Vec<(TermId, Integer)>;

/// The arguments of a pattern, by what is known of them.
#[derive(Default)]
pub(super) struct Arguments {
    pub(super) known: Summands,
    /// Patterns for one generator, with unbound variables.
    pub(super) elements: Vec<TermId>,
    /// Unbound variables that can be sums.
    pub(super) unknown: Summands,
    /// An argument that is none of these.
    pub(super) opaque: Option<TermId>,
}

impl Slots {
    /// One slot, or all, for each element that occurs in some collection, and is a part of `values` if any are given.
    pub(crate) fn new(
        c: &mut Candidate,
        values: Option<&[TermId]>,
        takes_all: bool,
    ) -> Result<Self, Stop> {
        let (mut hints, mut seen, mut parts) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        c.walk(values.unwrap_or_default(), |part| parts.insert(part));
        for &term in c.relevant_terms() {
            if let Some((family, slot, _)) = occurrence(c, term)
                && (values.is_none() || parts.contains(&c.value(slot)))
                && seen.insert((family, if takes_all { slot } else { c.value(slot) }))
            {
                hints.extend(without_junk(c, slot)?.map(|term| (family, term, c.value(slot))));
            }
        }
        Ok(Self(hints))
    }
}

/// Takes the waiting goal with the fewest choices.
pub(crate) fn solve_sum(matcher: &mut Matcher, mut attempt: Attempt) -> Result<(), Stop> {
    let mut candidates = Vec::new();
    for (position, &(pattern, _)) in attempt.sums.iter().enumerate() {
        let Some(family) = summed(matcher.cx, pattern) else { return matcher.give_up() };
        candidates.push((classify(matcher.cx, &attempt, &family, pattern), family, position));
    }
    let choices = |arguments: &Arguments| {
        (arguments.opaque.is_some(), arguments.elements.len(), arguments.unknown.len())
    };
    let best = candidates.into_iter().min_by_key(|(arguments, ..)| choices(arguments));
    let Some((arguments, family, position)) = best else { return matcher.give_up() };
    if let Some(summand) = arguments.opaque {
        matcher.give_up()?;
        return try_collapsing(matcher, &attempt, &family, position, summand);
    }
    if let Some(&element) = arguments.elements.first() {
        choose_element(matcher, &attempt, &family, element)?;
        // Totals are only a shortcut, so they come in once the match is known to be open.
        if !matcher.is_exhaustive() {
            match_by_totals(matcher, &attempt, &family, position, &arguments)?;
        }
        return Ok(());
    }
    if !has_one_solution(&family, &arguments) && is_guarded(matcher, &attempt) {
        try_least_rest(matcher, &attempt, &family, position, &arguments)?;
    }
    if family.counting == Counting::Bag && arguments.unknown.len() > 1 {
        return shrink_variable(matcher, attempt, &family, &arguments.unknown);
    }
    let untouched = attempt.clone();
    let (_, subject) = attempt.sums.swap_remove(position);
    let mut known = Summands::new();
    for (pattern, count) in arguments.known {
        known.push((matcher.cx.instantiate(pattern, &mut attempt.bindings)?, count));
    }
    let solved = match family.counting {
        _ if arguments.unknown.is_empty() => {
            require_sum(matcher.cx, &mut attempt, &family, &known, subject)?
        }
        Counting::Bag => solve_bag(
            matcher.cx,
            &mut attempt,
            &family,
            &known,
            arguments.unknown[0].clone(),
            subject,
        )?,
        Counting::Set => {
            solve_set(matcher.cx, &mut attempt, &family, known, arguments.unknown, subject)?
        }
        Counting::Parity | Counting::Group => solve_by_cancelling(
            matcher.cx,
            &mut attempt,
            &family,
            known,
            &arguments.unknown,
            subject,
        ),
    };
    if solved { matcher.pursue(attempt) } else { solve_tied(matcher, untouched, &family) }
}

/// A summand with an identity of its own may be one element, or else collapse to an argument.
fn try_collapsing(
    matcher: &mut Matcher,
    attempt: &Attempt,
    family: &Family,
    position: usize,
    summand: TermId,
) -> Result<(), Stop> {
    let axioms = matcher.cx.axioms_of(summand);
    if axioms.flattens() || !axioms.has_identity() {
        return Ok(());
    }
    for (dropped, identity) in [axioms.left_identity, axioms.right_identity].into_iter().enumerate()
    {
        let Some(identity) = identity else { continue };
        let (cx, mut attempt) = (&mut *matcher.cx, attempt.clone());
        let (parts, (pattern, subject)) =
            (cx.copy_arguments(summand), attempt.sums.swap_remove(position));
        let mut kept = Substitution::from_iter([(summand, parts[1 - dropped])]);
        let collapsed = cx.replace_subterms(pattern, &mut kept);
        if cx.sort_of(collapsed) != SortId::NONE {
            let identity = lower_value(cx, identity)?;
            attempt.goals.extend([(collapsed, subject), (parts[dropped], identity)]);
            matcher.pursue(attempt)?;
        }
    }
    choose_element(matcher, attempt, family, summand)
}

fn has_one_solution(family: &Family, arguments: &Arguments) -> bool {
    arguments.unknown.len() <= usize::from(family.counting != Counting::Set)
}

/// The guard depends on a variable that the waiting goals have yet to bind.
fn is_guarded(matcher: &Matcher, attempt: &Attempt) -> bool {
    let occurs =
        |variable| attempt.sums.iter().any(|&(pattern, _)| matcher.cx.occurs(variable, pattern));
    matcher
        .guarded
        .iter()
        .any(|&variable| !attempt.bindings.contains_key(&variable) && occurs(variable))
}

/// The rest of a set may leave out what the pattern names. Beside one element, that is the only
/// solution but the greatest.
fn try_least_rest(
    matcher: &mut Matcher,
    attempt: &Attempt,
    family: &Family,
    position: usize,
    Arguments { known, unknown, .. }: &Arguments,
) -> Result<(), Stop> {
    let (cx, mut attempt) = (&mut *matcher.cx, attempt.clone());
    let (_, subject) = attempt.sums.swap_remove(position);
    let (Counting::Set, &[(rest, _)], [_, ..]) = (family.counting, &unknown[..], &known[..]) else {
        return matcher.give_up();
    };
    let mut parts = Summands::new();
    for (pattern, count) in known {
        parts.push((cx.instantiate(*pattern, &mut attempt.bindings)?, count.clone()));
    }
    let is_complete =
        parts.len() == 1 && is_element(cx, family, parts[0].0) && is_local(cx, &attempt, rest);
    let taken = require_part(cx, &mut attempt, family, &parts, subject)?;
    let least = difference(cx, &mut attempt, family, subject, taken)?;
    attempt.goals.push((rest, least));
    matcher.pursue(attempt)?;
    if is_complete { Ok(()) } else { matcher.give_up() }
}

pub(super) fn classify(
    cx: &mut Context,
    attempt: &Attempt,
    family: &Family,
    pattern: TermId,
) -> Arguments {
    let mut arguments = Arguments::default();
    for (argument, count) in family.counts(cx, pattern) {
        let is_bound = |term: &TermId| attempt.bindings.contains_key(term);
        let is_plain = |head| cx.signature.symbol(head).is_free_constructor();
        if is_bound(&argument) || cx.variables(&[argument]).iter().all(is_bound) {
            arguments.known.push((argument, count));
        } else if cx.head(argument).is_some_and(is_plain)
            || !heads_of(cx, cx.sort_of(argument)).contains(&family.symbol)
        {
            arguments.elements.push(argument);
        } else if cx.is_variable(argument) {
            arguments.unknown.push((argument, count));
        } else {
            arguments.opaque = Some(argument);
        }
    }
    arguments
}

pub(super) fn choose_element(
    matcher: &mut Matcher,
    attempt: &Attempt,
    family: &Family,
    element: TermId,
) -> Result<(), Stop> {
    for slot in slots_for(matcher, attempt, family, element)?.into_iter().chain(family.identity) {
        let mut attempt = attempt.clone();
        attempt.goals.push((element, slot));
        matcher.pursue(attempt)?;
    }
    Ok(())
}

/// The generators that `element` may stand for. If there can be others, the match is no longer exhaustive.
pub(super) fn slots_for(
    matcher: &mut Matcher,
    attempt: &Attempt,
    family: &Family,
    element: TermId,
) -> Result<Vec<TermId>, Stop> {
    let cx = &mut *matcher.cx;
    if family.generators.is_some() {
        return fixed_slots(cx, family);
    }
    let has_element = |&&(pattern, _): &&(TermId, TermId)| {
        cx.head(pattern) == Some(family.symbol) && cx.arguments(pattern).contains(&element)
    };
    let subjects: Vec<TermId> =
        attempt.sums.iter().filter(has_element).map(|goal| goal.1).collect();
    let parts = subjects.into_iter().map(|subject| parts_of(cx, family, subject));
    // In a sum of elements, only those occur. Where elements cancel, though, an absent one can match.
    let cancels = matches!(family.counting, Counting::Parity | Counting::Group);
    let mut slots = match parts.min_by_key(|parts| parts.leaves.len()) {
        Some(parts) if parts.leaves.is_empty() && !cancels => return Ok(parts.elements),
        parts => parts.unwrap_or_default().elements,
    };
    let is_literal = !cx.contains(element, |part| cx.rewritable_head(part).is_some());
    for &(symbol, slot, value) in &matcher.hints.slots.0 {
        if symbol == family.symbol
            && !slots.contains(&slot)
            && (!is_literal || cx.matcher(&[(element, value)])?.is_some())
        {
            slots.push(slot);
        }
    }
    matcher.give_up().map(|()| slots)
}

fn require_sum(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    parts: &Summands,
    subject: TermId,
) -> Result<bool, Stop> {
    let sum = counts::sum(cx, family, parts);
    attempt.conditions.push(cx.equate(sum, subject)?);
    Ok(true)
}

/// Returns the sum of `parts`, which must lie within `subject`.
fn require_part(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    parts: &Summands,
    subject: TermId,
) -> Result<TermId, Stop> {
    let sum = counts::sum(cx, family, parts);
    attempt.conditions.push(included(cx, family, sum, subject)?);
    Ok(sum)
}

/// No other waiting goal mentions it.
fn is_local(cx: &Context, attempt: &Attempt, variable: TermId) -> bool {
    !attempt.sums.iter().any(|&(pattern, _)| cx.contains(pattern, |term| term == variable))
}

/// The value of `variable` that is a part of all its other values, if it has one.
fn least_value(cx: &Context, family: &Family, variable: TermId) -> Option<TermId> {
    let fits = |value: &TermId| cx.signature.is_subsort(cx.sort_of(*value), cx.sort_of(variable));
    let only_generator =
        family.generators.as_deref().and_then(|all| (all.len() == 1).then(|| all[0]));
    family
        .identity
        .filter(fits)
        .or(only_generator.filter(|g| fits(g) && cx.arguments(*g).is_empty()))
}

/// Every generator, and every sum, is a value of `variable`.
pub(super) fn takes_any_sum(cx: &mut Context, family: &Family, variable: TermId) -> bool {
    let heads = heads_of(cx, cx.sort_of(variable));
    family.generator_heads.iter().all(|head| heads.binary_search(head).is_ok())
}

/// Where other variables take up the slack in all its goals, a variable can be as small as possible.
fn shrink_variable(
    matcher: &mut Matcher,
    mut attempt: Attempt,
    family: &Family,
    unknown: &Summands,
) -> Result<(), Stop> {
    for &(variable, _) in unknown {
        let mut goals: Vec<TermId> = attempt.sums.iter().map(|&(pattern, _)| pattern).collect();
        goals.retain(|&pattern| matcher.cx.contains(pattern, |term| term == variable));
        if !takes_any_sum(matcher.cx, family, variable)
            || !goals.iter().all(|&goal| has_slack(matcher.cx, &attempt, family, goal, variable))
        {
            continue;
        }
        let Some(value) = least_value(matcher.cx, family, variable) else {
            return choose_element(matcher, &attempt, family, variable);
        };
        attempt.bindings.insert(variable, value);
        return matcher.pursue(attempt);
    }
    solve_tied(matcher, attempt, family)
}

/// `goal` has `variable` only as a summand, beside an unbound one that occurs nowhere else.
fn has_slack(
    cx: &mut Context,
    attempt: &Attempt,
    family: &Family,
    goal: TermId,
    variable: TermId,
) -> bool {
    let summands = cx.flatten(family.symbol, goal);
    let is_nested = |cx: &Context, inner: TermId| {
        summands.iter().any(|&(part, _)| part != inner && cx.contains(part, |term| term == inner))
    };
    !is_nested(cx, variable)
        && summands.iter().any(|&(other, ref count)| {
            let mentions =
                |&&(pattern, _): &&(TermId, TermId)| cx.contains(pattern, |term| term == other);
            other != variable
                && count.is_one()
                && cx.is_variable(other)
                && !attempt.bindings.contains_key(&other)
                && attempt.sums.iter().filter(mentions).count() == 1
                && !is_nested(cx, other)
                && takes_any_sum(cx, family, other)
                && heads_of(cx, cx.sort_of(other)).contains(&family.symbol)
        })
}

fn solve_bag(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    known: &Summands,
    (variable, times): (TermId, Integer),
    subject: TermId,
) -> Result<bool, Stop> {
    let mut rest = subject;
    if !known.is_empty() {
        let taken = require_part(cx, attempt, family, known, subject)?;
        rest = difference(cx, attempt, family, subject, taken)?;
    }
    if !times.is_one() {
        let divisor = cx.integer(times.clone());
        let share = cx.make(Op::Share(family.symbol), family.sort, &[rest, divisor]);
        let shares = counts::sum(cx, family, &[(share, times)]);
        let divides = included(cx, family, rest, shares)?;
        attempt.conditions.push(divides);
        rest = if family.identity.is_some() { share } else { cx.ite(divides, share, rest) };
    }
    attempt.goals.push((variable, rest));
    Ok(true)
}

/// What `a` has beyond `b`. Without an identity that must be something, and where it is not, `a` stands in.
fn difference(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    a: TermId,
    b: TermId,
) -> Result<TermId, Stop> {
    let difference = cx.make(Op::Difference(family.symbol), family.sort, &[a, b]);
    if family.identity.is_some() {
        return Ok(difference);
    }
    let is_empty = included(cx, family, a, b)?;
    attempt.conditions.push(cx.not(is_empty));
    Ok(cx.ite(is_empty, a, difference))
}

/// If any solution exists, the greatest does: each variable is the intersection of the sets that it is in.
fn solve_set(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    mut known: Summands,
    unknown: Summands,
    subject: TermId,
) -> Result<bool, Stop> {
    let mut values = Summands::new();
    for (variable, _) in unknown {
        let mut value = subject;
        for (pattern, other) in attempt.sums.clone() {
            let parts = cx.arguments(pattern);
            let is_same_family = cx.head(pattern) == Some(family.symbol);
            let is_nested = |&part: &TermId| {
                (part != variable || !is_same_family) && cx.contains(part, |term| term == variable)
            };
            if parts.iter().any(is_nested) {
                return Ok(false);
            }
            if parts.contains(&variable) {
                let outside = cx.make(Op::Difference(family.symbol), family.sort, &[value, other]);
                value = difference(cx, attempt, family, value, outside)?;
            }
        }
        if !takes_any_sum(cx, family, variable) {
            return Ok(false);
        }
        attempt.goals.push((variable, value));
        values.push((value, Integer::ONE));
    }
    if values.iter().all(|&(value, _)| value != subject) {
        known.extend(values);
        return require_sum(cx, attempt, family, &known, subject);
    }
    if !known.is_empty() {
        require_part(cx, attempt, family, &known, subject)?;
    }
    Ok(true)
}

/// One variable makes up whatever the others leave.
fn solve_by_cancelling(
    cx: &mut Context,
    attempt: &mut Attempt,
    family: &Family,
    mut known: Summands,
    unknown: &Summands,
    subject: TermId,
) -> bool {
    let Some(identity) = family.identity else { return false };
    let is_free = |&(variable, _): &(TermId, Integer)| {
        is_local(cx, attempt, variable) && cx.sort_of(variable) == family.sort
    };
    let Some((chosen, sign)) = unknown.iter().find(|(_, times)| times.abs().is_one()) else {
        return false;
    };
    if unknown.len() > 1 && !unknown.iter().all(is_free) {
        return false;
    }
    known.iter_mut().for_each(|(_, times)| *times = -&(&*times * sign));
    known.push((subject, sign.clone()));
    let rest = counts::sum(cx, family, &known);
    attempt
        .goals
        .extend(unknown.iter().map(|&(v, _)| (v, if v == *chosen { rest } else { identity })));
    true
}
