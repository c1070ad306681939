//! The operators on sets and bags, on values.

use varsmt_theories::{Algebra, Integer, Op, OrderedMap, SortId, Stop, SymbolId, TermId};

use super::Model;
use super::terms::Evaluation;

pub(crate) type Counts = OrderedMap<TermId, Integer>;

/// How often each element occurs in a value of a collection or a list.
pub(crate) fn counts(
    algebra: &mut Algebra,
    symbol: SymbolId,
    whole: TermId,
) -> Result<Counts, Stop> {
    algebra.budget.spend(algebra.arguments(whole).len() as u64)?;
    let mut counts = Counts::default();
    if algebra.signature.symbol(symbol).axioms.sequential {
        algebra
            .word(symbol, whole)
            .into_iter()
            .for_each(|part| *counts.entry(part).or_default() += &Integer::ONE);
    } else if algebra.op(whole) != Op::Nothing {
        counts = algebra.counted(symbol)?.counts(algebra, whole);
    }
    Ok(counts)
}

/// The value with these counts, or `Op::Nothing`.
pub(super) fn add_up(
    algebra: &mut Algebra,
    symbol: SymbolId,
    counts: Counts,
) -> Result<TermId, Stop> {
    let collection = algebra.counted(symbol)?;
    match collection.term(algebra, counts) {
        Some(sum) => algebra.normalize(sum),
        None => Ok(algebra.make(Op::Nothing, collection.sort, &[])),
    }
}

/// The count of `element`, as a value of the sort of `like`.
pub(super) fn count_term(
    algebra: &mut Algebra,
    counts: &Counts,
    element: TermId,
    like: TermId,
) -> TermId {
    let count = counts.get(&element).cloned().unwrap_or_default();
    if algebra.sort_of(like) == SortId::INT {
        algebra.integer(count)
    } else {
        TermId::truth(count.is_positive())
    }
}

impl Model {
    pub(super) fn operate_on_counts(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        values: &[TermId],
    ) -> Evaluation {
        let op = algebra.op(term);
        if let (Op::Count(_), &[element, whole]) = (op, values) {
            let counts = counts(algebra, symbol, whole)?;
            return Ok(Some(count_term(algebra, &counts, element, term)));
        }
        let mut own = counts(algebra, symbol, values[0])?;
        if let Op::Size(_, kind) = op {
            return self.size(algebra, kind, own, &values[1..]);
        }
        let second = values[values.len() - 1];
        let number = algebra.as_integer(second).cloned().unwrap_or_default();
        let others = if algebra.sort_of(second) == SortId::INT {
            Counts::default()
        } else {
            counts(algebra, symbol, second)?
        };
        own.retain(|element, count| {
            let other = others.get(element).cloned().unwrap_or_default();
            *count = match op {
                Op::Intersection(_) => other.min(count.clone()),
                Op::Without(_) if other.is_zero() => count.clone(),
                Op::Without(_) => Integer::ZERO,
                Op::Support(_) => Integer::ONE,
                Op::Repeat(_) => number.clone(),
                Op::Share(_) => count.div_euclid(&number),
                _ => &*count - &other,
            };
            count.is_positive()
        });
        match op {
            Op::Included(_) => Ok(Some(TermId::truth(own.is_empty()))),
            _ => add_up(algebra, symbol, own).map(Some),
        }
    }

    fn size(
        &mut self,
        algebra: &mut Algebra,
        kind: TermId,
        counts: Counts,
        parameters: &[TermId],
    ) -> Evaluation {
        let mut variables = algebra.copy_arguments(kind);
        let (formula, mut total) = (variables.pop().unwrap_or(TermId::TRUE), Integer::ZERO);
        for (element, count) in counts {
            let values = [element].into_iter().chain(parameters.iter().copied());
            let instance =
                algebra.substitute(formula, &variables.iter().copied().zip(values).collect());
            match self.value(algebra, instance)? {
                Some(TermId::TRUE) => total += &count,
                Some(_) => {}
                None => return Ok(None),
            }
        }
        Ok(Some(algebra.integer(total)))
    }
}
