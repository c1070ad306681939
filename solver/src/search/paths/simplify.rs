//! Adds a formula to a state. Each equation that defines a constant is substituted, and each conjunct is true in the others.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, Stop, Substitution, SymbolId, SymbolKind, TermId, deep};

use super::outline::Outlines;
use crate::search::{Context, Evidence, PATH};

pub(super) struct Simplifier<'a, 'b> {
    cx: &'a mut Context<'b>,
    outlines: &'a mut Outlines,
    conjuncts: Vec<TermId>,
    /// Each of those without its negation, and its value.
    facts: FxHashMap<TermId, bool>,
    bindings: Substitution,
    /// The conjuncts with one of these may have a simpler form.
    touched: Vec<SymbolId>,
    /// Holds until there is a new fact or binding.
    rewritten: FxHashMap<TermId, TermId>,
}

impl<'a, 'b> Simplifier<'a, 'b> {
    pub(super) fn new(
        cx: &'a mut Context<'b>,
        outlines: &'a mut Outlines,
        state: &[TermId],
    ) -> Self {
        let facts = state.iter().map(|&conjunct| fact(cx, conjunct)).collect();
        let (bindings, touched, rewritten) = Default::default();
        Self { cx, outlines, conjuncts: state.to_vec(), facts, bindings, touched, rewritten }
    }

    /// The conjuncts, each of which has an outline, and the bindings.
    pub(super) fn finish(self) -> (Vec<TermId>, Substitution) {
        (self.conjuncts, self.bindings)
    }

    /// Returns false on a contradiction.
    pub(super) fn add(&mut self, formula: TermId) -> Result<bool, Stop> {
        // Each with whether the other conjuncts have yet to learn of it.
        let mut pending = self.parts(formula);
        while !pending.is_empty() {
            while let Some((formula, is_news)) = pending.pop() {
                self.rewritten.clear();
                let simpler = self.rewrite(formula)?;
                if simpler == TermId::FALSE {
                    return Ok(false);
                }
                match &self.parts(simpler)[..] {
                    &[(only, _)] if only == simpler => self.take(only, is_news || only != formula),
                    parts => pending.extend(parts),
                }
            }
            self.cx.budget.spend(self.conjuncts.len() as u64)?;
            let touched = std::mem::take(&mut self.touched);
            let is_stale = |conjunct: &mut TermId| {
                touched
                    .iter()
                    .any(|own| self.outlines[*conjunct].symbols.binary_search(own).is_ok())
            };
            for stale in self.conjuncts.extract_if(.., is_stale) {
                self.facts.remove(&fact(self.cx, stale).0);
                pending.push((stale, false));
            }
        }
        Ok(true)
    }

    /// The first one last.
    fn parts(&mut self, formula: TermId) -> Vec<(TermId, bool)> {
        let (atom, value) = fact(self.cx, formula);
        match (self.cx.op(atom), value) {
            (Op::And, true) | (Op::Or, false) => {
                self.cx.conjuncts(&[formula]).into_iter().rev().map(|part| (part, true)).collect()
            }
            (Op::True, _) => Vec::new(),
            _ => vec![(formula, true)],
        }
    }

    fn take(&mut self, conjunct: TermId, is_news: bool) {
        if let Some((constant, term)) = self.definition(conjunct) {
            self.bindings.insert(constant, term);
            self.touched.extend(self.cx.head(constant));
            return;
        }
        let outline = self.outlines.of(self.cx, conjunct);
        // Whatever has the conjunct as a part has each of its symbols.
        self.touched.extend(outline.symbols.last().filter(|_| is_news && outline.pivot.is_none()));
        self.facts.extend([fact(self.cx, conjunct)]);
        self.conjuncts.push(conjunct);
    }

