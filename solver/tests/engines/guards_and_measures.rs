//! Guards, measures, sizes and lists against brute force, with their meanings written again in Rust.
//!
//! Two sequences of at most three digits stand for two bags, sets, lists or trees. Each formula is
//! bounded to such values, so trying them all gives its answer.

use fastrand::Rng;
use itertools::Itertools;
use varsmt::Answer;

use crate::{answer, seeds, solver};

const DIGITS: i64 = 3;
const LONGEST: usize = 3;

/// An integer term over `x` and `y`, and its value.
type Quantity = (&'static str, fn(&[i64], &[i64]) -> i64);

struct Domain {
    theory: &'static str,
    /// Says of `?` that it is one of `values`.
    bound: &'static str,
    values: Vec<Vec<i64>>,
    quantities: Vec<Quantity>,
}

fn words() -> Vec<Vec<i64>> {
    (0..=LONGEST)
        .flat_map(|n| std::iter::repeat_n(0..DIGITS, n).multi_cartesian_product())
        .collect()
}

fn count(digits: &[i64], test: impl Fn(i64) -> bool) -> i64 {
    digits.iter().filter(|&&digit| test(digit)).count() as i64
}

fn common(x: &[i64], y: &[i64]) -> i64 {
    (0..DIGITS).map(|d| count(x, |e| e == d).min(count(y, |e| e == d))).sum()
}

fn bags() -> Domain {
    Domain {
        theory: "(declare-datatype S ((none) (e (_ Int)) (u (_ S) (_ S) :assoc :comm :identity none)))
            (define-fun size ((b S)) Int :vars ((i Int)) :rule (= (size none) 0) :rule (= (size (u (e i) b)) (+ 1 (size b))))
            (define-fun worth ((b S)) Int :vars ((i Int) (c S))
              :rule (=> (< i 1) (= (worth (e i)) 2)) :rule (=> (>= i 1) (= (worth (e i)) 5))
              :rule (= (worth (u b c)) (+ (worth b) (worth c))))
            (define-fun sum ((b S)) Int :vars ((i Int)) :rule (= (sum none) 0) :rule (= (sum (u (e i) b)) (+ i (sum b))))
            (define-fun below ((b S) (n Int)) Bool :vars ((m Int)) :rule (=> (< m n) (below (u (e m) b) n)))
            (define-fun above ((b S) (n Int)) Bool :vars ((m Int)) :rule (=> (> m n) (above (u (e m) b) n)))
            (define-fun least ((b S)) Int :vars ((n Int)) :rule (=> (not (below b n)) (= (least (u (e n) b)) n)) :otherwise 4)
            (define-fun gap ((b S)) Bool :vars ((m Int) (n Int)) :rule (=> (= (+ m 2) n) (gap (u (e m) (e n) b))))",
        bound: "(and (<= (size ?) 3) (not (below ? 0)) (not (above ? 2)))",
        values: words().into_iter().filter(|word| word.is_sorted()).collect(),
        quantities: vec![
            ("(size (u x y))", |x, y| (x.len() + y.len()) as i64),
            ("(worth x)", |x, _| 2 * count(x, |d| d < 1) + 5 * count(x, |d| d >= 1)),
            ("(sum y)", |_, y| y.iter().sum()),
            ("(least x)", |x, _| x.first().copied().unwrap_or(4)),
            ("(least (u x y))", |x, y| x.iter().chain(y).min().copied().unwrap_or(4)),
            ("(ite (gap y) 1 0)", |_, y| i64::from(y.contains(&0) && y.contains(&2))),
            ("(bag.card (bag.inter_min x y))", common),
            ("(bag.card (bag.setof y))", |_, y| y.iter().dedup().count() as i64),
            ("(ite (= x y) 1 0)", |x, y| i64::from(x == y)),
        ],
    }
}

fn sets() -> Domain {
    Domain {
        theory: "(define-sort S () (Set Int))
            (define-fun outside ((s S)) Bool :vars ((i Int)) :rule (=> (not (<= 0 i 2)) (outside (set.union (set.singleton i) s))))
            (define-fun lone ((s S)) Bool :vars ((i Int)) :rule (=> (= (set.card s) 1) (lone (set.union (set.singleton 1) s))))
            (define-fun next ((s S)) S :vars ((i Int) (t S))
              :rule (= (next (as set.empty S)) (as set.empty S)) :rule (= (next (set.singleton i)) (set.singleton (+ i 1)))
              :rule (= (next (set.union s t)) (set.union (next s) (next t))))",
        bound: "(not (outside ?))",
        values: words().into_iter().filter(|word| word.is_sorted_by(|a, b| a < b)).collect(),
        quantities: vec![
            ("(set.card x)", |x, _| x.len() as i64),
            ("(set.card (set.minus y x))", |x, y| y.len() as i64 - common(x, y)),
            ("(set.card (set.union x y))", |x, y| (x.len() + y.len()) as i64 - common(x, y)),
            ("(ite (lone x) 1 0)", |x, _| i64::from(x.contains(&1) && x.len() <= 2)),
            ("(ite (set.subset (next x) y) 1 0)", |x, y| i64::from(x.iter().all(|d| y.contains(&(d + 1))))),
            ("(ite (set.member 2 (next y)) 1 0)", |_, y| i64::from(y.contains(&1))),
        ],
    }
}

fn lists() -> Domain {
    Domain {
        theory: "(declare-datatype S ((none) (e (_ Int)) (u (_ S) (_ S) :assoc :identity none)))
            (define-fun outside ((s S)) Bool :vars ((i Int) (t S)) :rule (=> (not (<= 0 i 2)) (outside (u s (e i) t))))
            (define-fun falls ((s S)) Bool :vars ((i Int) (j Int) (t S)) :rule (=> (> i j) (falls (u s (e i) (e j) t))))
            (define-fun square ((s S)) Bool :rule (square (u s s)))
            (define-fun last ((s S)) Int :vars ((i Int)) :rule (= (last (u s (e i))) i) :otherwise 3)
            (define-fun sum ((s S)) Int :vars ((i Int)) :rule (= (sum none) 0) :rule (= (sum (u (e i) s)) (+ i (sum s))))
            (define-fun zeros ((s S)) Int :vars ((i Int) (t S))
              :rule (= (zeros (e i)) (ite (= i 0) 1 0)) :rule (= (zeros (u s t)) (+ (zeros s) (zeros t))))",
        bound: "(and (<= (seq.len ?) 3) (not (outside ?)))",
        values: words(),
        quantities: vec![
            ("(seq.len x)", |x, _| x.len() as i64),
            ("(zeros (u x y))", |x, y| count(x, |d| d == 0) + count(y, |d| d == 0)),
            ("(sum y)", |_, y| y.iter().sum()),
            ("(last (u y x))", |x, y| x.last().or(y.last()).copied().unwrap_or(3)),
            ("(ite (falls (u x y)) 1 0)", |x, y| i64::from(![x, y].concat().is_sorted())),
            ("(ite (square (u x y)) 1 0)", |x, y| {
                let word = [x, y].concat();
                i64::from(word[..word.len() / 2] == word[word.len() / 2..])
            }),
            ("(ite (= (u x y) (u y x)) 1 0)", |x, y| i64::from([x, y].concat() == [y, x].concat())),
            ("(ite (= (u (e 1) x) (u y (e 1))) 1 0)", |x, y| i64::from([&[1], x].concat() == [y, &[1]].concat())),
        ],
    }
}

fn chains() -> Domain {
    Domain {
        theory: "(declare-datatype D ((d0) (d1) (d2)))
            (declare-datatype S ((nil) (cons (hd D) (tl S))))
            (define-fun-rec len ((s S)) Int (ite (= s nil) 0 (+ (len (tl s)) 1)))
            (define-fun-rec times ((d D) (s S)) Int (match s ((nil 0) ((cons h t) (ite (= h d) (+ 1 (times d t)) (times d t))))))
            (define-fun sum ((s S)) Int :rule (= (sum nil) 0) :rule (= (sum (cons d0 s)) (sum s))
              :rule (= (sum (cons d1 s)) (+ 1 (sum s))) :rule (= (sum (cons d2 s)) (+ (sum s) 2)))",
        bound: "(<= (len ?) 3)",
        values: words(),
        quantities: vec![
            ("(len x)", |x, _| x.len() as i64),
            ("(sum x)", |x, _| x.iter().sum()),
            ("(sum (cons d2 y))", |_, y| 2 + y.iter().sum::<i64>()),
            ("(times d1 y)", |_, y| count(y, |d| d == 1)),
            ("(ite (= x nil) 0 (times (hd x) y))", |x, y| x.first().map_or(0, |&h| count(y, |d| d == h))),
            ("(ite (= x y) 1 0)", |x, y| i64::from(x == y)),
            ("(ite (= x (cons d0 y)) 1 0)", |x, y| i64::from(x == [&[0], y].concat())),
        ],
    }
}

fn agrees_with_brute_force(domain: &Domain) {
    let bounds = ["x", "y"].map(|name| {
        format!("(declare-const {name} S)(assert {})", domain.bound.replace('?', name))
    });
    let mut subject = solver(&format!("{}{}", domain.theory, bounds.concat()), false, 20_000_000);
    let mut answers = Vec::new();
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let mut pairs = domain.values.iter().cartesian_product(&domain.values).collect_vec();
        let mut assertions = String::new();
        // Each conjunct narrows the pairs, so both answers come up near the edge.
        for _ in 0..rng.usize(1..=4) {
            let [a, b] = [(); 2].map(|()| *rng.choice(&domain.quantities).unwrap());
            let (factor, offset, is_equation) = (rng.i64(0..=1), rng.i64(0..=2), rng.bool());
            let relation = if is_equation { "=" } else { ">" };
            assertions +=
                &format!("(assert ({relation} {} (+ (* {factor} {}) {offset})))", a.0, b.0);
            pairs.retain(|(x, y)| {
                let (left, right) = (a.1(x, y), factor * b.1(x, y) + offset);
                if is_equation { left == right } else { left > right }
            });
        }
        let expected = if pairs.is_empty() { Answer::Unsat } else { Answer::Sat };
        let found = answer(&mut subject, &assertions);
        // The weights of `next` are not finitely many, so its elements may be unfolded for ever.
        let may_stay_open = assertions.contains("next") && assertions.contains("set.card");
        assert!(
            found == expected || may_stay_open && found == Answer::Unknown,
            "seed {seed}: {found:?} {assertions}"
        );
        answers.push(found);
    }
    assert!(
        answers.iter().filter(|&&found| found == Answer::Unknown).count() * 20 <= answers.len()
    );
    assert!(answers.contains(&Answer::Sat) && answers.contains(&Answer::Unsat));
}

