//! The definitions that the solver interprets, and rewriting does not: guarded ones, and measures.

use varsmt_theories::check::{self, Definition};
use varsmt_theories::measure::recognise_recursive;
use varsmt_theories::{Algebra, Guarded, Op, SortId, SymbolId, SymbolKind, TermId};

use super::rules::Law;
use super::{Elaborator, Expect, stopped};
use crate::Sexp;
use crate::environment::Annotations;
use crate::error::Result;

/// A function whose rules have been sort-checked.
pub(super) struct Written<'a, 'l> {
    pub name: Sexp<'a>,
    pub symbol: SymbolId,
    pub parameters: Vec<TermId>,
    pub laws: &'l [Law<'a>],
    pub otherwise: Option<TermId>,
    /// Its rules are patterns.
    pub is_predicate: bool,
}

impl<'a> Elaborator<'a> {
    pub(crate) fn recognise_measures(&mut self, group: &[SymbolId], at: Sexp<'_>) -> Result<()> {
        recognise_recursive(self.algebra, group).map_err(|stop| stopped(at, &stop))
    }

    /// The term after `:otherwise`.
    pub(super) fn default(
        &mut self,
        text: Sexp<'a>,
        symbol: SymbolId,
        parameters: &[TermId],
        sort: SortId,
    ) -> Result<TermId> {
        let term = self.term(text, Expect::Within(sort))?;
        let call = self.algebra.apply(symbol, parameters);
        self.ensure_bound(call, &[term], text)?;
        self.ensure_interpreted(term, text)?;
        Ok(term)
    }

    /// Returns whether the function is one of those, and is now admitted.
    pub(super) fn define_for_solver(
        &mut self,
        written: Written<'a, '_>,
        annotations: &Annotations,
    ) -> Result<bool> {
        let Written { name, symbol, laws, otherwise, .. } = written;
        let parts = |law: &Law| [law.right, law.constraint.unwrap_or(law.right)];
        let is_own = |term| self.algebra.head(term) == Some(symbol);
        let recurs =
            laws.iter().flat_map(parts).chain(otherwise).any(|t| self.algebra.contains(t, is_own));
        if !recurs
            && otherwise.is_none()
            && !laws.iter().any(|law| self.needs_solver(law, &written))
        {
            return Ok(false);
        }
        let declared = self.algebra.signature.symbol(symbol);
        let is_plain = declared.ranks.len() == 1
            && !(annotations.associative
                || annotations.idempotent
                || declared.axioms.has_identity());
        if recurs {
            if otherwise.is_some() {
                return Err(
                    name.error(format!("{name} calls itself, so it cannot have :otherwise"))
                );
            }
            let has_own =
                |term| self.algebra.contains(term, |t| self.algebra.head(t) == Some(symbol));
            if !is_plain
                || written.is_predicate
                || laws.iter().filter_map(|law| law.constraint).any(has_own)
            {
                return Ok(false);
            }
            let definition = self.definition(written)?;
            let outcome = check::admit_measure(self.algebra, &definition);
            return self.unless_refused(outcome, name);
        }
        if !is_plain {
            return Err(name.error(format!(
                "{name} has conditions, a default, or parts that only the solver can evaluate, so it \
                 can have no axiom but :comm, and cannot overload a function on related sorts"
            )));
        }
        let is_predicate = written.is_predicate && otherwise.is_none();
        let definition = self.definition(Written { is_predicate, ..written })?;
        self.algebra.signature.symbol_mut(symbol).kind = SymbolKind::Guarded { is_predicate };
        let outcome = check::admit_guarded(self.algebra, &definition);
        self.unless_refused(outcome, name).map(|()| true)
    }

    fn needs_solver(&mut self, law: &Law<'_>, written: &Written<'_, '_>) -> bool {
        let is_negative = written.is_predicate && law.right == TermId::FALSE;
        let mut terms = [law.right].into_iter().chain(law.constraint);
        law.constraint.is_some() && (!is_negative || self.denials(written.symbol, law).is_err())
            || self.algebra.contains(law.left, |part| self.algebra.axioms_of(part).sequential)
            || terms.any(|term| {
                self.algebra.contains(term, |part| is_beyond_rewriting(self.algebra, part))
            })
    }

    fn definition(&mut self, written: Written<'_, '_>) -> Result<Definition> {
        let Written { symbol, parameters, laws, otherwise, is_predicate, .. } = written;
        let (mut rules, mut negative) = (Vec::new(), Vec::new());
        for law in laws.iter().filter(|law| !law.restates_axioms) {
            self.ensure_well_formed(law, &[symbol])?;
            let guard = law.constraint.unwrap_or(TermId::TRUE);
            [guard, law.right]
                .into_iter()
                .try_for_each(|term| self.ensure_interpreted(term, law.text))?;
            let rule = Guarded::new(self.algebra.arguments(law.left).to_vec(), guard, law.right);
            if is_predicate && law.right == TermId::FALSE { &mut negative } else { &mut rules }
                .push(rule);
        }
        let shown = self.algebra.apply(symbol, &parameters);
        Ok(Definition { symbol, parameters, rules, negative, otherwise, shown })
    }
}

fn is_beyond_rewriting(algebra: &Algebra, term: TermId) -> bool {
    let declared = algebra.head(term).map(|head| algebra.signature.symbol(head));
    declared.is_some_and(|declared| declared.is_solved() || declared.measure.is_some())
        || algebra.op(term) == Op::ToSort
        || algebra.op(term).inspects().is_some()
}
