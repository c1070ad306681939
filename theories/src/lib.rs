//! The algebra under varsmt: sorts, terms, rewriting, unification, variants and theory checks.
//!
//! This crate is an internal part of `varsmt` and has no stable interface.
#![doc(hidden)]

mod algebra;
mod budget;
pub mod check;
mod collection;
mod cover;
mod diophantine;
mod general;
mod integer;
pub mod library;
mod list;
mod matching;
pub mod measure;
mod memo;
mod oracle;
mod rewrite;
mod search;
mod shape;
mod signature;
mod term;
mod unify;
mod values;
mod variant;

pub use algebra::{Algebra, Mark};
pub use budget::{Budget, Cause, Stop, deep};
pub use collection::{Collection, Counting};
pub use integer::Integer;
pub use list::List;
pub use measure::Measure;
pub use oracle::{Finding, Oracle};
pub use search::{Halt, Search, satisfied};
pub use signature::{
    Axioms, Guarded, NegativePattern, Rank, Rule, Signature, Sort, SortClass, SortId, Symbol,
    SymbolId, SymbolKind,
};
pub use term::{BvOp, Field, Op, Rational, Substitution, TermId};
pub use unify::Unification;
pub use values::Cardinality;
pub use variant::{Ending, Listed, NarrowingBound, Variant};

/// A map in insertion order. Truncating it forgets the newest entries, which is how caches follow `pop`.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A set in insertion order.
pub type OrderedSet<K> = indexmap::IndexSet<K, rustc_hash::FxBuildHasher>;
