//! Limits hold, and no process outlives the run.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::workshop::{SAT, UNSAT, Workshop};

/// Starts a child, and a grandchild in a session of its own, and lists both with itself.
const BREED: &str = "trap '' TERM INT
sleep 300 & echo $! $$ > pids
(setsid sh -c 'echo $$ >> pids; touch ready; exec sleep 300' &)
until [ -e ready ]; do sleep 0.01; done";

fn assert_all_gone(workshop: &Workshop) {
    let pids = workshop.read("pids");
    assert_eq!(pids.split_whitespace().count(), 3);
    for pid in pids.split_whitespace() {
        assert!(!Path::new("/proc").join(pid).exists(), "{pid} is left");
    }
}

#[test]
fn nothing_outlives_a_solver_that_answers() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
    assert_eq!(workshop.judge(&format!("{BREED}; echo sat"), "")["verdict"], "solved");
    assert_all_gone(&workshop);
}

#[test]
fn nothing_outlives_the_time_limit() {
    for track in ["single-query", "incremental"] {
        let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
        let record = workshop.judge(&format!("{BREED}; wait"), &format!("-t 2 --track {track}"));
        assert_eq!(record["verdict"], "timeout");
        assert_all_gone(&workshop);
    }
}

#[test]
fn an_interrupted_run_leaves_nothing_and_resumes() {
    for signal in [Signal::INT, Signal::TERM] {
        let workshop = Workshop::new(&[("suite/a.smt2", SAT), ("suite/b.smt2", UNSAT)]);
        workshop.mock("mock", &format!("grep -q false \"$1\" || exec echo sat\n{BREED}; wait"));
        let command = "run suite -s ./mock -j 1 -t 300 -o results";
        let mut runner = workshop.start(command);
        while !workshop.path("ready").exists() {
            assert!(runner.try_wait().unwrap().is_none());
            sleep(Duration::from_millis(10));
        }
        kill_process(Pid::from_child(&runner), signal).unwrap();
        assert_eq!(runner.wait().unwrap().code(), Some(128 + signal.as_raw()));
        assert_all_gone(&workshop);
        assert_eq!(workshop.records("results").len(), 1);

        workshop.mock("mock", "echo unsat").runner(command).assert(0, "1 runs are done, 1 to go");
    }
}

#[test]
fn the_memory_of_children_counts() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
    let hog = "{ head -c 200000000 /dev/zero; sleep 300; } | tail; echo sat";
    assert_eq!(workshop.judge(hog, "-m 50")["verdict"], "memout");
    assert_eq!(workshop.judge("echo sat", "-m 50")["verdict"], "solved");
}

#[test]
fn jobs_run_at_the_same_time() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
    workshop.mock("meet", "touch $1; until [ -e $2 ]; do sleep 0.01; done; echo sat");
    let outcome = workshop
        .runner("run suite -s 'x=./meet x y' -s 'y=./meet y x' -j 2 -t 60 --require-solved");
    outcome.assert(0, "suite");
}
