//! Scripts that state their own responses, in comments that start with `;=>`.
//!
//! Layout does not count, and `...` stands for any text.

use varsmt::Solver;

/// The parts of a file, each after a line `;; title`.
pub fn sections(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.split(";; ").skip(1).map(|section| section.split_once('\n').expect("a title and a script"))
}

/// Runs each part in a solver of its own.
pub fn check_sections(file: &str) {
    check_sections_with(file, Solver::new);
}

pub fn check_sections_with(file: &str, solver: impl Fn() -> Solver) {
    let run = |(title, script)| Some(format!("{title}: {}", mismatch(&mut solver(), script)?));
    let failures: Vec<String> = sections(file).filter_map(run).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// What went wrong with the first command whose responses are not the stated ones.
pub fn mismatch(solver: &mut Solver, script: &str) -> Option<String> {
    let (mut commands, mut expected) = (String::new(), String::new());
    let mut lines = script.lines().peekable();
    while let Some(line) = lines.next() {
        let (command, response) = line.split_once(";=>").unwrap_or((line, ""));
        commands.extend([command, "\n"]);
        expected.push_str(response);
        if lines.peek().is_none_or(|next| !expected.is_empty() && !next.starts_with(";=>")) {
            let actual = solver.run(&commands);
            if !fits(&squeeze(&expected), &squeeze(&actual)) {
                return Some(format!("\n{commands}expected{expected}\nbut got {actual}"));
            }
            (commands, expected) = Default::default();
        }
    }
    None
}

fn squeeze(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == text };
    let Some(text) = text.strip_prefix(start) else { return false };
    (0..=text.len()).any(|skipped| text.get(skipped..).is_some_and(|tail| fits(rest, tail)))
}
