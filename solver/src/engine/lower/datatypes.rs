//! Equations, testers, selectors and subsorts. A sort is a set of head constructors.

use std::sync::Arc;

use varsmt_theories::{Algebra, Field, Op, SortClass, SortId, Stop, SymbolId, TermId, deep};

use super::Lowering;

impl Lowering {
    /// The constructor of a core term that is certain to be its value's head.
    pub(in crate::engine) fn constructor(
        &self,
        algebra: &Algebra,
        term: TermId,
    ) -> Option<SymbolId> {
        match algebra.op(term) {
            Op::Raw(symbol) => Some(symbol),
            Op::Apply(symbol) => {
                let declared = algebra.signature.symbol(symbol);
                (declared.constructs()
                    && !declared.axioms.associative
                    && !self.plan.is_general(algebra, algebra.sort_of(term)))
                .then_some(symbol)
            }
            _ => None,
        }
    }

    /// In order of id.
    pub(in crate::engine) fn heads(&mut self, algebra: &Algebra, sort: SortId) -> Arc<[SymbolId]> {
        if let Some(heads) = self.heads.get(&sort) {
            return heads.clone();
        }
        let heads: Arc<[SymbolId]> = algebra.signature.heads(sort).into();
        self.heads.insert(sort, heads.clone());
        heads
    }

    /// The heads that the value of `term` can have, in order of id.
    pub(in crate::engine) fn domain(&mut self, algebra: &Algebra, term: TermId) -> Arc<[SymbolId]> {
        if let Op::Witness(symbol) = algebra.op(term)
            && let Some(family) = self.plan.family(algebra, symbol)
        {
            return family.generator_heads.as_slice().into();
        }
        match self.constructor(algebra, term) {
            Some(head) => Arc::new([head]),
            None => self.heads(algebra, algebra.sort_of(term)),
        }
    }

    /// The constructor applied as it stands, to arguments of its rank.
    pub(in crate::engine) fn construct(
        &self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
    ) -> TermId {
        let declared = algebra.signature.symbol(symbol);
        let sort = declared.ranks[usize::from(constructor_rank(algebra, symbol))].result;
        if declared.ranks.len() == 1 && declared.rules.is_empty() && !declared.axioms.has_identity()
        {
            return algebra.apply(symbol, arguments);
        }
        match *arguments {
            [a, b] if declared.axioms.commutative => {
                algebra.make(Op::Raw(symbol), sort, &[a.min(b), a.max(b)])
            }
            _ => algebra.make(Op::Raw(symbol), sort, arguments),
        }
    }

    /// The arguments that `term` has if its head is `constructor`. Of a commutative one, in either order.
    pub(in crate::engine) fn parts(
        &self,
        algebra: &mut Algebra,
        constructor: SymbolId,
        term: TermId,
    ) -> Vec<TermId> {
        if self.constructor(algebra, term) == Some(constructor) {
            return algebra.arguments(term).to_vec();
        }
        let rank = constructor_rank(algebra, constructor);
        let arity = algebra.signature.symbol(constructor).arity() as u32;
        (0..arity)
            .map(|position| algebra.field(Field { constructor, rank, position }, term))
            .collect()
    }

    pub(super) fn project(&self, algebra: &mut Algebra, field: Field, term: TermId) -> TermId {
        if self.constructor(algebra, term) == Some(field.constructor) {
            algebra.arguments(term)[field.position as usize]
        } else {
            algebra.field(field, term)
        }
    }

    /// `term`, as a term of `sort`. It means nothing unless the value lies in that sort.
    pub(in crate::engine) fn cast(
        &self,
        algebra: &mut Algebra,
        term: TermId,
        sort: SortId,
    ) -> TermId {
        if algebra.signature.is_subsort(algebra.sort_of(term), sort) {
            term
        } else {
            algebra.make(Op::Cast, sort, &[term])
        }
    }

    pub(in crate::engine) fn test(
        &mut self,
        algebra: &mut Algebra,
        head: SymbolId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        if self.plan.is_general(algebra, algebra.sort_of(term)) {
            return Ok(algebra.is(head, term));
        }
        let domain = self.domain(algebra, term);
        let is_possible = domain.binary_search(&head).is_ok();
        if !is_possible || domain.len() == 1 {
            return Ok(TermId::truth(is_possible));
        }
        if algebra.signature.symbol(head).arity() == 0 {
            let constant = algebra.apply(head, &[]);
            return self.equate(algebra, term, constant);
        }
        match self.family_of(algebra, term) {
            Some(family) if family.generators.is_some() => {
                self.vector_has_head(algebra, &family, head, term)
            }
            _ => Ok(algebra.is(head, term)),
        }
    }

