//! The bits of terms, and the clauses that tie equations and comparisons to them.
//!
//! Most instances of quantifiers never matter. So what comes of them is *dormant* at first: a word has
//! no bits, and an atom is only the e-graph's. The operands of what is awake are awake.

use varsmt_theories::{BvOp, Integer, Op, Stop, TermId, deep};

use super::BitVectors;
use super::blast::{Blaster, Word, rows};
use crate::limits;
use crate::sat::{Gate, Gates, Lit, Sat};
use crate::search::scoped::{Log, Map, Scoped, Set, Table};
use crate::search::{Context, Mergers};

/// A product that takes no more adders than this is blasted at once.
const FEW_ROWS: usize = 4;
/// So many low bits of an index start out at random.
const SCATTERED_BITS: usize = 16;

#[derive(Default)]
pub(super) struct Encoding {
    bits: Log<Lit>,
    /// Where the bits of a word start, and how many there are: none while it is dormant.
    spans: Table<(u32, u32)>,
    dormant_atoms: Table<bool>,
    /// The words that `scatter_arguments` has seen.
    scattered: Set<TermId>,
    outputs: Map<Gate, Lit>,
    /// For two terms that were merged, a literal that gives them equal bits.
    equations: Map<(TermId, TermId), Lit>,
    gates_popped: u64,
}

impl Scoped for Encoding {
    fn push_scope(&mut self) {
        self.parts().into_iter().for_each(Scoped::push_scope);
    }

    fn pop_scope(&mut self) {
        let made = self.gates_made();
        self.parts().into_iter().for_each(Scoped::pop_scope);
        self.gates_popped = made - self.gates();
    }
}

impl Encoding {
    fn parts(&mut self) -> [&mut dyn Scoped; 6] {
        [
            &mut self.bits,
            &mut self.scattered,
            &mut self.spans,
            &mut self.dormant_atoms,
            &mut self.outputs,
            &mut self.equations,
        ]
    }

    pub(super) fn gates(&self) -> u64 {
        self.outputs.len() as u64
    }

    pub(super) fn gates_made(&self) -> u64 {
        self.gates_popped + self.gates()
    }

    pub(super) fn bits(&self, word: TermId) -> &[Lit] {
        let (start, width) = self.spans.get(word).expect("an encoded bit-vector has bits");
        &self.bits[start as usize..][..width as usize]
    }

    pub(super) fn is_dormant(&self, term: TermId) -> bool {
        self.spans.get(term).is_some_and(|(_, width)| width == 0)
            || self.dormant_atoms.get(term) == Some(true)
    }

    /// Gives the terms that the e-graph has merged equal bits, if both are awake.
    pub(super) fn follow_mergers(
        &mut self,
        sat: &mut Sat,
        mut mergers: Mergers,
    ) -> Result<(), Vec<Lit>> {
        for (merger, [a, b]) in mergers.take_own(|term| self.spans.get(term).is_some()) {
            if self.is_dormant(a) || self.is_dormant(b) {
                continue;
            }
            let pair = (a.min(b), a.max(b));
            let equation = self.equations.get(&pair).copied().unwrap_or_else(|| {
                let equation = sat.new_variable().positive();
                sat.charge(8 * self.bits(a).len() as u64);
                agree_if(sat, equation, self.bits(a), self.bits(b));
                self.equations.insert(pair, equation);
                equation
            });
            mergers.imply(sat, equation, merger)?;
        }
        Ok(())
    }
}

pub(super) fn blaster<'a>(cx: &'a mut Context) -> Blaster<'a> {
    let (own, sat, budget) = cx.with_clauses::<BitVectors>();
    Blaster { sat, outputs: &mut own.encoding.outputs, budget }
}

pub(super) fn is_dormant(cx: &Context, term: TermId) -> bool {
    cx.state::<BitVectors>().encoding.is_dormant(term)
}

/// Takes in a word or an atom that is getting a node.
pub(super) fn attach(cx: &mut Context, term: TermId, literal: Option<Lit>) -> Result<(), Stop> {
    if let (Op::Ite, &[condition, then, otherwise]) = (cx.op(term), cx.arguments(term)) {
        cx.free_literal(condition)?;
        cx.encode(then)?;
        cx.encode(otherwise)?;
    }
    let is_eager = cx.current_generation() == 0 || cx.op(term).is_literal();
    let encoding = &mut cx.state_mut::<BitVectors>().encoding;
    match literal {
        Some(literal) if is_eager => return tie(cx, term, literal),
        Some(_) => encoding.dormant_atoms.set(term, true),
        None if is_eager => return give_bits(cx, term),
        None => encoding.spans.set(term, (0, 0)),
    }
    Ok(())
}

/// For a word or an atom with a node. Only at decision level 0.
pub(super) fn wake(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    if !is_dormant(cx, term) {
        return Ok(());
    }
    let Some(literal) = cx.literal_of(term) else { return deep(|| give_bits(cx, term)) };
    cx.state_mut::<BitVectors>().encoding.dormant_atoms.set(term, false);
    tie(cx, term, literal)?;
    if cx.op(term) == Op::Equal { differ_unless(cx, term, literal) } else { Ok(()) }
}

/// Wakes a word with a node.
pub(super) fn bits(cx: &mut Context, word: TermId) -> Result<Word, Stop> {
    wake(cx, word)?;
    Ok(cx.state::<BitVectors>().encoding.bits(word).to_vec())
}

