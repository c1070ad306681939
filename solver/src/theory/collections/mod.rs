//! Bags, sets, exclusive or and abelian groups, by counting. A *slot* is a core term for a generator, at which counts are taken.
//!
//! Two values of a collection are equal exactly when each generator occurs equally often in both,
//! which is what `Algebra::collection` checks. To a family, a term of its sort is an *element* (never
//! a sum), a *composite* (its counts follow from those of its arguments), or a *leaf* (its counts
//! are unknowns, `Op::Count`).

mod axioms;
mod cancel;
mod conditions;
mod counts;
mod family;
mod patterns;
mod span;
mod tied;
mod totals;
mod values;
mod vectors;
mod witnesses;

use std::sync::Arc;

pub(super) use counts::{
    combine, count_of, count_sort, included, is_composite, is_element, is_present, occurs,
    parts_of, pointwise,
};
pub(super) use family::{Family, families, has_generator};
pub(super) use patterns::{Slots, solve_sum};
pub(super) use values::occurrence;
use varsmt_theories::{Integer, Op, Stop, SymbolId, TermId};
pub(super) use vectors::{fixed_slots, vector_has_head};
pub(super) use witnesses::witness;

use super::arithmetic::LONGEST_CONGRUENT_SUM;
use super::datatypes::{constructor, wrong_tester};
use super::{Replacement, Theory};
use crate::search::scoped::{Log, Map, Set};
use crate::search::{Candidate, ClassId, Context, Rule, Shape, Source, rules};

rules! {
    /// A sum, without its identities and with the copies that count.
    SUM = "collection-sum",
    /// The count of a composite, from those of its arguments.
    COUNT = "collection-count",
    /// A count in a bag is not negative.
    NATURAL = "collection-natural",
    /// Only generators are counted.
    GENERATOR = "collection-generator",
    /// A collection whose sort lacks the identity has an element.
    NOT_EMPTY = "collection-not-empty",
    /// A term that is a sum has the sort of sums, and two elements.
    IS_SUM = "collection-is-sum",
    /// An inclusion, or another pointwise atom, holds at each slot.
    EVERYWHERE = "collection-everywhere",
    /// A false one fails at some element.
    NOT_EVERYWHERE = "collection-not-everywhere",
    /// The total of a shape is not negative, and adds up over a sum.
    TOTAL = "collection-total",
    /// An equation between totals that each branch of a choice implies.
    INVARIANT = "collection-invariant",
    /// An equation follows from others by cancelling.
    CANCEL = "collection-cancel",
    /// Collections with the same counts are equal.
    SAME_COUNTS = "collection-same-counts",
}

#[derive(Default)]
pub(crate) struct Collections {
    /// By family, slot and term.
    counts: Map<(SymbolId, TermId, TermId), TermId>,
    slots: Set<(SymbolId, TermId)>,
    members: Set<(SymbolId, TermId)>,
    /// The atoms that have their witnesses.
    witnessed: Set<TermId>,
    /// The leaves of the members of sparse families.
    summands: Set<TermId>,
    shapes: Set<(SymbolId, TermId)>,
    /// Formulas that hold, and may have invariants.
    choices: Log<TermId>,
    /// How many shapes, members and choices the totals have taken in.
    totalled: Log<[usize; 3]>,
    /// Of the lazy families, the slots and members whose count has been stated.
    counted: Set<(SymbolId, TermId, TermId)>,
}

