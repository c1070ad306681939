//! The relevant applications of a candidate, as matching looks for them. Of congruent ones, only the oldest.
//!
//! Integers with one value count as equal here. A model must make them so or part them, and meanwhile
//! sums such as `n + 0` cannot feed a trigger.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId};

use crate::search::{Candidate, ClassId};
use crate::theory::arithmetic::integer_value;

pub(super) type Classes = SmallVec<[u32; 4]>;
type ByClass = FxHashMap<u32, SmallVec<[TermId; 2]>>;

/// The applications of one operator.
#[derive(Default)]
pub(super) struct Applications {
    pub(super) all: Vec<TermId>,
    by_arguments: FxHashMap<(SortId, Classes), TermId>,
    /// By their own class, and then by the class of each argument.
    by_class: Vec<OnceCell<ByClass>>,
}

pub(super) struct Index {
    /// All the applications, each with whether it is the oldest of those congruent to it.
    pub(super) terms: Vec<(TermId, bool)>,
    operators: FxHashMap<Op, Applications>,
    /// For each integer value, the first class that has it.
    numbers: FxHashMap<Integer, u32>,
    /// For each class, the one that stands for it.
    stand_ins: Vec<u32>,
}

/// The operator that `term` had in the user's language.
pub(super) fn operator(algebra: &Algebra, term: TermId) -> Op {
    algebra.op(term).symbol().map_or(algebra.op(term), Op::Apply)
}

/// Applications of a user's symbol are congruent whatever their sorts.
fn telling_sort(algebra: &Algebra, term: TermId) -> SortId {
    if algebra.op(term).symbol().is_some() { SortId::NONE } else { algebra.sort_of(term) }
}

impl Index {
    pub(super) fn new(c: &mut Candidate) -> Result<Self, Stop> {
        let is_application = |&&term: &&TermId| {
            !c.arguments(term).is_empty()
                && !matches!(c.op(term), Op::Equal | Op::Sum | Op::RealSum)
                && (c.is_application(term) || c.axioms_of(term).flattens() && c.has_node(term))
        };
        let terms = c.relevant_terms().iter().filter(is_application);
        let mut terms: Vec<_> = terms.map(|&term| (c.generation(term), term)).collect();
        terms.sort_unstable();
        c.budget.spend(terms.len() as u64)?;
        let (mut operators, mut numbers) =
            (FxHashMap::<Op, Applications>::default(), FxHashMap::default());

        let stand_in = |class| match integer_value(c, c.first_member(class)) {
            Some(value) => *numbers.entry(value).or_insert(class as u32),
            None => class as u32,
        };
        let stand_ins: Vec<u32> = c.classes().map(stand_in).collect();
        let mut listed = Vec::with_capacity(terms.len());
        for (_, term) in terms {
            let own = operators.entry(operator(c, term)).or_default();
            let is_oldest = c.axioms_of(term).flattens() || {
                let classes = c.arguments(term).iter().map(|&a| stand_ins[c.class(a)]).collect();
                term == *own.by_arguments.entry((telling_sort(c, term), classes)).or_insert(term)
            };
            listed.push((term, is_oldest));
            if is_oldest {
                own.all.push(term);
                own.by_class.resize_with(
                    own.by_class.len().max(1 + c.arguments(term).len()),
                    OnceCell::new,
                );
            }
        }
        Ok(Self { terms: listed, operators, numbers, stand_ins })
    }

    /// What `find` takes for an argument in this class.
    pub(super) fn stand_in(&self, class: ClassId) -> u32 {
        self.stand_ins[class]
    }

    pub(super) fn class_with(&self, value: &Integer) -> Option<u32> {
        self.numbers.get(value).copied()
    }

    /// Of the operator of `pattern`.
    pub(super) fn applications(&self, algebra: &Algebra, pattern: TermId) -> Option<&Applications> {
        self.operators.get(&operator(algebra, pattern))
    }

    /// The application of the operator of `pattern` to these classes.
    pub(super) fn find(
        &self,
        algebra: &Algebra,
        pattern: TermId,
        classes: Classes,
    ) -> Option<TermId> {
        let own = self.applications(algebra, pattern)?;
        own.by_arguments.get(&(telling_sort(algebra, pattern), classes)).copied()
    }
}

impl Applications {
    /// Those whose argument at `position`, or that themselves, are in `class`.
    pub(super) fn with(&self, c: &Candidate, position: Option<usize>, class: ClassId) -> &[TermId] {
        let Some(table) = self.by_class.get(position.map_or(0, |at| at + 1)) else { return &[] };
        let table = table.get_or_init(|| {
            let mut table = ByClass::default();
            for &term in &self.all {
                let part = position.map_or(term, |at| c.arguments(term)[at]);
                table.entry(c.class(part) as u32).or_default().push(term);
            }
            table
        });
        table.get(&(class as u32)).map_or(&[], |terms| terms)
    }
}
