//! Integer arithmetic.

pub(crate) mod linear;
