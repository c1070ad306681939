//! What needs no more than the e-graph: uninterpreted sorts and functions, `ite` and `distinct`.

mod choice;
mod common_equalities;
mod distinct;

pub(super) use choice::is_long_chain;
use common_equalities::common_equalities;
pub(super) use distinct::at_least;
use varsmt_theories::{Op, SortClass, SortId, Stop, SymbolKind, TermId};

use super::{Replacement, Theory, arithmetic, collections};
use crate::search::scoped::Set;
use crate::search::{Candidate, ClassId, Context, Evidence, Rule, Shape, Source, Timing, rules};

rules! {
    /// An equation, as the theory of its sort says it.
    EQUATION = "equation",
    /// A term is the branch of an `ite` that its condition selects.
    BRANCH = "ite-branch",
    /// An equation that each disjunct of an assertion implies.
    COMMON = "common-equality",
    /// `distinct` is its disequalities, or false if the sort has too few values.
    PAIRWISE = "distinct-pairwise",
    /// One function gives distinct terms different numbers.
    APART = "distinct-apart",
    /// Of terms that are not distinct, two equal one constant.
    MEET = "distinct-meet",
}

#[derive(Default)]
pub(crate) struct Equality {
    /// The `ite`s that the definition of a longer chain has covered.
    passed_over: Set<TermId>,
}

impl Theory for Equality {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(passed_over);

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        Ok(match (cx.op(term), arguments) {
            (Op::Equal, &[a, b]) => Some((EQUATION, cx.equate(a, b)?)),
            (Op::Distinct, _) => {
                let pairwise = distinct::pairwise(cx, arguments)?;
                arithmetic::note_distinct(cx, pairwise, arguments);
                pairwise.map(|all| (PAIRWISE, all))
            }
            _ => None,
        })
    }

    fn on_assertion(cx: &mut Context, assertion: TermId) -> Result<(), Stop> {
        for (a, b) in common_equalities(cx, assertion) {
            let equation = cx.equate(a, b)?;
            cx.lemma_by(COMMON, assertion, equation, Evidence::Given(assertion));
        }
        Ok(())
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        match cx.op(term) {
            Op::Ite | Op::Distinct => Some(Shape::Opaque),
            Op::Element(_) => Some(Shape::Literal),
            _ => None,
        }
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        if cx.op(term) == Op::Ite
            && cx.sort_of(term) != SortId::BOOL
            && cx.width(term).is_none()
            && !collections::has_derived_counts(cx, term)
        {
            choice::define(cx, term)?;
        }
        Ok(())
    }

    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> {
        match (cx.op(atom), value) {
            (Op::Distinct, true) => distinct::keep_apart(cx, atom),
            (Op::Distinct, false) => distinct::let_two_meet(cx, atom)?,
            _ => {}
        }
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        (c.signature.sort(c.class_sort(class)).class == SortClass::Uninterpreted).then(|| Source {
            timing: Timing::Fresh,
            parts: Vec::new(),
            value: |c, class| match c.class_sort(class) {
                // The number of a term in a `distinct` that is false.
                SortId::NONE => Ok(Some(c.make(Op::Element(!(class as u32)), SortId::NONE, &[]))),
                sort => c.fresh_value(sort, None),
            },
        })
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        match c.op(term) {
            Op::Apply(symbol) => c.signature.symbol(symbol).kind == SymbolKind::Uninterpreted,
            op => matches!(op, Op::Tag(_)),
        }
    }
}