impl Theory for Collections {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(
        counts, slots, members, witnessed, summands, shapes, choices, totalled, counted
    );

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        if let Some(symbol) = cx.op(term).inspects()
            && let Some(family) = cx.plan().family(cx, symbol)
        {
            return Ok(match (cx.op(term), arguments) {
                (Op::Count(_), &[slot, whole]) if family.is_vector() => {
                    Some((COUNT, vectors::count(cx, &family, slot, whole)?))
                }
                (Op::Count(_), &[slot, whole]) => {
                    Some((COUNT, count_of(cx, &family, slot, whole)?))
                }
                (Op::Included(_), &[a, b]) => Some((EVERYWHERE, included(cx, &family, a, b)?)),
                _ => None,
            });
        }
        Ok(summed(cx, term).map(|family| {
            // An inverse has no multiplicity.
            let times = cx.multiplicities(term).iter().cloned().chain([Integer::MINUS_ONE]);
            let summands: Vec<_> = arguments.iter().copied().zip(times).collect();
            (SUM, counts::sum(cx, &family, &summands))
        }))
    }

    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        vectors::equate(cx, a, b)
    }

    fn on_assertion(cx: &mut Context, assertion: TermId) -> Result<(), Stop> {
        note_choice(cx, assertion);
        Ok(())
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        let op = cx.op(term);
        let is_invented = matches!(op, Op::Witness(_)) || op.combines().or(pointwise(op)).is_some();
        let is_long = cx.arguments(term).len() > LONGEST_CONGRUENT_SUM;
        let is_sum = summed(cx, term).is_some_and(|family| is_long || family.generators.is_none());
        (is_invented || is_sum).then_some(Shape::Opaque)
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        if cx.plan().has_families() { axioms::describe(cx, term) } else { Ok(()) }
    }

    /// Where a pointwise atom is false, a witness is found on demand.
    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> {
        match pointwise(cx.op(atom)) {
            Some(symbol) if value => axioms::add_member(cx, &family(cx, symbol), atom),
            _ => Ok(()),
        }
    }

    fn before_search(cx: &mut Context) -> Result<(), Stop> {
        totals::catch_up(cx)
    }

    fn observed_argument(op: Op) -> Option<usize> {
        matches!(op, Op::Count(_)).then_some(1)
    }

    fn deduce(c: &mut Candidate) -> Result<(), Stop> {
        let cancels = |family: &&Arc<Family>| family.is_sparse && family.counting.is_numeric();
        let families: Vec<_> = c.plan().all_families().filter(cancels).cloned().collect();
        families.iter().try_for_each(|family| cancel::deduce(c, family))
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        if c.plan().has_families() {
            c.relevant_terms().iter().try_for_each(|&term| witnesses::fail_somewhere(c, term))?;
            c.classes().try_for_each(|class| values::enlist_members(c, class))?;
            let families: Vec<_> = c.plan().all_families().cloned().collect();
            families.iter().for_each(|family| axioms::count_relevant(c, family));
        }
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        values::source(c, class)
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        match wrong_tester(c, term).and_then(|(head, _)| c.plan().family(c, head)) {
            Some(family) if c.holds(term) => witnesses::require_two_elements(c, term, &family),
            _ => Ok(()),
        }
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        matches!(c.op(term), Op::Count(symbol) if family(c, symbol).generators.is_none())
    }

    fn decide_equality(c: &mut Candidate, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        for (sums, others) in [(c.class(a), c.class(b)), (c.class(b), c.class(a))] {
            let Some(family) = values::counting_family(c, sums) else { continue };
            let sum = c.members(sums).into_iter().find(|&member| belongs(c, &family, member));
            let mut others = c.members(others).into_iter();
            let is_counted =
                |&member: &TermId| belongs(c, &family, member) || is_element(c, &family, member);
            if let Some(pair) = sum.zip(others.find(is_counted)) {
                return witnesses::decide_by_counts(c, &family, pair).map(Some);
            }
        }
        Ok(None)
    }
}

pub(super) fn family(cx: &Context, symbol: SymbolId) -> Arc<Family> {
    cx.plan().family(cx, symbol).expect("only a family has counts")
}

/// The family whose symbol or inverse `term` applies.
fn summed(cx: &Context, term: TermId) -> Option<Arc<Family>> {
    cx.plan().family(cx, cx.head(term).filter(|_| cx.plan().has_families())?)
}

fn of_family(terms: &Set<(SymbolId, TermId)>, family: SymbolId) -> Vec<TermId> {
    terms.keys().filter(|(symbol, _)| *symbol == family).map(|(_, term)| *term).collect()
}

/// Offers a formula that holds, for the invariants of its branches.
pub(super) fn note_choice(cx: &mut Context, formula: TermId) {
    if cx.plan().has_families() && matches!(cx.op(formula), Op::Or | Op::Ite) {
        cx.state_mut::<Collections>().choices.push(formula);
    }
}

/// The family of which `term` is a witness: some generator.
pub(super) fn witnessed(cx: &Context, term: TermId) -> Option<Arc<Family>> {
    if let Op::Witness(symbol) = cx.op(term) { cx.plan().family(cx, symbol) } else { None }
}

/// The family in which `term` is a leaf or a composite.
pub(super) fn family_of(cx: &Context, term: TermId) -> Option<Arc<Family>> {
    let family = cx.plan().family_of_sort(cx, cx.sort_of(term))?;
    (!matches!(cx.op(term), Op::Witness(_)) && constructor(cx, term).is_none()).then_some(family)
}

pub(super) fn belongs(cx: &Context, family: &Family, term: TermId) -> bool {
    family_of(cx, term).is_some_and(|own| own.symbol == family.symbol)
}

/// It is a composite, and so needs no other definition.
pub(super) fn has_derived_counts(cx: &Context, term: TermId) -> bool {
    family_of(cx, term).is_some_and(|family| is_composite(cx, &family, term))
}
