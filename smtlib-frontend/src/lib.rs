//! SMT-LIB text to typed commands, and responses to text.
//!
//! A [`Reader`] turns bytes into one [`Tree`] for each command. An [`Environment`] checks its
//! sorts, carries it out if it is a declaration, and otherwise hands back a [`Command`].
//!
//! Each module uses only those before it: `read`, `environment`, `print`, `elaborate`, `declare`, `command`.
//!
//! This crate is an internal part of `varsmt` and has no stable interface.
#![doc(hidden)]

mod command;
mod declare;
mod elaborate;
mod environment;
mod error;
mod limits;
mod numerals;
pub mod print;
mod read;
mod remains;

pub use command::{Command, Written};
pub use environment::{Checkpoint, Environment, Label};
pub use error::{Error, ErrorKind, Position};
pub use read::{Kind, Reader, Sexp, Tree};
pub use remains::Remains;
