//! A grammar of theories, and checks on them whose answers are known by construction.
//!
//! | variable | meaning |
//! | --- | --- |
//! | `VARSMT_SEEDS=from..to` | one theory for each seed |
//! | `VARSMT_CHECKS=n` | stop at the end of the theory that brings the checks to `n` |
//! | `VARSMT_STEPS=n` | the resource limit of a check |
//! | `VARSMT_SECONDS=n` | the time for one theory, since declarations have no resource limit |
//! | `VARSMT_FINDINGS=folder` | write each fault there as a script, and examples of the other findings |

mod cases;
mod datatypes;
mod draft;
mod feature;
mod formulas;
mod functions;
mod grammar;
mod group;
mod judge;
mod signature;
mod subject;
mod sums;
mod tally;
mod terms;
mod trial;

use fastrand::Rng;

use self::feature::FEATURES;
use self::judge::Judge;
use self::tally::Tally;
use self::trial::Trial;
use crate::seeds;

const USUAL_SEEDS: u64 = 60;
const USUAL_STEPS: u64 = 100_000;
/// The reference engine is slow, so it takes part in one theory of this many.
const THEORIES_PER_REFERENCE: u64 = 4;

fn number(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} is a number")))
}

#[test]
fn no_generated_theory_gets_a_wrong_answer() {
    let folder = std::env::var_os("VARSMT_FINDINGS").map(Into::into);
    let mut tally = Tally { folder, ..Tally::default() };
    let steps = number("VARSMT_STEPS").unwrap_or(USUAL_STEPS);
    let enough = number("VARSMT_CHECKS").unwrap_or(u64::MAX);
    for seed in seeds(USUAL_SEEDS) {
        tally.seed = seed;
        tally.count("theories");

        let judge = Judge::new(&mut tally, steps, seed % THEORIES_PER_REFERENCE == 0);
        _ = Trial::new(Rng::with_seed(seed), judge).run();
        if tally.checks >= enough {
            break;
        }
    }
    println!("{tally}");
    assert!(
        tally.faults.is_empty(),
        "{} faults. The first:\n{}",
        tally.faults.len(),
        tally.faults[0]
    );

    // The run has shown something only if it reached every feature, and most checks were decided.
    let theories = tally.counts["theories"];
    if theories >= USUAL_SEEDS {
        let missing: Vec<_> = FEATURES.iter().filter(|f| !tally.features.contains_key(f)).collect();
        assert!(missing.is_empty(), "never met: {missing:?}");
        assert!(tally.total("abandoned") * 20 <= theories, "too many theories were abandoned");
        assert!(tally.total("unknown") * 20 <= tally.checks, "too many checks are unknown");
    }
}
