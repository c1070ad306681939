//! The simplifier and the circuits against evaluation on all values, at widths 1 to 4.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_smtlib_frontend::print;
use varsmt_theories::BvOp::{self, *};
use varsmt_theories::{Algebra, Integer, Op, SortId, TermId};

use super::blast::Blaster;
use super::simplify::{Polynomials, Simplifier};
use crate::sat::{Lit, NoTheory, Sat, Search};

const BINARY: [BvOp; 11] = [
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
];
const WIDEST: u32 = 4;

/// Terms over two words. Each was simplified, and had the values of the term that it stands for.
struct Pool {
    algebra: Algebra,
    polynomials: Polynomials,
    rng: Rng,
    terms: FxHashMap<SortId, Vec<TermId>>,
    /// The value of a term at each value of the two words.
    tables: FxHashMap<TermId, Vec<TermId>>,
    /// The operators that some simplification has replaced.
    replaced: FxHashSet<Op>,
}

impl Pool {
    fn new(width: u32, seed: u64) -> Self {
        let (algebra, polynomials, terms, tables, replaced) = Default::default();
        let mut pool =
            Self { algebra, polynomials, rng: Rng::with_seed(seed), terms, tables, replaced };
        let sort = pool.algebra.signature.bit_vector_sort(width);
        for shift in [0, width] {
            let word = pool.algebra.fresh_variable(sort);
            let value = |row: i64| pool.algebra.bv_literal(&(row >> shift).into(), width);
            pool.tables.insert(word, (0..1 << (2 * width)).map(value).collect());
            pool.terms.entry(sort).or_default().push(word);
        }
        pool
    }

    fn table(&mut self, term: TermId) -> Vec<TermId> {
        if let Some(known) = self.tables.get(&term) {
            return known.clone();
        }
        let rows = self.tables.values().next().unwrap().len();
        let columns =
            self.algebra.copy_arguments(term).iter().map(|&a| self.table(a)).collect_vec();
        let value = |row: usize| {
            self.algebra
                .with_arguments(term, &columns.iter().map(|column| column[row]).collect_vec())
        };
        let table = (0..rows).map(value).collect_vec();
        self.tables.insert(term, table.clone());
        table
    }

    /// Mostly the oldest and the newest terms, so that operands have parts in common.
    fn pick(&mut self, sort: SortId) -> Option<TermId> {
        let terms = self.terms.get(&sort)?;
        let near = self.rng.usize(..terms.len().min(3));
        Some(
            terms[[near, terms.len() - 1 - near, self.rng.usize(..terms.len())]
                [self.rng.usize(..3)]],
        )
    }

    fn word(&mut self, width: u32) -> TermId {
        let sort = self.algebra.signature.bit_vector_sort(width);
        let value = self.rng.i64(0..16) * i64::from(self.rng.u8(..4) > 0);
        let known = self.pick(sort).filter(|_| self.rng.u8(..4) > 0);
        known.unwrap_or_else(|| self.algebra.bv_literal(&value.into(), width))
    }

