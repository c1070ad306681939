//! `distinct`, in space linear in its length.

use varsmt_theories::{Algebra, Cardinality, Integer, Op, SortId, Stop, TermId};

use super::{APART, MEET};
use crate::search::{Context, Evidence};

/// A longer `distinct` stays one atom.
const MOST_PAIRWISE: usize = 48;

pub(super) fn pairwise(cx: &mut Context, terms: &[TermId]) -> Result<Option<TermId>, Stop> {
    let sort = cx.sort_of(terms[0]);
    if terms.iter().all(|&term| cx.sort_of(term) == sort)
        && let Cardinality::Finite(size) = cx.cardinality(sort)?
        && size < Integer::from(terms.len() as i64)
    {
        return Ok(Some(TermId::FALSE));
    }
    if terms.len() > MOST_PAIRWISE {
        return Ok(None);
    }
    let mut apart = Vec::new();
    for (position, &a) in terms.iter().enumerate() {
        for &b in &terms[..position] {
            let equation = cx.equate(a, b)?;
            apart.push(cx.not(equation));
        }
    }
    Ok(Some(cx.and(&apart)))
}

pub(super) fn keep_apart(cx: &mut Context, distinct: TermId) {
    for (number, term) in (0..).zip(cx.copy_arguments(distinct)) {
        let tag = cx.make(Op::Tag(distinct), SortId::NONE, &[term]);
        let number = cx.make(Op::Element(number), SortId::NONE, &[]);
        let numbered = cx.equal(tag, number);
        cx.lemma_from(APART, distinct, (distinct, numbered), Evidence::Valid);
    }
}

pub(super) fn let_two_meet(cx: &mut Context, distinct: TermId) -> Result<(), Stop> {
    let terms = cx.arguments(distinct).to_vec();
    let sorts: Vec<SortId> = terms.iter().map(|&term| cx.sort_of(term)).collect();
    let sort = sorts.iter().fold(sorts[0], |wide, &sort| cx.signature.join(wide, sort));
    let shared = cx.fresh_skolem(sort);
    let equations = terms.iter().map(|&t| cx.equate(t, shared)).collect::<Result<Vec<_>, _>>()?;
    let meet = at_least(cx, 2, &equations);
    let lemma = cx.or(&[distinct, meet]);
    cx.lemma_by(MEET, distinct, lemma, Evidence::Witnesses { fresh: vec![shared], among: terms });
    Ok(())
}

/// That `size` or more of the formulas hold, by a sequential counter.
pub(crate) fn at_least(algebra: &mut Algebra, size: usize, formulas: &[TermId]) -> TermId {
    let mut reached = vec![TermId::FALSE; size + 1];
    reached[0] = TermId::TRUE;
    for &formula in formulas {
        for count in (1..=size).rev() {
            let reached_here = algebra.and(&[reached[count - 1], formula]);
            reached[count] = algebra.or(&[reached[count], reached_here]);
        }
    }
    reached[size]
}