    /// An `ite` is split first, so that no state has one inside a value.
    fn definition(&mut self, conjunct: TermId) -> Option<(TermId, TermId)> {
        let (cx, (atom, value)) = (&*self.cx, fact(self.cx, conjunct));
        let unknown = |term| {
            let is_free =
                |&head: &SymbolId| cx.signature.symbol(head).kind == SymbolKind::Uninterpreted;
            cx.head(term).filter(|head| cx.arguments(term).is_empty() && is_free(head))
        };
        let (Op::Equal, true, &[a, b]) = (cx.op(atom), value, cx.arguments(atom)) else {
            return unknown(atom).map(|_| (atom, TermId::truth(value)));
        };
        [(b, a), (a, b)].into_iter().find(|&(constant, term)| {
            unknown(constant).is_some_and(|symbol| {
                let outline = self.outlines.of(cx, term);
                !outline.has_ite
                    && !outline.symbols.contains(&symbol)
                    && cx.signature.is_subsort(cx.sort_of(term), cx.sort_of(constant))
            })
        })
    }

    fn rewrite(&mut self, term: TermId) -> Result<TermId, Stop> {
        if self.cx.arguments(term).is_empty() {
            return self
                .bindings
                .get(&term)
                .copied()
                .map_or(Ok(term), |own| deep(|| self.rewrite(own)));
        }
        if let Some(&result) = self.rewritten.get(&term) {
            return Ok(result);
        }
        self.cx.budget.tick()?;
        let simpler = deep(|| self.rebuild(term))?;
        let result = self.facts.get(&simpler).map_or(simpler, |&value| TermId::truth(value));
        self.rewritten.insert(term, result);
        Ok(result)
    }

    fn rebuild(&mut self, term: TermId) -> Result<TermId, Stop> {
        let (op, mut arguments) = (self.cx.op(term), self.cx.copy_arguments(term));
        for position in 0..arguments.len() {
            arguments[position] = self.rewrite(arguments[position])?;
            match (op, arguments[position]) {
                (Op::And, TermId::FALSE) | (Op::Or, TermId::TRUE) => return Ok(arguments[position]),
                (Op::Ite, TermId::TRUE) if position == 0 => return self.rewrite(arguments[1]),
                (Op::Ite, TermId::FALSE) if position == 0 => return self.rewrite(arguments[2]),
                _ => {}
            }
        }
        let term = self.cx.with_arguments(term, &arguments);
        let Some(simpler) = by_laws(self.cx, term) else { return Ok(term) };
        let Context { algebra, core } = self.cx;
        core.gate.pass(PATH, || (algebra.equal(term, simpler), Evidence::Valid));
        if op == Op::Equal { self.rewrite(simpler) } else { Ok(simpler) }
    }
}

fn fact(algebra: &Algebra, conjunct: TermId) -> (TermId, bool) {
    match (algebra.op(conjunct), algebra.arguments(conjunct)) {
        (Op::Not, &[denied]) => (denied, false),
        _ => (conjunct, true),
    }
}

/// What the laws of free constructors make of the top of `term`. Sums are flattened, so that equal ones are one term.
fn by_laws(algebra: &mut Algebra, term: TermId) -> Option<TermId> {
    let constructor = |algebra: &Algebra, term| {
        algebra.head(term).filter(|&head| algebra.signature.symbol(head).is_free_constructor())
    };
    match (algebra.op(term), algebra.arguments(term)) {
        (Op::Field(field), &[of]) => (constructor(algebra, of)? == field.constructor)
            .then(|| algebra.arguments(of)[field.position as usize]),
        (Op::Is(head), &[of]) => Some(TermId::truth(constructor(algebra, of)? == head)),
        (Op::Equal, &[a, b]) if constructor(algebra, a)? != constructor(algebra, b)? => {
            Some(TermId::FALSE)
        }
        (Op::Equal, &[a, b]) => {
            let pairs = algebra.copy_arguments(a).into_iter().zip(algebra.copy_arguments(b));
            let equations: Vec<_> = pairs.map(|(a, b)| algebra.equal(a, b)).collect();
            Some(algebra.and(&equations))
        }
        (Op::Sum, parts) if parts.iter().any(|&part| algebra.op(part) == Op::Sum) => {
            let mut summands = Vec::new();
            for (part, factor) in algebra.summands(term) {
                match algebra.op(part) {
                    Op::Sum => summands.extend(
                        algebra.summands(part).into_iter().map(|(own, n)| (own, &n * &factor)),
                    ),
                    _ => summands.push((part, factor)),
                }
            }
            Some(algebra.sum(summands))
        }
        _ => None,
    }
}
