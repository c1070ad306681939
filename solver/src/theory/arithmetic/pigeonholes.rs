//! Distinct integers do not fit in an interval with fewer values. Clause learning takes exponential time to see that.
//!
//! By Hall's theorem, bounds on distinct integers can be met unless some interval is so crowded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use varsmt_theories::{Integer, SortId, Stop, TermId};

use super::{Arithmetic, PIGEONHOLE};
use crate::search::{Context, Evidence};

/// Clauses refute fewer at once.
const FEWEST_PIGEONS: usize = 6;

/// A term, between its bounds of the moment.
type Pigeon = (Integer, Integer, TermId);

/// `pairwise` is what stands for the `distinct` of `terms`, unless it stays one atom.
pub(crate) fn note_distinct(cx: &mut Context, pairwise: Option<TermId>, terms: &[TermId]) {
    if terms.len() >= FEWEST_PIGEONS && cx.sort_of(terms[0]) == SortId::INT {
        let formula = pairwise.unwrap_or_else(|| cx.distinct(terms));
        cx.state_mut::<Arithmetic>().distinct.insert(formula, terms.into());
    }
}

pub(super) fn refute_crowds(cx: &mut Context) -> Result<(), Stop> {
    for position in 0..cx.state::<Arithmetic>().distinct.len() {
        let own = cx.state::<Arithmetic>();
        let Some((&distinct, terms)) = own.distinct.get_index(position) else { continue };
        let pigeon = |&term: &TermId| own.range(term).map(|(low, high)| (low, high, term));
        let pigeons: Vec<_> = terms.iter().filter_map(pigeon).collect();
        cx.budget.spend(pigeons.len() as u64)?;
        if let Some((low, high, crowd)) = crowded_interval(pigeons) {
            let (low, high) = (cx.integer(low), cx.integer(high));
            let mut escapes = vec![cx.not(distinct)];
            for term in crowd {
                escapes.extend([cx.less(term, low), cx.less(high, term)]);
            }
            let lemma = cx.or(&escapes);
            cx.hint(PIGEONHOLE, lemma, Evidence::Valid);
        }
    }
    Ok(())
}

/// An interval, and more terms within it than it has values. Each value goes to the term with the least upper bound.
fn crowded_interval(mut pigeons: Vec<Pigeon>) -> Option<(Integer, Integer, Vec<TermId>)> {
    pigeons.sort_by(|a, b| b.0.cmp(&a.0));
    // The terms that have the values just below `value`, with their upper bounds.
    let (mut waiting, mut placed) = (BinaryHeap::new(), Vec::new());
    let mut value = Integer::ZERO;
    loop {
        if waiting.is_empty() {
            value = pigeons.last()?.0.clone();
            placed.clear();
        }
        while let Some((_, high, term)) = pigeons.pop_if(|(low, ..)| *low <= value) {
            waiting.push(Reverse((high, term)));
        }
        let Reverse((high, term)) = waiting.pop()?;
        if high < value {
            let rivals = placed.into_iter().rev().take_while(|(own, _)| *own <= high);
            let crowd: Vec<_> = rivals.map(|(_, rival)| rival).chain([term]).collect();
            return Some((&high - &Integer::from(crowd.len() as i64 - 2), high, crowd));
        }
        placed.push((high, term));
        value += &Integer::ONE;
    }
}
