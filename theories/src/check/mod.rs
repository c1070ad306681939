//! The conditions that `unsat` rests on, checked as each declaration arrives.

mod refusal;
mod report;

pub use refusal::{Part, Refusal};
pub use report::{Condition, Report, Standing, SymbolReport, is_proved, report};

use crate::{Algebra, SortId, SymbolId};
use refusal::refuse;

/// What one command added to the signature.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub sorts: Vec<SortId>,
    /// The new symbols, and the old ones that got a new rank.
    pub symbols: Vec<SymbolId>,
}

/// Checks a declaration that is already in the signature. After a refusal the caller rolls back.
pub fn admit(algebra: &mut Algebra, declaration: &Declaration) -> Result<(), Refusal> {
    let signature = &algebra.signature;
    let mut empty = declaration.sorts.clone();
    loop {
        let has_value = |sort: SortId| {
            let ranks = signature.heads(sort).into_iter().flat_map(|c| &signature.symbol(c).ranks);
            let mut ranks = ranks.filter(|r| r.constructor && signature.is_subsort(r.result, sort));
            ranks.any(|rank| rank.arguments.iter().all(|sort| !empty.contains(sort)))
        };
        let left: Vec<SortId> = empty.iter().copied().filter(|&sort| !has_value(sort)).collect();
        match left[..] {
            [] => return Ok(()),
            [sort, ..] if left == empty => refuse!("the sort ", sort, " has no value"),
            _ => empty = left,
        }
    }
}
