//! The part of a size that the slots account for.

use std::sync::Arc;

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, SymbolId, TermId};

use crate::search::{Bindings, Context};
use crate::theory::collections::{Family, count_of};

/// Which elements an `Op::Size` counts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    template: TermId,
    /// Core terms for the variables of the template after the first.
    parameters: Vec<TermId>,
}

impl Kind {
    pub(crate) const ANY: Self = Self { template: TermId::TRUE, parameters: Vec::new() };

    /// The values of `element` that satisfy the user's `formula`, in which other variables stand for core terms.
    pub(crate) fn new(
        algebra: &mut Algebra,
        element: TermId,
        others: &[(TermId, TermId)],
        formula: TermId,
    ) -> Self {
        let variables = [element].into_iter().chain(others.iter().map(|other| other.0));
        let template = algebra.make(
            Op::Trigger,
            SortId::NONE,
            &variables.chain([formula]).collect::<Vec<_>>(),
        );
        Self { template, parameters: others.iter().map(|other| other.1).collect() }
    }

    /// That of an `Op::Size`.
    pub(crate) fn of(algebra: &Algebra, size: TermId) -> Self {
        let Op::Size(_, template) = algebra.op(size) else { return Self::ANY };
        Self { template, parameters: algebra.arguments(size)[1..].to_vec() }
    }

    pub(crate) fn is_any(&self) -> bool {
        self.template == TermId::TRUE
    }

    /// The size as a node of the e-graph, whatever `whole` is.
    pub(crate) fn size(&self, algebra: &mut Algebra, symbol: SymbolId, whole: TermId) -> TermId {
        algebra.make(
            Op::Size(symbol, self.template),
            SortId::INT,
            &[&[whole], &self.parameters[..]].concat(),
        )
    }

    pub(crate) fn includes(&self, cx: &mut Context, element: TermId) -> Result<TermId, Stop> {
        let mut variables = cx.copy_arguments(self.template);
        let Some(formula) = variables.pop() else { return Ok(TermId::TRUE) };
        let terms = [element].into_iter().chain(self.parameters.iter().copied());
        cx.instantiate(formula, &mut variables.into_iter().zip(terms).collect::<Bindings>())
    }
}

pub(crate) struct Named {
    family: Arc<Family>,
    pub(super) slots: Vec<TermId>,
    /// For each slot, that it differs from those before it.
    is_new: Vec<TermId>,
}

impl Named {
    pub(super) fn new(
        cx: &mut Context,
        family: &Arc<Family>,
        slots: Vec<TermId>,
        are_distinct: bool,
    ) -> Result<Self, Stop> {
        let mut named = Self { family: family.clone(), slots: Vec::new(), is_new: Vec::new() };
        for slot in slots {
            named.is_new.push(if are_distinct { TermId::TRUE } else { named.lacks(cx, slot)? });
            named.slots.push(slot);
        }
        Ok(named)
    }

    /// That `element` is none of the slots.
    pub(super) fn lacks(&self, cx: &mut Context, element: TermId) -> Result<TermId, Stop> {
        let equations = self.slots.iter().map(|&slot| cx.equate(slot, element));
        let equations = equations.collect::<Result<Vec<_>, _>>()?;
        let is_named = cx.or(&equations);
        Ok(cx.not(is_named))
    }

    /// How many elements of this kind `whole` has at the slots.
    pub(super) fn size(
        &self,
        cx: &mut Context,
        kind: &Kind,
        whole: TermId,
    ) -> Result<TermId, Stop> {
        let mut summands = Vec::new();
        for (&slot, &is_new) in self.slots.iter().zip(&self.is_new) {
            let mut conditions = vec![is_new, kind.includes(cx, slot)?];
            let mut count = count_of(cx, &self.family, slot, whole)?;
            if cx.sort_of(count) == SortId::BOOL {
                conditions.push(std::mem::replace(&mut count, TermId::ONE));
            }
            let counts = cx.and(&conditions);
            summands.push((cx.ite(counts, count, TermId::ZERO), Integer::ONE));
        }
        Ok(cx.sum(summands))
    }

    /// How many it has elsewhere.
    pub(super) fn rest(
        &self,
        cx: &mut Context,
        kind: &Kind,
        whole: TermId,
    ) -> Result<TermId, Stop> {
        let (size, named) = (kind.size(cx, self.family.symbol, whole), self.size(cx, kind, whole)?);
        Ok(cx.minus(size, named))
    }
}
