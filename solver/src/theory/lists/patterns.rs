//! Matches a pattern over lists. With one list variable left, the lengths leave just one way.

use itertools::Itertools;
use varsmt_theories::{List, Stop, TermId};

use super::joined;
use super::terms::{element_at, extract, flat_sum, length};
use crate::search::Context;
use crate::theory::rules::{Attempt, Matcher};

struct Goal<'a> {
    list: &'a List,
    pattern: TermId,
    parts: &'a [TermId],
    subject: TermId,
}

pub(crate) fn solve_word(matcher: &mut Matcher, mut attempt: Attempt) -> Result<(), Stop> {
    let cx = &mut *matcher.cx;
    let is_open = |cx: &Context, term| {
        cx.variables(&[term]).iter().filter(|v| !attempt.bindings.contains_key(v)).count()
    };
    let next = attempt.words.iter().position_min_by_key(|goal| is_open(cx, goal.0)).unwrap_or(0);
    let is_known = is_open(cx, attempt.words[next].0) == 0;
    let (pattern, subject) = attempt.words.swap_remove(next);
    let Some(list) = joined(cx, pattern) else { return matcher.give_up() };
    let parts = cx.copy_arguments(pattern);
    if is_known {
        let known = parts.iter().map(|&part| cx.instantiate(part, &mut attempt.bindings));
        let known = known.collect::<Result<Vec<_>, _>>()?;
        let known = cx.apply(list.symbol, &known);
        attempt.conditions.push(cx.equate(known, subject)?);
        return matcher.pursue(attempt);
    }
    let mut lengths = Vec::new();
    for &part in &parts {
        let is_list = cx.can_stretch(list.symbol, part);
        lengths.push(match attempt.bindings.get(&part) {
            Some(&known) => Some(length(cx, &list, known)),
            None if cx.is_variable(part) && is_list => None,
            // A function's value may be a list, and so may that of a sort that has the identity.
            None if is_list || !is_one_element(cx, &list, part) => return matcher.give_up(),
            None => Some(TermId::ONE),
        });
    }
    Goal { list: &list, pattern, parts: &parts, subject }.choose_lengths(matcher, attempt, lengths)
}

fn is_one_element(cx: &Context, list: &List, part: TermId) -> bool {
    match cx.head(part) {
        Some(head) => list.generator_heads.contains(&head),
        None => !list.identity.is_some_and(|empty| cx.fits(empty, part)),
    }
}

impl Goal<'_> {
    fn choose_lengths(
        &self,
        matcher: &mut Matcher,
        attempt: Attempt,
        lengths: Vec<Option<TermId>>,
    ) -> Result<(), Stop> {
        let Some(first) = lengths.iter().position(Option::is_none) else {
            return self.cut(matcher, attempt, lengths);
        };
        let variable = self.parts[first];
        let with = |chosen| {
            lengths
                .iter()
                .zip(self.parts)
                .map(|(&own, &part)| own.or((part == variable).then_some(chosen)))
                .collect()
        };
        let taken = |lengths: &[Option<TermId>], whole| {
            lengths.iter().flatten().map(|&own| (own, -1)).chain([(whole, 1)]).collect_vec()
        };
        let unknown = self
            .parts
            .iter()
            .zip(&lengths)
            .filter(|(_, own)| own.is_none())
            .map(|(part, _)| *part)
            .collect_vec();
        if unknown.iter().all_equal() {
            let cx = &mut *matcher.cx;
            let whole = length(cx, self.list, self.subject);
            let (left, times) =
                (flat_sum(cx, &taken(&lengths, whole)), cx.integer((unknown.len() as i64).into()));
            let share = cx.div(left, times);
            return self.cut(matcher, attempt, with(share));
        }
        for end in matcher.hints.cuts.after(self.pattern, first + 1).collect_vec() {
            let chosen = flat_sum(matcher.cx, &taken(&lengths[..first], end));
            self.choose_lengths(matcher, attempt.clone(), with(chosen))?;
        }
        matcher.give_up()
    }

    fn cut(
        &self,
        matcher: &mut Matcher,
        mut attempt: Attempt,
        lengths: Vec<Option<TermId>>,
    ) -> Result<(), Stop> {
        let (cx, list, mut start) = (&mut *matcher.cx, self.list, TermId::ZERO);
        let least = if list.identity.is_some() { TermId::ZERO } else { TermId::ONE };
        for (&part, count) in self.parts.iter().zip(lengths.into_iter().flatten()) {
            let piece = match count {
                TermId::ONE => element_at(cx, list, self.subject, start),
                _ => extract(cx, list, self.subject, start, count),
            };
            attempt.conditions.push(cx.at_most(least, count));
            attempt.goals.push((part, piece));
            start = flat_sum(cx, &[(start, 1), (count, 1)]);
        }
        let whole = length(cx, list, self.subject);
        let excess = flat_sum(cx, &[(whole, 1), (start, -1)]);
        attempt.conditions.push(cx.equate(excess, TermId::ZERO)?);
        matcher.pursue(attempt)
    }
}
