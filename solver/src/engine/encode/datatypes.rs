//! The axioms of testers, selectors, subsorts and small enumerations.

use varsmt_theories::{Algebra, Field, Op, SortClass, SortId, Stop, SymbolId, TermId};

use super::{Encoder, Task};
use crate::engine::rules as rule;

/// With more constructors than this, a term is split on all of them only when the model needs it.
const MOST_HEADS_TO_SPLIT: usize = 8;
const MOST_CONSTANTS_TO_SPLIT: usize = 32;

impl Encoder {
    pub(super) fn describe_datatype(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<(), Stop> {
        self.describe_sort(algebra, term);
        let Some(&of) = algebra.arguments(term).first() else { return Ok(()) };
        let is_general = self.lowering.plan.is_general(algebra, algebra.sort_of(of));
        match algebra.op(term) {
            Op::Cast => {
                let fits = self.lowering.is_sort(algebra, algebra.sort_of(term), of)?;
                let same = self.lowering.equate(algebra, term, of)?;
                self.axiom_if(algebra, rule::CAST, term, fits, same);
            }
            Op::Is(head) if is_general => self.describe_general_tester(algebra, term, head, of)?,
            Op::Field(field) if is_general => {
                let tester = algebra.is(field.constructor, of);
                self.mention(term, tester);
            }
            Op::Is(head) if self.can_become(algebra, of, head) => {
                self.describe_tester(algebra, term, head, of)?
            }
            Op::Field(Field { constructor, .. }) if self.can_become(algebra, of, constructor) => {
                if self.lowering.domain(algebra, of).len() == 1 {
                    self.split(algebra, of);
                } else {
                    let tester = algebra.is(constructor, of);
                    self.mention(term, tester);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `term` is not yet an application of a constructor, and its sort allows this one.
    fn can_become(&mut self, algebra: &Algebra, term: TermId, head: SymbolId) -> bool {
        self.lowering.constructor(algebra, term).is_none()
            && self.lowering.domain(algebra, term).binary_search(&head).is_ok()
    }

    /// Rules out the heads that lie outside the sort of `term`.
    fn describe_sort(&mut self, algebra: &mut Algebra, term: TermId) {
        let sort = algebra.sort_of(term);
        if algebra.signature.sort(sort).class != SortClass::Datatype
            || self.lowering.plan.is_general(algebra, sort)
            || self.lowering.constructor(algebra, term).is_some()
        {
            return;
        }
        let (domain, plan) = (self.lowering.domain(algebra, term), self.lowering.plan.clone());
        if plan.component_heads(algebra, sort).len() > domain.len() {
            for &head in plan
                .component_heads(algebra, sort)
                .iter()
                .filter(|head| domain.binary_search(head).is_err())
            {
                let has_head = has_head(algebra, term, head);
                let excluded = algebra.not(has_head);
                self.axiom(rule::OUTSIDE, term, excluded);
            }
        }
        let is_constant = |&head: &SymbolId| algebra.signature.symbol(head).arity() == 0;
        if domain.len() <= MOST_CONSTANTS_TO_SPLIT && domain.iter().all(is_constant) {
            self.split(algebra, term);
        }
    }

    /// States that one of the constructors of its sort heads `term`.
    pub(in crate::engine) fn split(&mut self, algebra: &mut Algebra, term: TermId) {
        if self.lowering.constructor(algebra, term).is_some() || !self.split.add(term) {
            return;
        }
        let heads = self.lowering.domain(algebra, term);
        let options: Vec<TermId> = match *heads {
            [head] => vec![self.is_built(algebra, term, head)],
            _ => heads.iter().map(|&head| has_head(algebra, term, head)).collect(),
        };
        let formula = algebra.or(&options);
        self.axiom(rule::SPLIT, term, formula);
        // A recursive head brings a new term to split, so it is the last resort.
        if let Some(position) = heads.iter().position(|&head| !is_recursive(algebra, head))
            && heads.iter().any(|&head| is_recursive(algebra, head))
        {
            self.queue(Task::Prefer(options[position]));
        }
    }

    /// That `term` is the constructor applied to its own fields.
    fn is_built(&mut self, algebra: &mut Algebra, term: TermId, head: SymbolId) -> TermId {
        let parts = self.lowering.parts(algebra, head, term);
        let built = self.lowering.construct(algebra, head, &parts);
        algebra.equal(term, built)
    }

    fn describe_tester(
        &mut self,
        algebra: &mut Algebra,
        tester: TermId,
        head: SymbolId,
        of: TermId,
    ) -> Result<(), Stop> {
        let consequence = match self.lowering.plan.family(algebra, head) {
            None => self.is_built(algebra, of, head),
            Some(family) => {
                let sum = self.lowering.cast(algebra, of, family.sum_sort);
                let mut facts = vec![algebra.equal(of, sum)];
                if family.generators.is_some() {
                    facts.push(self.lowering.vector_has_size(algebra, &family, 2, sum)?);
                }
                algebra.and(&facts)
            }
        };
        self.axiom_if(algebra, rule::BUILT, tester, tester, consequence);
        // The lemmas of a constructor with rules test its arguments, and splitting those would not end.
        let domain = self.lowering.domain(algebra, of);
        let declared = || domain.iter().map(|&head| algebra.signature.symbol(head));
        let is_small =
            domain.len() <= MOST_HEADS_TO_SPLIT && declared().all(|head| head.rules.is_empty());
        if is_small || declared().any(|head| head.axioms.associative) {
            self.split(algebra, of);
        }
        Ok(())
    }

    /// The selectors of each rank whose arguments fit give those arguments.
    fn describe_general_tester(
        &mut self,
        algebra: &mut Algebra,
        tester: TermId,
        head: SymbolId,
        of: TermId,
    ) -> Result<(), Stop> {
        let declared = algebra.signature.symbol(head).clone();
        if !declared.axioms.is_free() || !declared.rules.is_empty() {
            return Ok(());
        }
        let mut ranks: Vec<(&[SortId], Vec<TermId>, TermId)> = Vec::new();
        for (rank, sorts) in
            (0..).zip(&declared.ranks).map(|(number, rank)| (number, &rank.arguments))
        {
            let field = |position| algebra.field(Field { constructor: head, rank, position }, of);
            let parts: Vec<TermId> = (0..sorts.len() as u32).map(field).collect();
            let built = algebra.apply(head, &parts);
            ranks.push((sorts, parts, algebra.equal(of, built)));
        }
        let some_rank =
            algebra.or(&ranks.iter().map(|(.., is_built)| *is_built).collect::<Vec<_>>());
        self.axiom_if(algebra, rule::RANKS, tester, tester, some_rank);
        for (_, parts, is_built) in &ranks {
            for (sorts, _, is_also_built) in ranks.iter().filter(|(.., other)| other != is_built) {
                let mut premises = vec![*is_built];
                for (&part, &sort) in parts.iter().zip(*sorts) {
                    premises.push(self.lowering.is_sort(algebra, sort, part)?);
                }
                let premise = algebra.and(&premises);
                self.axiom_if(algebra, rule::RANKS, tester, premise, *is_also_built);
            }
        }
        Ok(())
    }
}

/// A test as an atom of the e-graph, which nothing simplifies.
fn has_head(algebra: &mut Algebra, term: TermId, head: SymbolId) -> TermId {
    if algebra.signature.symbol(head).arity() > 0 {
        return algebra.is(head, term);
    }
    let constant = algebra.apply(head, &[]);
    algebra.equal(term, constant)
}

fn is_recursive(algebra: &Algebra, head: SymbolId) -> bool {
    let signature = &algebra.signature;
    let mut fields = signature.symbol(head).ranks.iter().flat_map(|rank| &rank.arguments);
    fields.any(|&sort| signature.component(sort) == signature.result_component(head))
}