#[test]
fn on_bags() {
    agrees_with_brute_force(&bags());
}

#[test]
fn on_sets() {
    agrees_with_brute_force(&sets());
}

#[test]
fn on_lists() {
    agrees_with_brute_force(&lists());
}

#[test]
fn on_chains() {
    agrees_with_brute_force(&chains());
}

/// No variable occurs more than twice, so each is decided. A short solution must not be missed.
#[test]
fn quadratic_word_equations_are_decided() {
    let theory = "(declare-datatype W ((nil) (a) (b) (cat (_ W) (_ W) :assoc :identity nil)))
        (declare-const x W) (declare-const y W) (declare-const z W)";
    let mut subject = solver(theory, false, 50_000_000);
    let short = (0..=3)
        .flat_map(|n| std::iter::repeat_n(["a", "b"], n).multi_cartesian_product())
        .map(|w| w.concat())
        .collect_vec();
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let mut parts = "xxyyzz"[..rng.usize(2..=6)].chars().collect_vec();
        parts.extend((0..rng.usize(2..=8)).map(|_| if rng.bool() { 'a' } else { 'b' }));
        rng.shuffle(&mut parts);
        let sides = <[&[char]; 2]>::from(parts.split_at(parts.len() / 2));
        let [left, right] = sides.map(|side| format!("(cat nil {})", side.iter().join(" ")));
        let is_solved = itertools::iproduct!(&short, &short, &short).any(|(x, y, z)| {
            let word = |side: &[char]| {
                side.iter().join("").replace('x', x).replace('y', y).replace('z', z)
            };
            word(sides[0]) == word(sides[1])
        });
        let given = answer(&mut subject, &format!("(assert (= {left} {right}))"));
        assert!(
            given == Answer::Sat || given == Answer::Unsat && !is_solved,
            "{given}: {left} = {right}"
        );
    }
}
