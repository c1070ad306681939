//! Finds the terms that an assignment needs: of a true disjunction, one true disjunct is enough.

use varsmt_theories::{Op, SortId, TermId};

use crate::search::Context;
use crate::search::clauses::is_connective;
use crate::theory::{Theory, first_theory};

#[derive(Default)]
pub(crate) struct Relevancy {
    terms: Vec<TermId>,
    is_relevant: Vec<bool>,
    /// Each with its value, if it is a formula. The top of an assertion has no literal to ask.
    pending: Vec<(TermId, bool)>,
}

impl Relevancy {
    pub(crate) fn terms(&self) -> &[TermId] {
        &self.terms
    }

    pub(crate) fn contains(&self, term: TermId) -> bool {
        self.is_relevant.get(term.index()).is_some_and(|&is_relevant| is_relevant)
    }

    pub(crate) fn compute(&mut self, cx: &Context, assumptions: &[TermId]) {
        for term in self.terms.drain(..) {
            self.is_relevant[term.index()] = false;
        }
        self.is_relevant.resize(self.is_relevant.len().max(cx.term_count()), false);
        for &root in cx.core.roots.iter().chain(assumptions) {
            self.pending.push((root, true));
            while let Some((term, value)) = self.pending.pop() {
                if !std::mem::replace(&mut self.is_relevant[term.index()], true) {
                    self.terms.push(term);
                    self.visit(cx, term, value);
                }
            }
        }
    }

    fn visit(&mut self, cx: &Context, term: TermId, value: bool) {
        let valued = |term: TermId| (term, cx.literal_of(term).is_none() || cx.holds(term));
        self.pending.extend(cx.owned_by(term).take_while(|_| term != TermId::FALSE).map(valued));
        let arguments = cx.arguments(term);
        match (cx.op(term), value) {
            (Op::Not, _) => self.pending.push((arguments[0], !value)),
            (Op::And, true) | (Op::Or, false) => {
                self.pending.extend(arguments.iter().rev().map(|&part| (part, value)))
            }
            (Op::And, false) | (Op::Or, true) => {
                let mut reasons = arguments.iter().copied().filter(|&part| cx.holds(part) == value);
                let known = reasons.clone().find(|&part| self.is_relevant[part.index()]);
                self.pending.extend(known.or_else(|| reasons.next()).map(|part| (part, value)));
            }
            // No lemma stands for these choices: they are gates.
            (Op::Ite, _) if cx.sort_of(term) == SortId::BOOL || cx.width(term).is_some() => {
                let condition = valued(arguments[0]);
                self.pending
                    .extend([(arguments[if condition.1 { 1 } else { 2 }], value), condition]);
            }
            (op, _) if is_connective(cx, term) || needs_arguments(op) => {
                self.pending.extend(arguments.iter().copied().map(valued));
            }
            _ => {
                let egraph = &cx.core.solvers.egraph;
                let nodes = cx.core.nodes.get(term).map_or(&[][..], |node| egraph.arguments(node));
                self.pending.extend(nodes.iter().rev().map(|&node| valued(egraph.term(node))));
            }
        }
    }
}

fn needs_arguments(op: Op) -> bool {
    first_theory!(T => T::needs_arguments(op).then_some(())).is_some()
}
