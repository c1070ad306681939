//! Stores link the classes of arrays into graphs. Each index that is read spreads through its graph,
//! as far as the stores at that very index, and a constant array fills in its whole graph.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use varsmt_theories::{Op, OrderedSet, SortId, Stop, TermId};

use super::{Arrays, BACKGROUND, CONSTANT, UNWRITTEN, array_sorts, writes};
use crate::evaluate::small_domains;
use crate::search::{Candidate, ClassId, Evidence};
use crate::theory::datatypes::lower_value;
use crate::theory::quantifiers;

/// No search makes this many stores, so an index sort so large always has an index that none touches.
const PRACTICALLY_INFINITE: i64 = 1 << 32;

/// A store, as the candidate has it.
struct Link {
    store: TermId,
    /// The classes of the store and of the array that it changes.
    ends: [ClassId; 2],
    /// Those of its indices, in order.
    written: SmallVec<[ClassId; 2]>,
}

type Links = FxHashMap<ClassId, Vec<Rc<Link>>>;

pub(super) fn check(c: &mut Candidate) -> Result<(), Stop> {
    let Arrays { backgrounds, crowded, .. } = c.state_mut();
    (*backgrounds, *crowded) = Default::default();
    let (mut links, mut reads, mut constants) = (Links::default(), Vec::new(), Vec::new());
    for &term in c.relevant_terms() {
        match c.op(term) {
            Op::Store => {
                let writes = writes::of(c, term)?;
                let mut written: SmallVec<_> =
                    writes.elements.keys().map(|&at| c.class(at)).collect();
                written.sort_unstable();
                let ends = [c.class(term), c.class(writes.base)];
                let link = Rc::new(Link { store: term, ends, written });
                ends.into_iter().for_each(|end| links.entry(end).or_default().push(link.clone()))
            }
            Op::Select => reads.push(term),
            Op::ConstArray => constants.push(term),
            _ => {}
        }
    }
    spread_reads(c, &links, &reads)?;
    constants.into_iter().try_for_each(|constant| spread_background(c, &links, constant))?;
    if quantifiers::are_instantiated(c) || !c.state::<Arrays>().anywhere.is_empty() {
        repeat_typical_reads(c, &links, reads);
    }
    Ok(())
}

/// Where something speaks of all indices, a graph without a constant array is filled in with the read
/// that stands for the rest: the one that a `lambda` made for that, or else the newest.
fn repeat_typical_reads(c: &mut Candidate, links: &Links, mut reads: Vec<TermId>) {
    let anywhere = &c.state::<Arrays>().anywhere;
    reads
        .sort_by_key(|&read| (anywhere.values().any(|&index| index == c.arguments(read)[1]), read));
    for read in reads.into_iter().rev() {
        let array = c.arguments(read)[0];
        if !c.state::<Arrays>().backgrounds.contains_key(&c.class(array))
            && !c.signature.reaches(c.sort_of(read), |part| part == c.sort_of(array))
        {
            let filled = graph(links, c.class(array)).into_iter().map(|class| (class, read));
            c.state_mut::<Arrays>().backgrounds.extend(filled);
        }
    }
}

fn spread_reads(c: &mut Candidate, links: &Links, reads: &[TermId]) -> Result<(), Stop> {
    let mut known = FxHashMap::default();
    for &read in reads {
        let arguments = c.arguments(read);
        known.entry((c.class(arguments[0]), c.class(arguments[1]))).or_insert(read);
    }
    let mut visited = FxHashSet::default();
    for &read in reads {
        let (array, index) = (c.arguments(read)[0], c.arguments(read)[1]);
        let at = c.class(index);
        let mut pending = vec![c.class(array)];
        while let Some(class) = pending.pop() {
            if !visited.insert((class, at)) {
                continue;
            }
            for link in links.get(&class).into_iter().flatten() {
                c.budget.tick()?;
                if link.written.binary_search(&at).is_err() {
                    let element = |end| known.get(&(end, at)).map(|&read| c.class(read));
                    let [after, before] = link.ends.map(element);
                    if after.is_none() || after != before {
                        writes::read_over(c, link.store, index)?;
                    }
                    pending.extend(link.ends);
                }
            }
        }
    }
    Ok(())
}

