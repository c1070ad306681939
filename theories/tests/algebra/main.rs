//! Matching, rewriting, unification and variants, on examples and against enumeration of ground terms.

mod examples;
mod properties;
mod signatures;
mod theory;
mod values;
