//! Nielsen's method for word equations: the first variable is empty, or starts with what faces it.
//!
//! Each step shortens a solution or settles a variable, so a system has a solution only if the empty
//! system can be reached. Where no variable occurs more than twice no step makes the system longer,
//! so finitely many systems can be reached, and the search ends.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use varsmt_theories::{Budget, Stop};

use crate::limits::MOST_WORD_SYSTEMS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Letter(usize),
    Variable(usize),
    /// A variable that is not empty.
    Filled(usize),
}

pub(super) type System = Vec<[Vec<Part>; 2]>;

/// Whether the system certainly has no solution. `may_equal` is asked of letters that meet.
pub(super) fn refutes(
    system: System,
    may_equal: &mut dyn FnMut(usize, usize) -> bool,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let longest = 4 * size(&system);
    let (mut seen, mut pending) = (FxHashSet::default(), VecDeque::from([system]));
    while let Some(mut system) = pending.pop_front() {
        budget.spend(size(&system) as u64)?;
        if !cancel(&mut system, may_equal) || !seen.insert(system.clone()) {
            continue;
        }
        let Some([left, right]) =
            system.first().filter(|_| size(&system) <= longest && seen.len() <= MOST_WORD_SYSTEMS)
        else {
            return Ok(false);
        };
        let choices = match (left.first().copied(), right.first().copied()) {
            (Some(x @ Part::Variable(_)), None) | (None, Some(x @ Part::Variable(_))) => {
                vec![(x, vec![])]
            }
            (Some(x @ Part::Variable(name)), _) | (_, Some(x @ Part::Variable(name))) => {
                vec![(x, vec![]), (x, vec![Part::Filled(name)])]
            }
            (Some(x @ Part::Filled(_)), Some(y @ Part::Filled(_))) => {
                vec![(x, vec![y]), (x, vec![y, x]), (y, vec![x, y])]
            }
            (Some(x @ Part::Filled(name)), Some(letter))
            | (Some(letter), Some(x @ Part::Filled(name))) => {
                vec![(x, vec![letter, Part::Variable(name)])]
            }
            _ => Vec::new(),
        };
        pending.extend(choices.iter().map(|(variable, word)| replace(&system, *variable, word)));
    }
    Ok(true)
}

fn size(system: &System) -> usize {
    system.iter().flatten().map(Vec::len).sum()
}

/// Returns false on a clash of letters.
fn cancel(system: &mut System, may_equal: &mut dyn FnMut(usize, usize) -> bool) -> bool {
    for [left, right] in system.iter_mut() {
        for _ in 0..2 {
            while let (Some(&x), Some(&y)) = (left.last(), right.last()) {
                match (x, y) {
                    _ if x == y => {}
                    (Part::Letter(a), Part::Letter(b)) if may_equal(a, b) => {}
                    (Part::Letter(_), Part::Letter(_)) => return false,
                    _ => break,
                }
                left.pop();
                right.pop();
            }
            left.reverse();
            right.reverse();
        }
    }
    system.retain(|[left, right]| !(left.is_empty() && right.is_empty()));
    true
}

fn replace(system: &System, variable: Part, word: &[Part]) -> System {
    let side = |parts: &Vec<Part>| {
        let pieces = parts
            .iter()
            .map(|part| if *part == variable { word } else { std::slice::from_ref(part) });
        pieces.flatten().copied().collect()
    };
    system.iter().map(|sides| sides.each_ref().map(side)).collect()
}
