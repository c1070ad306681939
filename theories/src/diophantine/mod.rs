//! Linear equations over the naturals, which matching and unification modulo AC come down to.

mod minimal;
mod system;

pub(crate) use minimal::Balance;
pub(crate) use system::System;
