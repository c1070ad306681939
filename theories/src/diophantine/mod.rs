//! Linear equations over the naturals, which matching and unification modulo AC come down to.

mod system;

pub(crate) use system::System;
