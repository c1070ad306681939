//! Proves a law of sets in process, and gets a counterexample to a near-law.
//!
//! Run it with `cargo run --example embed`.

use varsmt::{Answer, Error, Solver};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.execute("(include \"natset\") (declare-const s NatSet) (declare-const t NatSet)")?;

    for claim in ["(subset s (union s t))", "(or (subset s t) (subset t s))"] {
        match solver.check_assuming(&[&format!("(not {claim})")])? {
            Answer::Unsat => println!("{claim} holds"),
            Answer::Sat => {
                println!("{claim} fails: s = {}, t = {}", solver.value("s")?, solver.value("t")?)
            }
            Answer::Unknown => {
                println!("{claim} is open: {}", solver.reason_unknown().unwrap_or_default())
            }
        }
    }
    Ok(())
}
