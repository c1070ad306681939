//! Builds a tree with the counts of a census.

use fastrand::Rng;
use varsmt_theories::{Integer, Stop, TermId};

use super::Measures;
use super::census::Census;
use super::grammar::{Grammar, Part};
use crate::evaluate::default_value;
use crate::limits;
use crate::search::{Candidate, ClassId, Edge, Link, Source, Timing};
use crate::theory::arithmetic::integer_value;

/// How many trees are tried for one that no other class has. Past that, the search splits the terms.
const TRIES: usize = 4;

pub(super) fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
    let census = c.state::<Measures>().counted.get(&class)?;
    let fields = census.grammar.productions.iter().flat_map(|production| &production.fields);
    let edge = |field: &Part| match *field {
        Part::Sample(part) if c.is_relevant(part) && c.has_node(part) => {
            Some(Edge { whole: census.subject, part, link: Link::Needed })
        }
        _ => None,
    };
    Some(Source { timing: Timing::Forced, parts: fields.filter_map(edge).collect(), value })
}

fn value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    let census = c.state::<Measures>().counted[&class].clone();
    let count = |&count: &TermId| integer_value(c, count).as_ref().and_then(Integer::to_usize);
    let counts = census.counts.iter().map(count).collect::<Option<Vec<_>>>();
    let is_small = |counts: &Vec<usize>| {
        counts.iter().fold(0usize, |sum, &n| sum.saturating_add(n)) <= limits::MOST_PARTS
    };
    let counts = counts.filter(is_small).ok_or(limits::LARGE_MODEL)?;
    let (mut rng, mut tree) = (Rng::with_seed(class as u64), None);
    for attempt in 0..TRIES {
        let order = derive(&census.grammar, counts.clone(), &mut rng).ok_or(limits::NO_VALUE)?;
        let built = assemble(c, &census, &order, attempt > 0)?;
        tree = Some(built);
        if c.state_mut::<Measures>().built.insert(built) {
            break;
        }
    }
    Ok(tree)
}

/// The productions in prefix order. Each is chosen so that all those left can still be reached.
fn derive(grammar: &Grammar, mut counts: Vec<usize>, rng: &mut Rng) -> Option<Vec<usize>> {
    let (mut order, mut holes, mut open) =
        (Vec::new(), vec![0], vec![0usize; grammar.states.len()]);
    open[0] = 1;
    while let Some(state) = holes.pop() {
        open[state] -= 1;
        let start = rng.usize(..counts.len());
        let chosen = (start..counts.len()).chain(0..start).find(|&at| {
            grammar.productions[at].state == state
                && counts[at] > 0
                && leaves_a_tree(grammar, &counts, &open, at)
        })?;
        counts[chosen] -= 1;
        for child in grammar.productions[chosen].children().rev() {
            open[child] += 1;
            holes.push(child);
        }
        order.push(chosen);
    }
    Some(order)
}

fn leaves_a_tree(grammar: &Grammar, counts: &[usize], open: &[usize], chosen: usize) -> bool {
    let left = || {
        grammar
            .productions
            .iter()
            .enumerate()
            .filter(|&(at, _)| counts[at] > usize::from(at == chosen))
            .map(|(_, p)| p)
    };
    let mut is_reached: smallvec::SmallVec<[bool; 16]> =
        open.iter().map(|&holes| holes > 0).collect();
    grammar.productions[chosen].children().for_each(|child| is_reached[child] = true);
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for production in left() {
            if is_reached[production.state] {
                production.children().for_each(|child| {
                    has_grown |= !std::mem::replace(&mut is_reached[child], true)
                });
            }
        }
    }
    left().all(|production| is_reached[production.state])
}

/// If `varies`, the fields of the root that no measure sees get fresh values.
fn assemble(
    c: &mut Candidate,
    census: &Census,
    order: &[usize],
    varies: bool,
) -> Result<TermId, Stop> {
    let mut trees = Vec::new();
    for (position, &at) in order.iter().enumerate().rev() {
        c.budget.tick()?;
        let (production, mut fields) = (&census.grammar.productions[at], Vec::new());
        for &part in &production.fields {
            let (value, sort) = match part {
                Part::Child(_) => (trees.pop(), c.sort_of(census.subject)),
                Part::Sample(sample) => {
                    (c.is_relevant(sample).then(|| c.value(sample)), c.sort_of(sample))
                }
                Part::Ignored(sort) if varies && position == 0 => {
                    (c.fresh_value(sort, None)?, sort)
                }
                Part::Ignored(sort) => (None, sort),
            };
            fields.push(value.map_or_else(|| default_value(c, sort), Ok)?);
        }
        trees.push(c.apply(production.head, &fields));
    }
    c.normalize(trees[0])
}
