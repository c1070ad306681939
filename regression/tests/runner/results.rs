//! The results file: versions, resuming, shards, merging and comparing.

use crate::workshop::{HONEST, SAT, UNSAT, Workshop};

pub const VERSION_1: &str = include_str!("version-1.jsonl");

fn three_scripts() -> Workshop {
    let files = [("suite/a.smt2", SAT), ("suite/b.smt2", UNSAT), ("suite/more/c.smt2", SAT)];
    let workshop = Workshop::new(&files);
    workshop.mock("mock", &format!("echo >> calls; {HONEST}"));
    workshop
}

#[test]
fn version_1_opens() {
    let outcome = Workshop::new(&[("old", VERSION_1)]).runner("report old");
    outcome.assert(1, "wrong: slow on lists/b.smt2: check 1: sat, expected unsat");
}

#[test]
fn a_run_resumes_from_any_tear() {
    let workshop = three_scripts();
    let command = "run suite -s ./mock -o results";
    workshop.runner(command).assert(0, "suite/more");
    let whole = workshop.read("results");
    let line_ends: Vec<usize> = whole.match_indices('\n').map(|(at, _)| at + 1).collect();
    for cut in line_ends.iter().flat_map(|&end| [end - 9, end - 1, end]) {
        workshop.write("results", &whole[..cut]);
        workshop.write("calls", "");
        workshop.runner(command).assert(0, "(all)");
        let kept = line_ends[3..].iter().filter(|&&end| end <= cut).count();
        assert_eq!(workshop.read("calls").len(), 3 - kept);
        assert_eq!(workshop.records("results").len(), 3);
    }
}

#[test]
fn a_run_adds_solvers_but_keeps_its_settings() {
    let workshop = three_scripts();
    workshop.runner("run suite -s ./mock -o results").assert(0, "");
    workshop.runner("run suite -s ./mock -s b=./mock -o results").assert(0, "3 to go");
    workshop.runner("run suite -s ./mock -t 5 -o results").assert(2, "the settings differ");
    workshop.runner("run suite -s mock=true -o results").assert(2, "is both");
    assert_eq!(workshop.records("results").len(), 6);
    workshop.runner("run suite -s ./mock -t 5 -o results --fresh").assert(0, "");
    assert_eq!(workshop.records("results").len(), 3);
}

#[test]
fn other_files_are_refused_and_left_alone() {
    let workshop = three_scripts();
    for (text, message) in [
        ("my notes".to_owned(), "not a results file"),
        (VERSION_1.replace("\"version\":1", "\"version\":2"), "has version 2"),
        (VERSION_1.replacen("\"verdict\"", "verdict", 1), "line 5 is damaged"),
    ] {
        workshop.write("file", &text);
        workshop.runner("run suite -s ./mock -o file --fresh").assert(2, message);
        assert_eq!(workshop.read("file"), text);
    }
}

#[test]
fn shards_merge_into_the_whole() {
    let workshop = three_scripts();
    for shard in 1..=4 {
        workshop.runner(&format!("run suite -s ./mock --shard {shard}/4 -o {shard}")).assert(0, "");
    }
    assert_eq!(workshop.read("calls").len(), 3);
    workshop.runner("merge 1 2 3 4 1 -o all").assert(0, "");
    let names: Vec<_> = workshop.records("all").iter().map(|r| r["benchmark"].clone()).collect();
    assert_eq!(names, ["suite/a.smt2", "suite/b.smt2", "suite/more/c.smt2"]);
    workshop.write("other", VERSION_1);
    workshop.runner("merge 1 other -o all").assert(2, "the settings differ");
}

#[test]
fn folders_with_one_name_stay_apart() {
    let workshop = Workshop::new(&[("x/same/a.smt2", SAT), ("y/same/a.smt2", UNSAT)]);
    workshop
        .mock("mock", HONEST)
        .runner("run x/same y/same x/same/a.smt2 -s ./mock -o all")
        .assert(0, "");
    let names: Vec<_> = workshop.records("all").iter().map(|r| r["benchmark"].clone()).collect();
    assert_eq!(names, ["x/same/a.smt2", "y/same/a.smt2"]);
}

#[test]
fn comparing_finds_regressions() {
    let lines = VERSION_1.lines().filter(|line| !line.contains("\"slow\""));
    let old: String = lines.map(|line| format!("{line}\n")).collect();
    let workshop = Workshop::new(&[("old", &old)]);
    for (from, to, code, message) in [
        ("fast", "renamed", 0, "3 compared, 0 regressions"),
        ("0.002", "0.09", 0, "0 regressions"),
        ("1.5", "3.5", 1, "slower  fast on lists/b.smt2"),
        ("1.5", "0.5", 0, "faster  fast on lists/b.smt2"),
        ("\"timeout\"", "\"solved\"", 0, "gained  fast on trees/c.smt2"),
        ("\"solved\"", "\"unknown\"", 1, "lost    fast on lists/a.smt2"),
        ("\"timeout\"", "\"wrong\"", 1, "wrong   fast on trees/c.smt2"),
        ("[\"sat\"]", "[\"unsat\"]", 1, "flipped fast on lists/a.smt2"),
    ] {
        workshop.write("new", &old.replace(from, to));
        workshop.runner("compare old new").assert(code, message);
    }
}
