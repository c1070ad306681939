//! Proofs that the rules of a constructor leave it no value, though its arguments have infinitely many.

use itertools::Itertools;

use crate::{Algebra, Rank, SortId, Stop, SymbolId, TermId};

impl Algebra {
    /// It builds no value from values of these sorts.
    pub(super) fn never_stands(&mut self, head: SymbolId, sorts: &[SortId]) -> Result<bool, Stop> {
        let mut choices = Vec::new();
        for &sort in sorts {
            let least = self.least_sorts(sort).into_iter();
            let within = least.filter(|&own| self.signature.is_subsort(own, sort));
            choices.push(self.signature.maximal(within));
        }
        for tuple in choices.into_iter().multi_cartesian_product() {
            if !self.rewrites_on(head, &tuple)? {
                return self.needs_itself(head);
            }
        }
        Ok(true)
    }

    /// It stands only on a smaller value that it heads too, so there is no smallest.
    fn needs_itself(&mut self, head: SymbolId) -> Result<bool, Stop> {
        let declared = self.signature.symbol(head).clone();
        'ranks: for rank in declared.ranks.iter().filter(|rank| rank.constructor) {
            for position in 0..rank.arguments.len() {
                if self.rewrites_on_other_heads(head, rank, position)? {
                    continue 'ranks;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn rewrites_on_other_heads(
        &mut self,
        head: SymbolId,
        rank: &Rank,
        position: usize,
    ) -> Result<bool, Stop> {
        let others = self.signature.constructions(rank.arguments[position]);
        let others = others.filter(|&(other, _)| other != head);
        let others = others.map(|(other, own)| (other, own.arguments.clone())).collect_vec();
        for (other, sorts) in &others {
            let (mut arguments, fields) =
                (self.fresh_variables(&rank.arguments), self.fresh_variables(sorts));
            arguments[position] = self.apply(*other, &fields);
            if !self.always_rewrites(head, &arguments)? {
                return Ok(false);
            }
        }
        // A sort with no constructors is no datatype.
        Ok(!others.is_empty())
    }

    pub(super) fn rewrites_on(&mut self, head: SymbolId, sorts: &[SortId]) -> Result<bool, Stop> {
        let variables = self.fresh_variables(sorts);
        Ok(self.has_rules(head) && self.always_rewrites(head, &variables)?)
    }

    /// To a part of its arguments, or to a value with another head.
    fn always_rewrites(&mut self, head: SymbolId, arguments: &[TermId]) -> Result<bool, Stop> {
        let term = self.apply(head, arguments);
        let normal = self.normalize(term)?;
        Ok(arguments.iter().any(|&argument| self.occurs(normal, argument))
            || self.is_value(normal) && self.head(normal) != Some(head))
    }
}
