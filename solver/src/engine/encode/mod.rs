//! Encodes core terms as clauses, e-graph nodes and linear forms, with the axioms that they bring.
//!
//! An axiom or lemma belongs to a term, its *owner*, and matters to a model only if its owner does.
//! Stating one only queues it: `flush` goes back to decision level 0 and encodes the queue.

mod arrays;
mod boolean;
mod collections;
mod common_equalities;
mod datatypes;
mod definitions;
mod integers;
mod nodes;
mod polarity;

use std::collections::VecDeque;
use std::ops::Not;

pub(super) use boolean::is_connective;
use varsmt_smtlib_frontend::print;
use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, SymbolId, TermId};

use super::egraph::{Label, NodeId};
use super::gate::{Evidence, Rule};
use super::lower::Lowering;
use super::rules as rule;
use super::scoped::{Log, Map, Scoped, Set, Table};
use super::theories::Theories;
use crate::sat::{Lit, Sat};

enum Task {
    Assert(TermId),
    /// Give the term a literal that matters either way, or a node.
    Mention(TermId),
    /// Try this encoded formula true first.
    Prefer(TermId),
    /// State the axioms of a new node.
    Describe(TermId),
    /// State what a member of the family counts at a slot.
    Count {
        family: SymbolId,
        slot: TermId,
        member: TermId,
    },
    /// These literals imply this formula.
    Implication(Vec<Lit>, TermId),
}

/// What an owner says of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim {
    Holds,
    Matters,
}

pub(super) struct Encoder {
    pub(super) sat: Sat,
    pub(super) theories: Theories,
    pub(super) lowering: Lowering,
    /// The assertions, lowered.
    pub(super) roots: Log<TermId>,
    /// The constants that were solved for, each with the user's term for it.
    pub(super) definitions: Log<(SymbolId, TermId)>,
    /// The constants that stand for the variables of each quantifier where it is false.
    pub(super) counterexamples: Map<TermId, Vec<TermId>>,
    /// How many rounds of instantiation lie behind the terms being encoded.
    pub(super) generation: u32,
    pub(super) generations: Table<u32>,
    /// The terms whose once-only lemma has been stated.
    pub(super) refined: Set<TermId>,
    /// How many lemmas of this check ruled out mere values, a kind that may never run out.
    pub(super) guesses: usize,
    /// How many cycles among values this check has refuted.
    pub(super) cycles: usize,
    /// The variables that stand for terms in the paper's procedure.
    variables: Table<TermId>,
    literals: Table<Lit>,
    nodes: Table<NodeId>,
    needs: Table<polarity::Needs>,
    labels: Map<(Op, SortId, Vec<Integer>), Label>,
    /// Each owner with each term that it owns, and the position of its previous entry.
    owned: Map<(TermId, TermId, Claim), Option<u32>>,
    last_owned: Table<u32>,
    split: Set<TermId>,
    slots: Set<(SymbolId, TermId)>,
    members: Set<(SymbolId, TermId)>,
    tasks: VecDeque<(Task, u32)>,
}

impl Encoder {
    pub(super) fn new(lowering: Lowering) -> Self {
        let mut encoder = Self {
            sat: Sat::new(),
            theories: Theories::new(),
            lowering,
            roots: Log::default(),
            definitions: Log::default(),
            counterexamples: Map::default(),
            generation: 0,
            generations: Table::default(),
            refined: Set::default(),
            guesses: 0,
            cycles: 0,
            variables: Table::default(),
            literals: Table::default(),
            nodes: Table::default(),
            needs: Table::default(),
            labels: Map::default(),
            owned: Map::default(),
            last_owned: Table::default(),
            split: Set::default(),
            slots: Set::default(),
            members: Set::default(),
            tasks: VecDeque::new(),
        };
        for value in [true, false] {
            encoder.literals.set(TermId::truth(value), Lit::TRUE.signed(value));
            encoder.nodes.set(TermId::truth(value), NodeId::truth(value));
        }
        encoder
    }

