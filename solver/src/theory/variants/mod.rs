//! The general case.

pub(crate) mod procedure;
