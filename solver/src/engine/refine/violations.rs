//! Holds the values of the classes against what the assignment says of them.

use varsmt_theories::{Op, OrderedMap, Stop, SymbolId, SymbolKind, TermId};

use super::Candidate;
use super::separate::Separated;
use crate::engine::egraph::Label;
use crate::evaluate::Tuple;

impl Candidate<'_> {
    pub(super) fn check_values(&mut self) -> Result<(), Stop> {
        let mut applications: OrderedMap<(Label, Tuple), Tuple> = OrderedMap::default();
        let mut separated = Separated::default();
        let reducible = self.check_raw_terms()?;
        for &term in self.relevancy.terms() {
            if self.algebra.arguments(term).is_empty()
                || !self.is_application(term)
                || self.algebra.arguments(term).iter().any(|part| reducible.contains(part))
            {
                continue;
            }
            self.algebra.budget.tick()?;
            let arguments = self.algebra.copy_arguments(term);
            match self.algebra.op(term) {
                Op::Equal
                    if !self.encoder.holds(term)
                        && self.value(arguments[0]) == self.value(arguments[1]) =>
                {
                    self.separate(term, (arguments[0], arguments[1]), &mut separated)?;
                }
                Op::Is(head) => self.check_tester(term, head, arguments[0])?,
                Op::Deferred(symbol) => self.check_deferred(term, symbol)?,
                Op::Product | Op::Div | Op::Mod => self.check_nonlinear(term),
                _ => {}
            }
            if self.is_uninterpreted(term) {
                let label = self.encoder.theories.egraph.label(self.node(term));
                applications.entry((label, self.argument_values(term))).or_default().push(term);
            }
        }
        applications.values().try_for_each(|terms| self.check_congruence(terms, &mut separated))
    }

    /// Only a table says what its value is.
    fn is_uninterpreted(&self, term: TermId) -> bool {
        match self.algebra.op(term) {
            Op::Apply(symbol) => {
                self.algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted
            }
            Op::Count(symbol) => self.encoder.family(self.algebra, symbol).generators.is_none(),
            Op::Div | Op::Mod => self.value(self.algebra.arguments(term)[1]) == TermId::ZERO,
            op => matches!(op, Op::Field(_) | Op::Select | Op::Tag(_)),
        }
    }

    /// Applications whose arguments have the same values must have one value themselves.
    fn check_congruence(
        &mut self,
        terms: &[TermId],
        separated: &mut Separated,
    ) -> Result<(), Stop> {
        if terms.iter().all(|&term| self.value(term) == self.value(terms[0])) {
            return Ok(());
        }
        for neighbours in terms.windows(2) {
            let [earlier, later] =
                [0, 1].map(|position| self.algebra.copy_arguments(neighbours[position]));
            for pair in earlier.into_iter().zip(later) {
                self.separate(neighbours[1], pair, separated)?;
            }
        }
        Ok(())
    }

    /// Counts can give a collection any head.
    fn check_tester(&mut self, tester: TermId, head: SymbolId, of: TermId) -> Result<(), Stop> {
        let holds = self.encoder.holds(tester);
        if (self.algebra.head(self.value(of)) == Some(head)) == holds
            || self.encoder.lowering.plan.is_general(self.algebra, self.algebra.sort_of(of))
        {
            return Ok(());
        }
        self.encoder.split(self.algebra, of);
        match self.encoder.lowering.plan.family(self.algebra, head) {
            Some(family) if holds && self.encoder.refined.add(tester) => {
                self.require_two_elements(tester, &family)
            }
            _ => Ok(()),
        }
    }

    fn check_nonlinear(&mut self, term: TermId) {
        let values = self.argument_values(term);
        let expected = self.algebra.with_arguments(term, &values);
        let divisor = self.algebra.arguments(term)[1];
        let is_open = self.algebra.op(expected) != Op::Integer;
        let is_wrong = if is_open { divisor != TermId::ZERO } else { expected != self.value(term) };
        if is_wrong {
            self.wrong.push(term);
        }
    }
}
