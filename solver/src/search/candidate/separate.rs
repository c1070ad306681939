//! Holds the values against the assignment. Where two classes have one value, and that breaks a
//! disequality or a congruence, the search must merge them or part them.

use varsmt_theories::{Op, OrderedMap, Stop, TermId};

use super::Candidate;
use crate::evaluate::Tuple;
use crate::search::CONGRUENCE;
use crate::search::egraph::Label;
use crate::theory::{Theory, each_theory, first_theory};

const MEETINGS_ONE_BY_ONE: u32 = 8;

/// The applications of each operator, by the values of their arguments.
type Tables = OrderedMap<(Label, Tuple), Tuple>;

impl Candidate<'_> {
    pub(super) fn check_applications(&mut self) -> Result<(), Stop> {
        let mut tables = Tables::default();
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
        tables
            .iter()
            .try_for_each(|(&(label, _), terms)| self.check_congruence(&tables, label, terms))
    }

    /// Applications whose arguments have the same values must have one value themselves.
    fn check_congruence(
        &mut self,
        tables: &Tables,
        label: Label,
        terms: &[TermId],
    ) -> Result<(), Stop> {
        if terms.iter().all(|&term| self.value(term) == self.value(terms[0])) {
            return Ok(());
        }
        let table = tables.iter().filter(|((own, _), _)| *own == label).map(|(_, terms)| terms[0]);
        for neighbours in terms.windows(2) {
            let [earlier, later] = [0, 1].map(|position| self.copy_arguments(neighbours[position]));
            for (position, (a, b)) in earlier.into_iter().zip(later).enumerate() {
                self.separate(neighbours[1], (a, b))?;
                let [left, right] = [a, b].map(|term| self.op(term).is_literal());
                if left != right && self.class(a) != self.class(b) {
                    self.meet_table(neighbours[usize::from(left)], position, table.clone())?;
                }
            }
        }
        Ok(())
    }

    /// An argument that keeps taking the literal indices of a table would run through them one
    /// candidate at a time. So each time, four times as many entries say what `lookup` is there.
    fn meet_table(
        &mut self,
        lookup: TermId,
        position: usize,
        table: impl Iterator<Item = TermId>,
    ) -> Result<(), Stop> {
        let meetings = self.cx.core.requests.meetings.entry(lookup).or_default();
        *meetings += 1;
        let Some(round) = meetings.checked_sub(MEETINGS_ONE_BY_ONE) else { return Ok(()) };
        let own = self.copy_arguments(lookup);
        let is_entry = |&entry: &TermId| {
            let mut pairs = self.arguments(entry).iter().zip(&own).enumerate();
            pairs.all(|(at, (&a, &b))| match at == position {
                true => self.op(a).is_literal() && self.sort_of(a) == self.sort_of(b),
                false => self.class(a) == self.class(b),
            })
        };
        let entries: Vec<_> = table.filter(is_entry).take(4_usize.saturating_pow(round)).collect();
        self.budget.spend(entries.len() as u64)?;
        for entry in entries {
            // Against a literal, the bounds of `lookup` rule out an index without any search.
            let element =
                self.constructed(self.class(entry)).filter(|&own| self.op(own).is_literal());
            let element = element.unwrap_or(entry);
            let pairs =
                own.iter().copied().zip(self.copy_arguments(entry)).chain([(entry, element)]);
            let mut options: Vec<_> = pairs.map(|(a, b)| self.unequal(a, b)).collect();
            options.push(self.equate(lookup, element)?);
            let lemma = self.or(&options);
            self.lemma(CONGRUENCE, lookup, lemma);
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
