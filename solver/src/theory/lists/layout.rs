//! Where the candidate's lists lie within each other, and which read each position has its letter from.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use varsmt_theories::{Integer, List, Op, OrderedMap, Stop, TermId};

use super::terms::{
    flat_sum, in_range, is_element, is_list_value, offsets, part_length, takes_something,
};
use super::{Lists, READ, SEGMENT, describe_element};
use crate::limits;
use crate::search::{Candidate, ClassId, Evidence};
use crate::theory::arithmetic::integer_value;
use crate::theory::cardinality::Kind;
use crate::theory::datatypes::{field_sorts, split};

/// A position in the lists of a class.
pub(super) type Place = (ClassId, usize);

/// Where `premise` holds, `part` lies in `whole` from `offset` on.
struct Segment {
    whole: TermId,
    part: TermId,
    offset: TermId,
    start: usize,
    premise: TermId,
}

#[derive(Default)]
pub(super) struct Listed {
    pub(super) length: usize,
    /// It has an element or the identity, which gives it its value.
    is_short: bool,
    /// Positions in `Layout::segments`.
    parts: Vec<usize>,
    wholes: Vec<usize>,
    /// For each position that some read reaches, one such read.
    pub(super) letters: OrderedMap<usize, TermId>,
}

pub(super) struct Layout {
    pub(super) list: Arc<List>,
    pub(super) classes: OrderedMap<ClassId, Listed>,
    segments: Vec<Segment>,
    /// Those that are in range.
    pub(super) reads: OrderedMap<Place, Vec<TermId>>,
    /// An element can contain a list of this sort.
    pub(super) is_nested: bool,
    pub(super) filler: Option<TermId>,
}

/// A move between two places: through which segment, and whether into its part.
pub(super) type Move = (usize, bool);

/// The sizes of the lists in `class`.
fn sizes(c: &Candidate, list: &List, class: ClassId) -> Vec<TermId> {
    let is_size =
        |term: &TermId| matches!(c.op(*term), Op::Size(symbol, _) if symbol == list.symbol);
    c.observers(class).iter().copied().filter(is_size).collect()
}

/// In a class that has a size, each concatenation has it too, and an element has its letter.
pub(super) fn prepare(c: &mut Candidate, list: &List, class: ClassId) -> Result<(), Stop> {
    let sizes = sizes(c, list, class);
    let Some(&size) = sizes.first() else { return Ok(()) };
    let term = c.arguments(size)[0];
    let members = c.members(class);
    let shaped =
        members.iter().copied().find(|&m| Some(m) == list.identity || is_element(c, list, m));
    if let Some(element) = shaped.filter(|&member| Some(member) != list.identity) {
        describe_element(c, list, term, element)?;
    }
    for member in members {
        if (c.head(member) == Some(list.symbol) || Some(member) == shaped)
            && is_list_value(c, list, member)
        {
            for &size in &sizes {
                let own = Kind::of(c, size).size(c, list.symbol, member);
                if !c.is_relevant(own) {
                    c.mention(member, own);
                }
            }
        } else if shaped.is_none() && !c.signature.is_subsort(list.sort, c.sort_of(member)) {
            split(c, member);
        }
    }
    Ok(())
}

impl Layout {
    /// `None`, with a restriction queued, if some list is longer than the bound.
    pub(super) fn new(c: &mut Candidate, list: &Arc<List>) -> Option<Self> {
        let mut lengths = OrderedMap::default();
        for &term in
            c.relevant_terms().iter().filter(|&&t| c.op(t) == Op::Size(list.symbol, TermId::TRUE))
        {
            lengths.insert(c.class(c.arguments(term)[0]), term);
        }
        let mut ceiling = c.state::<Lists>().check.lengths;
        let values = ceiling.admit(c, &lengths.values().copied().collect::<Vec<_>>());
        c.state_mut::<Lists>().check.lengths = ceiling;
        let values = lengths.into_keys().zip(values?);
        let holds_list = |&head| {
            field_sorts(c, head)
                .any(|f| c.signature.reaches(f, |s| c.signature.is_subsort(list.sort, s)))
        };
        let is_nested = list.generator_heads.iter().any(holds_list);
        let (classes, segments, reads) = Default::default();
        let mut layout =
            Self { list: list.clone(), classes, segments, reads, is_nested, filler: None };
        for (class, length) in values {
            let is_short = c
                .members(class)
                .into_iter()
                .any(|m| Some(m) == list.identity || is_element(c, list, m));
            layout.classes.insert(class, Listed { length, is_short, ..Listed::default() });
        }
        c.relevant_terms().iter().for_each(|&term| layout.take_in(c, term));
        Some(layout)
    }

    /// The value of `class` is to be made from its letters.
    pub(super) fn builds(&self, class: ClassId) -> bool {
        self.classes.get(&class).is_some_and(|listed| !listed.is_short)
    }

    fn take_in(&mut self, c: &mut Candidate, term: TermId) {
        let (list, arguments) = (self.list.clone(), c.copy_arguments(term));
        if c.head(term) == Some(list.symbol) {
            for (&part, offset) in arguments.iter().zip(offsets(c, &list, term)) {
                self.add_segment(c, term, part, offset, TermId::TRUE);
            }
        } else if c.op(term) == Op::Extract(list.symbol)
            && integer_value(c, arguments[2]).is_some_and(|n| n.is_positive())
        {
            let premise = takes_something(c, &list, term);
            self.add_segment(c, arguments[0], term, arguments[1], premise);
        } else if c.op(term) == Op::Nth(list.symbol)
            && let Some(place) = self.place(c, arguments[0], arguments[1])
        {
            self.reads.entry(place).or_default().push(term);
        }
    }

