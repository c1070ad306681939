//! Each kind of report shows the same results, and keeps names as text.

use roxmltree::Document;

use crate::results::VERSION_1;
use crate::workshop::{SAT, Workshop};

const ALL_REPORTS: &str =
    "report results --csv f.csv --runs-csv r.csv --junit j.xml --html h.html --plots p";

#[test]
fn the_table_and_the_csv_score_by_family() {
    let workshop = Workshop::new(&[("results", VERSION_1)]);
    let outcome = workshop.runner(ALL_REPORTS);
    let totals = "\
(all)   fast          3       2      0        0        1       0      0     1.502     41.502
(all)   slow          3       1      1        0        0       0      1     4.000     84.000\n";
    outcome.assert(1, totals);
    let csv = "\
family,solver,scripts,solved,wrong,unknown,timeout,memout,error,time (s),PAR-2 (s)
lists,fast,2,2,0,0,0,0,0,1.502,1.502
lists,slow,2,1,1,0,0,0,0,4.000,44.000
trees,fast,1,0,0,0,1,0,0,0.000,40.000
trees,slow,1,0,0,0,0,0,1,0.000,40.000\n";
    assert_eq!(workshop.read("f.csv"), csv);
    assert!(
        workshop.read("r.csv").contains("\nlists/a.smt2,fast,solved,sat,sat,0.002000,0.001000,,\n")
    );
}

fn count(xml: &str, tag: &str) -> usize {
    Document::parse(xml).unwrap().descendants().filter(|node| node.has_tag_name(tag)).count()
}

#[test]
fn junit_has_a_case_and_the_plots_a_point_for_each_run() {
    let workshop = Workshop::new(&[("results", VERSION_1)]);
    workshop.runner(ALL_REPORTS);
    let counts =
        ["testcase", "failure", "error", "skipped"].map(|tag| count(&workshop.read("j.xml"), tag));
    assert_eq!(counts, [6, 1, 1, 1]);
    let page = workshop.read("h.html");
    for plot in ["p/cactus.svg", "p/scatter-slow.svg"].map(|name| workshop.read(name)) {
        assert_eq!(count(&plot, "title"), 3);
        assert!(page.contains(&plot));
    }
    assert!(!page.contains("src=") && !page.contains("href="));
}

#[test]
fn names_stay_text() {
    let name = r#"=<script>&\",\u001b"#;
    let workshop =
        Workshop::new(&[("results", &VERSION_1.replace("lists", name).replace("fast", name))]);
    assert!(!workshop.runner(ALL_REPORTS).stdout.contains('\u{1b}'));
    assert!(!workshop.read("h.html").contains("<script>"));
    assert_eq!(count(&workshop.read("j.xml"), "testcase"), 6);
    assert_eq!(count(&workshop.read("p/scatter-slow.svg"), "script"), 0);
    assert!(workshop.read("f.csv").contains("\n\"'=<script>&\"\",\u{1b}\",slow,"));
}

#[test]
fn unsolved_scripts_fail_only_on_request() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
    workshop.mock("mock", "echo unknown").runner("run suite -s ./mock --html h.html").assert(0, "");
    assert!(!workshop.read("h.html").contains("NaN"));
    workshop
        .runner("run suite -s ./mock --require-solved")
        .assert(1, "unknown: mock on suite/a.smt2");
}
