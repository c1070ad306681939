//! z3's `(labels)`, from which Boogie learns which assertion failed, and on which path.
//!
//! The labels reported are those on one *justification* of the assertions: all the parts of a true
//! conjunction, and one part of a true disjunction. After `unknown` there may be none that the
//! candidate bears out in full, and the least doubtful one is taken.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_smtlib_frontend::print;
use varsmt_theories::{Algebra, Op, OrderedSet, SortId, Stop, TermId, deep};

use super::Session;
use super::check::Verdict;
use crate::evaluate::Model;

/// For evaluating one atom, which may call a recursive function.
const STEPS_PER_ATOM: u64 = 100_000;

/// A formula, and the value that it must have.
type Claim = (TermId, bool);

/// What speaks against a claim. That of a justification is the worst of its atoms'.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Doubt {
    None,
    /// A quantifier without a value, or any atom where there is no candidate.
    Unchecked,
    /// A candidate denies the atom, which the search may still have taken to hold.
    Denied,
    /// A Boolean constant that the search had no need of.
    Unvisited,
    Refuted,
}

struct Justification<'a> {
    algebra: &'a mut Algebra,
    model: Option<&'a mut Model>,
    /// The model is more than a candidate.
    is_confirmed: bool,
    doubts: FxHashMap<Claim, Doubt>,
}

impl Session {
    pub(super) fn labels(&mut self) -> Result<String, String> {
        let claims = match &self.verdict {
            Some(
                Verdict::Sat(_)
                | Verdict::Unknown { reason: Stop::Incomplete(_) | Stop::Audit(_), .. },
            ) => self.query(Self::justified_claims)?,
            // A search that was cut short blames no assertion.
            Some(Verdict::Unknown { .. }) => FxHashSet::default(),
            _ => return Err(self.wrong_mode("labelling")),
        };
        // Boogie reports nothing without a label, so a condition that was lost gives all of its own.
        let names: OrderedSet<&String> = (self.environment.labels().iter())
            .filter(|label| claims.contains(&(label.formula, label.value)))
            .map(|label| &label.name)
            .chain(&self.lost_labels)
            .collect();
        let names: String = names.iter().map(|name| format!(" {}", print::symbol(name))).collect();
        Ok(format!("(labels{names})"))
    }

    fn justified_claims(&mut self) -> Result<FxHashSet<Claim>, Stop> {
        self.algebra.budget.replace_step_limit(None);
        let labelled: FxHashSet<_> = self.environment.labels().iter().map(|l| l.formula).collect();
        let asserted = self.stack.assertions.iter().map(|assertion| assertion.formula);
        let mut formulas: Vec<_> = asserted.chain(self.assumptions.iter().copied()).collect();
        let (model, is_confirmed) = match &mut self.verdict {
            Some(Verdict::Sat(model)) => (Some(model), true),
            Some(Verdict::Unknown { candidate, .. }) => (candidate.as_mut(), false),
            _ => (None, false),
        };
        let algebra = &mut self.algebra;
        let denials = formulas.iter().map(|&formula| match algebra.op(formula) {
            Op::Not => ((algebra.arguments(formula)[0], true), Doubt::Refuted),
            _ => ((formula, false), Doubt::Refuted),
        });
        let doubts = denials.collect();
        formulas.retain(|&formula| algebra.contains(formula, |part| labelled.contains(&part)));
        Justification { algebra, model, is_confirmed, doubts }.of(&formulas, &labelled)
    }
}

