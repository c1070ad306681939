//! Bit-vectors: each operator against machine arithmetic, and the theory among the others.

use fastrand::Rng;
use itertools::Itertools;
use varsmt::Answer::{Sat, Unsat};

use crate::{answer, expect, seeds, solver};

/// An operand: its unsigned value, its signed one, and its width.
#[derive(Clone, Copy)]
struct Word {
    u: i64,
    s: i64,
    width: i64,
}

impl Word {
    fn all(width: i64) -> impl Iterator<Item = Self> + Clone {
        (0..1 << width).map(move |u| Self { u, s: u - ((u >> (width - 1)) << width), width })
    }

    fn with(self, value: i64) -> String {
        bits(value, self.width)
    }

    fn holds_signed(self, value: i64) -> bool {
        (-1 << (self.width - 1)..1 << (self.width - 1)).contains(&value)
    }

    fn rotated(self, leftwards: i64) -> String {
        let distance = leftwards.rem_euclid(self.width);
        self.with(self.u << distance | self.u >> (self.width - distance))
    }
}

fn bits(value: i64, width: i64) -> String {
    format!("#b{:01$b}", value & ((1 << width) - 1), width as usize)
}

fn bit(is_set: bool) -> String {
    bits(is_set.into(), 1)
}

fn integer(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// Terms over `x` and `y`, and the value that they all have.
type Meaning = (&'static [&'static str], fn(Word, Word) -> String);

const MEANINGS: &[Meaning] = &[
    (&["(bvnot x)"], |x, _| x.with(!x.u)),
    (&["(bvneg x)"], |x, _| x.with(-x.u)),
    (&["(bvand x y)"], |x, y| x.with(x.u & y.u)),
    (&["(bvor x y)"], |x, y| x.with(x.u | y.u)),
    (&["(bvxor x y)"], |x, y| x.with(x.u ^ y.u)),
    (&["(bvnand x y)"], |x, y| x.with(!(x.u & y.u))),
    (&["(bvnor x y)"], |x, y| x.with(!(x.u | y.u))),
    (&["(bvxnor x y)"], |x, y| x.with(!(x.u ^ y.u))),
    (&["(bvadd x y x)"], |x, y| x.with(2 * x.u + y.u)),
    (&["(bvsub x y)"], |x, y| x.with(x.u - y.u)),
    (&["(bvmul x y)"], |x, y| x.with(x.u * y.u)),
    (&["(bvudiv x y)", "(bvudiv_i x y)"], |x, y| x.with(x.u.checked_div(y.u).unwrap_or(-1))),
    (&["(bvurem x y)", "(bvurem_i x y)"], |x, y| x.with(x.u.checked_rem(y.u).unwrap_or(x.u))),
    (&["(bvsdiv x y)", "(bvsdiv_i x y)"], |x, y| {
        x.with(x.s.checked_div(y.s).unwrap_or(if x.s < 0 { 1 } else { -1 }))
    }),
    (&["(bvsrem x y)", "(bvsrem_i x y)"], |x, y| x.with(x.s.checked_rem(y.s).unwrap_or(x.s))),
    (&["(bvsmod x y)", "(bvsmod_i x y)"], |x, y| {
        x.with(x.s.checked_rem(y.s).map_or(x.s, |rest| (rest + y.s) % y.s))
    }),
    (&["(bvshl x y)"], |x, y| x.with(x.u << y.u)),
    (&["(bvlshr x y)"], |x, y| x.with(x.u >> y.u)),
    (&["(bvashr x y)"], |x, y| x.with(x.s >> y.u)),
    (&["(ext_rotate_left x y)"], |x, y| x.rotated(y.u)),
    (&["(ext_rotate_right x y)"], |x, y| x.rotated(-y.u)),
    (&["((_ rotate_left 5) x)"], |x, _| x.rotated(5)),
    (&["((_ rotate_right 1) x)"], |x, _| x.rotated(-1)),
    (&["(concat x y x)"], |x, y| bits((x.u << x.width | y.u) << x.width | x.u, 3 * x.width)),
    (&["((_ extract 1 1) (concat x y))"], |x, y| bits((x.u << x.width | y.u) >> 1, 1)),
    (&["((_ zero_extend 2) x)"], |x, _| bits(x.u, x.width + 2)),
    (&["((_ sign_extend 2) x)"], |x, _| bits(x.s, x.width + 2)),
    (&["((_ repeat 3) x)"], |x, _| bits((x.u << x.width | x.u) << x.width | x.u, 3 * x.width)),
    (&["(bvcomp x y)", "(bvite (bvcomp x y) bit1 bit0)"], |x, y| bit(x.u == y.u)),
    (&["(bvredor x)"], |x, _| bit(x.u != 0)),
    (&["(bvredand x)"], |x, _| bit(x.s == -1)),
    (&["(bvultbv x y)"], |x, y| bit(x.u < y.u)),
    (&["(bvsltbv x y)"], |x, y| bit(x.s < y.s)),
    (&["(mkbv ((_ bit2bool 0) x) true)"], |x, _| bits(2 | x.u & 1, 2)),
    (&["(bvult x y)", "(bvugt y x)", "(bvusubo x y)"], |x, y| (x.u < y.u).to_string()),
    (&["(bvule x y)", "(bvuge y x)"], |x, y| (x.u <= y.u).to_string()),
    (&["(bvslt x y)", "(bvsgt y x)"], |x, y| (x.s < y.s).to_string()),
    (&["(bvsle x y)", "(bvsge y x)"], |x, y| (x.s <= y.s).to_string()),
    (&["(bvnego x)"], |x, _| (!x.holds_signed(-x.s)).to_string()),
    (&["(bvuaddo x y)"], |x, y| ((x.u + y.u) >> x.width > 0).to_string()),
    (&["(bvumulo x y)", "(not (bvumul_noovfl x y))"], |x, y| {
        ((x.u * y.u) >> x.width > 0).to_string()
    }),
    (&["(bvsaddo x y)"], |x, y| (!x.holds_signed(x.s + y.s)).to_string()),
    (&["(bvssubo x y)"], |x, y| (!x.holds_signed(x.s - y.s)).to_string()),
    (&["(bvsmulo x y)"], |x, y| (!x.holds_signed(x.s * y.s)).to_string()),
    (&["(bvsdivo x y)"], |x, y| (y.s != 0 && !x.holds_signed(x.s / y.s)).to_string()),
    (&["(bvsmul_noovfl x y)"], |x, y| x.holds_signed((x.s * y.s).max(0)).to_string()),
    (&["(bvsmul_noudfl x y)"], |x, y| x.holds_signed((x.s * y.s).min(0)).to_string()),
    (&["(ubv_to_int x)", "(bv2nat x)", "(bv2int x)"], |x, _| integer(x.u)),
    (&["(sbv_to_int x)"], |x, _| integer(x.s)),
    (&["((_ int_to_bv 3) (- (bv2nat x) 5))", "((_ int2bv 3) (+ (bv2nat x) 3))"], |x, _| {
        bits(x.u - 5, 3)
    }),
];