fn spread_background(c: &mut Candidate, links: &Links, constant: TermId) -> Result<(), Stop> {
    let (class, element) = (c.class(constant), c.arguments(constant)[0]);
    for read in c.observers(class).to_vec() {
        let index = c.arguments(read)[1];
        let own = c.select(constant, index);
        let is_element = c.equal(own, element);
        c.lemma(CONSTANT, constant, is_element);
    }
    match c.state::<Arrays>().backgrounds.get(&class) {
        Some(&other) if c.class(other) == c.class(element) => {}
        Some(_) => compare_backgrounds(c, links, constant)?,
        None => {
            let filled = graph(links, class).into_iter().map(|class| (class, element));
            c.state_mut::<Arrays>().backgrounds.extend(filled);
        }
    }
    Ok(())
}

fn graph(links: &Links, start: ClassId) -> OrderedSet<ClassId> {
    let (mut classes, mut next) = (OrderedSet::from_iter([start]), 0);
    while let Some(stores) = classes.get_index(next).map(|class| links.get(class)) {
        classes.extend(stores.into_iter().flatten().flat_map(|link| link.ends));
        next += 1;
    }
    classes
}

/// Two constant arrays in one graph agree, unless its stores can cover every index.
fn compare_backgrounds(c: &mut Candidate, links: &Links, constant: TermId) -> Result<(), Stop> {
    let Some((index, element)) = array_sorts(c, constant) else { return Ok(()) };
    if !c.surely_exceeds(index, &PRACTICALLY_INFINITE.into())? {
        if read_unwritten(c, links, constant, index)? {
            return Ok(());
        }
        c.state_mut::<Arrays>().crowded.insert(index);
        return read_everywhere(c, constant, index);
    }
    for class in graph(links, c.class(constant)) {
        for array in c.members(class) {
            let source = match (c.op(array), c.arguments(array)) {
                (Op::Store, _) => {
                    let base = writes::of(c, array)?.base;
                    c.make(Op::Background, element, &[base])
                }
                (Op::ConstArray, &[everywhere]) => everywhere,
                _ => continue,
            };
            let background = c.make(Op::Background, element, &[array]);
            let is_inherited = c.equal(background, source);
            c.lemma(BACKGROUND, array, is_inherited);
        }
    }
    Ok(())
}

/// If `sort` has more values than the graph of `array` has stores, reads it at an index that none of them writes.
fn read_unwritten(
    c: &mut Candidate,
    links: &Links,
    array: TermId,
    sort: SortId,
) -> Result<bool, Stop> {
    let classes = graph(links, c.class(array));
    let mut written = Vec::new();
    for link in classes.iter().filter_map(|class| links.get(class)).flatten() {
        written.extend(writes::of(c, link.store)?.elements.keys());
    }
    let written: Vec<TermId> = written.into_iter().sorted().dedup().collect();
    if !c.surely_exceeds(sort, &(written.len() as i64).into())? {
        return Ok(false);
    }
    let key = c.make(Op::Trigger, SortId::NONE, &[&written[..], &[array]].concat());
    if c.state_mut::<Arrays>().refined.add(key) {
        let index = c.fresh_skolem(sort);
        let differences = written.iter().map(|&other| c.unequal(index, other)).collect_vec();
        let (lemma, read) = (c.and(&differences), c.select(array, index));
        c.lemma_by(
            UNWRITTEN,
            array,
            lemma,
            Evidence::Witnesses { fresh: vec![index], among: written },
        );
        c.mention(array, read);
    }
    Ok(true)
}

/// Reads `array` at every index of a small sort, and otherwise at an arbitrary one.
fn read_everywhere(c: &mut Candidate, array: TermId, sort: SortId) -> Result<(), Stop> {
    if !c.state_mut::<Arrays>().refined.add(array) {
        return Ok(());
    }
    let arbitrary = c.fresh_skolem(sort);
    let values = small_domains(c, &[arbitrary])?.and_then(|mut domains| domains.pop());
    for value in values.unwrap_or(vec![arbitrary]) {
        let index = lower_value(c, value)?;
        let read = c.select(array, index);
        c.mention(array, read);
    }
    Ok(())
}