    fn scoped(&mut self) -> impl Iterator<Item = &mut dyn Scoped> {
        let own: [&mut dyn Scoped; 15] = [
            &mut self.roots,
            &mut self.definitions,
            &mut self.counterexamples,
            &mut self.generations,
            &mut self.refined,
            &mut self.variables,
            &mut self.literals,
            &mut self.nodes,
            &mut self.needs,
            &mut self.labels,
            &mut self.owned,
            &mut self.last_owned,
            &mut self.split,
            &mut self.slots,
            &mut self.members,
        ];
        own.into_iter().chain(self.lowering.scoped())
    }

    /// The queue is empty.
    pub(super) fn push_scope(&mut self) {
        debug_assert!(self.tasks.is_empty());
        self.sat.settle(&mut self.theories);
        self.sat.push_scope();
        self.theories.push_scope();
        self.scoped().for_each(Scoped::push_scope);
    }

    pub(super) fn pop_scope(&mut self) {
        self.tasks.clear();
        self.restart();
        self.sat.pop_scope();
        self.theories.pop_scope(self.sat.trail().len());
        self.scoped().for_each(Scoped::pop_scope);
    }

    pub(super) fn restart(&mut self) {
        self.sat.restart(&mut self.theories);
    }

    pub(super) fn node_of(&self, term: TermId) -> Option<NodeId> {
        self.nodes.get(term)
    }

    pub(super) fn literal_of(&self, formula: TermId) -> Option<Lit> {
        self.literals.get(formula)
    }

    /// The formula has a literal, and it is true.
    pub(super) fn holds(&self, formula: TermId) -> bool {
        self.literal_of(formula).is_some_and(|literal| self.sat.value(literal) == Some(true))
    }

    /// Always the same one, so that what the procedure has cached about it stays of use.
    pub(super) fn variable_for(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        name: Option<&str>,
    ) -> TermId {
        self.variables.get(term).unwrap_or_else(|| {
            let sort = algebra.sort_of(term);
            let variable = match name {
                Some(name) => algebra.named_variable(name, sort),
                None => algebra.fresh_variable(sort),
            };
            self.variables.set(term, variable);
            variable
        })
    }