fn declarations(width: i64) -> String {
    format!("(define-sort W () (_ BitVec {width})) (declare-const x W) (declare-const y W)")
}

/// On literals, the evaluator gives the table. On unknowns, the search finds nothing beside it, and misses none of it.
#[test]
fn each_operator_has_its_meaning_on_all_values() {
    for width in 1..=4 {
        let mut subject = solver(&declarations(width), false, 50_000_000);
        let pairs = Word::all(width).cartesian_product(Word::all(width)).collect_vec();
        for (terms, meaning) in MEANINGS {
            let rows = pairs.iter().map(|&(x, y)| (x.with(x.u), y.with(y.u), meaning(x, y)));
            for term in *terms {
                let holds =
                    |(x, y, value)| format!("(assert (let ((x {x}) (y {y})) (= {term} {value})))");
                assert_eq!(answer(&mut subject, &rows.clone().map(holds).join("")), Sat, "{term}");
            }
            let rows = rows.map(|(x, y, value)| format!("(and (= x {x}) (= y {y}) (= r {value}))"));
            let bind = |formula: String| format!("(assert (let ((r {})) {formula}))", terms[0]);
            let beside = bind(format!("(not (or {}))", rows.clone().join(" ")));
            assert_eq!(answer(&mut subject, &beside), Unsat, "{} at width {width}", terms[0]);
            for row in rows.step_by(width as usize * 2 - 1) {
                // A disjunction defines no constant.
                let assertion = bind(format!("(or (bvult x x) {row})"));
                assert_eq!(answer(&mut subject, &assertion), Sat, "{assertion}");
            }
        }
    }
}

fn random_word(rng: &mut Rng, width: i64, depth: u32) -> String {
    const HEADS: [&str; 12] = [
        "bvadd", "bvsub", "bvmul", "bvudiv", "bvurem", "bvsmod", "bvand", "bvor", "bvxor", "bvshl",
        "bvlshr", "bvashr",
    ];
    if depth == 0 {
        let literal = bits(rng.i64(..), width);
        return rng.choice(["x", "y", &literal]).unwrap().to_owned();
    }
    let [a, b] = [rng.u32(..depth), depth - 1].map(|depth| random_word(rng, width, depth));
    match rng.u8(..10) {
        0 => format!("(ite {} {a} {b})", random_atom(rng, width, depth - 1)),
        1 => format!("((_ int_to_bv {width}) (- (* 3 (ubv_to_int {a})) (sbv_to_int {b})))"),
        2 => format!("((_ extract {width} 1) (concat {a} (bvnot {b})))"),
        _ => format!("({} {b} {a})", rng.choice(HEADS).unwrap()),
    }
}

