//! Why a declaration is refused, in parts that the frontend prints in the user's syntax.

use crate::{SortId, Stop, SymbolId, TermId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Text(String),
    Sort(SortId),
    Symbol(SymbolId),
    Term(TermId),
}

/// Print it before the rollback, which kills the sorts, symbols and terms that it names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// One sentence. The texts carry their own spaces.
    Broken(Vec<Part>),
    /// The budget ended before the checks did.
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<&str> for Part {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Part {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<SortId> for Part {
    fn from(sort: SortId) -> Self {
        Self::Sort(sort)
    }
}

impl From<SymbolId> for Part {
    fn from(symbol: SymbolId) -> Self {
        Self::Symbol(symbol)
    }
}

impl From<TermId> for Part {
    fn from(term: TermId) -> Self {
        Self::Term(term)
    }
}

/// Returns a refusal made of texts, sorts, symbols and terms.
macro_rules! refuse {
    ($($part:expr),+ $(,)?) => {
        return Err($crate::check::Refusal::Broken(vec![$($crate::check::Part::from($part)),+]))
    };
}
pub(super) use refuse;
