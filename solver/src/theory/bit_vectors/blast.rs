//! The circuit of each operator. A word is its bits, the least significant first.
//!
//! Equal gates are made once, and each is put into clauses in both directions. So every bit of a
//! complete assignment can be read off, and a circuit that is built again costs no clauses.

use varsmt_theories::{Budget, BvOp, Stop};

use crate::limits;
use crate::sat::{Gate, Gates, Lit, Sat};
use crate::search::scoped::Map;

pub(super) type Word = Vec<Lit>;

pub(super) struct Blaster<'a> {
    pub(super) sat: &'a mut Sat,
    pub(super) outputs: &'a mut Map<Gate, Lit>,
    pub(super) budget: &'a mut Budget,
}

impl Gates for Blaster<'_> {
    fn output(&mut self, gate: Gate) -> Lit {
        if let Some(&output) = self.outputs.get(&gate) {
            return output;
        }
        let output = self.sat.new_variable().positive();
        for value in [true, false] {
            gate.consequences(value, |mut clause| {
                clause.push(output.signed(!value));
                self.sat.add_clause(&clause);
            });
        }
        self.outputs.insert(gate, output);
        output
    }
}

impl Blaster<'_> {
    /// Comes before a row of about `gates` gates.
    pub(super) fn charge(&mut self, gates: usize) -> Result<(), Stop> {
        self.ensure_room(gates)?;
        self.budget.spend(gates as u64)
    }

    fn ensure_room(&self, gates: usize) -> Result<(), Stop> {
        let fits = self.sat.variable_count() + gates <= limits::MOST_GATES;
        if fits { Ok(()) } else { Err(limits::CIRCUIT.into()) }
    }

    /// Bits that nothing constrains.
    pub(super) fn fresh(&mut self, width: usize) -> Result<Word, Stop> {
        self.charge(width)?;
        Ok((0..width).map(|_| self.sat.new_variable().positive()).collect())
    }

    /// The bits of `op` on `a` and `b`, of which a unary one reads only `a`. A truth value is one bit.
    pub(super) fn apply(&mut self, op: BvOp, a: &[Lit], b: &[Lit]) -> Result<Word, Stop> {
        let sign = a[a.len() - 1];
        match op {
            BvOp::Not => Ok(inverse(a)),
            BvOp::And => self.bitwise(a, b, |gates, a, b| gates.and([a, b])),
            BvOp::Or => self.bitwise(a, b, |gates, a, b| gates.or([a, b])),
            BvOp::Xor => self.bitwise(a, b, Self::xor),
            BvOp::Add => self.add(a, b, Lit::FALSE),
            BvOp::Subtract => self.add(a, &inverse(b), Lit::TRUE),
            BvOp::Multiply => self.multiply(a, b),
            BvOp::Divide => Ok(self.divide(a, b)?.0),
            BvOp::Remainder => Ok(self.divide(a, b)?.1),
            BvOp::ShiftLeft => Ok(reverse(self.shift_right(reverse(a.to_vec()), b, Lit::FALSE)?)),
            BvOp::ShiftRight => self.shift_right(a.to_vec(), b, Lit::FALSE),
            BvOp::ShiftRightSigned => self.shift_right(a.to_vec(), b, sign),
            BvOp::Concat => Ok([b, a].concat()),
            BvOp::Extract { low, width } => Ok(a[low as usize..][..width as usize].to_vec()),
            BvOp::Bit(position) => Ok(vec![a[position as usize]]),
            BvOp::SignExtend(width) => Ok([a, &vec![sign; width as usize - a.len()]].concat()),
            BvOp::Less => Ok(vec![self.less(a, b)?]),
            BvOp::LessSigned => {
                // Inverting the sign maps the signed order to the unsigned one.
                let [a, b] = [a, b].map(|word| {
                    let top = word.len() - 1;
                    [&word[..top], &[!word[top]]].concat()
                });
                Ok(vec![self.less(&a, &b)?])
            }
            BvOp::Literal | BvOp::ToInteger | BvOp::FromInteger(_) => {
                unreachable!("{op:?} has no circuit")
            }
        }
    }

    pub(super) fn bitwise(
        &mut self,
        a: &[Lit],
        b: &[Lit],
        gate: impl Fn(&mut Self, Lit, Lit) -> Lit,
    ) -> Result<Word, Stop> {
        self.charge(a.len())?;
        Ok(a.iter().zip(b).map(|(&a, &b)| gate(self, a, b)).collect())
    }

    /// A ripple-carry adder.
    fn add(&mut self, a: &[Lit], b: &[Lit], mut carry: Lit) -> Result<Word, Stop> {
        self.charge(3 * a.len())?;
        let mut sum = Word::with_capacity(a.len());
        for (position, (&left, &right)) in a.iter().zip(b).enumerate() {
            let half = self.xor(left, right);
            sum.push(self.xor(half, carry));
            if position + 1 < a.len() {
                carry = self.majority([left, right, carry]);
            }
        }
        Ok(sum)
    }

    /// No carry leaves `a - b`. The gates are those of that subtraction.
    fn less(&mut self, a: &[Lit], b: &[Lit]) -> Result<Lit, Stop> {
        self.charge(a.len())?;
        Ok(!a.iter().zip(b).fold(Lit::TRUE, |carry, (&a, &b)| self.majority([a, !b, carry])))
    }

    /// Adds a shifted copy of one factor for each bit of the other. The operands' order does not matter.
    fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Result<Word, Stop> {
        let (selector, copied) = if (rows(a), a) <= (rows(b), b) { (a, b) } else { (b, a) };
        let width = a.len();
        self.ensure_room(rows(selector) * unknown_bits(copied))?;
        let mut product = vec![Lit::FALSE; width];
        for (shift, is_added, guard) in digits(selector) {
            let row = &copied[..width - shift];
            let row = self.bitwise(row, row, |gates, bit, _| gates.and([guard, bit]))?;
            let op = if is_added { BvOp::Add } else { BvOp::Subtract };
            let high = self.apply(op, &product[shift..], &row)?;
            product[shift..].copy_from_slice(&high);
        }
        Ok(product)
    }

    /// The quotient and the remainder, by long division. The partial remainder gains a bit at each step.
    fn divide(&mut self, dividend: &[Lit], divisor: &[Lit]) -> Result<(Word, Word), Stop> {
        self.ensure_room(unknown_bits(dividend) * unknown_bits(divisor))?;
        // For each count, whether the divisor has no more bits than that.
        let mut is_short = vec![Lit::TRUE; divisor.len() + 1];
        for count in (1..divisor.len()).rev() {
            is_short[count] = self.and([is_short[count + 1], !divisor[count]]);
        }
        let (mut quotient, mut rest) = (Word::new(), Word::new());
        for &bit in dividend.iter().rev() {
            rest.insert(0, bit);
            let low = &divisor[..rest.len()];
            let is_less = self.less(&rest, low)?;
            let fits = self.and([is_short[rest.len()], !is_less]);
            if fits != Lit::FALSE {
                let reduced = self.apply(BvOp::Subtract, &rest, low)?;
                rest = self.bitwise(&reduced, &rest, |gates, a, b| gates.choose(fits, a, b))?;
            }
            quotient.push(fits);
        }
        Ok((reverse(quotient), rest))
    }

    /// A barrel shifter.
    fn shift_right(&mut self, mut word: Word, distance: &[Lit], fill: Lit) -> Result<Word, Stop> {
        let width = word.len();
        let (stages, excess) = distance.split_at(width.next_power_of_two().ilog2() as usize);
        let steps = stages.iter().enumerate().map(|(stage, &bit)| (1 << stage, bit));
        for (step, is_taken) in steps.chain([(width, self.or(excess.iter().copied()))]) {
            let moved = [&word[step..], &vec![fill; step]].concat();
            word = self.bitwise(&moved, &word, |gates, a, b| gates.choose(is_taken, a, b))?;
        }
        Ok(word)
    }
}

fn inverse(word: &[Lit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

fn unknown_bits(word: &[Lit]) -> usize {
    word.iter().filter(|bit| bit.var() != Lit::TRUE.var()).count()
}

fn reverse(mut word: Word) -> Word {
    word.reverse();
    word
}

/// How many adders it takes to multiply by `factor`.
pub(super) fn rows(factor: &[Lit]) -> usize {
    digits(factor).len()
}

/// `factor` as a sum of powers of two: each exponent, whether it is added, and under what condition.
/// Three or more ones in a row are the difference of two powers (Booth 1951).
fn digits(factor: &[Lit]) -> Vec<(usize, bool, Lit)> {
    let (mut digits, mut position) = (Vec::new(), 0);
    while let Some(&bit) = factor.get(position) {
        let end = position + factor[position..].iter().take_while(|&&b| b == Lit::TRUE).count();
        if end >= position + 3 {
            digits.push((position, false, Lit::TRUE));
            digits.extend((end < factor.len()).then_some((end, true, Lit::TRUE)));
            position = end;
        } else {
            digits.extend((bit != Lit::FALSE).then_some((position, true, bit)));
            position += 1;
        }
    }
    digits
}
