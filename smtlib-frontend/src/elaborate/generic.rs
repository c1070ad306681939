//! Finds the sorts that a parametric function's parameters stand for in one application.
//!
//! This only proposes an instance. The arguments are then checked against its rank as usual.

use varsmt_theories::{Rank, SortId, deep};

use super::open::Terms;
use super::overload::Call;
use super::{Elaborator, Expect, Instance, Value};
use crate::environment::{Callable, Generic, Shape, Source};
use crate::error::Result;
use crate::{Error, Sexp};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Unknown,
    /// An argument of this sort stands where the parameter is expected.
    AtLeast(SortId),
    Exactly(SortId),
}

fn actuals(bounds: &[Bound]) -> Option<Vec<SortId>> {
    let sort = |bound: &Bound| match *bound {
        Bound::Unknown => None,
        Bound::AtLeast(sort) | Bound::Exactly(sort) => Some(sort),
    };
    bounds.iter().map(sort).collect()
}

impl Generic {
    fn takes(&self, count: usize) -> bool {
        count == self.arguments.len() || self.associative && count > 2
    }

    fn shape_at(&self, position: usize) -> &Shape {
        &self.arguments[position.min(self.arguments.len() - 1)]
    }
}

impl Elaborator<'_> {
    /// Whether the arguments leave the sort of the result undecided.
    pub(super) fn needs_context(&mut self, generic: &Generic, arguments: &[Value]) -> bool {
        self.bounds_from(generic, arguments).is_some_and(|bounds| {
            generic.result.mentions(&|parameter| match bounds[parameter] {
                Bound::Unknown => true,
                Bound::AtLeast(sort) => self.env.ordered_sorts.contains(&sort),
                Bound::Exactly(_) => false,
            })
        })
    }

    /// The instance that the arguments and `expect` point to, and the arguments as its terms.
    ///
    /// What they leave unknown is taken from the open arguments as each would be read alone. One
    /// after the other gets the first say, since a numeral alone is an `Int` and its sibling may not be.
    pub(super) fn fit_generic(
        &mut self,
        generic: &Generic,
        Call { arguments, at, .. }: Call<'_, '_>,
        expect: Expect,
    ) -> Result<Option<(Callable, Terms)>> {
        let Some(known) = self.bounds_in_context(generic, arguments, expect) else {
            return Ok(None);
        };
        let is_settled = !known.contains(&Bound::Unknown);
        let mut tried = Vec::new();
        for leader in 0..if is_settled { 1 } else { arguments.len() } {
            let mut bounds = known.clone();
            for position in (leader..arguments.len()).chain(0..leader) {
                if !bounds.contains(&Bound::Unknown) {
                    break;
                }
                let shape = generic.shape_at(position);
                if shape.mentions(&|parameter| bounds[parameter] == Bound::Unknown)
                    && let Some(term) = self.try_close(arguments[position], Expect::Any)?
                {
                    self.constrain(shape, self.algebra.sort_of(term), &mut bounds);
                }
            }
            let Some(actuals) = actuals(&bounds) else { break };
            if !tried.contains(&actuals) {
                tried.push(actuals.clone());
                if let Some(callable) = self.instantiate(generic, actuals, at)?
                    && let Some(terms) = self.fit(&callable, arguments)?
                {
                    return Ok(Some((callable, terms)));
                }
            }
        }
        Ok(None)
    }

    /// The instance of a constructor whose results lie in the connected component of `sort`.
    pub(super) fn instance_near(
        &mut self,
        generic: &Generic,
        sort: SortId,
        at: Sexp<'_>,
    ) -> Result<Option<Callable>> {
        let mut bounds = vec![Bound::Unknown; generic.parameters.len()];
        match self.constrain(&generic.result, sort, &mut bounds).then(|| actuals(&bounds)).flatten()
        {
            Some(actuals) => self.instantiate(generic, actuals, at),
            None => Ok(None),
        }
    }

    fn bounds_in_context(
        &mut self,
        generic: &Generic,
        arguments: &[Value],
        expect: Expect,
    ) -> Option<Vec<Bound>> {
        let mut bounds = self.bounds_from(generic, arguments)?;
        expect
            .sort()
            .is_none_or(|sort| self.constrain(&generic.result, sort, &mut bounds))
            .then_some(bounds)
    }

    pub fn instantiate(
        &mut self,
        generic: &Generic,
        actuals: Vec<SortId>,
        at: Sexp<'_>,
    ) -> Result<Option<Callable>> {
        let key = (generic.id, actuals);
        if !self.env.instances.contains_key(&key) {
            match &generic.source {
                Source::Constructor => drop(self.realize(&generic.result, &key.1, at)?),
                Source::Selector => drop(self.realize(&generic.arguments[0], &key.1, at)?),
                Source::Definition(definition) => {
                    self.ensure_instances_end(at)?;
                    let (parameters, horizon) = (&generic.parameters, definition.horizon);
                    let instance = Instance { parameters, actuals: &key.1, horizon };
                    let is_own = definition.tree.is(at.tree());
                    deep(|| self.build_instance(generic, definition, instance)).map_err(
                        |error| {
                            if is_own { error } else { Error { position: at.position(), ..error } }
                        },
                    )?;
                }
            }
        }
        Ok(self.env.instances.get(&key).cloned())
    }

    /// What the arguments that are not open say, unless they contradict the rank.
    fn bounds_from(&mut self, generic: &Generic, arguments: &[Value]) -> Option<Vec<Bound>> {
        if !generic.takes(arguments.len()) {
            return None;
        }
        let mut bounds = vec![Bound::Unknown; generic.parameters.len()];
        for (position, &argument) in arguments.iter().enumerate() {
            if let Value::Term(term) = argument
                && !self.constrain(
                    generic.shape_at(position),
                    self.algebra.sort_of(term),
                    &mut bounds,
                )
            {
                return None;
            }
        }
        Some(bounds)
    }

    /// Records that `shape` lies in the component of `sort`. Returns false if it cannot.
    fn constrain(&mut self, shape: &Shape, sort: SortId, bounds: &mut [Bound]) -> bool {
        let is_near = |other| Expect::Near(sort).admits(&self.algebra.signature, other);
        match *shape {
            Shape::Known(known) => is_near(known),
            Shape::Parameter(index) => {
                bounds[index] = match bounds[index] {
                    Bound::Unknown => Bound::AtLeast(sort),
                    Bound::AtLeast(other) | Bound::Exactly(other) if !is_near(other) => {
                        return false;
                    }
                    Bound::AtLeast(other) => {
                        Bound::AtLeast(self.algebra.signature.join(sort, other))
                    }
                    exact @ Bound::Exactly(_) => exact,
                };
                true
            }
            Shape::Apply(..) => {
                let within = self.algebra.signature.sort(sort).subsorts.iter().copied();
                [sort].into_iter().chain(within).any(|sort| self.match_below(shape, sort, bounds))
            }
        }
    }

    /// Matches `sort` with `shape`, or with one of the subsorts that `shape` is declared to have.
    fn match_below(&self, shape: &Shape, sort: SortId, bounds: &mut [Bound]) -> bool {
        let mut attempt = bounds.to_vec();
        if self.match_exactly(shape, sort, &mut attempt) {
            bounds.copy_from_slice(&attempt);
            return true;
        }
        let Shape::Apply(family, actuals) = shape else { return false };
        let subsorts = self.env.datatype(*family).map_or(&[][..], |datatype| &datatype.subsorts);
        subsorts
            .iter()
            .any(|lower| deep(|| self.match_below(&lower.substitute(actuals), sort, bounds)))
    }

    fn match_exactly(&self, shape: &Shape, sort: SortId, bounds: &mut [Bound]) -> bool {
        match shape {
            Shape::Known(known) => *known == sort,
            Shape::Parameter(index) => {
                match std::mem::replace(&mut bounds[*index], Bound::Exactly(sort)) {
                    Bound::Unknown => true,
                    Bound::AtLeast(lower) => self.algebra.signature.is_subsort(lower, sort),
                    Bound::Exactly(other) => other == sort,
                }
            }
            Shape::Apply(family, arguments) => {
                let mut pairs = arguments.iter().zip(&self.algebra.signature.sort(sort).parameters);
                self.env.origins.get(&sort).is_some_and(|origin| origin.family == *family)
                    && pairs.all(|(shape, &sort)| self.match_exactly(shape, sort, bounds))
            }
        }
    }

    /// The instance of `generic` for arguments and a result of these sorts.
    pub fn instance_with_rank(
        &mut self,
        generic: &Generic,
        rank: &Rank,
        at: Sexp<'_>,
    ) -> Result<Option<Callable>> {
        let stand_in = |&sort| Value::Term(self.algebra.fresh_variable(sort));
        let arguments: Vec<Value> = rank.arguments.iter().map(stand_in).collect();
        let call = Call { name: "", arguments: &arguments, at };
        Ok(self
            .fit_generic(generic, call, Expect::Within(rank.result))?
            .map(|(callable, _)| callable))
    }
}
