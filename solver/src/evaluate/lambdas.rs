//! Evaluates arrays that `lambda` defines. Not all of them have a value, but all can be read.

use varsmt_theories::{Algebra, Op, OrderedSet, SortClass, SortId, Stop, SymbolId, TermId, deep};

use super::Model;
use super::terms::Evaluation;

impl Model {
    pub(super) fn select(
        &mut self,
        algebra: &mut Algebra,
        array: TermId,
        index: TermId,
    ) -> Evaluation {
        self.value(algebra, index)?.map_or(Ok(None), |index| self.read(algebra, array, index))
    }

    /// The term that a constant stands for.
    pub(super) fn definition_of(&self, algebra: &Algebra, constant: TermId) -> Option<TermId> {
        self.definitions.get(&algebra.head(constant)?).copied()
    }

    /// Has an uninterpreted constant stand for a `lambda` that has no value, unless that depends on it.
    pub(crate) fn define_as_lambda(
        &mut self,
        algebra: &mut Algebra,
        constant: SymbolId,
        lambda: TermId,
    ) -> Result<(), Stop> {
        let (mut reached, mut next) = (algebra.reachable_symbols(&[lambda]), 0);
        while let Some(symbol) = reached.get_index(next) {
            let definition =
                self.definitions.get(symbol).map(|&own| algebra.reachable_symbols(&[own]));
            reached.extend(definition.unwrap_or_default());
            next += 1;
        }
        if !reached.contains(&constant) && self.value_if_any(algebra, lambda)?.is_none() {
            self.define(constant, lambda);
            self.forget_evaluations();
        }
        Ok(())
    }

    /// `index` is a value.
    fn read(&mut self, algebra: &mut Algebra, array: TermId, index: TermId) -> Evaluation {
        algebra.budget.tick()?;
        let inner = match (algebra.op(array), &algebra.copy_arguments(array)[..]) {
            (Op::Lambda, _) => return self.value_at(algebra, array, &[index]),
            (Op::ConstArray, &[element]) => return self.value(algebra, element),
            (Op::Store, &[inner, at, element]) => match self.value(algebra, at)? {
                Some(at) if at == index => return self.value(algebra, element),
                at => at.map(|_| inner),
            },
            (Op::Ite, &[condition, then, otherwise]) => self
                .value(algebra, condition)?
                .map(|truth| if truth == TermId::TRUE { then } else { otherwise }),
            (Op::Select, &[outer, at]) if algebra.op(outer) == Op::Lambda => {
                let (body, variable) = (algebra.arguments(outer)[0], algebra.arguments(outer)[1]);
                self.value(algebra, at)?
                    .map(|at| algebra.substitute(body, &[(variable, at)].into_iter().collect()))
            }
            _ => self
                .value(algebra, array)?
                .filter(|&value| value != array)
                .or(self.definition_of(algebra, array)),
        };
        inner.map_or(Ok(None), |inner| deep(|| self.read(algebra, inner, index)))
    }

    /// It has a value if its indices are few, or if it tells only finitely many of them apart.
    pub(super) fn tabulate(&mut self, algebra: &mut Algebra, lambda: TermId) -> Evaluation {
        let (&[body, variable], sort) = (algebra.arguments(lambda), algebra.sort_of(lambda)) else {
            return Ok(None);
        };
        let indices = match self.universes.domains(algebra, &[variable])? {
            _ if sort == SortId::NONE => None,
            Some(mut domains) => domains.pop(),
            None => self.telling_indices(algebra, body, variable)?,
        };
        let mut entries = Vec::new();
        for index in indices.unwrap_or_default() {
            let Some(element) = self.value_at(algebra, lambda, &[index])? else { return Ok(None) };
            entries.push((index, element));
        }
        entries.last().map(|&(_, default)| algebra.array_value(sort, default, &entries)).transpose()
    }

    /// Where the variable is only compared with values, and used to read them: those that it meets, and last one other.
    fn telling_indices(
        &mut self,
        algebra: &mut Algebra,
        body: TermId,
        variable: TermId,
    ) -> Result<Option<Vec<TermId>>, Stop> {
        let (body, mut indices) = (self.specialise(algebra, body)?, OrderedSet::default());
        let users = algebra
            .subterms(&[body])
            .into_iter()
            .filter(|&t| algebra.arguments(t).contains(&variable));
        for user in users.chain((body == variable).then_some(body)) {
            let other = algebra.arguments(user).iter().copied().find(|&part| part != variable);
            match (algebra.op(user), other.filter(|&other| algebra.is_value(other))) {
                (Op::Equal, Some(value)) => _ = indices.insert(value),
                (Op::Select, Some(array)) if algebra.arguments(user)[0] == array => {
                    indices.extend(algebra.array_entries(array).1.into_iter().map(|entry| entry.0))
                }
                _ => return Ok(None),
            }
        }
        for number in 0..=indices.len() {
            let value = algebra.nth_value(algebra.sort_of(variable), number)?;
            if value.is_none_or(|value| indices.insert(value)) {
                break;
            }
        }
        Ok(Some(indices.into_iter().collect()))
    }

    /// Compares two terms of which one has no value. That can be done for arrays.
    pub(super) fn equal_everywhere(
        &mut self,
        algebra: &mut Algebra,
        sides: [TermId; 2],
    ) -> Evaluation {
        let SortClass::Array { index, .. } =
            algebra.signature.sort(algebra.sort_of(sides[0])).class
        else {
            return Ok(None);
        };
        let index = algebra.fresh_variable(index);
        let [left, right] = sides.map(|array| algebra.select(array, index));
        let agree = algebra.equal(left, right);
        let everywhere = algebra.forall(&[index], &[], agree);
        self.value(algebra, everywhere)
    }
}
