//! A grammar of theories, and checks on them whose answers are known by construction.
//!
//! | variable | meaning |
//! | --- | --- |
//! | `VARSMT_SEEDS=from..to` | one theory for each seed |
//! | `VARSMT_CHECKS=n` | stop at the end of the theory that brings the checks to `n` |
//! | `VARSMT_FAULTS=n` | stop at the `n`th fault |
//! | `VARSMT_STEPS=n` | the resource limit of a check, or 0 for none |
//! | `VARSMT_AUDIT=0` | no audit |
//! | `VARSMT_PLAIN=1` | no quantifiers and no reference engine |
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
mod guards;
mod judge;
mod measures;
mod protocols;
mod signature;
mod subject;
mod sums;
mod tally;
mod terms;
mod trial;

use fastrand::Rng;

use self::feature::{FEATURES, Feature};
use self::judge::Judge;
use self::tally::Tally;
use self::trial::Trial;
use crate::seeds;

/// The usual run ends once it has had this many theories, and has met every feature.
const USUAL_THEORIES: u64 = 40;
/// So many theories must bring every feature.
const AMPLE_THEORIES: u64 = 400;
const USUAL_STEPS: u64 = 100_000;
/// The reference engine is slow, so it takes part in one theory of this many.
const THEORIES_PER_REFERENCE: u64 = 4;

fn number(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} is a number")))
}

fn is_audited() -> bool {
    number("VARSMT_AUDIT") != Some(0)
}

/// The run keeps to the default engine, and to formulas without quantifiers.
fn is_plain() -> bool {
    number("VARSMT_PLAIN").is_some_and(|flag| flag != 0)
}

fn unmet(tally: &Tally) -> Vec<Feature> {
    let left_out = [Feature::Exists, Feature::Forall, Feature::BothEngines];
    let wanted = FEATURES.iter().filter(|feature| !(is_plain() && left_out.contains(feature)));
    wanted.filter(|feature| !tally.features.contains_key(feature)).copied().collect()
}

#[test]
fn no_generated_theory_gets_a_wrong_answer() {
    let folder = std::env::var_os("VARSMT_FINDINGS").map(Into::into);
    let mut tally = Tally { folder, ..Tally::default() };
    let steps = number("VARSMT_STEPS").unwrap_or(USUAL_STEPS);
    let enough = number("VARSMT_CHECKS").unwrap_or(u64::MAX);
    let most_faults = number("VARSMT_FAULTS").unwrap_or(u64::MAX);
    let is_usual = std::env::var_os("VARSMT_SEEDS").is_none();
    for seed in seeds(AMPLE_THEORIES) {
        tally.seed = seed;
        let theories = tally.count("theories");
        let has_reference = seed % THEORIES_PER_REFERENCE == 0 && !is_plain();
        let judge = Judge::new(&mut tally, steps, has_reference);
        _ = Trial::new(Rng::with_seed(seed), judge).run();
        let is_done = is_usual && theories >= USUAL_THEORIES && unmet(&tally).is_empty();
        // A long run goes on for a rare feature, up to as long again.
        let waits = tally.counts["theories"] >= AMPLE_THEORIES && !unmet(&tally).is_empty();
        let has_enough = tally.checks / (1 + u64::from(waits)) >= enough;
        if is_done || has_enough || tally.faults.len() as u64 >= most_faults {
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
    let missing = unmet(&tally);
    assert!(theories < AMPLE_THEORIES || missing.is_empty(), "never met: {missing:?}");
    if theories >= USUAL_THEORIES {
        assert!(tally.total("abandoned") * 20 <= theories, "too many theories were abandoned");
        assert!(tally.total("unknown") * 20 <= tally.checks, "too many checks are unknown");
    }
}
