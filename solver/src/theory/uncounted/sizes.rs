//! The laws of sizes, for the terms of a candidate.

use varsmt_theories::{Counting, Integer, Op, SortId, Stop, TermId};

use super::{Domain, SIZE, operator, waiting};
use crate::search::{Candidate, Context, Evidence};

pub(super) fn are_asked_for(c: &Candidate, domain: &Domain) -> bool {
    let size = Op::Size(domain.symbol, TermId::TRUE);
    c.relevant_terms().iter().any(|&term| operator(c, domain.symbol, term) == Some(size))
}

/// They are hints, so that no model needs the sizes that only they mention.
pub(super) fn state(c: &mut Candidate, domain: &Domain) -> Result<(), Stop> {
    for &term in c.relevant_terms() {
        let laws = match (operator(c, domain.symbol, term), c.arguments(term)) {
            (Some(Op::Included(_)), &[part, whole]) => {
                let is_smaller = is_part(c, domain, part, whole);
                vec![c.implies(term, is_smaller)]
            }
            (Some(Op::Size(..)), &[whole]) if domain.has(c, whole) => {
                // The procedure hears of this one.
                let law = emptiness(c, domain, whole);
                c.lemma(SIZE, term, law);
                continue;
            }
            _ if domain.has(c, term) => laws_of(c, domain, term),
            _ => continue,
        };
        c.budget.spend(laws.len() as u64)?;
        laws.into_iter().for_each(|law| c.hint(SIZE, law, Evidence::Valid));
    }
    Ok(())
}

fn size(cx: &mut Context, domain: &Domain, whole: TermId) -> TermId {
    waiting(cx, Op::Size(domain.symbol, TermId::TRUE), SortId::INT, &[whole])
}

/// A term has no element just if it is the identity.
fn emptiness(cx: &mut Context, domain: &Domain, term: TermId) -> TermId {
    let (own, is_empty) = (
        size(cx, domain, term),
        domain.identity.map_or(TermId::FALSE, |empty| cx.equal(term, empty)),
    );
    let has_element = cx.at_most(TermId::ONE, own);
    cx.unequal(is_empty, has_element)
}

/// What the sizes are if one is a part of the other.
fn is_part(cx: &mut Context, domain: &Domain, part: TermId, whole: TermId) -> TermId {
    let [small, large] = [part, whole].map(|term| size(cx, domain, term));
    let cases = [cx.less(small, large), cx.equal(part, whole)];
    cx.or(&cases)
}

fn laws_of(cx: &mut Context, domain: &Domain, term: TermId) -> Vec<TermId> {
    let (own, arguments) = (size(cx, domain, term), cx.copy_arguments(term));
    let mut laws = vec![cx.at_most(TermId::ZERO, own), emptiness(cx, domain, term)];
    let is_set = domain.collection.as_ref().is_some_and(|of| of.counting == Counting::Set);
    match (operator(cx, domain.symbol, term), &arguments[..]) {
        (Some(Op::Intersection(_)), _) => {
            laws.extend(arguments.iter().map(|&whole| is_part(cx, domain, term, whole)));
        }
        (Some(Op::Extract(_)), &[whole, from, count]) if domain.identity.is_some() => {
            let (is_smaller, length) = (is_part(cx, domain, term, whole), size(cx, domain, whole));
            let left = cx.minus(length, from);
            let bounds = [
                cx.at_most(TermId::ZERO, from),
                cx.less(TermId::ZERO, left),
                cx.less(TermId::ZERO, count),
            ];
            let (is_inside, fits) = (cx.and(&bounds), cx.at_most(count, left));
            let taken = cx.ite(fits, count, left);
            let taken = cx.ite(is_inside, taken, TermId::ZERO);
            laws.extend([is_smaller, cx.equal(own, taken)]);
        }
        (Some(Op::Difference(_) | Op::Without(_) | Op::Support(_)), &[whole, ..]) => {
            laws.push(is_part(cx, domain, term, whole));
        }
        _ if domain.is_sum(cx, term) => {
            let sizes: Vec<_> = arguments.iter().map(|&part| size(cx, domain, part)).collect();
            let times =
                cx.multiplicities(term).to_vec().into_iter().chain(std::iter::repeat(Integer::ONE));
            let total = cx.sum(sizes.into_iter().zip(times));
            if is_set {
                laws.push(cx.at_most(own, total));
                laws.extend(arguments.iter().map(|&part| is_part(cx, domain, part, term)));
            } else {
                laws.push(cx.equal(own, total));
            }
        }
        _ if domain.is_generator(cx, term) => laws.push(cx.equal(own, TermId::ONE)),
        _ => {}
    }
    laws
}
