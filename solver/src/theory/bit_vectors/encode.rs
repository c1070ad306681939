//! The bits of each encoded term, and the clauses that tie equations and comparisons to them.

use varsmt_theories::{BvOp, Integer, Op, Stop, TermId};

use super::BitVectors;
use super::blast::{Blaster, Word, rows};
use crate::sat::{Gate, Gates, Lit, Sat};
use crate::search::scoped::{Log, Map, Scoped, Table};
use crate::search::{Context, Merger, Mergers};

/// Marks an equation that follows from a merger. The tags of arithmetic are smaller.
const MERGER_TAG: u32 = 3 << 30;
/// A product that takes no more adders than this is blasted at once.
const FEW_ROWS: usize = 4;

#[derive(Default)]
pub(super) struct Encoding {
    bits: Log<Lit>,
    /// Where the bits of a term start, and how many there are.
    spans: Table<(u32, u32)>,
    outputs: Map<Gate, Lit>,
    /// For two terms that were merged, a literal that gives them equal bits.
    equations: Map<(TermId, TermId), Lit>,
    /// For each of those literals, the merger that last implied it.
    reasons: rustc_hash::FxHashMap<Lit, Merger>,
    gates_popped: u64,
}

impl Scoped for Encoding {
    fn push_scope(&mut self) {
        self.parts().into_iter().for_each(Scoped::push_scope);
    }

    fn pop_scope(&mut self) {
        let made = self.gates_made();
        self.parts().into_iter().for_each(Scoped::pop_scope);
        self.gates_popped = made - self.outputs.len() as u64;
    }
}

impl Encoding {
    fn parts(&mut self) -> [&mut dyn Scoped; 4] {
        [&mut self.bits, &mut self.spans, &mut self.outputs, &mut self.equations]
    }

    pub(super) fn gates_made(&self) -> u64 {
        self.gates_popped + self.outputs.len() as u64
    }

    pub(super) fn bits(&self, word: TermId) -> &[Lit] {
        let (start, width) = self.spans.get(word).expect("an encoded bit-vector has bits");
        &self.bits[start as usize..][..width as usize]
    }

    /// Gives the terms that the e-graph has merged equal bits.
    pub(super) fn follow_mergers(
        &mut self,
        sat: &mut Sat,
        mut mergers: Mergers,
    ) -> Result<(), Vec<Lit>> {
        if self.bits.is_empty() {
            return Ok(());
        }
        for (merger, [a, b]) in mergers.take_own(|term| self.spans.get(term).is_some()) {
            let pair = (a.min(b), a.max(b));
            let equation = self.equations.get(&pair).copied().unwrap_or_else(|| {
                let equation = sat.new_variable().positive();
                sat.charge(8 * self.bits(a).len() as u64);
                agree_if(sat, equation, self.bits(a), self.bits(b));
                self.equations.insert(pair, equation);
                equation
            });
            match sat.value(equation) {
                Some(true) => {}
                Some(false) => {
                    let mut conflict = vec![!equation];
                    mergers.explain(merger, &mut conflict);
                    return Err(conflict);
                }
                None => {
                    self.reasons.insert(equation, merger);
                    sat.imply(equation, MERGER_TAG);
                }
            }
        }
        Ok(())
    }

    pub(super) fn explain(&self, mut mergers: Mergers, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        if tag == MERGER_TAG {
            mergers.explain(self.reasons[&lit], reason);
        }
    }
}

pub(super) fn blaster<'a>(cx: &'a mut Context) -> Blaster<'a> {
    let (own, sat, budget) = cx.with_clauses::<BitVectors>();
    Blaster { sat, outputs: &mut own.encoding.outputs, budget }
}

pub(super) fn bits(cx: &Context, word: TermId) -> Word {
    cx.state::<BitVectors>().encoding.bits(word).to_vec()
}

/// The bits of the first and the last argument.
pub(super) fn operands(cx: &Context, term: TermId) -> [Word; 2] {
    let arguments = cx.arguments(term);
    [0, arguments.len() - 1].map(|position| bits(cx, arguments[position]))
}

