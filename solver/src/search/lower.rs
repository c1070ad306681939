//! Rewrites the user's terms into the *core language* of the search, from the arguments up.
//!
//! Each theory says what stands for its operators. Builders, here and in the theories, take core
//! terms and give core terms.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, SortClass, Stop, Substitution, TermId, deep};

use super::{Context, Evidence, Rule};
use crate::theory::{Theory, cast, first_theory};

/// From variables and subpatterns to the core terms that they stand for.
pub(crate) type Bindings = FxHashMap<TermId, TermId>;

impl Context<'_> {
    pub(crate) fn lower(&mut self, term: TermId) -> Result<TermId, Stop> {
        if let Some(core) = self.core.lowered.get(term) {
            return Ok(core);
        }
        let core = deep(|| self.lower_anew(term))?;
        self.core.lowered.set(term, core);
        Ok(core)
    }

    /// Lowers a term whose free variables are bound. `bindings` also remembers the subterms done.
    pub(crate) fn instantiate(
        &mut self,
        term: TermId,
        bindings: &mut Bindings,
    ) -> Result<TermId, Stop> {
        if let Some(&core) = bindings.get(&term) {
            return Ok(core);
        }
        if self.is_ground(term) {
            return self.lower(term);
        }
        let core = deep(|| {
            if !self.op(term).is_binder() {
                return self.rebuild(term, |cx, part| cx.instantiate(part, bindings));
            }
            let free = bindings.iter().filter(|(key, _)| self.is_variable(**key));
            let free: Substitution = free.map(|(&variable, &core)| (variable, core)).collect();
            free.values().for_each(|&core| self.note_lowered(core));
            let terms = self.term_count();
            let closed = self.substitute(term, &free);
            self.algebra.budget.spend(2 * (self.algebra.term_count() - terms) as u64)?;
            self.lower(closed)
        })?;
        bindings.insert(term, core);
        Ok(core)
    }

    /// Lets a core term stand inside a user's.
    pub(crate) fn note_lowered(&mut self, core: TermId) {
        if self.core.lowered.get(core).is_none() {
            self.core.lowered.set(core, core);
        }
    }

    /// Lowers the user's term that `build` makes, with these core terms in it.
    pub(crate) fn lower_around(
        &mut self,
        cores: &[TermId],
        build: impl FnOnce(&mut Algebra, &[TermId]) -> TermId,
    ) -> Result<TermId, Stop> {
        let hole = |(number, &core)| self.algebra.placeholder(number, self.algebra.sort_of(core));
        let holes: Vec<TermId> = cores.iter().enumerate().map(hole).collect();
        let term = build(self.algebra, &holes);
        self.instantiate(term, &mut holes.into_iter().zip(cores.iter().copied()).collect())
    }

    /// Says that some core term stands for more than lowering has seen, in which any constant may occur.
    pub(crate) fn hide_constants(&mut self) {
        self.core.hides_constants = true;
    }

    /// A binder that no theory rewrites stays as it is.
    fn lower_anew(&mut self, term: TermId) -> Result<TermId, Stop> {
        let Some((rule, other)) = first_theory!(T => T::rewrite(self, term)?) else {
            return if self.op(term).is_binder() {
                Ok(term)
            } else {
                self.rebuild(term, Self::lower)
            };
        };
        self.core.gate.pass(rule, || (self.algebra.equal(term, other), Evidence::Valid));
        // A constant that drops out still counts as seen, or definitions could go round in a circle.
        let mut unseen = Vec::new();
        self.walk(&[term], |part| {
            let is_new = self.core.lowered.get(part).is_none();
            unseen.extend(
                (is_new && self.is_ground(part) && self.arguments(part).is_empty()).then_some(part),
            );
            is_new
        });
        unseen
            .into_iter()
            .filter(|&leaf| leaf != term)
            .try_for_each(|leaf| self.lower(leaf).map(drop))?;
        let core = self.lower(other)?;
        Ok(cast(self.algebra, core, self.algebra.sort_of(term)))
    }

    fn rebuild(
        &mut self,
        term: TermId,
        mut lower: impl FnMut(&mut Self, TermId) -> Result<TermId, Stop>,
    ) -> Result<TermId, Stop> {
        self.budget.spend(2)?;
        let mut arguments = self.copy_arguments(term);
        for argument in &mut arguments {
            *argument = lower(self, *argument)?;
        }
        let Some((rule, core)) = self.replacement(term, &arguments)? else {
            return Ok(self.with_arguments(term, &arguments));
        };
        // A right-hand side can have a wider sort than the application that it replaces.
        let core = cast(self.algebra, core, self.algebra.sort_of(term));
        self.core.gate.pass(rule, || {
            let replaced = self.algebra.with_arguments(term, &arguments);
            (self.algebra.equal(replaced, core), Evidence::Valid)
        });
        Ok(core)
    }

    /// Apart from `rebuild`, whose frames pile up.
    #[inline(never)]
    fn replacement(&mut self, term: TermId, of: &[TermId]) -> Result<Option<(Rule, TermId)>, Stop> {
        Ok(first_theory!(T => T::replace(self, term, of)?))
    }

    /// That two core terms are equal. An `Op::Equal` in the result is an atom of the e-graph, or an equivalence.
    pub(crate) fn equate(&mut self, a: TermId, b: TermId) -> Result<TermId, Stop> {
        if a == b || self.signature.sort(self.sort_of(a)).class != SortClass::Datatype {
            return self.new_equation(a, b);
        }
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&equation) = self.core.equations.get(&(a, b)) {
            return Ok(equation);
        }
        self.budget.tick()?;
        let equation = deep(|| self.new_equation(a, b))?;
        self.core.equations.insert((a, b), equation);
        Ok(equation)
    }

    fn new_equation(&mut self, a: TermId, b: TermId) -> Result<TermId, Stop> {
        let simpler = if a == b { None } else { first_theory!(T => T::equate(self, a, b)?) };
        Ok(simpler.unwrap_or_else(|| self.equal(a, b)))
    }

    pub(crate) fn equate_all(&mut self, left: &[TermId], right: &[TermId]) -> Result<TermId, Stop> {
        let equations = left.iter().zip(right).map(|(&a, &b)| self.equate(a, b));
        let equations = equations.collect::<Result<Vec<_>, _>>()?;
        Ok(self.and(&equations))
    }
}
