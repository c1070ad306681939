//! Finds the terms that an assignment needs: of a true disjunction, one true disjunct is enough.

use varsmt_theories::{Algebra, Op, SortId, TermId};

use crate::engine::encode::{Encoder, is_connective};

#[derive(Default)]
pub(in crate::engine) struct Relevancy {
    terms: Vec<TermId>,
    is_relevant: Vec<bool>,
    /// Each with its value, if it is a formula. The top of an assertion has no literal to ask.
    pending: Vec<(TermId, bool)>,
}

impl Relevancy {
    pub(in crate::engine) fn terms(&self) -> &[TermId] {
        &self.terms
    }

    pub(in crate::engine) fn contains(&self, term: TermId) -> bool {
        self.is_relevant.get(term.index()).is_some_and(|&is_relevant| is_relevant)
    }

    pub(in crate::engine) fn compute(
        &mut self,
        encoder: &Encoder,
        algebra: &Algebra,
        assumptions: &[TermId],
    ) {
        for term in self.terms.drain(..) {
            self.is_relevant[term.index()] = false;
        }
        self.is_relevant.resize(self.is_relevant.len().max(algebra.term_count()), false);
        for &root in encoder.roots.iter().chain(assumptions) {
            self.pending.push((root, true));
            while let Some((term, value)) = self.pending.pop() {
                if !std::mem::replace(&mut self.is_relevant[term.index()], true) {
                    self.terms.push(term);
                    self.visit(encoder, algebra, term, value);
                }
            }
        }
    }

    fn visit(&mut self, encoder: &Encoder, algebra: &Algebra, term: TermId, value: bool) {
        let valued =
            |term: TermId| (term, encoder.literal_of(term).is_none() || encoder.holds(term));
        self.pending.extend(encoder.owned_by(term).map(valued));
        let arguments = algebra.arguments(term);
        match (algebra.op(term), value) {
            (Op::Not, _) => self.pending.push((arguments[0], !value)),
            (Op::And, true) | (Op::Or, false) => {
                self.pending.extend(arguments.iter().rev().map(|&part| (part, value)))
            }
            (Op::And, false) | (Op::Or, true) => {
                let mut reasons =
                    arguments.iter().copied().filter(|&part| encoder.holds(part) == value);
                let known = reasons.clone().find(|&part| self.is_relevant[part.index()]);
                self.pending.extend(known.or_else(|| reasons.next()).map(|part| (part, value)));
            }
            (Op::Ite, _) if algebra.sort_of(term) == SortId::BOOL => {
                let condition = valued(arguments[0]);
                self.pending
                    .extend([(arguments[if condition.1 { 1 } else { 2 }], value), condition]);
            }
            (op, _) if matches!(op, Op::AtMost | Op::Sum) || is_connective(algebra, term) => {
                self.pending.extend(arguments.iter().copied().map(valued));
            }
            _ => {
                let egraph = &encoder.theories.egraph;
                let nodes = encoder.node_of(term).map_or(&[][..], |node| egraph.arguments(node));
                self.pending.extend(nodes.iter().rev().map(|&node| valued(egraph.term(node))));
            }
        }
    }
}