    fn place(&self, c: &Candidate, whole: TermId, index: TermId) -> Option<Place> {
        let (class, position) = (c.class(whole), number(c, index)?);
        (position < self.classes.get(&class)?.length).then_some((class, position))
    }

    fn add_segment(
        &mut self,
        c: &Candidate,
        whole: TermId,
        part: TermId,
        offset: TermId,
        premise: TermId,
    ) {
        if let Some((outer, start)) = self.place(c, whole, offset)
            && let Some(inner) = self.classes.get_mut(&c.class(part))
        {
            inner.wholes.push(self.segments.len());
            self.classes[&outer].parts.push(self.segments.len());
            self.segments.push(Segment { whole, part, offset, start, premise });
        }
    }

    /// The places that hold the same letter as this one by a single segment.
    pub(super) fn neighbours(&self, c: &Candidate, (class, position): Place) -> Vec<(Place, Move)> {
        let listed = &self.classes[&class];
        let inward = listed.parts.iter().filter_map(|&at| {
            let (inner, start) = (c.class(self.segments[at].part), self.segments[at].start);
            let position =
                position.checked_sub(start).filter(|&n| n < self.classes[&inner].length)?;
            Some(((inner, position), (at, true)))
        });
        let outward = listed.wholes.iter().map(|&at| {
            let Segment { whole, start, .. } = self.segments[at];
            ((c.class(whole), start + position), (at, false))
        });
        inward.chain(outward).collect()
    }

    /// The index after a move from `index`.
    pub(super) fn moved(&self, c: &mut Candidate, index: TermId, (at, is_inward): Move) -> TermId {
        flat_sum(c, &[(index, 1), (self.segments[at].offset, if is_inward { -1 } else { 1 })])
    }

    /// Follows each read to all its places. Where it meets one that differs, lemmas are queued.
    pub(super) fn spread(&mut self, c: &mut Candidate) -> Result<(), Stop> {
        let mut came_from: FxHashMap<Place, Option<(Place, Move)>> = FxHashMap::default();
        for origin in self.reads.keys().copied().collect::<Vec<_>>() {
            if came_from.contains_key(&origin) {
                continue;
            }
            came_from.insert(origin, None);
            // Each place with the nearest read on the way to it.
            let mut pending = std::collections::VecDeque::from([(origin, origin)]);
            while let Some((place, mut source)) = pending.pop_front() {
                let read = self.reads[&source][0];
                let here = self.reads.get(&place).cloned().unwrap_or_default();
                let others: Vec<_> =
                    here.iter().copied().filter(|&other| c.class(other) != c.class(read)).collect();
                let is_wanted = self.is_nested && here.is_empty() && self.builds(place.0);
                if is_wanted || !others.is_empty() {
                    let mut moves = Vec::new();
                    let mut back = place;
                    while let Some((earlier, step)) = came_from[&back].filter(|_| back != source) {
                        moves.push(step);
                        back = earlier;
                    }
                    let carried = moves
                        .iter()
                        .rev()
                        .try_fold(read, |read, &step| self.carry(c, read, step))?;
                    others
                        .into_iter()
                        .try_for_each(|other| equate_reads(c, &self.list, carried, other))?;
                    if is_wanted {
                        c.mention(read, carried);
                    }
                }
                source = if here.is_empty() { source } else { place };
                self.classes[&place.0].letters.insert(place.1, self.reads[&source][0]);
                c.budget.spend(1 + self.classes[&place.0].parts.len() as u64 / 8)?;
                for (next, step) in self.neighbours(c, place) {
                    if let std::collections::hash_map::Entry::Vacant(entry) = came_from.entry(next)
                    {
                        entry.insert(Some((place, step)));
                        pending.push_back((next, source));
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns the read at the other end of the move. It need not matter to a model.
    fn carry(&self, c: &mut Candidate, read: TermId, step: Move) -> Result<TermId, Stop> {
        let check = &mut c.state_mut::<Lists>().check;
        check.reads += 1;
        if check.reads > limits::MOST_READS {
            return Err(limits::WORDS.into());
        }
        let (Segment { whole, part, premise, .. }, list) = (&self.segments[step.0], &self.list);
        let index = c.arguments(read)[1];
        let moved = self.moved(c, index, step);
        let (outer, inner) = if step.1 { (index, moved) } else { (moved, index) };
        let length = part_length(c, list, *part);
        let conditions = [*premise, in_range(c, inner, length)];
        let (outer, inner) = (list.nth(c, *whole, outer), list.nth(c, *part, inner));
        let (premise, same) = (c.and(&conditions), c.equal(outer, inner));
        let lemma = c.implies(premise, same);
        c.hint(SEGMENT, lemma, Evidence::Valid);
        Ok(if step.1 { inner } else { outer })
    }
}

/// The lists of the two reads are in one class, and their indices have one value.
fn equate_reads(c: &mut Candidate, list: &List, read: TermId, other: TermId) -> Result<(), Stop> {
    let (index, &[whole, other_index]) = (c.arguments(read)[1], c.arguments(other)) else {
        return Ok(());
    };
    let twin = list.nth(c, whole, index);
    let bounds = [c.at_most(index, other_index), c.at_most(other_index, index)];
    let (same_index, same) = (c.and(&bounds), c.equal(twin, other));
    let lemma = c.implies(same_index, same);
    c.hint(READ, lemma, Evidence::Valid);
    Ok(())
}

fn number(c: &Candidate, term: TermId) -> Option<usize> {
    integer_value(c, term).as_ref().and_then(Integer::to_usize)
}
