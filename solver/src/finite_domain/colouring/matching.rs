//! A largest bipartite matching, by augmenting paths (Kuhn 1955).

use fixedbitset::FixedBitSet;
use varsmt_theories::{Budget, Stop, deep};

/// For each of `columns`, the row matched to it. Row `i` accepts the columns in `accepted[i]`.
pub(super) fn owners(
    accepted: &[FixedBitSet],
    columns: usize,
    budget: &mut Budget,
) -> Result<Vec<Option<usize>>, Stop> {
    let mut owners = vec![None; columns];
    for row in 0..accepted.len() {
        augment(accepted, row, &mut owners, &mut FixedBitSet::with_capacity(columns), budget)?;
    }
    Ok(owners)
}

fn augment(
    accepted: &[FixedBitSet],
    row: usize,
    owners: &mut [Option<usize>],
    visited: &mut FixedBitSet,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    budget.spend(1 + owners.len() as u64 / 64)?;
    let free = accepted[row].ones().find(|&column| owners[column].is_none());
    for column in free.into_iter().chain(accepted[row].ones()) {
        let is_freed = match owners[column] {
            _ if visited.put(column) => false,
            Some(owner) => deep(|| augment(accepted, owner, owners, visited, budget))?,
            None => true,
        };
        if is_freed {
            owners[column] = Some(row);
            return Ok(true);
        }
    }
    Ok(false)
}
