//! Reads values off a model of the circuit, or adds the congruence that the model breaks.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Algebra, Op, Stop, TermId};

use super::encode::Encoding;

impl Encoding {
    /// Values for `constants` and for the open applications that matter, arguments before parents.
    ///
    /// Gives `None` after adding instances of Ackermann's reduction that rule this model out.
    pub(super) fn candidate(
        &mut self,
        algebra: &mut Algebra,
        roots: &[TermId],
        constants: &[TermId],
    ) -> Result<Option<Vec<(TermId, TermId)>>, Stop> {
        algebra.budget.spend(self.circuit.sat.variable_count() as u64 / 8)?;
        self.circuit.evaluate();
        let mut candidate = Vec::new();
        for &constant in constants {
            algebra.budget.tick()?;
            candidate.push((constant, self.circuit.read(algebra, &self.values[&constant])));
        }
        let mut tables = FxHashMap::default();
        let mut clashes = Vec::new();
        for term in self.relevant_applications(algebra, roots)? {
            algebra.budget.tick()?;
            let application = &self.applications[&term];
            let mut read = |value| self.circuit.read(algebra, value);
            let arguments: Vec<_> = application.arguments.iter().map(&mut read).collect();
            let result = read(&application.result);
            match tables.entry((algebra.op(term), arguments)) {
                Entry::Vacant(entry) => drop(entry.insert((term, result))),
                Entry::Occupied(entry) if entry.get().1 != result => {
                    clashes.push((entry.get().0, term))
                }
                Entry::Occupied(_) => {}
            }
            candidate.push((term, result));
        }
        for &(a, b) in &clashes {
            algebra.budget.tick()?;
            self.add_congruence(a, b);
            self.circuit.check_size()?;
        }
        Ok(clashes.is_empty().then_some(candidate))
    }

    /// The open applications outside the branches that the model does not take, in order of id.
    fn relevant_applications(
        &self,
        algebra: &mut Algebra,
        roots: &[TermId],
    ) -> Result<Vec<TermId>, Stop> {
        let mut relevant = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            algebra.budget.tick()?;
            if !seen.insert(term) {
                continue;
            }
            if self.applications.get(&term).is_some_and(|found| self.circuit.holds(found.is_open)) {
                relevant.push(term);
            }
            match (algebra.op(term), algebra.arguments(term)) {
                (Op::Ite, &[condition, then, otherwise]) => {
                    let holds = self.circuit.holds(self.values[&condition].lit());
                    pending.extend([condition, if holds { then } else { otherwise }]);
                }
                (_, arguments) => pending.extend(arguments),
            }
        }
        relevant.sort_unstable();
        Ok(relevant)
    }

    fn add_congruence(&mut self, a: TermId, b: TermId) {
        let (a, b) = (&self.applications[&a], &self.applications[&b]);
        let pairs = a.arguments.iter().zip(&b.arguments);
        let mut clause: Vec<_> = pairs.map(|(a, b)| !self.circuit.equal(a, b)).collect();
        clause.push(self.circuit.equal(&a.result, &b.result));
        self.circuit.require(&clause);
    }
}
