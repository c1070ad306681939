//! The conflict-driven core.

mod literal;

pub(crate) use literal::{Lit, Var};