    pub(in crate::engine) fn is_sort(
        &mut self,
        algebra: &mut Algebra,
        sort: SortId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        if algebra.signature.is_subsort(algebra.sort_of(term), sort)
            || self.plan.is_general(algebra, sort)
        {
            return Ok(algebra.is_sort(sort, term));
        }
        let heads = self.heads(algebra, sort);
        let (inside, outside): (Vec<SymbolId>, Vec<SymbolId>) =
            self.domain(algebra, term).iter().partition(|head| heads.binary_search(head).is_ok());
        let by_exclusion = outside.len() < inside.len();
        let mut tests = Vec::new();
        for head in if by_exclusion { outside } else { inside } {
            tests.push(self.test(algebra, head, term)?);
        }
        let any = algebra.or(&tests);
        Ok(if by_exclusion { algebra.not(any) } else { any })
    }

    /// An `Op::Equal` in the result is an atom of the e-graph, or an equivalence.
    pub(in crate::engine) fn equate(
        &mut self,
        algebra: &mut Algebra,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        let sort = algebra.sort_of(a);
        if a != b && (algebra.op(a) == Op::Sum || algebra.op(b) == Op::Sum) {
            let bounds = [algebra.at_most(a, b), algebra.at_most(b, a)];
            return Ok(algebra.and(&bounds));
        }
        if a == b
            || algebra.signature.sort(sort).class != SortClass::Datatype
            || self.plan.is_general(algebra, sort)
        {
            return Ok(algebra.equal(a, b));
        }
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&equation) = self.equations.get(&(a, b)) {
            return Ok(equation);
        }
        algebra.budget.tick()?;
        let equation = deep(|| self.equate_datatypes(algebra, a, b))?;
        self.equations.insert((a, b), equation);
        Ok(equation)
    }

    fn equate_datatypes(
        &mut self,
        algebra: &mut Algebra,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        if let (Some(left), Some(right)) =
            (self.constructor(algebra, a), self.constructor(algebra, b))
        {
            return if left == right {
                self.equate_arguments(algebra, left, a, b)
            } else {
                Ok(TermId::FALSE)
            };
        }
        if self.plan.component_heads(algebra, algebra.sort_of(a)).is_empty() {
            return Ok(algebra.equal(a, b));
        }
        let (left, right) = (self.domain(algebra, a), self.domain(algebra, b));
        if !left.iter().any(|head| right.binary_search(head).is_ok()) {
            return Ok(TermId::FALSE);
        }
        for (sum, other) in [(a, b), (b, a)] {
            if let Some(family) = self.family_of(algebra, sum)
                && family.generators.is_some()
                && algebra.signature.is_subsort(algebra.sort_of(other), family.sort)
            {
                let agree = self.equate_vectors(algebra, &family, a, b)?;
                return self.equal_by_counts(algebra, &family, agree, (sum, other));
            }
        }
        Ok(algebra.equal(a, b))
    }

    /// What it takes for two applications of one constructor to be equal.
    pub(in crate::engine) fn equate_arguments(
        &mut self,
        algebra: &mut Algebra,
        constructor: SymbolId,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        let (left, mut right) = (algebra.copy_arguments(a), algebra.copy_arguments(b));
        let in_order = self.equate_all(algebra, &left, &right)?;
        if !algebra.signature.symbol(constructor).axioms.commutative {
            return Ok(in_order);
        }
        right.reverse();
        let crosswise = self.equate_all(algebra, &left, &right)?;
        Ok(algebra.or(&[in_order, crosswise]))
    }

    pub(in crate::engine) fn equate_all(
        &mut self,
        algebra: &mut Algebra,
        left: &[TermId],
        right: &[TermId],
    ) -> Result<TermId, Stop> {
        let mut equations = Vec::new();
        for (&a, &b) in left.iter().zip(right) {
            equations.push(self.equate(algebra, a, b)?);
        }
        Ok(algebra.and(&equations))
    }
}

/// Outside the general sorts, a symbol has only one.
pub(super) fn constructor_rank(algebra: &Algebra, symbol: SymbolId) -> u16 {
    algebra.signature.symbol(symbol).ranks.iter().position(|rank| rank.constructor).unwrap_or(0)
        as u16
}