fn random_atom(rng: &mut Rng, width: i64, depth: u32) -> String {
    let [a, b] = [depth; 2].map(|depth| random_word(rng, width, depth));
    match rng.u8(..7) {
        0 => format!("(< (+ (ubv_to_int {a}) {}) (ubv_to_int {b}))", rng.u8(..4)),
        1 => format!("((_ bit2bool {}) {a})", rng.i64(0..width)),
        _ => format!("({} {a} {b})", rng.choice(["=", "=", "distinct", "bvult", "bvsle"]).unwrap()),
    }
}

/// A quantifier over two narrow words is expanded, and so is decided by evaluation alone.
#[test]
fn random_formulas_agree_with_enumeration_and_as_instances() {
    let mut answers = [0; 2];
    for seed in seeds(120) {
        let (rng, width) = (&mut Rng::with_seed(seed), 2 + seed as i64 % 3);
        let formula = format!("(and {})", (0..4).map(|_| random_atom(rng, width, 2)).join(" "));
        let script = declarations(width) + "(declare-fun p (Int) Bool)";
        let mut subject = solver(&script, false, 50_000_000);
        let unaudited =
            &mut solver(&format!("{script} (set-option :audit false)"), false, 50_000_000);
        let expected = answer(unaudited, &format!("(assert (exists ((x W) (y W)) {formula}))"));
        assert_eq!(answer(&mut subject, &format!("(assert {formula})")), expected, "{formula}");
        let axiom = format!("(assert (forall ((n Int)) (=> (p n) {formula}))) (assert (p 0))");
        assert_eq!(answer(&mut subject, &axiom) == Unsat, expected == Unsat, "{axiom}");
        answers[usize::from(expected == Sat)] += 1;
    }
    assert!(answers.iter().all(|&count| 8 * count > answers[0] + answers[1]), "{answers:?}");
}

#[test]
fn wide_arithmetic_needs_few_gates() {
    expect(
        &(declarations(4096) + "(declare-const z W)"),
        &[
            ("(distinct (bvmul x (bvadd y z)) (bvadd (bvmul z x) (bvmul y x)))", Unsat),
            ("(distinct x (bvadd (bvurem x y) (bvmul y (bvudiv x y))))", Unsat),
            ("(distinct (bvmul (bvshl x z) y) (bvshl (bvmul y x) z))", Unsat),
            (
                "(distinct (bvmul x y) ((_ extract 4095 0) (bvmul (concat z y) ((_ sign_extend 4096) x))))",
                Unsat,
            ),
            ("(distinct (concat #x0 (bvurem x y)) (bvurem (concat #x0 x) (concat #x0 y)))", Unsat),
            ("(= ((_ extract 1 0) (bvmul x x)) #b10)", Unsat),
            ("(and (bvult z y) (bvuge (bvurem x y) y))", Unsat),
            ("(= ((_ extract 3 0) (bvmul x y)) #x7)", Sat),
        ],
    );
}

#[test]
fn equal_words_are_not_counted_through() {
    expect(
        &(declarations(64) + "(declare-fun f (W) W) (declare-const z W) (declare-const c Bool)"),
        &[
            ("(and (bvule x y) (bvule y x) (distinct (f x) (f y)))", Unsat),
            ("(distinct (bvmul x (ite c y z)) (ite c (bvmul y x) (bvmul x z)))", Unsat),
            (
                "(and (bvuge z (ite c x y)) (bvule z (ite c x y)) (distinct z x) (distinct z y))",
                Unsat,
            ),
            ("(and (= (bvxor x y) (_ bv0 64)) (bvult (f (bvadd x z)) (f (bvadd z y))))", Unsat),
        ],
    );
}

#[test]
fn conversions_carry_sums_and_orders_to_integers() {
    expect(
        &(declarations(64) + "(declare-const n Int)"),
        &[
            (
                "(and (not (bvuaddo x y)) (distinct (bv2nat (bvadd x y)) (+ (bv2nat x) (bv2nat y))))",
                Unsat,
            ),
            ("(and (= (bv2nat x) (bv2nat y)) (distinct x y))", Unsat),
            ("(and (bvslt x y) (>= (sbv_to_int x) (sbv_to_int y)))", Unsat),
            ("(and (<= 0 n 99) (bvugt ((_ int_to_bv 64) n) (_ bv99 64)))", Unsat),
            ("(and (> n 123456789) (= (* 3 (bv2nat x)) (+ n (bv2nat (bvxor x y)))))", Sat),
        ],
    );
}

