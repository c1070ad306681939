//! Terms for the positions at which a pattern cuts the candidate's lists.
//!
//! A numeral would rule out only this length. So a position is named after those that hold the same
//! letter: an index that is read, or the start of a list.

use rustc_hash::FxHashSet;
use varsmt_theories::{OrderedSet, Stop, Substitution, TermId};

use super::layout::{Layout, Place};
use super::terms::{is_list_value, offsets};
use super::{Lists, joined};
use crate::search::Candidate;
use crate::theory::arithmetic::integer_value;

const MOST_NAMES: usize = 4;
const MOST_PLACES: usize = 256;

/// A pattern, how many of its parts come before the cut, and where that is.
#[derive(Default)]
pub(crate) struct Cuts(OrderedSet<(TermId, usize, TermId)>);

impl Cuts {
    pub(super) fn after(&self, pattern: TermId, parts: usize) -> impl Iterator<Item = TermId> {
        self.0.iter().filter(move |cut| (cut.0, cut.1) == (pattern, parts)).map(|cut| cut.2)
    }

    /// Adds those of `matcher`, which takes `patterns` to values.
    pub(crate) fn add(
        &mut self,
        c: &mut Candidate,
        patterns: &[TermId],
        matcher: &Substitution,
    ) -> Result<(), Stop> {
        let layouts = std::mem::take(&mut c.state_mut::<Lists>().layouts);
        for pattern in c.subterms(patterns) {
            let Some(layout) =
                layouts.iter().find(|layout| joined(c, pattern).as_ref() == Some(&layout.list))
            else {
                continue;
            };
            let (value, mut position) = (c.substitute(pattern, matcher), 0);
            let classes: Vec<_> = layout
                .classes
                .keys()
                .copied()
                .filter(|&class| c.value(c.first_member(class)) == value)
                .collect();
            for (count, part) in (1..).zip(c.copy_arguments(pattern)) {
                let piece = c.substitute(part, matcher);
                position += c.word(layout.list.symbol, piece).len();
                let mut names: OrderedSet<_> =
                    classes.iter().flat_map(|&class| names(c, layout, (class, position))).collect();
                if names.is_empty() {
                    names.insert(c.integer((position as i64).into()));
                }
                self.0
                    .extend(names.into_iter().take(MOST_NAMES).map(|name| (pattern, count, name)));
            }
        }
        c.state_mut::<Lists>().layouts = layouts;
        Ok(())
    }
}

fn names(c: &mut Candidate, layout: &Layout, start: Place) -> Vec<TermId> {
    let (mut of_reads, mut of_starts) = (Vec::new(), Vec::new());
    for member in c.members(start.0) {
        if is_list_value(c, &layout.list, member) {
            let is_here =
                |c: &Candidate, offset| integer_value(c, offset) == Some((start.1 as i64).into());
            of_starts.extend(
                offsets(c, &layout.list, member).into_iter().filter(|&offset| is_here(c, offset)),
            );
        }
    }
    // Each place, with the moves that lead back from it.
    let mut pending =
        Vec::from_iter((start.1 < layout.classes[&start.0].length).then_some((start, Vec::new())));
    let mut seen = FxHashSet::from_iter([start]);
    while let Some((place, back)) = pending.pop() {
        let name = |c: &mut Candidate, index| {
            back.iter().rev().fold(index, |index, &step| layout.moved(c, index, step))
        };
        for &read in layout.reads.get(&place).into_iter().flatten() {
            let index = c.arguments(read)[1];
            of_reads.push(name(c, index));
        }
        of_starts.extend((place.1 == 0).then(|| name(c, TermId::ZERO)));
        for (next, (segment, is_inward)) in layout.neighbours(c, place) {
            if seen.len() < MOST_PLACES && seen.insert(next) {
                pending.push((next, [&back[..], &[(segment, !is_inward)]].concat()));
            }
        }
    }
    [of_reads, of_starts].concat()
}
