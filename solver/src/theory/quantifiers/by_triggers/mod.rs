//! Instantiation by triggers: which of a candidate's matches to state in one round.

mod history;
mod index;
mod matching;
mod outlook;
mod triggers;

use std::sync::Arc;

pub(super) use history::History;
use history::Round;
use index::Index;
use itertools::Itertools;
use outlook::Outlook;
use rustc_hash::FxHashMap;
pub(super) use triggers::Trigger;
use varsmt_theories::{Stop, TermId};

use super::{Instance, Quantifiers, key, known_keys};
use crate::limits;
use crate::search::Candidate;

const INSTANCES_PER_ROUND: usize = 500;
/// Past this many instances of one quantifier, each doubling costs it as much as some generations.
const FAIR_SHARE: u32 = 64;
const COST_OF_DOUBLING: u32 = 3;

/// Old matches go first, and sooner still those that the candidate breaks, or that need no new term.
/// Those that it satisfies wait for a candidate that does not.
pub(super) fn next_round(c: &mut Candidate, quantifiers: &[TermId]) -> Result<Vec<Instance>, Stop> {
    let (mut known, index, mut matches) = (known_keys(c)?, Index::new(c)?, Vec::new());
    let mut counts = FxHashMap::<TermId, u32>::default();
    known.iter().for_each(|(quantifier, _)| *counts.entry(*quantifier).or_default() += 1);
    let last = std::mem::take(&mut c.state_mut::<Quantifiers>().check.history);
    let mut round = Round::new(c, &index, last);
    for &quantifier in quantifiers {
        for (position, trigger) in triggers_of(c, quantifier).iter().enumerate() {
            let found = round.matches(c, (quantifier, position), trigger)?;
            c.budget.spend(1 + found.len() as u64 / 4)?;
            let is_new = |own: &&Instance| known.insert(key(c, quantifier, &own.terms));
            matches.extend(found.iter().filter(is_new).cloned());
        }
    }
    c.state_mut::<Quantifiers>().check.history = round.finish();
    matches.retain(|instance| instance.generation <= limits::LAST_GENERATION);
    matches.sort_by_key(|instance| instance.generation);
    let age = |instance: Instance| {
        let count = counts.entry(instance.quantifier).or_default();
        *count += 1;
        (instance.generation + COST_OF_DOUBLING * (*count / FAIR_SHARE + 1).ilog2(), instance)
    };
    let mut ranked = Vec::new();
    for (age, instance) in matches.into_iter().map(age).sorted_by_key(|(age, _)| *age) {
        match outlook::of(c, &index, &instance)? {
            Outlook::Satisfied => {}
            Outlook::Broken => ranked.push((age / 2, instance)),
            Outlook::Open { has_new_terms } => {
                ranked.push((age + u32::from(has_new_terms), instance))
            }
        }
        if ranked.len() >= 4 * INSTANCES_PER_ROUND {
            break;
        }
    }
    tracing::debug!("{} matches among {} terms", ranked.len(), c.relevant_terms().len());
    ranked.sort_by_key(|(cost, _)| *cost);
    Ok(ranked.into_iter().take(INSTANCES_PER_ROUND).map(|(_, instance)| instance).collect())
}

fn triggers_of(c: &mut Candidate, quantifier: TermId) -> Arc<[Trigger]> {
    c.state::<Quantifiers>().triggers.get(&quantifier).cloned().unwrap_or_else(|| {
        let chosen = triggers::of(c, quantifier);
        c.state_mut::<Quantifiers>().triggers.insert(quantifier, chosen.clone());
        chosen
    })
}