#[test]
fn a_narrow_width_makes_a_sort_finite() {
    expect(
        "(define-sort Byte () (_ BitVec 8)) (declare-const x Byte)
         (declare-const s (Set Byte)) (declare-const t (Set Byte))
         (declare-datatype V ((top) (at (_ (_ BitVec 1))) (u (_ V) (_ V) :assoc :comm)
           :vars ((v V)) :rule (= (u v top) top) :rule (= (u v v) v)))
         (declare-datatype Pair ((pair (left (_ BitVec 1)) (right (_ BitVec 1)))))
         (declare-fun v (Int) V) (declare-fun p (Int) Pair) (declare-fun w (Int) (_ BitVec 2))",
        &[
            ("(> (set.card s) 256)", Unsat),
            ("(= (set.card s) 256)", Sat),
            ("(and (= (set.card s) 256) (not (set.member x s)))", Unsat),
            ("(and (= (set.card s) (set.card t) 200) (< (set.card (set.inter s t)) 144))", Unsat),
            ("(distinct top (v 1) (v 2) (v 3))", Sat),
            (
                "(and (distinct top (v 1) (v 2) (v 3)) (distinct (v 4) (v 1) (v 2) (v 3)) (distinct (v 4) top))",
                Unsat,
            ),
            ("(distinct (p 0) (p 1) (p 2) (p 3))", Sat),
            (
                "(and (distinct (p 0) (p 1) (p 2)) (= (left (p 0)) (left (p 1)) (left (p 2))))",
                Unsat,
            ),
            ("(forall ((n Int)) (distinct (w n) (w 1) (w 2) (w 3) (w 4)))", Unsat),
        ],
    );
}

#[test]
fn rules_match_and_test_words() {
    expect(
        "(define-sort Byte () (_ BitVec 8)) (declare-const x Byte) (declare-const c (_ BitVec 2))
         (declare-datatype Soup ((none) (msg (_ Byte)) (mix (_ Soup) (_ Soup) :assoc :comm :identity none)))
         (declare-const s Soup)
         (define-fun high ((s Soup)) Bool :vars ((b Byte)) :rule (=> (bvugt b #x7f) (high (mix (msg b) s))))
         (define-fun null ((s Soup)) Bool :rule (null (mix (msg #x00) s)))
         (define-fun code ((b (_ BitVec 2))) Int
           :rule (= (code #b00) 1) :rule (= (code #b01) 2) :rule (= (code #b10) 3) :rule (= (code #b11) 5))",
        &[
            ("(high (msg (bvlshr x #x01)))", Unsat),
            ("(not (high (mix s (msg x) (msg (bvnot x)))))", Unsat),
            ("(and (high s) (null s))", Sat),
            ("(null (msg (bvor x #x01)))", Unsat),
            ("(= (code c) 4)", Unsat),
            ("(= (code (bvneg c)) 5)", Sat),
        ],
    );
}

#[test]
fn stores_do_not_cover_a_wide_index_sort() {
    for width in [1, 2, 16, 32] {
        let constant = |element| format!("((as const (Array W Int)) {element})");
        let covered = format!("(= (store (store {} x 1) y 1) {})", constant(0), constant(1));
        expect(&declarations(width), &[(&covered, if width == 1 { Sat } else { Unsat })]);
    }
}

#[test]
fn a_table_is_read_at_any_address() {
    let entry = |table, at| format!("(store {table} {} {})", bits(at, 8), bits(at * at + 1, 8));
    let table = (0..200).fold("m".to_owned(), entry);
    expect(
        &format!(
            "{} (declare-const m (Array W W)) (define-fun t () (Array W W) {table})",
            declarations(8)
        ),
        &[
            ("(and (bvult x #xc8) (distinct (select t x) (bvadd (bvmul x x) #x01)))", Unsat),
            ("(and (bvuge x #xc8) (distinct (select t x) (select m x)))", Unsat),
            ("(= (select t (select t x)) #x00)", Sat),
            ("(= (select (store (store m x #x01) (bvadd x #x01) y) x) #x00)", Unsat),
        ],
    );
}

#[test]
fn quantifiers_match_and_solve_for_words() {
    expect(
        &(declarations(32) + "(declare-fun f (W) W) (declare-fun g (W W) W)"),
        &[
            (
                "(forall ((v W)) (distinct (bvxor (bvsub x (bvadd v #x00001234)) #x0000ff00) y))",
                Unsat,
            ),
            ("(forall ((v W)) (bvult v y))", Unsat),
            ("(forall ((v W)) (= (bvand v y) v))", Sat),
            (
                "(and (forall ((v W) (w W)) (! (bvule (f (bvand v w)) v) :pattern ((f (bvand v w))))) (bvugt (f (bvand (g x x) (g y x))) (g y x)))",
                Unsat,
            ),
        ],
    );
}
