//! Theories whose rules, identities and subsorts meet in unusual ways, with known answers.

mod arrays;
mod guards;
mod measures;
mod operators;
mod patterns;
mod values;
