//! An evaluator, and a search over all small interpretations.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, SortId, TermId};

/// An uninterpreted symbol, or a selector off its constructor, with the values of its arguments.
type Point = (Op, Vec<TermId>);

#[derive(Default)]
pub(super) struct Table(FxHashMap<Point, TermId>);

impl Table {
    /// Fails with the first point that it needs and lacks, and its sort.
    fn evaluate(&self, algebra: &mut Algebra, term: TermId) -> Result<TermId, (Point, SortId)> {
        let (op, arguments) = (algebra.op(term), algebra.copy_arguments(term));
        if op == Op::Ite {
            let holds = self.evaluate(algebra, arguments[0])? == TermId::TRUE;
            return self.evaluate(algebra, arguments[if holds { 1 } else { 2 }]);
        }
        let values = arguments.iter().map(|&argument| self.evaluate(algebra, argument));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        Ok(match op {
            Op::True | Op::False => term,
            Op::Not => TermId::truth(values[0] == TermId::FALSE),
            Op::And => TermId::truth(!values.contains(&TermId::FALSE)),
            Op::Or => TermId::truth(values.contains(&TermId::TRUE)),
            Op::Equal => TermId::truth(values[0] == values[1]),
            Op::Distinct => {
                TermId::truth((0..values.len()).all(|i| !values[..i].contains(&values[i])))
            }
            Op::Is(constructor) => TermId::truth(algebra.head(values[0]) == Some(constructor)),
            Op::Field(field) if algebra.head(values[0]) == Some(field.constructor) => {
                algebra.arguments(values[0])[field.position as usize]
            }
            Op::Apply(symbol) if algebra.signature.symbol(symbol).constructs() => {
                algebra.apply(symbol, &values)
            }
            _ => {
                let point = (op, values);
                *self.0.get(&point).ok_or((point, algebra.sort_of(term)))?
            }
        })
    }

    /// Whether the table can be completed so that all of `assertions` hold, with short lists only.
    pub(super) fn has_model(&mut self, algebra: &mut Algebra, assertions: &[TermId]) -> bool {
        let Some((&first, rest)) = assertions.split_first() else { return true };
        match self.evaluate(algebra, first) {
            Ok(value) => value == TermId::TRUE && self.has_model(algebra, rest),
            Err((point, sort)) => small_values(algebra, sort, 3).into_iter().any(|value| {
                self.0.insert(point.clone(), value);
                let found = self.has_model(algebra, assertions);
                self.0.remove(&point);
                found
            }),
        }
    }

    /// Whether `candidate` is consistent, and makes `assertions` true with defaults for the rest.
    pub(super) fn accepts(
        algebra: &mut Algebra,
        candidate: &[(TermId, TermId)],
        assertions: &[TermId],
    ) -> bool {
        let mut table = Self::default();
        for &(term, value) in candidate {
            let arguments = algebra.copy_arguments(term);
            let values = arguments
                .iter()
                .map(|&argument| table.evaluate_totally(algebra, argument))
                .collect();
            if *table.0.entry((algebra.op(term), values)).or_insert(value) != value {
                return false;
            }
        }
        assertions.iter().all(|&formula| table.evaluate_totally(algebra, formula) == TermId::TRUE)
    }

    fn evaluate_totally(&mut self, algebra: &mut Algebra, term: TermId) -> TermId {
        loop {
            match self.evaluate(algebra, term) {
                Ok(value) => return value,
                Err((point, sort)) => self.0.insert(point, small_values(algebra, sort, 3)[0]),
            };
        }
    }
}

/// The values of `sort` of at most this height.
pub(super) fn small_values(algebra: &mut Algebra, sort: SortId, height: usize) -> Vec<TermId> {
    if sort == SortId::BOOL {
        return vec![TermId::FALSE, TermId::TRUE];
    }
    let Some(lower) = height.checked_sub(1) else { return Vec::new() };
    let mut values = Vec::new();
    for constructor in algebra.signature.sort(sort).constructors.clone() {
        let mut tuples = vec![Vec::new()];
        for field in algebra.signature.symbol(constructor).sole_rank().arguments.clone() {
            let choices = small_values(algebra, field, lower);
            let extend = |tuple: &Vec<TermId>| {
                choices.iter().map(|&last| [&tuple[..], &[last]].concat()).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(extend).collect();
        }
        values.extend(tuples.iter().map(|tuple| algebra.apply(constructor, tuple)));
    }
    values
}
