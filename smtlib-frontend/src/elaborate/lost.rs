//! Keeps an application of a function that could not be declared from taking another meaning.

use varsmt_theories::{Rank, SortId};

use super::overload::Call;
use super::{Elaborator, Expect, unsupported};
use crate::environment::{Function, LostRank};
use crate::error::Result;

impl<'a> Elaborator<'a> {
    pub(super) fn ensure_not_lost(&mut self, call: Call<'a, '_>) -> Result<()> {
        let is_alike = |rank: &&LostRank| {
            rank.name == call.name && rank.arguments.len() == call.arguments.len()
        };
        let ranks: Vec<_> = self.env.lost_ranks.iter().filter(is_alike).cloned().collect();
        for rank in ranks {
            if self.is_meant(&rank, call)?
                && let Some(error) = unsupported::lost(self.env, call.name, call.at)
            {
                return Err(error);
            }
        }
        Ok(())
    }

    /// It takes the arguments, and no rank of the script's that takes them is as specific.
    fn is_meant(&mut self, lost: &LostRank, call: Call<'a, '_>) -> Result<bool> {
        let mut sorts = Vec::new();
        for (shape, &argument) in lost.arguments.iter().zip(call.arguments) {
            let sort = shape.as_ref().map(|shape| self.realize(shape, &[], call.at)).transpose()?;
            if let Some(sort) = sort
                && self.try_close(argument, Expect::Within(sort))?.is_none()
            {
                return Ok(false);
            }
            sorts.push(sort);
        }
        let mut rivals = self.candidates(call.name);
        if lost.would_bind {
            let preloaded = self.env.preloaded_functions(call.name).len();
            rivals.truncate(rivals.len().saturating_sub(preloaded));
        }
        for rival in rivals {
            let callable = match rival {
                Function::Plain(callable) => callable,
                Function::Generic(_) if sorts.is_empty() || sorts.contains(&None) => {
                    return Ok(false);
                }
                Function::Generic(_) => continue,
            };
            let signature = &self.algebra.signature;
            let is_within = |(&own, bound): (&SortId, &Option<SortId>)| {
                bound.is_none_or(|bound| signature.is_subsort(own, bound))
            };
            let is_specific = |rank: &Rank| rank.arguments.iter().zip(&sorts).all(is_within);
            if callable.ranks(signature).iter().any(is_specific)
                && self.fit(&callable, call.arguments)?.is_some()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