/// The bits of the first and the last argument.
pub(super) fn operands(cx: &mut Context, term: TermId) -> Result<[Word; 2], Stop> {
    let arguments = cx.copy_arguments(term);
    Ok([bits(cx, arguments[0])?, bits(cx, arguments[arguments.len() - 1])?])
}

fn give_bits(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    let width = super::width(cx, term);
    let word = match (cx.op(term), cx.arguments(term)) {
        (Op::Bv(BvOp::Literal), _) => {
            let value = &cx.multiplicities(term)[0];
            (0..width).map(|position| Lit::TRUE.signed(value.bit(position))).collect()
        }
        (Op::Ite, &[condition, then, otherwise]) => {
            let condition = cx.literal(condition)?;
            let (then, otherwise) = (bits(cx, then)?, bits(cx, otherwise)?);
            blaster(cx).bitwise(&then, &otherwise, |gates, a, b| gates.choose(condition, a, b))?
        }
        (Op::Bv(op), _) if !matches!(op, BvOp::FromInteger(_)) => {
            let [a, b] = operands(cx, term)?;
            if is_put_off(op, &a, &b) {
                blaster(cx).fresh(width as usize)?
            } else {
                blaster(cx).apply(op, &a, &b)?
            }
        }
        _ => blaster(cx).fresh(width as usize)?,
    };
    let (own, sat, _) = cx.with_clauses::<BitVectors>();
    sat.narrow_focus();
    sat.favour_late_variables();
    let encoding = &mut own.encoding;
    // Slices and concatenations make no gates, and yet their bits take room.
    if encoding.bits.len() + word.len() > limits::MOST_BITS {
        return Err(limits::CIRCUIT.into());
    }
    encoding.spans.set(term, (encoding.bits.len() as u32, width));
    word.into_iter().for_each(|bit| encoding.bits.push(bit));
    cx.budget.spend(u64::from(width / 16))
}

fn is_put_off(op: BvOp, a: &[Lit], b: &[Lit]) -> bool {
    match op {
        BvOp::Multiply => rows(a).min(rows(b)) > FEW_ROWS,
        _ => matches!(op, BvOp::Divide | BvOp::Remainder),
    }
}

/// A true equation merges two classes, so it must always be honoured. A false one may never matter.
fn tie(cx: &mut Context, atom: TermId, literal: Lit) -> Result<(), Stop> {
    let (op, [a, b], mut blaster) = (cx.op(atom), operands(cx, atom)?, blaster(cx));
    if let Op::Bv(op) = op {
        let output = blaster.apply(op, &a, &b)?;
        agree_if(blaster.sat, Lit::TRUE, &[literal], &output);
    } else {
        blaster.charge(a.len())?;
        agree_if(blaster.sat, literal, &a, &b);
    }
    Ok(())
}

pub(super) fn agree_if(sat: &mut Sat, condition: Lit, a: &[Lit], b: &[Lit]) {
    for (&a, &b) in a.iter().zip(b).filter(|(a, b)| a != b) {
        sat.add_clause(&[!condition, !a, b]);
        sat.add_clause(&[!condition, a, !b]);
    }
}

/// The sides of `equation` differ in some bit, unless its literal is true.
pub(super) fn differ_unless(cx: &mut Context, equation: TermId, literal: Lit) -> Result<(), Stop> {
    let ([a, b], mut blaster) = (operands(cx, equation)?, blaster(cx));
    if a.iter().zip(&b).all(|(&a, &b)| a != !b) {
        let mut clause = blaster.bitwise(&a, &b, Blaster::xor)?;
        clause.push(literal);
        blaster.sat.add_clause(&clause);
    }
    Ok(())
}

/// Has the words that go into a function or an array start out with different values. Each two with
/// one value would otherwise cost a question about their equality.
pub(super) fn scatter_arguments(cx: &mut Context, application: TermId) {
    let is_computed = |cx: &Context, term| matches!(cx.op(term), Op::Bv(_) | Op::Ite | Op::Equal);
    if cx.state::<BitVectors>().encoding.bits.is_empty() || is_computed(cx, application) {
        return;
    }
    let mut pending = cx.copy_arguments(application);
    while let Some(term) = pending.pop() {
        let is_input = !is_computed(cx, term);
        let (BitVectors { encoding, .. }, sat, _) = cx.with_clauses();
        if encoding.spans.get(term).is_none() || !encoding.scattered.add(term) {
            continue;
        }
        if is_input {
            let mut rng = fastrand::Rng::with_seed(term.index() as u64);
            for bit in encoding.bits(term).iter().take(SCATTERED_BITS) {
                sat.prefer(bit.signed(rng.bool()));
            }
        } else {
            pending.extend_from_slice(cx.arguments(term));
        }
    }
}

/// The literal that the complete assignment gives a word that is awake.
pub(super) fn value(cx: &mut Context, word: TermId) -> TermId {
    let (own, sat, _) = cx.with_clauses::<BitVectors>();
    let bits = own.encoding.bits(word);
    let value = Integer::from_bits(bits.iter().map(|&bit| sat.value(bit) == Some(true)));
    let width = bits.len() as u32;
    cx.bv_literal(&value, width)
}
