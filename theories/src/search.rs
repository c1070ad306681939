//! Lazy enumerations. A search calls a visitor with each solution, and the visitor can end it.

use crate::Stop;

/// Why an enumeration ended before its last solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The visitor wants no more.
    Satisfied,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// `Ok` asks for the next solution, or says that there is none.
pub type Search = Result<(), Halt>;

/// Whether the visitor ended the search.
pub fn satisfied(search: Search) -> Result<bool, Stop> {
    match search {
        Ok(()) => Ok(false),
        Err(Halt::Satisfied) => Ok(true),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}