    /// Applies a random operator to words of `width` bits.
    fn grow(&mut self, width: u32) {
        let (a, b) = (self.word(width), self.word(width));
        let (low, other) = (self.rng.u32(..width), self.rng.u32(1..=WIDEST));
        let (op, arguments) = match self.rng.u8(..24) {
            0 => (Op::Bv(Not), vec![a]),
            1 | 2 => (Op::Bv(Extract { low, width: self.rng.u32(1..=width - low) }), vec![a]),
            3..=5 if width > 1 => {
                let seam = low.max(1);
                (Op::Bv(Concat), vec![self.word(width - seam), self.word(seam)])
            }
            6 => (Op::Bv(SignExtend(other.max(width))), vec![a]),
            7 => (Op::Bv([Bit(low), ToInteger][self.rng.usize(..2)]), vec![a]),
            8 => (Op::Bv(FromInteger(other)), vec![self.pick(SortId::INT).unwrap_or(TermId::ONE)]),
            9 | 10 => (Op::Ite, vec![self.pick(SortId::BOOL).unwrap_or(TermId::TRUE), a, b]),
            11..=13 => (Op::Equal, vec![a, b]),
            14 | 15 => (Op::Bv([Less, LessSigned][self.rng.usize(..2)]), vec![a, b]),
            16..=18 => (Op::Bv([Add, Subtract, Multiply][self.rng.usize(..3)]), vec![a, b]),
            _ => (Op::Bv(BINARY[self.rng.usize(..BINARY.len())]), vec![a, b]),
        };
        let words =
            &mut Simplifier { algebra: &mut self.algebra, polynomials: &mut self.polynomials };
        let (written, simpler) = match op {
            Op::Bv(op) => (words.algebra.bv(op, &arguments), words.apply(op, &arguments)),
            Op::Ite => (words.algebra.ite(arguments[0], a, b), words.ite(arguments[0], a, b)),
            _ => (words.algebra.equal(a, b), words.equal(a, b)),
        };
        let are_apart = words.are_apart(a, b);
        assert!(!are_apart || self.table(a).iter().zip(self.table(b)).all(|(&a, b)| a != b));
        let is_right = self.table(written) == self.table(simpler);
        let [from, to] =
            [written, simpler].map(|term| print::term(&self.algebra, term).to_string());
        assert!(is_right, "{from} is not {to}");
        self.replaced.extend((written != simpler).then_some(op));
        if !self.algebra.op(simpler).is_literal() {
            self.terms.entry(self.algebra.sort_of(simpler)).or_default().push(simpler);
        }
    }
}

#[test]
fn simplification_keeps_every_value() {
    let mut replaced = FxHashSet::default();
    for (width, seed) in (1..=WIDEST).cartesian_product(0..150) {
        let mut pool = Pool::new(width, seed);
        for _ in 0..60 {
            let size = if pool.rng.u8(..3) > 0 { width } else { pool.rng.u32(1..=WIDEST) };
            pool.grow(size);
        }
        replaced.extend(pool.replaced);
    }
    let others = [
        Not,
        Concat,
        Extract { low: 1, width: 2 },
        SignExtend(4),
        Less,
        LessSigned,
        Bit(1),
        ToInteger,
        FromInteger(3),
    ];
    for op in BINARY.into_iter().chain(others).map(Op::Bv).chain([Op::Ite, Op::Equal]) {
        assert!(replaced.contains(&op), "{op:?} was never simplified");
    }
}

#[test]
fn circuits_compute_their_operators() {
    let ops = BINARY.into_iter().chain([Less, LessSigned, Concat, Not, SignExtend(5)]);
    for ((op, width), seed) in ops.cartesian_product(1..=WIDEST).cartesian_product(0..40) {
        let (mut algebra, mut sat, mut rng) =
            (Algebra::default(), Sat::new(), Rng::with_seed(seed));
        let inputs = (0..2 * width).map(|_| sat.new_variable().positive()).collect_vec();
        // Constants and repeated inputs make gates fold.
        let bit = |&own: &Lit| match rng.u64(..=seed % 4) {
            0 => own,
            1 => inputs[rng.usize(..inputs.len())].signed(rng.bool()),
            _ => Lit::TRUE.signed(rng.u8(..3) > 0),
        };
        let bits = inputs.iter().map(bit).collect_vec();
        let (a, b) = bits.split_at(width as usize);
        let (outputs, budget) = (&mut Default::default(), &mut algebra.budget);
        let result = Blaster { sat: &mut sat, outputs, budget }.apply(op, a, b).unwrap();
        for row in 0..1 << inputs.len() {
            let given = (0..).zip(&inputs).map(|(at, input)| input.signed(row >> at & 1 == 1));
            sat.restart(&mut NoTheory);
            let end = sat.search(&mut NoTheory, &given.collect_vec(), 1, &mut algebra.budget);
            assert_eq!((end.unwrap(), sat.statistics().decisions), (Search::Complete, 0));
            let read =
                |bits: &[Lit]| Integer::from_bits(bits.iter().map(|&b| sat.value(b).unwrap()));
            let operands = [a, b].map(|word| algebra.bv_literal(&read(word), width));
            let value =
                algebra.bv(op, &operands[..if matches!(op, Not | SignExtend(_)) { 1 } else { 2 }]);
            let truth = Integer::from(i64::from(value == TermId::TRUE));
            let expected = algebra.as_bv_literal(value).unwrap_or(&truth);
            assert_eq!(&read(&result), expected, "{op:?} on {} and {}", read(a), read(b));
        }
    }
}
