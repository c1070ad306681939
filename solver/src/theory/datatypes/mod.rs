//! Free and commutative constructors, with subsorts, identities and rules.
//!
//! The e-graph gives injectivity and clashes. A sort is a set of head constructors, and a term is
//! split on its head when a selector needs it or its sort runs out of values. That is sound where
//! `suits` holds of each constructor that is no sum.

mod at_values;
mod axioms;
mod cycles;
mod equations;
mod heads;
mod raw;
mod values;

use std::sync::Arc;

pub(super) use at_values::fix_at_values;
pub(super) use axioms::split;
pub(super) use equations::{are_apart, have_values, lower_value};
pub(crate) use heads::cast;
pub(super) use heads::{
    construct, constructor, domain, fields_of, has_head, heads_of, is_sort, suits,
};
pub(super) use raw::{is_raw, require_normal_forms, without_junk};
use varsmt_theories::{Algebra, Op, SortClass, SortId, Stop, SymbolId, TermId};

use super::{Replacement, Theory};
use crate::search::scoped::{Map, Set};
use crate::search::{Candidate, ClassId, Context, Edge, Rule, Shape, Source, Timing, rules};

rules! {
    /// A selector on its constructor gives the argument.
    PROJECTION = "datatype-projection",
    /// A tester or a test of a sort, by the heads that the term can have.
    TEST = "datatype-test",
    /// A cast is its argument, where that fits.
    CAST = "datatype-cast",
    /// A term has no head from outside its sort.
    OUTSIDE = "datatype-outside-sort",
    /// Some constructor of its sort heads a term.
    SPLIT = "datatype-split",
    /// A term with a head is that constructor, applied to its fields.
    BUILT = "datatype-built",
    /// Equal unordered pairs have equal arguments, in some order.
    UNORDERED = "datatype-unordered",
    /// A constructor with few values has one of them.
    LISTED = "datatype-listed",
    /// A constructor as it stands is a value only where no rule applies.
    IRREDUCIBLE = "datatype-irreducible",
    /// No value contains itself.
    ACYCLIC = "datatype-acyclic",
    /// A part is no deeper than the whole.
    DEPTH = "datatype-depth",
}

#[derive(Default)]
pub(crate) struct Datatypes {
    heads: Map<SortId, Arc<[SymbolId]>>,
    split: Set<TermId>,
    /// How many cycles among values this check has refuted.
    cycles: usize,
}

impl Theory for Datatypes {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(heads, split);

    fn begin_check(&mut self) {
        self.cycles = 0;
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        Ok(match (cx.op(term), arguments) {
            (Op::Field(field), &[of]) if constructor(cx, of) == Some(field.constructor) => {
                Some((PROJECTION, cx.arguments(of)[field.position as usize]))
            }
            (Op::Is(head), &[of]) => Some((TEST, has_head(cx, head, of)?)),
            (Op::IsSort(sort), &[of]) => Some((TEST, is_sort(cx, sort, of)?)),
            _ => None,
        })
    }

    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        match (constructor(cx, a), constructor(cx, b)) {
            _ if !takes(cx, cx.sort_of(a)) => Ok(None),
            (Some(left), Some(right)) if left == right => {
                equations::by_arguments(cx, a, b).map(Some)
            }
            (Some(_), Some(_)) => Ok(Some(TermId::FALSE)),
            _ => Ok(are_apart(cx, a, b).then_some(TermId::FALSE)),
        }
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        match cx.op(term) {
            Op::Is(head) => Some(Shape::Tester(head)),
            Op::Field(field) if !cx.signature.symbol(field.constructor).axioms.commutative => {
                Some(Shape::Selector(field.constructor, field.position))
            }
            _ => constructor(cx, term).map(Shape::Constructor),
        }
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        axioms::describe(cx, term)
    }

    fn observed_argument(op: Op) -> Option<usize> {
        matches!(op, Op::Is(_)).then_some(0)
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        c.classes().try_for_each(|class| equations::check_unordered(c, class))
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        let source =
            Source { timing: Timing::Fresh, parts: Vec::new(), value: values::fresh_value };
        takes(c, c.class_sort(class)).then_some(source)
    }

    fn refute_cycle(c: &mut Candidate, cycle: &[Edge]) {
        cycles::refute(c, cycle);
    }

    fn check_values(c: &mut Candidate, is_complete: bool) -> Result<(), Stop> {
        if is_complete { raw::find_junk(c) } else { require_normal_forms(c) }
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        if let Some((_, of)) = wrong_tester(c, term) {
            split(c, of);
        }
        Ok(())
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        matches!(c.op(term), Op::Field(_) | Op::ToSort)
    }

    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        if takes(c, c.sort_of(a)) {
            split(c, a);
            split(c, b);
        }
        Ok(None)
    }
}

/// It is a datatype that the paper's procedure does not take.
pub(super) fn takes(cx: &Context, sort: SortId) -> bool {
    cx.signature.sort(sort).class == SortClass::Datatype && !cx.plan().is_general(cx, sort)
}

/// The head and the argument of a tester that the values belie. Counts can give a collection any head.
pub(super) fn wrong_tester(c: &Candidate, term: TermId) -> Option<(SymbolId, TermId)> {
    let (Op::Is(head), &[of]) = (c.op(term), c.arguments(term)) else { return None };
    // Which of its two heads a sum of a group has is up to the rules, and no user can ask.
    let is_like = |own| own == head || c.plan().family(c, head).is_some_and(|f| f.is_sum_head(own));
    let is_wrong = c.head(c.value(of)).is_some_and(is_like) != c.holds(term);
    (is_wrong && takes(c, c.sort_of(of))).then_some((head, of))
}

/// The sorts of the arguments of `symbol`, in all its ranks.
pub(super) fn field_sorts(algebra: &Algebra, symbol: SymbolId) -> impl Iterator<Item = SortId> {
    algebra.signature.symbol(symbol).ranks.iter().flat_map(|rank| rank.arguments.iter().copied())
}
