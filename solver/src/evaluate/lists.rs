//! The operators on associative lists, on values.

use varsmt_theories::{Algebra, Integer, List, Op, TermId};

use super::terms::Evaluation;
use super::{Function, Model, trial::Open};

impl Model {
    pub(super) fn operate_on_list(
        &mut self,
        algebra: &mut Algebra,
        list: &List,
        values: &[TermId],
    ) -> Evaluation {
        let number = |position: usize| algebra.as_integer(values[position]);
        let whole = values[0];
        let length = match algebra.head(whole) == Some(list.symbol) {
            true => algebra.arguments(whole).len(),
            false => usize::from(Some(whole) != list.identity),
        };
        let index = number(1).and_then(Integer::to_usize).filter(|&index| index < length);
        let word = if length > 1 { algebra.arguments(whole) } else { &values[..length] };
        if values.len() == 3 {
            let count =
                number(2).filter(|n| n.is_positive()).map(|n| n.to_usize().unwrap_or(length));
            let Some((from, count)) = index.zip(count) else {
                return Ok(list.identity.or(Some(whole)));
            };
            let piece = word[from..][..count.min(length - from)].to_vec();
            algebra.budget.spend(piece.len() as u64)?;
            return Ok(Some(algebra.apply(list.symbol, &piece)));
        }
        let function = Function::Nameless(Op::Nth(list.symbol), list.letter);
        match (index, list.wrapper, &mut self.trial) {
            (Some(index), None, _) => Ok(Some(word[index])),
            (Some(index), Some(_), _) => Ok(Some(algebra.arguments(word[index])[0])),
            (None, None, Some(trial)) => {
                let letter = trial.generator(algebra, list.sort, &list.generator_heads)?;
                trial.choose(Open::User(function), values, |_| Ok(letter)).map(Some)
            }
            (None, ..) => self.look_up(algebra, function, values, list.letter),
        }
    }
}
