//! Holds the values against the assignment. Where two classes have one value, and that breaks a
//! disequality or a congruence, the search must merge them or part them.

use varsmt_theories::{Op, OrderedMap, Stop, TermId};

use super::Candidate;
use crate::evaluate::Tuple;
use crate::search::egraph::Label;
use crate::theory::{Theory, each_theory, first_theory};

impl Candidate<'_> {
    pub(super) fn check_applications(&mut self) -> Result<(), Stop> {
        let mut tables: OrderedMap<(Label, Tuple), Tuple> = OrderedMap::default();
        for &term in self.relevant_terms() {
            let arguments = self.copy_arguments(term);
            if arguments.is_empty()
                || !self.is_application(term)
                || arguments.iter().any(|part| self.junk.contains(part))
            {
                continue;
            }
            self.budget.tick()?;
            if let (Op::Equal, &[a, b]) = (self.op(term), &arguments[..]) {
                if !self.holds(term) && self.value(a) == self.value(b) {
                    self.separate(term, (a, b))?;
                }
                continue;
            }
            each_theory!(T => T::check_application(self, term)?);
            if first_theory!(T => T::is_tabulated(self, term).then_some(())).is_some() {
                let label = self.cx.core.solvers.egraph.label(self.node(term));
                tables.entry((label, self.argument_values(term))).or_default().push(term);
            }
        }
        tables.values().try_for_each(|terms| self.check_congruence(terms))
    }

    /// Applications whose arguments have the same values must have one value themselves.
    fn check_congruence(&mut self, terms: &[TermId]) -> Result<(), Stop> {
        if terms.iter().all(|&term| self.value(term) == self.value(terms[0])) {
            return Ok(());
        }
        for neighbours in terms.windows(2) {
            let [earlier, later] = [0, 1].map(|position| self.copy_arguments(neighbours[position]));
            earlier
                .into_iter()
                .zip(later)
                .try_for_each(|pair| self.separate(neighbours[1], pair))?;
        }
        Ok(())
    }

    /// Goes down through equal constructors to the classes whose values a theory forced.
    pub(crate) fn separate(&mut self, owner: TermId, pair: (TermId, TermId)) -> Result<(), Stop> {
        let mut pending = vec![pair];
        while let Some((a, b)) = pending.pop() {
            let (left, right) = (self.class(a), self.class(b));
            if left == right || !self.separated.insert((left.min(right), left.max(right))) {
                continue;
            }
            let head = |term| self.op(term).symbol();
            match (self.constructed(left), self.constructed(right)) {
                (Some(a), Some(b)) if head(a).is_some() && head(a) == head(b) => {
                    let (parts, mut others) = (self.copy_arguments(a), self.copy_arguments(b));
                    if self.argument_values(a) != self.argument_values(b) {
                        others.reverse();
                    }
                    let pairs = parts.into_iter().zip(others);
                    pending.extend(pairs.filter(|&(a, b)| self.value(a) == self.value(b)));
                }
                _ => {
                    let equation = first_theory!(T => T::decide_equality(self, a, b)?);
                    let equation = equation.unwrap_or_else(|| self.equal(a, b));
                    if !self.is_relevant(equation) {
                        self.mention(owner, equation);
                    }
                }
            }
        }
        Ok(())
    }
}
