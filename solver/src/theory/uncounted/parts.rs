//! Tells the procedure, by equations, that one set or bag is a part of another.

use varsmt_theories::{Op, TermId};

use super::{Domain, PART, Uncounted, operator};
use crate::search::{Candidate, Context, Evidence};

pub(super) fn state(c: &mut Candidate, domain: &Domain) {
    let Some(empty) = domain.identity.filter(|_| domain.collection.is_some()) else { return };
    for &term in c.relevant_terms() {
        let (premise, pairs) = match (operator(c, domain.symbol, term), c.arguments(term)) {
            (Some(Op::Included(_)), &[part, whole]) => (term, vec![[whole, part]]),
            (Some(Op::Intersection(_)), &[a, b]) => (TermId::TRUE, vec![[a, term], [b, term]]),
            (Some(Op::Difference(_) | Op::Without(_) | Op::Support(_)), &[whole, ..]) => {
                (TermId::TRUE, vec![[whole, term]])
            }
            _ => continue,
        };
        if c.state_mut::<Uncounted>().parts.add(term) {
            pairs.into_iter().for_each(|pair| state_rest(c, domain, (term, premise), pair));
            // Counts can refute that a result has elements, and the procedure that an argument has.
            let result = (premise == TermId::TRUE).then_some(term);
            for whole in c.copy_arguments(term).into_iter().chain(result) {
                let is_empty = c.equal(whole, empty);
                c.mention(term, is_empty);
            }
        }
    }
}

fn state_rest(
    cx: &mut Context,
    domain: &Domain,
    (owner, premise): (TermId, TermId),
    [whole, part]: [TermId; 2],
) {
    let rest = cx.fresh_skolem(domain.sort);
    let sum = cx.apply(domain.symbol, &[part, rest]);
    let (adds_up, difference) =
        (cx.equal(whole, sum), cx.make(Op::Difference(domain.symbol), domain.sort, &[whole, part]));
    let evidence = Evidence::computed(move |algebra, model| {
        Ok(model.value(algebra, difference)?.map(|value| vec![(rest, value)]))
    });
    let lemma = cx.implies(premise, adds_up);
    cx.lemma_by(PART, owner, lemma, evidence);
}
