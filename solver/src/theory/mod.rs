//! The theories.

pub(crate) mod arithmetic;
pub(crate) mod variants;
