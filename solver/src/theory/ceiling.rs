//! A bound on the sizes of the values that a candidate is to build. It rises whenever it is refuted.

use varsmt_theories::{Integer, Stop, TermId};

use super::arithmetic::integer_value;
use crate::limits::{self, Gap};
use crate::search::Context;

/// For one check.
#[derive(Clone, Copy, Default)]
pub(super) struct Ceiling {
    doublings: u32,
    is_imposed: bool,
}

const FIRST: usize = 8;

impl Ceiling {
    /// The values of `sizes`, which are not negative. `None`, with a restriction queued, if one is too large.
    pub(super) fn admit(&mut self, cx: &mut Context, sizes: &[TermId]) -> Option<Vec<usize>> {
        let bound = FIRST << self.doublings;
        let value = |&size: &TermId| {
            integer_value(cx, size).as_ref().and_then(Integer::to_usize).filter(|&n| n <= bound)
        };
        let values: Option<Vec<usize>> = sizes.iter().map(value).collect();
        for &size in sizes.iter().filter(|_| values.is_none()) {
            let bound = cx.integer((bound as i64).into());
            let fits = cx.at_most(size, bound);
            cx.restrict(fits);
            self.is_imposed = true;
        }
        values
    }

    /// It doubles `times` times, or gives up with `gap`.
    pub(super) fn relax(&mut self, times: u32, gap: Gap) -> Result<(), Stop> {
        if std::mem::take(&mut self.is_imposed) {
            if FIRST << self.doublings >= limits::MOST_PARTS {
                return Err(gap.into());
            }
            self.doublings = (self.doublings + times).min((limits::MOST_PARTS / FIRST).ilog2());
        }
        Ok(())
    }

    /// One that only a large size will meet.
    pub(super) fn high() -> Self {
        Self { doublings: 10, is_imposed: false }
    }
}
