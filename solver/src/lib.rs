//! An SMT-LIB 2 solver whose users can add decidable theories of their own.

mod arith;
mod engine;
mod finite_domain;
mod reference;
mod sat;
