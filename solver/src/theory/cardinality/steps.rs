//! The size after one element is put in or taken out. The slots imply it, but only by a case for
//! each way in which they can be equal, and programs are chains of such steps.

use varsmt_theories::{Counting, Integer, Op, Stop, TermId};

use super::{Kind, STEP};
use crate::search::Context;
use crate::theory::collections::{Family, is_element, occurs};

/// A chain of steps has terms of quadratic size.
const LONGEST_SUM: usize = 256;

pub(super) fn describe(cx: &mut Context, family: &Family, size: TermId) -> Result<(), Stop> {
    let whole = cx.arguments(size)[0];
    let is_counted = matches!(family.counting, Counting::Set | Counting::Bag);
    if !is_counted || family.is_sparse || family.identity.is_none() {
        return Ok(());
    }
    let (before, element, change, takes_effect) =
        match (cx.op(whole), &cx.copy_arguments(whole)[..]) {
            (Op::Difference(_), &[before, element]) if is_element(cx, family, element) => {
                (before, element, Integer::MINUS_ONE, occurs(cx, family, element, before)?)
            }
            (Op::Apply(head), parts) if head == family.symbol && parts.len() <= LONGEST_SUM => {
                let times = cx.multiplicities(whole).iter().cloned();
                let mut parts: Vec<_> = parts.iter().copied().zip(times).collect();
                let singles: Vec<bool> =
                    parts.iter().map(|part| is_element(cx, family, part.0)).collect();
                let last = singles.iter().rposition(|&is| is).filter(|_| singles.contains(&false));
                let Some((element, times)) = last.map(|last| parts.remove(last)) else {
                    return Ok(());
                };
                let before = cx.apply_counted(family.symbol, parts);
                if family.counting == Counting::Bag {
                    (before, element, times, TermId::TRUE)
                } else {
                    let is_old = occurs(cx, family, element, before)?;
                    (before, element, Integer::ONE, cx.not(is_old))
                }
            }
            _ => return Ok(()),
        };
    let kind = Kind::of(cx, size);
    // The identity is an element that does not occur in itself.
    let counts = [takes_effect, occurs(cx, family, element, element)?, kind.includes(cx, element)?];
    let counts = cx.and(&counts);
    let step = cx.ite(counts, TermId::ONE, TermId::ZERO);
    let before = kind.size(cx, family.symbol, before);
    let after = cx.sum([(before, Integer::ONE), (step, change)]);
    let lemma = cx.equate(size, after)?;
    cx.lemma(STEP, size, lemma);
    Ok(())
}
