//! Products of unknowns, and divisions by them, by incremental linearisation (Cimatti, Griggio,
//! Irfan, Roveri and Sebastiani). They are uninterpreted until a candidate gets one wrong.
//!
//! Every lemma holds in each ordered ring. Those that generalise come first, and those about the
//! candidate's own values last, since they may never run out.

mod identities;
mod polynomial;
mod signs;

use varsmt_theories::{Integer, Op, SortId, Stop, TermId};

use super::{Arithmetic, DIVISION, LINEAR, remainder};
use crate::limits::{self, Gap};
use crate::search::{Candidate, Context};

/// The state of one check.
#[derive(Default)]
pub(super) struct Mending {
    /// The products and divisions that the candidate gets wrong.
    pub(super) wrong: Vec<TermId>,
    rounds: usize,
    /// In a search for small models, the bits that a factor may have.
    bits: u32,
    has_restricted: bool,
}

impl Mending {
    pub(super) fn widen(&mut self) -> Result<(), Stop> {
        self.bits += u32::from(std::mem::take(&mut self.has_restricted));
        if self.bits > limits::WIDEST_SMALL_FACTOR { Err(limits::NONLINEAR.into()) } else { Ok(()) }
    }
}

pub(super) fn is_wrong(c: &mut Candidate, term: TermId) -> bool {
    let values = c.argument_values(term);
    let expected = c.with_arguments(term, &values);
    c.op(expected).is_linear() && expected != c.value(term)
}

pub(super) fn mend(c: &mut Candidate) -> Result<Option<Gap>, Stop> {
    let mending = &mut c.state_mut::<Arithmetic>().mending;
    let wrong = std::mem::take(&mut mending.wrong);
    if wrong.is_empty() {
        return Ok(None);
    }
    mending.rounds += 1;
    let (rounds, before) = (mending.rounds, c.queued());
    if rounds > limits::MOST_LINEARISATIONS {
        return Ok(Some(limits::NONLINEAR));
    }
    c.give_up_after(limits::MOST_STEPS_WITH_GUESSES, limits::NONLINEAR);
    // Lemmas about long values slow down every later pivot, and a search for small ones should get its turn.
    let numbers = wrong.iter().flat_map(|&term| c.multiplicities(c.value(term)));
    let bits: u64 = numbers.map(Integer::bit_length).max().unwrap_or(0);
    let toll = if c.config().small_models { 0 } else { STEPS_PER_ROUND };
    c.budget.spend(toll + bits * bits * 8)?;
    let (products, divisions): (Vec<_>, Vec<_>) =
        wrong.iter().partition(|&&term| c.op(term) == Op::Product);
    divisions.into_iter().try_for_each(|division| relate_to_product(c, division))?;
    identities::state(c)?;
    signs::at_anchors(c, &products)?;
    if c.queued() == before {
        signs::between_products(c, &products)?;
    }
    if c.queued() == before || rounds % ROUNDS_PER_GUESS == 0 {
        products.iter().try_for_each(|&product| signs::tangent_planes(c, product))?;
        wrong.iter().try_for_each(|&term| fix_operand(c, term))?;
    }
    if c.config().small_models {
        wrong.into_iter().for_each(|term| keep_small(c, term));
    }
    Ok(Some(limits::NONLINEAR))
}

const STEPS_PER_ROUND: u64 = 20_000;
/// So that the other lemmas cannot starve those about values.
const ROUNDS_PER_GUESS: usize = 4;

fn relate_to_product(cx: &mut Context, division: TermId) -> Result<(), Stop> {
    let &[dividend, divisor] = cx.arguments(division) else { return Ok(()) };
    let sort = cx.sort_of(divisor);
    let zero = cx.zero(sort);
    let facts = if cx.op(division) == Op::Ratio {
        let product = cx.product(division, divisor);
        cx.equate(dividend, product)?
    } else {
        let (quotient, rest) = (cx.div(dividend, divisor), cx.modulo(dividend, divisor));
        let (product, negated) = (cx.product(quotient, divisor), cx.minus(zero, divisor));
        let whole = cx.sum([(product, Integer::ONE), (rest, Integer::ONE)]);
        let is_less = [cx.less(rest, divisor), cx.less(rest, negated)];
        let facts = [cx.equate(dividend, whole)?, cx.at_most(zero, rest), cx.or(&is_less)];
        cx.and(&facts)
    };
    let cases = [cx.equate(divisor, zero)?, facts];
    let lemma = cx.or(&cases);
    cx.lemma(DIVISION, division, lemma);
    Ok(())
}

fn fix_operand(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
    let &[a, b] = c.arguments(term) else { return Ok(()) };
    let fixed_operands: &[TermId] = if c.op(term) == Op::Product { &[a, b] } else { &[b] };
    for &fixed in fixed_operands {
        let (value, other) = (c.value(fixed), if fixed == b { a } else { b });
        let linear = match c.op(term) {
            Op::Mod => remainder(c, a, value),
            _ => c.with_arguments(term, &[other, value]),
        };
        let (is_fixed, is_linear) = (c.equate(fixed, value)?, c.equate(term, linear)?);
        c.lemma_if(LINEAR, term, is_fixed, is_linear);
    }
    Ok(())
}

/// Within a box, the lemmas about values do run out: for integers, and where one of two reals lies on a grid.
fn keep_small(cx: &mut Context, term: TermId) {
    let mending = &mut cx.state_mut::<Arithmetic>().mending;
    mending.has_restricted = true;
    let (size, fineness) = (2_i64 << mending.bits, [1, 2, 6, 12, 60][mending.bits.min(4) as usize]);
    let [least, greatest] = [-size, size].map(|end| cx.integer(end.into()));
    let mut on_grid = Vec::new();
    for operand in cx.copy_arguments(term) {
        let bounds = [cx.at_most(least, operand), cx.at_most(operand, greatest)];
        let is_small = cx.and(&bounds);
        if cx.sort_of(operand) == SortId::REAL {
            let steps = cx.sum([(operand, fineness.into())]);
            let whole = cx.floor(steps);
            let is_whole = cx.at_most(steps, whole);
            on_grid.push(cx.and(&[is_small, is_whole]));
        } else if cx.op(operand) != Op::Product {
            cx.restrict(is_small);
        }
    }
    if !on_grid.is_empty() && cx.op(term) == Op::Product {
        let either = cx.or(&on_grid);
        cx.restrict(either);
    }
}
