//! Holds a candidate against what has no circuit yet, and pays for circuits a few at a time.

use varsmt_theories::{BvOp, Op, Stop, TermId};

use super::encode::{self, is_dormant};
use super::products::{Twins, is_product};
use super::{BitVectors, conversions, products, width};
use crate::search::{Candidate, ClassId, Source, Timing};

/// The gates that a round may add beside the lemmas of other theories.
const CREDIT_PER_ROUND: u64 = 2_000;
/// What a lemma about words counts for, in gates.
const LEMMA_PRICE: u64 = 200;

/// Mergers carry no bits across a dormant word, so the others of its class may disagree.
pub(super) fn check_classes(c: &mut Candidate) {
    for class in c.classes() {
        if c.width(c.first_member(class)).is_none() {
            continue;
        }
        let mut awake = c.members(class);
        awake.retain(|word| !is_dormant(c, *word));
        for pair in awake.windows(2) {
            if encode::value(c, pair[0]) != encode::value(c, pair[1]) {
                let equation = wakeful_equation(c, pair[0], pair[1]);
                c.mention(pair[0], equation);
            }
        }
    }
}

/// An atom that will be awake once it is mentioned.
pub(super) fn wakeful_equation(c: &mut Candidate, a: TermId, b: TermId) -> TermId {
    let equation = c.equal(a, b);
    if is_dormant(c, equation) {
        wake_later(c, equation);
    }
    equation
}

fn wake_later(c: &mut Candidate, term: TermId) {
    c.later(move |cx| encode::wake(cx, term));
}

fn awake_member(c: &Candidate, class: ClassId) -> Option<TermId> {
    c.members(class).into_iter().find(|&word| !is_dormant(c, word))
}

/// A class of dormant words takes any value that is left. If none is, it needs bits.
pub(super) fn source(c: &Candidate, class: ClassId) -> Source {
    Source {
        timing: if awake_member(c, class).is_some() { Timing::Early } else { Timing::Fresh },
        parts: Vec::new(),
        value: |c, class| {
            if let Some(word) = awake_member(c, class) {
                return Ok(Some(encode::value(c, word)));
            }
            let value = c.fresh_value(c.class_sort(class), None)?;
            if value.is_none() {
                wake_later(c, c.first_member(class));
            }
            Ok(value)
        },
    }
}

/// A conversion from an integer is right where its own value is.
pub(super) fn is_wrong(c: &mut Candidate, term: TermId) -> bool {
    let Op::Bv(op) = c.op(term) else { return false };
    let is_open = is_product(Op::Bv(op))
        || is_conversion(Op::Bv(op))
        || is_dormant(c, term) && !matches!(op, BvOp::FromInteger(_));
    is_open && {
        let values = c.argument_values(term);
        c.bv(op, &values) != c.value(term)
    }
}

/// Mends the oldest terms first: by cheap lemmas, and where none is new, by gates. While other theories
/// have lemmas, each round adds a fixed credit. Otherwise the circuit may double.
pub(super) fn mend(c: &mut Candidate) -> Result<(), Stop> {
    let is_alone = c.queued() == 0;
    let own = c.state_mut::<BitVectors>();
    let mut wrong = std::mem::take(&mut own.wrong);
    if wrong.is_empty() {
        return Ok(());
    }
    let mut credit =
        own.credit + CREDIT_PER_ROUND + if is_alone { own.encoding.gates() } else { 0 };
    let (mut conversions, twins) = (conversions::Round::new(c), Twins::new(c));
    wrong.sort_by_cached_key(|&term| (c.generation(term), cost(c, term)));
    for term in wrong {
        let (queued, mut price) = (c.queued(), LEMMA_PRICE);
        // A round that has nothing else to add must take a step, whatever its price.
        let affords = |price| queued == 0 || price <= credit;
        if !affords(price) {
            break;
        }
        if is_conversion(c.op(term)) {
            conversions.relate(c, term)?;
        } else if is_product(c.op(term)) {
            products::bound(c, term);
            twins.equate(c, term);
        }
        if c.queued() == queued {
            price = cost(c, term);
            if !affords(price) {
                continue;
            }
            match c.op(term) {
                op if is_conversion(op) => conversions.force(c, term)?,
                _ if is_dormant(c, term) => wake_later(c, term),
                _ => products::blast(c, term),
            }
        }
        credit = credit.saturating_sub(price);
    }
    c.state_mut::<BitVectors>().credit = if is_alone { 0 } else { credit };
    Ok(())
}

fn is_conversion(op: Op) -> bool {
    op == Op::Bv(BvOp::ToInteger)
}

/// Roughly, the gates that it takes to mend `term`.
fn cost(c: &Candidate, term: TermId) -> u64 {
    let size = u64::from(width(c, c.arguments(term)[0]));
    size * match c.op(term) {
        op if is_product(op) && !is_dormant(c, term) => 2 * size,
        Op::Bv(BvOp::ToInteger) => 16,
        Op::Bv(BvOp::ShiftLeft | BvOp::ShiftRight | BvOp::ShiftRightSigned) => {
            2 + u64::from(size.ilog2())
        }
        _ => 4,
    }
}
