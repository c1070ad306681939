//! The examples in the manual.

use varsmt::Solver;
use varsmt_theories::library::THEORIES;

use crate::transcript::mismatch;

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn examples(page: &str) -> Vec<&str> {
    let blocks = page.split("```smt2\n").skip(1);
    let examples: Vec<_> = blocks.map(|block| block.split_once("```").unwrap().0).collect();
    assert!(!examples.is_empty());
    examples
}

#[test]
fn the_tutorial_runs_as_one_script() {
    let mut solver = Solver::new();
    for example in examples(&page("tutorial.md")) {
        mismatch(&mut solver, example).inspect(|failure| panic!("{failure}"));
    }
}

#[test]
fn each_example_of_the_reference_runs_alone() {
    for example in examples(
        &["language.md", "library.md", "maude-and-tamarin.md", "bit-vectors.md"].map(page).concat(),
    ) {
        mismatch(&mut Solver::new(), example).inspect(|failure| panic!("{failure}"));
    }
}

#[test]
fn the_manual_lists_the_whole_library() {
    let page = page("library.md");
    for theory in THEORIES {
        assert!(page.contains(&format!("\n| `{}` |", theory.name)), "{}", theory.name);
    }
}

#[test]
fn the_readme_shows_the_example_that_it_runs() {
    let readme = page("../README.md");
    let shown = examples(&readme)[0];
    assert!(page("../examples/trichotomy.smt2").ends_with(shown));
    mismatch(&mut Solver::new(), shown).inspect(|failure| panic!("{failure}"));
}