impl Justification<'_> {
    fn of(
        mut self,
        formulas: &[TermId],
        labelled: &FxHashSet<TermId>,
    ) -> Result<FxHashSet<Claim>, Stop> {
        let mut claims = FxHashSet::from_iter([(TermId::TRUE, true), (TermId::FALSE, false)]);
        let mut pending: Vec<Claim> = formulas.iter().map(|&formula| (formula, true)).collect();
        let mut atoms = Vec::new();
        while let Some(claim) = pending.pop() {
            if claims.insert(claim) {
                match self.best_case(claim)? {
                    Some((_, parts)) => pending.extend(parts),
                    None => atoms.extend(self.algebra.arguments(claim.0)),
                }
            }
        }
        // A formula inside an atom counts with the value that it has.
        let mut inner = Vec::new();
        self.algebra.walk(&atoms, |term| {
            inner.extend(labelled.get(&term).filter(|&&term| self.algebra.is_ground(term)));
            true
        });
        for formula in inner {
            claims.extend(self.value(formula)?.map(|value| (formula, value)));
        }
        Ok(claims)
    }

    /// The ways for a claim to hold, each a list of claims. There is none for an atom.
    fn cases(&self, (formula, value): Claim) -> Vec<Vec<Claim>> {
        let parts = self.algebra.arguments(formula);
        let alike = parts.iter().map(|&part| (part, value));
        match (self.algebra.op(formula), value, parts) {
            (Op::Not, ..) => vec![vec![(parts[0], !value)]],
            (Op::And, true, _) | (Op::Or, false, _) => vec![alike.collect()],
            (Op::And | Op::Or, ..) => alike.map(|claim| vec![claim]).collect(),
            (Op::Ite, _, &[test, then, otherwise]) => {
                vec![vec![(test, true), (then, value)], vec![(test, false), (otherwise, value)]]
            }
            (Op::Equal, _, &[a, b]) if self.algebra.sort_of(a) == SortId::BOOL => {
                vec![vec![(a, true), (b, value)], vec![(a, false), (b, !value)]]
            }
            _ => Vec::new(),
        }
    }

    /// The first of the least doubtful cases.
    fn best_case(&mut self, claim: Claim) -> Result<Option<(Doubt, Vec<Claim>)>, Stop> {
        let mut best: Option<(Doubt, Vec<Claim>)> = None;
        for case in self.cases(claim) {
            let mut worst = Doubt::None;
            for &part in &case {
                worst = worst.max(self.doubt(part)?);
            }
            if best.as_ref().is_none_or(|(least, _)| worst < *least) {
                best = Some((worst, case));
            }
        }
        Ok(best)
    }

    fn doubt(&mut self, claim: Claim) -> Result<Doubt, Stop> {
        if let Some(&doubt) = self.doubts.get(&claim) {
            return Ok(doubt);
        }
        self.algebra.budget.tick()?;
        let doubt = match deep(|| self.best_case(claim))? {
            Some((doubt, _)) => doubt,
            None => self.doubt_of_atom(claim)?,
        };
        self.doubts.insert(claim, doubt);
        Ok(doubt)
    }

    fn doubt_of_atom(&mut self, (atom, wanted): Claim) -> Result<Doubt, Stop> {
        let constant = self.algebra.head(atom).filter(|_| self.algebra.arguments(atom).is_empty());
        if let (Some(constant), Some(model), false) = (constant, &self.model, self.is_confirmed)
            && !model.interprets(constant)
        {
            return Ok(Doubt::Unvisited);
        }
        Ok(match self.value(atom)? {
            None => Doubt::Unchecked,
            Some(value) if value == wanted => Doubt::None,
            Some(_) if self.is_confirmed || constant.is_some() => Doubt::Refuted,
            Some(_) => Doubt::Denied,
        })
    }

    fn value(&mut self, formula: TermId) -> Result<Option<bool>, Stop> {
        let Some(model) = &mut self.model else { return Ok(None) };
        let steps = if self.is_confirmed { u64::MAX } else { STEPS_PER_ATOM };
        match self.algebra.within_steps(steps, |algebra| model.evaluate(algebra, formula)) {
            Err(Stop::Incomplete(_)) => Ok(None),
            value => Ok(value?.map(|value| value == TermId::TRUE)),
        }
    }
}
