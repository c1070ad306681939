//! The e-graph and arithmetic, as the one theory that the Boolean search talks to.
//!
//! Equalities that the e-graph finds go to arithmetic at once. In the other direction they are
//! proposed from the candidate model, by `refine`.

use varsmt_theories::{Integer, TermId};

use super::egraph::{self, Egraph, NodeId};
use super::scoped::{Log, Scoped, Table};
use crate::sat::{Lit, Sat, Theory, Var};
use crate::theory::arithmetic::linear::{Arith, ArithVar, collected};

/// Marks a bound that follows from the equality of two nodes.
const SHARED_TAG: u32 = egraph::TAG + 1;

/// An integer term as a sum of multiples of variables, plus a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub(super) summands: Vec<(ArithVar, Integer)>,
    pub(super) constant: Integer,
}

impl Form {
    /// The sum of forms times factors, collected.
    pub(super) fn of<const N: usize>(parts: [(&Self, &Integer); N]) -> Self {
        let mut sum = Self::default();
        parts.into_iter().for_each(|(form, factor)| sum.add(form, factor));
        sum.collected()
    }

    /// With each variable at most once, in order.
    pub(super) fn collected(self) -> Self {
        Self { summands: collected(self.summands), ..self }
    }

    pub(super) fn add(&mut self, other: &Self, factor: &Integer) {
        self.summands
            .extend(other.summands.iter().map(|(variable, times)| (*variable, times * factor)));
        self.constant += &(&other.constant * factor);
    }
}

pub(super) struct Theories {
    pub(super) egraph: Egraph,
    pub(super) arith: Arith,
    forms: Log<Form>,
    form_of: Table<u32>,
    /// For each variable implied under `SHARED_TAG`, the equal nodes.
    shared: Vec<(NodeId, NodeId)>,
}

impl Theories {
    pub(super) fn new() -> Self {
        Self {
            egraph: Egraph::new(),
            arith: Arith::new(),
            forms: Log::default(),
            form_of: Table::default(),
            shared: Vec::new(),
        }
    }

    pub(super) fn push_scope(&mut self) {
        self.egraph.push_scope();
        self.arith.push_scope();
        self.forms.push_scope();
        self.form_of.push_scope();
    }

    pub(super) fn pop_scope(&mut self, trail_len: usize) {
        self.egraph.pop_scope(trail_len);
        self.arith.pop_scope(trail_len);
        self.forms.pop_scope();
        self.form_of.pop_scope();
    }

    pub(super) fn has_form(&self, term: TermId) -> bool {
        self.form_of.get(term).is_some()
    }

    pub(super) fn form(&self, term: TermId) -> &Form {
        &self.forms[self.form_of.get(term).expect("an encoded integer term has a form") as usize]
    }

    pub(super) fn set_form(&mut self, term: TermId, form: Form) {
        self.form_of.set(term, self.forms.len() as u32);
        self.forms.push(form);
    }

    /// The literal of `a <= b`.
    pub(super) fn at_most(&mut self, sat: &mut Sat, a: TermId, b: TermId) -> Lit {
        let mut difference = self.form(a).clone();
        difference.add(self.form(b), &Integer::MINUS_ONE);
        self.arith.at_most(sat, &difference.summands, -&difference.constant)
    }

    /// The value of `term` in the integer model.
    pub(super) fn integer_value(&self, term: TermId) -> Integer {
        let form = self.form(term);
        let mut value = form.constant.clone();
        for (variable, factor) in &form.summands {
            value += &(factor * &self.arith.value(*variable));
        }
        value
    }

    fn share_equality(&mut self, sat: &mut Sat, (a, b): (NodeId, NodeId)) -> Result<(), Vec<Lit>> {
        let (left, right) = (self.egraph.term(a), self.egraph.term(b));
        for (low, high) in [(left, right), (right, left)] {
            let bound = self.at_most(sat, low, high);
            self.arith.set_needed(bound);
            match sat.value(bound) {
                Some(true) => {}
                Some(false) => {
                    let mut conflict = vec![!bound];
                    self.egraph.explain_equal(a, b, &mut conflict);
                    return Err(conflict);
                }
                None => {
                    self.shared.resize(self.shared.len().max(bound.var().index() + 1), (a, b));
                    self.shared[bound.var().index()] = (a, b);
                    sat.imply(bound, SHARED_TAG);
                }
            }
        }
        Ok(())
    }
}

impl Theory for Theories {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        let assigned = sat.trail().len();
        self.egraph.propagate(sat)?;
        while let Some(equality) = self.egraph.integer_equalities.pop() {
            self.share_equality(sat, equality)?;
        }
        // The clauses are cheaper than arithmetic, so they see new literals first.
        if sat.trail().len() == assigned { self.arith.propagate(sat) } else { Ok(()) }
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        match tag {
            egraph::TAG => self.egraph.explain_literal(lit, reason),
            SHARED_TAG => {
                let (a, b) = self.shared[lit.var().index()];
                self.egraph.explain_equal(a, b, reason);
            }
            _ => self.arith.explain(lit, tag, reason),
        }
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.arith.phase(var)
    }

    fn push_level(&mut self) {
        self.egraph.push_level();
        self.arith.push_level();
    }

    fn backtrack(&mut self, level: usize, trail_len: usize) {
        self.egraph.backtrack(level, trail_len);
        self.arith.backtrack(level, trail_len);
    }
}