/// Gives a bit-vector its bits. Unless it is an `ite`, its arguments have theirs.
pub(super) fn word(cx: &mut Context, term: TermId, width: u32) -> Result<(), Stop> {
    let word = match (cx.op(term), cx.arguments(term)) {
        (Op::Bv(BvOp::Literal), _) => {
            let value = &cx.multiplicities(term)[0];
            (0..width).map(|position| Lit::TRUE.signed(value.bit(position))).collect()
        }
        (Op::Ite, &[condition, then, otherwise]) => {
            let condition = cx.free_literal(condition)?;
            cx.encode(then)?;
            cx.encode(otherwise)?;
            let (then, otherwise) = (bits(cx, then), bits(cx, otherwise));
            blaster(cx).bitwise(&then, &otherwise, |gates, a, b| gates.choose(condition, a, b))?
        }
        (Op::Bv(op), _) if !is_put_off(cx, op, term) => {
            let [a, b] = operands(cx, term);
            blaster(cx).apply(op, &a, &b)?
        }
        _ => blaster(cx).fresh(width as usize)?,
    };
    let encoding = &mut cx.state_mut::<BitVectors>().encoding;
    // Slices and concatenations make no gates, and yet their bits take room.
    if encoding.bits.len() + word.len() > crate::limits::MOST_BITS {
        return Err(crate::limits::CIRCUIT.into());
    }
    encoding.spans.set(term, (encoding.bits.len() as u32, width));
    word.into_iter().for_each(|bit| encoding.bits.push(bit));
    cx.budget.spend(u64::from(width / 16))
}

fn is_put_off(cx: &Context, op: BvOp, term: TermId) -> bool {
    match op {
        BvOp::Multiply => operands(cx, term).iter().all(|factor| rows(factor) > FEW_ROWS),
        _ => matches!(op, BvOp::Divide | BvOp::Remainder | BvOp::FromInteger(_)),
    }
}

/// Ties the literal of an atom to the bits, if it speaks of bit-vectors.
/// A true equation merges two classes, so it must always be honoured.
pub(super) fn atom(cx: &mut Context, atom: TermId, literal: Lit) -> Result<(), Stop> {
    match cx.op(atom) {
        Op::Equal if cx.width(cx.arguments(atom)[0]).is_some() => {
            let ([a, b], mut blaster) = (operands(cx, atom), blaster(cx));
            blaster.charge(a.len())?;
            agree_if(blaster.sat, literal, &a, &b);
        }
        Op::Bv(op) => {
            let ([a, b], mut blaster) = (operands(cx, atom), blaster(cx));
            let output = blaster.apply(op, &a, &b)?;
            agree_if(blaster.sat, Lit::TRUE, &[literal], &output);
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn agree_if(sat: &mut Sat, condition: Lit, a: &[Lit], b: &[Lit]) {
    for (&a, &b) in a.iter().zip(b).filter(|(a, b)| a != b) {
        sat.add_clause(&[!condition, !a, b]);
        sat.add_clause(&[!condition, a, !b]);
    }
}

pub(super) fn differ_unless(
    cx: &mut Context,
    equation: Lit,
    a: TermId,
    b: TermId,
) -> Result<(), Stop> {
    let (a, b, mut blaster) = (bits(cx, a), bits(cx, b), blaster(cx));
    if a.iter().zip(&b).all(|(&a, &b)| a != !b) {
        let mut clause = blaster.bitwise(&a, &b, Blaster::xor)?;
        clause.push(equation);
        blaster.sat.add_clause(&clause);
    }
    Ok(())
}

/// The literal that the complete assignment gives an encoded bit-vector.
pub(super) fn value(cx: &mut Context, word: TermId) -> TermId {
    let (own, sat, _) = cx.with_clauses::<BitVectors>();
    let bits = own.encoding.bits(word);
    let value = Integer::from_bits(bits.iter().map(|&bit| sat.value(bit) == Some(true)));
    let width = bits.len() as u32;
    cx.bv_literal(&value, width)
}
