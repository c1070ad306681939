//! Gives each class a value.
//!
//! A fresh class takes a value that is no part of any value so far. Whatever is then built over it
//! differs from all of those too, so only values that a theory forces can collide.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Op, SortClass, SortId, Stop, SymbolId, TermId};

use super::order::Source;
use super::{Candidate, ClassId};
use crate::engine::plan::{fields, reaches};
use crate::engine::rules as rule;

/// The values in use with all their parts, and how far each list of values has been tried.
#[derive(Default)]
struct Taken {
    values: FxHashSet<TermId>,
    tried: FxHashMap<(SortId, Option<SymbolId>), usize>,
}

/// Marks a list of values that has run out.
const EXHAUSTED: usize = usize::MAX;
const MOST_VALUES_LISTED: usize = 256;

impl Candidate<'_> {
    pub(super) fn assign_values(&mut self) -> Result<(), Stop> {
        self.spread_shared_integers();
        let sources: Vec<Source> =
            (0..self.classes.all.len()).map(|class| self.source(class)).collect();
        let problem = self.general_problem()?;
        let order = self.order(&sources, &problem.foreign_terms())?;
        let needs_fresh = sources.iter().any(|source| matches!(source, Source::Fresh));
        let mut taken = Taken::default();
        let mut problem = Some(problem);
        if self.encoder.queued() > 0 {
            return Ok(());
        }
        // After a class is left without a value, the others may still show more that need a split.
        for class in order {
            if let Source::General = sources[class]
                && let Some(problem) = problem.take()
            {
                self.solve_general(&problem)?;
            }
            let value = match &sources[class] {
                Source::Fresh => self.fresh_value(class, &mut taken)?,
                source if self.encoder.queued() == 0 || self.has_valued_parts(class, source) => {
                    self.forced_value(class, source)?
                }
                _ => None,
            };
            self.classes.all[class].value = value;
            if needs_fresh {
                self.take(value, &mut taken);
            }
        }
        if self.encoder.queued() > 0 {
            return self.bound_splits();
        }
        problem.map_or(Ok(()), |problem| self.solve_general(&problem))
    }

    /// Splitting a sort that is finite only by its rules would go on for ever without them.
    fn bound_splits(&mut self) -> Result<(), Stop> {
        for &term in self.relevancy.terms() {
            if let Op::Raw(head) = self.algebra.op(term) {
                self.require_irreducible(term, head)?;
            }
        }
        Ok(())
    }

    fn take(&self, value: Option<TermId>, taken: &mut Taken) {
        let mut pending = smallvec::SmallVec::<[TermId; 8]>::from_iter(value);
        while let Some(part) = pending.pop() {
            if taken.values.insert(part) {
                pending.extend_from_slice(self.algebra.arguments(part));
            }
        }
    }

    /// Integers that are arguments of functions had better differ where they can.
    fn spread_shared_integers(&mut self) {
        let mut shared = Vec::new();
        for &term in self.relevancy.terms() {
            let is_function = matches!(
                self.algebra.op(term),
                Op::Apply(_) | Op::Raw(_) | Op::Select | Op::Store | Op::Tag(_)
            );
            if is_function && self.is_application(term) {
                for &argument in self.algebra.arguments(term) {
                    self.collect_variables(argument, &mut shared);
                }
            } else if let Op::Count(_) = self.algebra.op(term) {
                self.collect_variables(self.algebra.arguments(term)[0], &mut shared);
            }
        }
        if !shared.is_empty() {
            shared.sort_unstable_by_key(|variable| variable.index());
            shared.dedup();
            self.encoder.theories.arith.spread(&shared);
        }
    }

    /// The integer variables that make up the value of `term`, or its counts.
    fn collect_variables(
        &self,
        term: TermId,
        variables: &mut Vec<crate::theory::arithmetic::linear::ArithVar>,
    ) {
        let class = self.classes.of(self.node(term));
        let counts = class
            .reads
            .iter()
            .filter(|&&read| class.reads.len() == 1 && self.algebra.op(read) != Op::Select);
        for &integer in
            counts.chain([&term]).filter(|&&term| self.algebra.sort_of(term) == SortId::INT)
        {
            variables.extend(
                self.encoder.theories.form(integer).summands.iter().map(|(variable, _)| *variable),
            );
        }
    }

    fn forced_value(&mut self, class: ClassId, source: &Source) -> Result<Option<TermId>, Stop> {
        match source {
            Source::Known | Source::General | Source::Fresh => Ok(self.classes.all[class].value),
            Source::Arithmetic => {
                let value = self.encoder.theories.integer_value(self.classes.all[class].members[0]);
                Ok(Some(self.algebra.integer(value)))
            }
            Source::Constructor(term) => {
                let values = self.argument_values(*term);
                Ok(Some(match self.algebra.op(*term) {
                    Op::Apply(head) | Op::Raw(head) => self.algebra.apply(head, &values),
                    _ => *term,
                }))
            }
            Source::Counts(family) => self.collection_value(class, family),
            Source::Reads => self.array_value(class).map(Some),
        }
    }

    /// `None`, with a split queued, if the values that it may take have run out.
    fn fresh_value(&mut self, class: ClassId, taken: &mut Taken) -> Result<Option<TermId>, Stop> {
        let members = self.members(class);
        let signature = &self.algebra.signature;
        let sorts = members.iter().map(|&member| self.algebra.sort_of(member));
        let sort = sorts
            .reduce(|least, sort| if signature.is_subsort(sort, least) { sort } else { least });
        let sort = sort.unwrap_or(SortId::NONE);
        if signature.sort(sort).class != SortClass::Datatype {
            return self.next_value(sort, None, taken);
        }
        let mut heads = self.encoder.lowering.domain(self.algebra, members[0]).to_vec();
        if !self.encoder.lowering.plan.component_heads(self.algebra, sort).is_empty() {
            for &member in &members[1..] {
                let domain = self.encoder.lowering.domain(self.algebra, member);
                heads.retain(|head| domain.binary_search(head).is_ok());
            }
        }
        let denied = &self.classes.all[class].denied;
        heads.retain(|head| {
            !denied.contains(head) && !self.algebra.signature.symbol(*head).axioms.associative
        });
        // The least used head first, which keeps values small.
        heads.sort_by_key(|&head| {
            (
                taken.tried.get(&(sort, Some(head))).copied(),
                self.algebra.signature.symbol(head).arity(),
            )
        });
        for &head in &heads {
            if let Some(value) = self.next_value(sort, Some(head), taken)? {
                return Ok(Some(value));
            }
        }
        for head in heads {
            self.list_values(members[0], sort, head)?;
        }
        let before = self.encoder.queued();
        for member in members {
            if self.encoder.queued() == before {
                self.encoder.split(self.algebra, member);
            }
        }
        if self.encoder.queued() == 0 {
            return Err(Stop::Incomplete("no value was found for a term".into()));
        }
        Ok(None)
    }

    /// Where rules leave a recursive constructor few values, splitting its fields need not end.
    fn list_values(&mut self, term: TermId, sort: SortId, head: SymbolId) -> Result<(), Stop> {
        let algebra = &*self.algebra;
        let builds = |sort| algebra.signature.heads(sort).contains(&head);
        if !fields(algebra, head).any(|field| reaches(algebra, field, builds)) {
            return Ok(());
        }
        let mut pairs = Vec::new();
        loop {
            match self.algebra.nth_value_with_head(sort, head, pairs.len()) {
                Ok(None) => break,
                Ok(Some(value)) if pairs.len() < MOST_VALUES_LISTED => pairs.push((term, value)),
                Ok(Some(_)) | Err(Stop::Incomplete(_)) => return Ok(()),
                Err(stop) => return Err(stop),
            }
        }
        if let Some(equations) = self.have_values(&pairs)? {
            let has_head = self.encoder.lowering.test(self.algebra, head, term)?;
            let is_listed = self.algebra.or(&equations);
            self.encoder.axiom_if(self.algebra, rule::LISTED, term, has_head, is_listed);
        }
        Ok(())
    }

    fn next_value(
        &mut self,
        sort: SortId,
        head: Option<SymbolId>,
        taken: &mut Taken,
    ) -> Result<Option<TermId>, Stop> {
        let index = taken.tried.entry((sort, head)).or_default();
        while *index != EXHAUSTED {
            let value = match head {
                Some(head) => self.algebra.nth_value_with_head(sort, head, *index),
                None => Ok(Some(self.algebra.make(Op::Element(*index as u32), sort, &[]))),
            };
            *index += 1;
            match value {
                Ok(Some(value)) if taken.values.contains(&value) => {}
                Ok(None) | Err(Stop::Incomplete(_)) => *index = EXHAUSTED,
                other => return other,
            }
        }
        Ok(None)
    }
}
