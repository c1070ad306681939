//! Instantiates the universal quantifiers that hold in a candidate, in bounded rounds.
//!
//! A term's *generation* is how many instances lie behind it. The oldest matches go first, so a
//! trigger that feeds itself cannot starve the others.

mod enumerate;
mod matching;
mod triggers;

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Budget, Op, Stop, TermId};

use super::lower::Bindings;
use super::refine::{Candidate, ClassId};
use super::scoped::Log;
use crate::engine::gate::Evidence;
use crate::engine::rules as rule;
use crate::evaluate::{Model, Tuple};
use matching::Index;

const LAST_GENERATION: u32 = 24;
const MOST_INSTANCES: usize = 12_000;
const MOST_INSTANCES_PER_ROUND: usize = 1_500;
const MOST_ROUNDS: usize = 400;
/// For the whole search, from the first instance on. It is what makes `unknown` prompt.
const MOST_STEPS: u64 = 8_000_000;
/// Rounds of trying the terms in sight, once no trigger matches.
const MOST_ENUMERATIONS: usize = 6;
/// A quantifier with a candidate this young is also given terms to try, in case its triggers loop.
const GENERATIONS_BEFORE_ENUMERATING: u32 = 4;

#[derive(Clone)]
pub(super) struct Instance {
    quantifier: TermId,
    terms: Tuple,
    generation: u32,
}

/// The state of one check.
#[derive(Default)]
pub(super) struct Instantiation {
    triggers: FxHashMap<TermId, Vec<Vec<TermId>>>,
    rounds: usize,
    instances: usize,
    enumerations_left: usize,
    /// The count of steps at the first round.
    began: Option<u64>,
}

impl Instantiation {
    /// A client that asks for `triggers_only` may have axioms that clash on terms which no trigger builds.
    pub(super) fn new(triggers_only: bool) -> Self {
        let enumerations_left = if triggers_only { 0 } else { MOST_ENUMERATIONS };
        Self { enumerations_left, ..Self::default() }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.began.is_some()
    }

    pub(super) fn is_spent(&self, budget: &Budget) -> bool {
        self.began.is_some_and(|began| budget.steps() - began > MOST_STEPS)
    }

    /// Queues instances, if it has any left to give. `made` lists those already in scope.
    pub(super) fn round(
        &mut self,
        candidate: &mut Candidate<'_>,
        model: &mut Model,
        made: &mut Log<Instance>,
    ) -> Result<(), Stop> {
        let is_universal = |&&term: &&TermId| {
            candidate.algebra.op(term) == Op::Forall && candidate.encoder.holds(term)
        };
        let quantifiers: Vec<TermId> =
            candidate.relevancy.terms().iter().filter(is_universal).copied().collect();
        self.rounds += usize::from(!quantifiers.is_empty());
        if quantifiers.is_empty() || self.rounds > MOST_ROUNDS || self.instances > MOST_INSTANCES {
            return Ok(());
        }
        self.began.get_or_insert(candidate.algebra.budget.steps());
        candidate.algebra.budget.spend(4 * made.len() as u64)?;
        let mut known: FxHashSet<_> =
            made.iter().map(|instance| key(candidate, instance)).collect();
        let index = Index::new(candidate);
        let mut found = Vec::new();
        for &quantifier in &quantifiers {
            let triggers = self
                .triggers
                .entry(quantifier)
                .or_insert_with(|| triggers::choose(candidate.algebra, quantifier));
            for trigger in triggers.iter() {
                index.find(candidate, quantifier, trigger, &mut found)?;
            }
        }
        found.sort_by_key(|instance| instance.generation);
        found.retain(|instance| {
            instance.generation <= LAST_GENERATION && known.insert(key(candidate, instance))
        });
        let oldest = found.first().map(|instance| instance.generation);
        found.retain(|instance| oldest.is_some_and(|oldest| instance.generation <= oldest + 1));
        found.truncate(MOST_INSTANCES_PER_ROUND);
        if oldest.is_none_or(|oldest| oldest >= GENERATIONS_BEFORE_ENUMERATING)
            && self.enumerations_left > 0
        {
            self.enumerations_left -= 1;
            for &quantifier in &quantifiers {
                enumerate::falsified(candidate, model, quantifier, &mut known, &mut found)?;
            }
        }
        self.instances += found.len();
        for instance in found {
            state(candidate, &instance)?;
            made.push(instance);
        }
        Ok(())
    }
}

/// Instances at equal terms are one instance.
type Key = (TermId, Vec<Result<ClassId, TermId>>);

fn key(candidate: &Candidate<'_>, instance: &Instance) -> Key {
    let class = |&term: &TermId| class_of(candidate, term).ok_or(term);
    (instance.quantifier, instance.terms.iter().map(class).collect())
}

/// The class of any core term that is equal to a relevant one.
fn class_of(candidate: &Candidate<'_>, term: TermId) -> Option<ClassId> {
    candidate.classes.find(candidate.encoder.theories.egraph.root(candidate.encoder.node_of(term)?))
}

fn state(candidate: &mut Candidate<'_>, instance: &Instance) -> Result<(), Stop> {
    let (encoder, algebra) = (&mut *candidate.encoder, &mut *candidate.algebra);
    let (body, variables, _) = algebra.quantifier(instance.quantifier);
    let mut bindings: Bindings =
        variables.iter().copied().zip(instance.terms.iter().copied()).collect();
    for (&variable, term) in &mut bindings {
        *term = encoder.lowering.cast(algebra, *term, algebra.sort_of(variable));
    }
    let terms = algebra.quantifier(instance.quantifier).1.iter().map(|v| bindings[v]).collect();
    let formula = encoder.lowering.instantiate(algebra, body, &mut bindings)?;
    encoder.generation = instance.generation;
    let (quantifier, lemma) = (instance.quantifier, algebra.implies(instance.quantifier, formula));
    encoder.axiom_by(rule::INSTANCE, quantifier, lemma, Evidence::Instance { quantifier, terms });
    encoder.generation = 0;
    Ok(())
}