    /// The terms that matter if `owner` does: its axioms, and what it mentions.
    pub(super) fn owned_by(&self, owner: TermId) -> impl Iterator<Item = TermId> + '_ {
        let entry = |position: Option<u32>| self.owned.get_index(position? as usize);
        std::iter::successors(entry(self.last_owned.get(owner)), move |(_, previous)| {
            entry(**previous)
        })
        .map(|((_, term, _), _)| *term)
    }

    fn own(&mut self, owner: TermId, term: TermId, claim: Claim) -> bool {
        let is_new = self.owned.insert((owner, term, claim), self.last_owned.get(owner));
        if is_new {
            self.last_owned.set(owner, self.owned.len() as u32 - 1);
        }
        is_new
    }

    /// States a valid formula.
    pub(super) fn axiom(&mut self, rule: Rule, owner: TermId, formula: TermId) {
        self.axiom_by(rule, owner, formula, Evidence::Valid);
    }

    pub(super) fn axiom_if(
        &mut self,
        algebra: &mut Algebra,
        rule: Rule,
        owner: TermId,
        premise: TermId,
        conclusion: TermId,
    ) {
        let formula = algebra.implies(premise, conclusion);
        self.axiom(rule, owner, formula);
    }

    /// States a formula that holds as `evidence` says.
    pub(super) fn axiom_by(
        &mut self,
        rule: Rule,
        owner: TermId,
        formula: TermId,
        evidence: Evidence,
    ) {
        if formula != TermId::TRUE && self.own(owner, formula, Claim::Holds) {
            self.lowering.gate.pass(rule, || (formula, evidence));
            self.queue(Task::Assert(formula));
        }
    }

    /// States a valid formula that no model needs, but that helps the search.
    fn hint(&mut self, rule: Rule, formula: TermId) {
        self.lowering.gate.pass(rule, || (formula, Evidence::Valid));
        self.queue(Task::Assert(formula));
    }

    /// Has the search give `term` a value wherever `owner` matters.
    pub(super) fn mention(&mut self, owner: TermId, term: TermId) {
        if self.own(owner, term, Claim::Matters) {
            self.queue(Task::Mention(term));
        }
    }

    /// Adds literals that hold, and that make two terms of one class equal.
    pub(super) fn explain_equal(
        &mut self,
        algebra: &mut Algebra,
        pair: [TermId; 2],
        reasons: &mut Vec<TermId>,
    ) {
        let [a, b] = pair.map(|term| self.node_of(term).expect("a member of a class has a node"));
        let mut literals = Vec::new();
        self.theories.egraph.explain_equal(a, b, &mut literals);
        reasons.extend(literals.into_iter().map(|literal| {
            let atom = self.theories.egraph.atom_of(literal);
            if literal.is_positive() { atom } else { algebra.not(atom) }
        }));
    }

    /// States that literals which hold imply a formula.
    pub(super) fn implication(
        &mut self,
        algebra: &mut Algebra,
        rule: Rule,
        premises: &[TermId],
        conclusion: TermId,
    ) {
        self.lowering.gate.pass(rule, || {
            let premise = algebra.and(premises);
            (algebra.implies(premise, conclusion), Evidence::Valid)
        });
        let literal = |&premise: &TermId| match self.literal_of(premise) {
            Some(literal) => literal,
            None => {
                !self.literal_of(algebra.not(premise)).expect("a literal that holds is encoded")
            }
        };
        let premises = premises.iter().map(literal).collect();
        self.queue(Task::Implication(premises, conclusion));
    }

    /// Narrows the search while `assumption` is made. It is no lemma, and no answer may rest on it.
    pub(super) fn restrict(&mut self, assumption: Lit, formula: TermId) {
        self.queue(Task::Implication(vec![assumption], formula));
    }

    fn queue(&mut self, task: Task) {
        self.tasks.push_back((task, self.generation));
    }

    /// How many statements wait for `flush`.
    pub(super) fn queued(&self) -> usize {
        self.tasks.len()
    }

    pub(super) fn flush(&mut self, algebra: &mut Algebra) -> Result<(), Stop> {
        if !self.tasks.is_empty() {
            self.restart();
        }
        while let Some((task, generation)) = self.tasks.pop_front() {
            algebra.budget.spend(8)?;
            self.generation = generation;
            if let Task::Assert(term) | Task::Mention(term) | Task::Implication(_, term) = task {
                tracing::trace!("encode: {}", print::term(algebra, term));
            }
            match task {
                Task::Assert(formula) => self.assert(algebra, formula)?,
                Task::Mention(term) => self.give_value(algebra, term)?,
                Task::Prefer(formula) => {
                    self.literal_of(formula).into_iter().for_each(|l| self.sat.prefer(l))
                }
                Task::Describe(term) => self.describe(algebra, term)?,
                Task::Count { family, slot, member } => {
                    self.count_at(algebra, family, slot, member)?
                }
                Task::Implication(premises, conclusion) => {
                    let mut clause: Vec<Lit> = premises.into_iter().map(Lit::not).collect();
                    clause.push(self.needed_literal(algebra, conclusion)?);
                    self.sat.add_clause(&clause);
                }
            }
        }
        self.generation = 0;
        Ok(())
    }

    fn give_value(&mut self, algebra: &mut Algebra, term: TermId) -> Result<(), Stop> {
        if algebra.sort_of(term) != SortId::BOOL {
            return self.node(algebra, term).map(drop);
        }
        let is_new = self.literal_of(term).is_none();
        let literal = self.free_literal(algebra, term)?;
        // An equation is mentioned because the model gave its sides one value: trying that is cheapest.
        if is_new && algebra.op(term) == Op::Equal {
            self.sat.prefer(literal);
        }
        Ok(())
    }

    fn describe(&mut self, algebra: &mut Algebra, term: TermId) -> Result<(), Stop> {
        self.describe_datatype(algebra, term)?;
        self.describe_collection(algebra, term)?;
        self.describe_array(algebra, term)?;
        self.describe_integer(algebra, term)?;
        if algebra.op(term) == Op::Ite
            && algebra.sort_of(term) != SortId::BOOL
            && !self.is_composite(algebra, term)
        {
            let &[condition, then, otherwise] = algebra.arguments(term) else { return Ok(()) };
            let then = self.lowering.equate(algebra, term, then)?;
            let otherwise = self.lowering.equate(algebra, term, otherwise)?;
            let definition = algebra.ite(condition, then, otherwise);
            self.axiom(rule::BRANCH, term, definition);
        }
        Ok(())
    }
}
