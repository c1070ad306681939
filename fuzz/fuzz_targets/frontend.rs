//! No bytes make the reader, the sort checker, the theory checks or the printer panic or hang.
#![no_main]

use libfuzzer_sys::fuzz_target;
use varsmt_smtlib_frontend::{Command, Environment, Reader, print};
use varsmt_theories::{Algebra, Budget};

/// Enough for the checks of most library theories.
const STEPS_PER_COMMAND: u64 = 200_000;

fuzz_target!(|bytes: &[u8]| {
    let (mut environment, mut algebra) = (Environment::new(), Algebra::default());
    let mut scopes = Vec::new();
    let mut reader = Reader::default();
    bytes.chunks(bytes.len() / 3 + 1).for_each(|chunk| reader.feed(chunk));
    reader.finish();
    while let Some(result) = reader.next_command() {
        let Ok(tree) = result else { continue };
        algebra.budget = Budget::new(Some(STEPS_PER_COMMAND), Box::new(|| None));
        let term = match environment.command(&mut algebra, &tree) {
            Ok(Command::Assert { formula, .. }) => formula.term,
            Ok(Command::Simplify(term) | Command::Eval(term)) => term,
            Ok(other) => {
                match other {
                    Command::SetLogic(logic) => environment.set_logic(Some(logic)),
                    Command::Push(_) => scopes.push(environment.checkpoint(&mut algebra)),
                    Command::Pop(_) => {
                        scopes
                            .pop()
                            .into_iter()
                            .for_each(|to| environment.rollback(&mut algebra, to));
                    }
                    _ => {}
                }
                continue;
            }
            Err(_) => continue,
        };
        let printed = format!("(simplify {})", print::term(&algebra, term));
        assert!(matches!(Reader::of(printed.as_bytes()).next_command(), Some(Ok(_))), "{printed}");
    }
});
