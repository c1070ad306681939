//! Scripts in which each line after `;> ` is a line of the response, and `…` stands for any text.

use crate::support::run;

fn fits(line: &str, pattern: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return line == pattern };
    line.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).any(|skipped| tail.get(skipped..).is_some_and(|tail| fits(tail, rest)))
    })
}

fn replay(script: &str) {
    let flags = script.lines().next().and_then(|line| line.strip_prefix("; flags:"));
    let finished = run(&flags.unwrap_or("").split_whitespace().collect::<Vec<_>>(), script);
    let mut lines = finished.out.lines();
    for (number, line) in (1..).zip(script.lines()) {
        let Some(pattern) = line.strip_prefix(";> ") else { continue };
        let actual = lines.next().unwrap_or("the end of the output");
        assert!(fits(actual, pattern), "line {number} expects {pattern}, and got {actual}");
    }
    assert_eq!((lines.next(), finished.err.as_str()), (None, ""));
    assert_eq!(finished.status, Some(script.contains(";> (error").into()));
}

macro_rules! transcripts {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            replay(include_str!(concat!("../transcripts/", stringify!($name), ".smt2")));
        }
    )+};
}

transcripts!(
    bit_vectors,
    clients,
    cores,
    errors,
    extensions,
    labels,
    losses,
    options,
    preloaded,
    reals,
    refusals,
    scopes,
    spellings,
    theories,
    triggers,
    unsupported
);
