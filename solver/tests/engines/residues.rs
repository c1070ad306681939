//! False predicates whose patterns repeat a variable, on a sort of the paper's procedure, against arithmetic.
//!
//! A value is some copies of `a`, or else `b`, which absorbs all. A pattern is copies of a sum `v`, and some more `a`.

use fastrand::Rng;
use itertools::Itertools;
use varsmt::Answer::{Sat, Unsat};

use crate::{expect, seeds};

/// Past the largest offset, the patterns repeat with a period of at most 3.
const MOST_COPIES: usize = 24;

fn sum(parts: &[(&str, usize)]) -> String {
    let summands = parts.iter().flat_map(|&(name, count)| std::iter::repeat_n(name, count));
    match &summands.collect_vec()[..] {
        [only] => only.to_string(),
        all => format!("(u {})", all.join(" ")),
    }
}

#[test]
fn a_sum_escapes_repeating_patterns_only_if_a_count_does() {
    let mut refuted = 0;
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let period = rng.usize(2..=3);
        let offsets = (0..=period).filter(|_| rng.u8(..4) > 0).collect_vec();
        let small = (1..=period).filter(|_| rng.u8(..8) > 0).collect_vec();
        let repeating = offsets.iter().map(|&offset| sum(&[("v", period), ("a", offset)]));
        let patterns = repeating.chain(small.iter().map(|&count| sum(&[("a", count)])));
        let rules = patterns.map(|pattern| format!(":rule (p {pattern})")).join(" ");
        let theory = format!(
            "(declare-datatype S ((a) (b) (u (_ S) (_ S) :assoc :comm) :vars ((s S)) :rule (= (u s b) b)))
             (define-fun p ((s S)) Bool :vars ((v S)) :rule (p b) {rules})
             (declare-const x S)"
        );
        let matches = |count: usize| {
            let fits = |&offset: &usize| count > offset && (count - offset).is_multiple_of(period);
            small.contains(&count) || offsets.iter().any(fits)
        };
        let is_covered = (1..=MOST_COPIES).all(matches);
        refuted += usize::from(is_covered);
        expect(&theory, &[("(not (p x))", if is_covered { Unsat } else { Sat })]);
    }
    assert!(refuted > 0);
}
