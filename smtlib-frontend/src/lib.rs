//! SMT-LIB text to typed commands, and responses to text.
//!
//! This crate is an internal part of `varsmt` and has no stable interface.
#![doc(hidden)]

mod numerals;
pub mod print;
