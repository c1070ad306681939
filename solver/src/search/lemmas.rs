//! How a theory adds to the search.
//!
//! A lemma belongs to a term, its *owner*, and matters to a model only if its owner does. Stating
//! one only queues it: `flush` goes back to decision level 0 and encodes the queue.

use std::ops::Not;

use varsmt_smtlib_frontend::print;
use varsmt_theories::{Op, SortId, Stop, TermId};

use super::{Context, Evidence, Rule};
use crate::sat::Lit;
use crate::theory::{Theory, each_theory};

type Work = dyn FnOnce(&mut Context) -> Result<(), Stop> + Send;

pub(super) enum Task {
    Assert(TermId),
    /// Give the term a literal that matters either way, or a node.
    Mention(TermId),
    /// Try this encoded formula true first.
    Prefer(TermId),
    /// State the axioms of a new node.
    Describe(TermId),
    /// These literals imply this formula.
    Implication(Vec<Lit>, TermId),
    Later(Box<Work>),
}

/// What an owner says of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Holds,
    Matters,
}

impl Context<'_> {
    /// States a valid formula.
    pub(crate) fn lemma(&mut self, rule: Rule, owner: TermId, formula: TermId) {
        self.lemma_by(rule, owner, formula, Evidence::Valid);
    }

    pub(crate) fn lemma_if(&mut self, rule: Rule, owner: TermId, premise: TermId, then: TermId) {
        let formula = self.implies(premise, then);
        self.lemma(rule, owner, formula);
    }

    /// States a formula that holds as `evidence` says.
    pub(crate) fn lemma_by(&mut self, rule: Rule, owner: TermId, formula: TermId, why: Evidence) {
        if formula != TermId::TRUE && self.own(owner, formula, Claim::Holds) {
            self.core.gate.pass(rule, || (formula, why));
            self.queue(Task::Assert(formula));
        }
    }

    /// States that an encoded formula implies another. Its being false does not come to matter by that.
    /// Returns the lemma, which is relevant where `owner` is.
    pub(crate) fn lemma_from(
        &mut self,
        rule: Rule,
        owner: TermId,
        (premise, then): (TermId, TermId),
        why: Evidence,
    ) -> TermId {
        let formula = self.implies(premise, then);
        let literal = self.literal_of(premise).expect("the premise is encoded");
        if self.own(owner, formula, Claim::Holds) {
            self.core.gate.pass(rule, || (formula, why));
            self.queue(Task::Implication(vec![literal], then));
        }
        formula
    }

    /// States a formula that no model needs, but that helps the search. Its owner is `false`, which never matters.
    pub(crate) fn hint(&mut self, rule: Rule, formula: TermId, why: Evidence) {
        self.lemma_by(rule, TermId::FALSE, formula, why);
    }

    /// States that literals which hold imply a formula.
    pub(crate) fn conflict(&mut self, rule: Rule, premises: &[TermId], conclusion: TermId) {
        self.core.gate.pass(rule, || {
            let premise = self.algebra.and(premises);
            (self.algebra.implies(premise, conclusion), Evidence::Valid)
        });
        let literal = |&premise: &TermId| {
            let denial = self.not(premise);
            let literal = self.literal_of(premise).or(self.literal_of(denial).map(Lit::not));
            literal.expect("a literal that holds is encoded")
        };
        let premises = premises.iter().map(literal).collect();
        self.queue(Task::Implication(premises, conclusion));
    }

    /// Assumes a formula that is no lemma. If a refutation uses it, it is dropped, and `Theory::relax` is called.
    pub(crate) fn restrict(&mut self, formula: TermId) {
        let (requests, sat) = (&mut self.core.requests, &mut self.core.sat);
        let assumption = *requests.restriction.get_or_insert_with(|| sat.new_variable().positive());
        self.queue(Task::Implication(vec![assumption], formula));
    }

    /// Has the search give `term` a value wherever `owner` matters.
    pub(crate) fn mention(&mut self, owner: TermId, term: TermId) {
        if self.own(owner, term, Claim::Matters) {
            self.queue(Task::Mention(term));
        }
    }

    /// Has the search try true first for a formula of a lemma that was stated.
    pub(crate) fn prefer(&mut self, formula: TermId) {
        self.queue(Task::Prefer(formula));
    }

    /// Puts off work until what is queued has been encoded.
    pub(crate) fn later(
        &mut self,
        work: impl FnOnce(&mut Context) -> Result<(), Stop> + Send + 'static,
    ) {
        self.queue(Task::Later(Box::new(work)));
    }

    /// How many statements wait to be encoded.
    pub(crate) fn queued(&self) -> usize {
        self.core.tasks.len()
    }

    /// The terms that come of what `state` queues belong to this generation. All others are of generation 0.
    pub(crate) fn in_generation<R>(
        &mut self,
        generation: u32,
        state: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = std::mem::replace(&mut self.core.generation, generation);
        let result = state(self);
        self.core.generation = outer;
        result
    }

    /// `term` is being encoded.
    pub(super) fn note_generation(&mut self, term: TermId) {
        if self.core.generation > 0 {
            self.core.generations.set(term, self.core.generation);
        }
    }

    /// That of the terms being encoded.
    pub(crate) fn current_generation(&self) -> u32 {
        self.core.generation
    }

    pub(crate) fn generation(&self, term: TermId) -> u32 {
        self.core.generations.get(term).unwrap_or(0)
    }

    /// The terms that matter if `owner` does: its lemmas, and what it mentions.
    pub(super) fn owned_by(&self, owner: TermId) -> impl Iterator<Item = TermId> + '_ {
        let entry = |position: Option<u32>| self.core.owned.get_index(position? as usize);
        std::iter::successors(entry(self.core.last_owned.get(owner)), move |(_, at)| entry(**at))
            .map(|((_, term, _), _)| *term)
    }

    fn own(&mut self, owner: TermId, term: TermId, claim: Claim) -> bool {
        let (owned, last) = (&mut self.core.owned, &mut self.core.last_owned);
        let is_new = owned.insert((owner, term, claim), last.get(owner));
        if is_new {
            last.set(owner, owned.len() as u32 - 1);
        }
        is_new
    }

    pub(super) fn queue(&mut self, task: Task) {
        self.core.tasks.push_back((task, self.core.generation));
    }

    pub(super) fn flush(&mut self) -> Result<(), Stop> {
        if self.queued() > 0 {
            self.core.restart();
        }
        while let Some((task, generation)) = self.core.tasks.pop_front() {
            self.budget.spend(8)?;
            self.core.generation = generation;
            if let Task::Assert(term) | Task::Mention(term) | Task::Implication(_, term) = task {
                tracing::trace!("encode: {}", print::term(self, term));
            }
            match task {
                Task::Assert(formula) => self.assert(formula)?,
                Task::Mention(term) => self.give_value(term)?,
                Task::Prefer(formula) => {
                    self.literal_of(formula).into_iter().for_each(|l| self.core.sat.prefer(l))
                }
                Task::Describe(term) => each_theory!(T => T::describe(self, term)?),
                Task::Implication(premises, conclusion) => {
                    let mut clause: Vec<Lit> = premises.into_iter().map(Lit::not).collect();
                    clause.push(self.needed_literal(conclusion)?);
                    self.core.sat.add_clause(&clause);
                }
                Task::Later(work) => work(self)?,
            }
        }
        self.core.generation = 0;
        Ok(())
    }

    fn give_value(&mut self, term: TermId) -> Result<(), Stop> {
        if self.sort_of(term) != SortId::BOOL {
            return self.encode(term);
        }
        let is_new = self.literal_of(term).is_none();
        let literal = self.free_literal(term)?;
        // An equation is mentioned because the model gave its sides one value: trying that is cheapest.
        if is_new && self.op(term) == Op::Equal {
            self.core.sat.prefer(literal);
        }
        Ok(())
    }
}
