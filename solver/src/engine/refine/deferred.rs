//! Unfolds the definitions that were put off, where the candidate breaks them.

use varsmt_theories::{Op, SortClass, Stop, SymbolId, SymbolKind, TermId};

use super::Candidate;
use crate::engine::gate::Evidence;
use crate::engine::lower::{Hints, remainder};
use crate::engine::rules as rule;
use crate::evaluate::{fixed_value, rewritten};

impl Candidate<'_> {
    pub(super) fn check_deferred(&mut self, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
        let declared = self.algebra.signature.symbol(symbol).clone();
        if declared.kind == SymbolKind::Recursive
            || self.expected(call, symbol)? == Some(self.value(call))
        {
            return Ok(());
        }
        let is_denied = declared.kind == SymbolKind::Predicate && !self.encoder.holds(call);
        let before = self.encoder.queued();
        // A predicate has one lemma for each of its values.
        let key = if is_denied { self.algebra.not(call) } else { call };
        if self.encoder.refined.add(key) {
            let (lowering, algebra) = (&mut self.encoder.lowering, &mut *self.algebra);
            let arguments = algebra.copy_arguments(call);
            match lowering.expand(algebra, symbol, &arguments)? {
                Some(expansion) => {
                    let lemma = lowering.equate(algebra, call, expansion)?;
                    self.encoder.axiom_by(rule::EXPANSION, call, lemma, Evidence::Valid);
                }
                None if is_denied && declared.negative.is_empty() || declared.constructs() => {}
                None if is_denied => {
                    let (is_negative, evidence) =
                        lowering.negative_clause(algebra, symbol, call)?;
                    let lemma = algebra.or(&[call, is_negative]);
                    self.encoder.axiom_by(rule::NEGATIVE, call, lemma, evidence);
                }
                None => {
                    let (is_instance, evidence) = lowering.case_clause(algebra, symbol, call)?;
                    let premise =
                        if declared.kind == SymbolKind::Predicate { call } else { TermId::TRUE };
                    let lemma = algebra.implies(premise, is_instance);
                    self.encoder.axiom_by(rule::CASE, call, lemma, evidence);
                }
            }
        }
        if self.encoder.queued() == before {
            self.wrong.push(call);
        }
        Ok(())
    }

    /// What the rules make of the values of the arguments, unless a model has a say in that.
    fn expected(&mut self, call: TermId, symbol: SymbolId) -> Result<Option<TermId>, Stop> {
        let values = self.argument_values(call);
        let ground = self.algebra.apply(symbol, &values);
        fixed_value(self.algebra, ground)
    }

    /// States lemmas about the applications that are still wrong. There may be no end to these.
    pub(in crate::engine) fn mend_wrong_values(&mut self) -> Result<(), Stop> {
        let hints = self.hints()?;
        for term in std::mem::take(&mut self.wrong) {
            let before = self.encoder.queued();
            let Op::Deferred(symbol) = self.algebra.op(term) else {
                self.linearise(term)?;
                continue;
            };
            if self.algebra.signature.symbol(symbol).kind == SymbolKind::Predicate {
                let arguments = self.algebra.copy_arguments(term);
                let matches = self.encoder.lowering.some_case_applies(
                    self.algebra,
                    symbol,
                    &arguments,
                    &hints,
                )?;
                self.encoder.axiom_if(self.algebra, rule::POSITIVE, term, matches, term);
            }
            if self.encoder.queued() == before {
                self.fix_at_values(term, symbol)?;
            }
        }
        Ok(())
    }

    /// One slot for each element that occurs in some collection.
    fn hints(&mut self) -> Result<Hints, Stop> {
        let mut hints = Hints::default();
        let mut seen = rustc_hash::FxHashSet::default();
        for &term in self.relevancy.terms() {
            if let (Op::Count(family), &[slot, _]) =
                (self.algebra.op(term), self.algebra.arguments(term))
                && self.multiplicity(term).is_positive()
                && seen.insert((family, self.value(slot)))
            {
                hints.entry(family).or_default().extend(self.without_junk(slot)?);
            }
        }
        Ok(hints)
    }

    /// The result stays a term, since a selector or a division in it may be open.
    fn fix_at_values(&mut self, call: TermId, symbol: SymbolId) -> Result<(), Stop> {
        let values = self.argument_values(call);
        let pairs: Vec<(TermId, TermId)> =
            self.algebra.copy_arguments(call).into_iter().zip(values.iter().copied()).collect();
        let Some(equations) = self.have_values(&pairs)? else { return Ok(()) };
        let ground = self.algebra.apply(symbol, &values);
        let result = match fixed_value(self.algebra, ground)? {
            Some(value) => self.encoder.lowering.lower_value(self.algebra, value)?,
            None => {
                let open = rewritten(self.algebra, ground)?;
                self.encoder.lowering.lower(self.algebra, open)?
            }
        };
        let premise = self.algebra.and(&equations);
        let conclusion = self.encoder.lowering.equate(self.algebra, call, result)?;
        self.encoder.axiom_if(self.algebra, rule::AT_VALUES, call, premise, conclusion);
        Ok(())
    }

    /// That each term has its value. `None` if one is abstract, and so cannot be written down.
    pub(super) fn have_values(
        &mut self,
        pairs: &[(TermId, TermId)],
    ) -> Result<Option<Vec<TermId>>, Stop> {
        let mut equations = Vec::new();
        for &(term, value) in pairs {
            let class = |part| self.algebra.signature.sort(self.algebra.sort_of(part)).class;
            if self.algebra.contains(value, |part| class(part) == SortClass::Uninterpreted) {
                return Ok(None);
            }
            let value = self.encoder.lowering.lower_value(self.algebra, value)?;
            equations.push(self.encoder.lowering.equate(self.algebra, term, value)?);
        }
        Ok(Some(equations))
    }

    /// With one operand fixed at its value, a product or a division is linear.
    fn linearise(&mut self, term: TermId) -> Result<(), Stop> {
        let &[a, b] = self.algebra.arguments(term) else { return Ok(()) };
        let fixed_operands: &[TermId] =
            if self.algebra.op(term) == Op::Product { &[a, b] } else { &[b] };
        for &fixed in fixed_operands {
            let (value, other) = (self.value(fixed), if fixed == b { a } else { b });
            let linear = match self.algebra.op(term) {
                Op::Product => self.algebra.product(other, value),
                Op::Div => self.algebra.div(a, value),
                _ => remainder(self.algebra, a, value),
            };
            let is_fixed = self.encoder.lowering.equate(self.algebra, fixed, value)?;
            let is_linear = self.encoder.lowering.equate(self.algebra, term, linear)?;
            self.encoder.axiom_if(self.algebra, rule::LINEAR, term, is_fixed, is_linear);
        }
        Ok(())
    }
}
