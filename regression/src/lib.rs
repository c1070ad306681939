//! Runs SMT-COMP-style suites on any SMT-LIB solver.
