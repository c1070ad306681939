//! The operators of sets, bags and lists on a sort of the paper's procedure, against the same
//! formulas on a sort that is counted.

use fastrand::Rng;
use varsmt::Answer;

use crate::{answer, seeds, solver};

const UNKNOWNS: &str = "(declare-const x S)(declare-const y S)(declare-const z S)
    (declare-const p U)(declare-const q U)(declare-const n Int)";

struct Kind {
    attributes: &'static str,
    /// Declarations that send the sort to the procedure, and change none of its values.
    spoiler: &'static str,
    /// Each `S` stands for a term of the sort, and each `E` for an element.
    terms: &'static [&'static str],
    atoms: &'static [&'static str],
}

const BAG_TERMS: &[&str] = &[
    "(u S S)",
    "(bag.inter_min S S)",
    "(bag.union_max S S)",
    "(bag.difference_subtract S S)",
    "(bag.difference_remove S S)",
    "(bag.setof S)",
];
const BAG_ATOMS: &[&str] = &[
    "(= S S)",
    "(bag.subbag S S)",
    "(= (bag.card S) n)",
    "(< (bag.card S) (bag.card S))",
    "(< (bag.count E S) 2)",
    "(< n 3)",
];

fn expand(rng: &mut Rng, kind: &Kind, template: &str, depth: u32) -> String {
    let elements = ["(e p)", "(e q)", "a"];
    let part = |letter| match letter {
        'S' if depth > 0 && rng.bool() => {
            let template = *rng.choice(kind.terms).unwrap();
            expand(rng, kind, template, depth - 1)
        }
        'S' if rng.u32(..4) > 0 => {
            rng.choice(["x", "x", "y", "y", "z", "none"]).unwrap().to_owned()
        }
        'S' | 'E' => rng.choice(elements).unwrap().to_owned(),
        _ => letter.to_string(),
    };
    template.chars().map(part).collect()
}

fn agrees_with_counting(kind: &Kind) {
    let theory = format!(
        "(declare-sort U 0)(declare-datatype S ((none) (a) (e (_ U)) (u (_ S) (_ S) {} :identity none))){UNKNOWNS}
        (define-fun size ((s S)) Int ({} s))",
        kind.attributes,
        if kind.attributes == ":assoc" { "seq.len" } else { "set.card" },
    );
    let [mut counted, mut general] =
        ["", kind.spoiler].map(|more| solver(&format!("{theory}{more}"), false, 2_000_000));
    let mut answers = Vec::new();
    for seed in seeds(80) {
        let (rng, mut assertions) = (&mut Rng::with_seed(seed), String::new());
        for _ in 0..rng.usize(1..=4) {
            let template = *rng.choice(kind.atoms).unwrap();
            let atom = expand(rng, kind, template, 2);
            assertions += &format!("(assert (= {} {atom}))", rng.bool());
        }
        let pair = [&mut counted, &mut general].map(|subject| answer(subject, &assertions));
        assert!(pair[0] == pair[1] || pair.contains(&Answer::Unknown), "seed {seed}: {assertions}");
        answers.push(pair[1]);
    }
    assert_eq!(general.check(), Answer::Sat);
    assert!(general.run("(get-info :all-statistics)").contains("(S variants)"));
    let count = |wanted| answers.iter().filter(|&&found| found == wanted).count();
    assert!(count(Answer::Sat) > 0 && count(Answer::Unsat) > 0);
    assert!(count(Answer::Unknown) * 50 <= answers.len(), "{} are unknown", count(Answer::Unknown));
}

const LOOKS_INTO_SUMS: &str =
    "(declare-datatype T ((t (_ S)) (t0) :vars ((s S)) :rule (= (t (u s a)) t0)))";

#[test]
fn on_bags() {
    agrees_with_counting(&Kind {
        attributes: ":assoc :comm",
        spoiler: LOOKS_INTO_SUMS,
        terms: BAG_TERMS,
        atoms: BAG_ATOMS,
    });
}

#[test]
fn on_sets() {
    agrees_with_counting(&Kind {
        attributes: ":assoc :comm :idem",
        spoiler: LOOKS_INTO_SUMS,
        terms: &["(u S S)", "(set.inter S S)", "(set.minus S S)"],
        atoms: &[
            "(= S S)",
            "(set.subset S S)",
            "(= (size S) n)",
            "(< (size S) (size S))",
            "(set.member E S)",
            "(< n 3)",
        ],
    });
}

#[test]
fn on_lists() {
    agrees_with_counting(&Kind {
        attributes: ":assoc",
        spoiler: "(declare-datatypes ((T 0)) (((e (_ U)) (t) :subsorts (S))))",
        terms: &["(u S S)", "(seq.extract S 0 n)", "(seq.extract S 1 2)"],
        atoms: &["(= S S)", "(= (size S) n)", "(< (size S) (size S))", "(< n 3)"],
    });
}
