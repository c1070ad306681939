//! What a conjunct mentions, and how it is split.

use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortClass, SortId, SymbolId, SymbolKind, TermId};

#[derive(Clone, Copy)]
pub(super) enum Pivot {
    Disjuncts,
    /// The value of this formula, which is part of the conjunct.
    Condition(TermId),
}

pub(super) struct Outline {
    /// The uninterpreted ones, in order.
    pub(super) symbols: SmallVec<[SymbolId; 8]>,
    /// Some part is of a datatype.
    pub(super) has_data: bool,
    pub(super) has_ite: bool,
    /// `None` for a conjunct that is left to the search.
    pub(super) pivot: Option<Pivot>,
    /// How many constants of datatypes it has, and the oldest. The next step of a program has the least, as its inputs are known.
    pub(super) urgency: (usize, Option<TermId>),
}

#[derive(Default)]
pub(super) struct Outlines(FxHashMap<TermId, Outline>);

impl Outlines {
    pub(super) fn of(&mut self, algebra: &Algebra, formula: TermId) -> &Outline {
        self.0.entry(formula).or_insert_with(|| Outline::new(algebra, formula))
    }
}

/// For a formula that `of` has seen.
impl Index<TermId> for Outlines {
    type Output = Outline;

    fn index(&self, formula: TermId) -> &Outline {
        &self.0[&formula]
    }
}

impl Outline {
    fn new(algebra: &Algebra, formula: TermId) -> Self {
        let (mut symbols, mut unknowns) = (SmallVec::new(), SmallVec::<[TermId; 8]>::new());
        let (mut has_data, mut has_ite, mut condition) = (false, false, None);
        algebra.walk(&[formula], |term| {
            let is_data =
                algebra.signature.sort(algebra.sort_of(term)).class == SortClass::Datatype;
            has_data |= is_data;
            has_ite |= algebra.op(term) == Op::Ite;
            match (algebra.op(term), algebra.arguments(term)) {
                (Op::Apply(head), arguments)
                    if algebra.signature.symbol(head).kind == SymbolKind::Uninterpreted =>
                {
                    symbols.push(head);
                    unknowns.extend((is_data && arguments.is_empty()).then_some(term));
                }
                (Op::Ite | Op::Equal, &[first, ..]) if algebra.sort_of(first) == SortId::BOOL => {
                    condition.get_or_insert(first);
                }
                _ => {}
            }
            true
        });
        symbols.sort_unstable();
        symbols.dedup();
        let pivot = match (algebra.op(formula), algebra.arguments(formula)) {
            _ if !has_data => None,
            (Op::Or, _) => Some(Pivot::Disjuncts),
            (Op::Not, &[denied]) if algebra.op(denied) == Op::And => Some(Pivot::Disjuncts),
            _ => condition.map(Pivot::Condition),
        };
        let urgency = (unknowns.len(), unknowns.into_iter().min());
        Self { symbols, has_data, has_ite, pivot, urgency }
    }
}

/// Of an `or`, or of the denial of an `and`.
pub(super) fn disjuncts(algebra: &mut Algebra, formula: TermId) -> SmallVec<[TermId; 4]> {
    match (algebra.op(formula), algebra.arguments(formula)) {
        (Op::Not, &[all]) => {
            algebra.copy_arguments(all).into_iter().map(|part| algebra.not(part)).collect()
        }
        _ => algebra.copy_arguments(formula),
    }
}
