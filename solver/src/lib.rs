//! An SMT-LIB 2 solver whose users can add decidable theories of their own.
//!
//! A [`Solver`] runs the same commands as the `varsmt` program, in process.
//!
//! ```
//! use varsmt::{Answer, Solver};
//!
//! let mut solver = Solver::new();
//! solver.execute(
//!     "(declare-datatype Nat
//!        ((zero) (one) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
//!      (declare-const x Nat)
//!      (assert (= (+ x x 1) 7))",
//! )?;
//! assert_eq!(solver.check(), Answer::Sat);
//! assert_eq!(solver.value("x")?, "3");
//! assert_eq!(solver.check_assuming(&["(distinct x 3)"])?, Answer::Unsat);
//! # Ok::<(), varsmt::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod cli;
mod evaluate;
mod finite_domain;
mod limits;
mod sat;
mod search;
mod session;
mod theory;

pub use api::{Error, Interrupter, Solver};
#[doc(hidden)]
pub use cli::main;
pub use session::{Answer, Settings};
