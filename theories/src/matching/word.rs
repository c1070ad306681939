//! Matching modulo associativity: each way to cut the subject into a piece for each part of the pattern.

use super::{Goals, Matcher, Pair};
use crate::{Algebra, Search, SymbolId, TermId, deep};

struct Cutting<'a> {
    symbol: SymbolId,
    parts: &'a [TermId],
    word: &'a [TermId],
    goals: &'a Goals,
}

impl Matcher<'_> {
    pub(super) fn cut_word(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        (pattern, subject): Pair,
        goals: &Goals,
    ) -> Search {
        let (parts, word) = (&algebra.copy_arguments(pattern), &algebra.word(symbol, subject));
        self.cut(algebra, &Cutting { symbol, parts, word, goals }, &mut vec![0])
    }

    /// `ends` has where each piece so far ends, after a zero. No term is built before all pieces fit.
    fn cut(&mut self, algebra: &mut Algebra, of: &Cutting, ends: &mut Vec<usize>) -> Search {
        algebra.budget.tick()?;
        let start = ends[ends.len() - 1];
        let rest = &of.word[start..];
        let Some(&part) = of.parts.get(ends.len() - 1) else {
            if !rest.is_empty() {
                return Ok(());
            }
            algebra.budget.spend(of.word.len() as u64)?;
            let mut goals = of.goals.clone();
            for (&part, piece) in of.parts.iter().zip(ends.windows(2)) {
                goals.pairs.push((part, algebra.apply(of.symbol, &of.word[piece[0]..piece[1]])));
            }
            return self.solve(algebra, goals);
        };
        let known = if algebra.is_ground(part) { Some(&part) } else { self.bindings.get(&part) };
        let can_be_empty = algebra.signature.symbol(of.symbol).axioms.has_identity();
        let shortest = usize::from(!can_be_empty || algebra.is_rigid(part));
        let lengths = match known.map(|&value| algebra.word(of.symbol, value)) {
            Some(word) if rest.starts_with(&word) => word.len()..=word.len(),
            Some(_) => return Ok(()),
            None if !algebra.can_stretch(of.symbol, part) => shortest..=rest.len().min(1),
            None if ends.len() == of.parts.len() => rest.len().max(shortest)..=rest.len(),
            None => shortest..=rest.len(),
        };
        for length in lengths {
            if length != 1 || algebra.may_match(part, rest[0], false) {
                ends.push(start + length);
                deep(|| self.cut(algebra, of, ends))?;
                ends.pop();
            }
        }
        Ok(())
    }
}
