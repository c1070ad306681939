//! The laws of counts, for the terms of a candidate.
//!
//! They are stated at the elements that the formula names, and at a witness for each equation or
//! inclusion that is denied. All are hints, so no model needs a witness.

use itertools::Itertools;
use varsmt_theories::{Collection, Op, OrderedSet, Stop, TermId};

use super::{COUNT, Domain, Uncounted, WITNESS, operator, waiting};
use crate::search::{Candidate, Context, Evidence};
use crate::theory::collections::{combine, count_sort};

/// Lemmas at values bring ever more of both. The oldest are those of the formula.
const MOST_GENERATORS: usize = 8;
const MOST_WITNESSES: usize = 16;

pub(super) fn state(c: &mut Candidate, domain: &Domain) -> Result<(), Stop> {
    let Some(of) = &domain.collection else { return Ok(()) };
    let generators = c
        .relevant_terms()
        .iter()
        .filter(|&&term| domain.has(c, term) && domain.is_generator(c, term));
    let mut slots: OrderedSet<TermId> = generators.copied().k_smallest(MOST_GENERATORS).collect();
    let mut denied = Vec::new();
    for &term in c.relevant_terms() {
        match (operator(c, domain.symbol, term).unwrap_or(c.op(term)), c.arguments(term)) {
            (Op::Count(symbol), &[slot, _]) if symbol == of.symbol => _ = slots.insert(slot),
            (Op::Equal | Op::Included(_), &[a, b]) if domain.has(c, a) && domain.has(c, b) => {
                denied.extend((!c.holds(term)).then_some(term));
            }
            _ => {}
        }
    }
    let constants = all_generators(c, of);
    for atom in denied.into_iter().k_smallest(MOST_WITNESSES) {
        let Some(constants) = &constants else {
            slots.insert(witness(c, of, atom));
            continue;
        };
        let each = constants.iter().map(|&slot| holds_at(c, of, slot, atom)).collect_vec();
        let everywhere = c.and(&each);
        let lemma = c.implies(everywhere, atom);
        c.hint(WITNESS, lemma, Evidence::Valid);
        slots.extend(constants);
    }
    for slot in slots {
        for &term in c.relevant_terms() {
            c.budget.tick()?;
            let law = law_at(c, domain, of, slot, term);
            c.hint(COUNT, law, Evidence::Valid);
        }
    }
    Ok(())
}

/// If they are a few constants.
fn all_generators(cx: &mut Context, of: &Collection) -> Option<Vec<TermId>> {
    let heads = &of.generator_heads;
    (heads.len() <= MOST_GENERATORS && heads.iter().all(|&head| cx.is_inert_constant(head)))
        .then(|| heads.iter().map(|&head| cx.apply(head, &[])).collect())
}

fn count(cx: &mut Context, of: &Collection, slot: TermId, whole: TermId) -> TermId {
    waiting(cx, Op::Count(of.symbol), count_sort(of), &[slot, whole])
}

/// What an equation or an inclusion says at `slot`.
fn holds_at(cx: &mut Context, of: &Collection, slot: TermId, atom: TermId) -> TermId {
    let [a, b] = [0, 1].map(|side| count(cx, of, slot, cx.arguments(atom)[side]));
    match cx.op(atom) {
        Op::Equal => cx.equal(a, b),
        _ if of.counting.is_numeric() => cx.at_most(a, b),
        _ => cx.implies(a, b),
    }
}

fn witness(cx: &mut Context, of: &Collection, atom: TermId) -> TermId {
    if let Some(&known) = cx.state::<Uncounted>().witnesses.get(&atom) {
        return known;
    }
    let element = cx.fresh_skolem(of.sort);
    cx.state_mut::<Uncounted>().witnesses.insert(atom, element);
    let here = holds_at(cx, of, element, atom);
    let (lemma, among) = (cx.implies(here, atom), cx.arguments(atom).to_vec());
    cx.hint(WITNESS, lemma, Evidence::Witnesses { fresh: vec![element], among });
    element
}

fn law_at(
    cx: &mut Context,
    domain: &Domain,
    of: &Collection,
    slot: TermId,
    term: TermId,
) -> TermId {
    let op = operator(cx, domain.symbol, term);
    if let Some(Op::Included(_)) = op {
        let here = holds_at(cx, of, slot, term);
        return cx.implies(term, here);
    }
    if !domain.has(cx, term) {
        return TermId::TRUE;
    }
    let (own, is_numeric) = (count(cx, of, slot, term), of.counting.is_numeric());
    let mut laws = Vec::from_iter(is_numeric.then(|| cx.at_most(TermId::ZERO, own)));
    let once_if = |cx: &mut Context, condition| {
        if is_numeric { cx.ite(condition, TermId::ONE, TermId::ZERO) } else { condition }
    };
    let known = if op.and_then(Op::combines).is_some() || domain.is_sum(cx, term) {
        let mut counts = cx.copy_arguments(term);
        for part in counts.iter_mut().filter(|part| domain.has(cx, **part)).collect::<Vec<_>>() {
            *part = count(cx, of, slot, *part);
        }
        let operator = (op.unwrap_or(cx.op(term)), cx.multiplicities(term).to_vec());
        Some(combine(cx, of, operator, &counts))
    } else if Some(term) == domain.identity {
        Some(once_if(cx, TermId::FALSE))
    } else if domain.is_generator(cx, term) {
        let is_here = cx.equal(slot, term);
        Some(once_if(cx, is_here))
    } else {
        None
    };
    laws.extend(known.map(|known| cx.equal(own, known)));
    cx.and(&laws)
}
