//! Finds the sorts that a parametric function's parameters stand for in one application.
//!
//! This only proposes an instance. The arguments are then checked against its rank as usual.

use varsmt_theories::{SortId, deep};

use super::{Elaborator, Expect, Instance, Value};
use crate::environment::{Callable, Generic, Shape, Source};
use crate::error::Result;
use crate::{Error, Sexp, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Unknown,
    /// An argument of this sort stands where the parameter is expected.
    AtLeast(SortId),
    Exactly(SortId),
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
        generic.takes(arguments.len())
            && self.bounds_from(generic, arguments).is_some_and(|bounds| {
                generic.result.mentions(&|parameter| match bounds[parameter] {
                    Bound::Unknown => true,
                    Bound::AtLeast(sort) => self.env.ordered_sorts.contains(&sort),
                    Bound::Exactly(_) => false,
                })
            })
    }

    /// The instance that the arguments and `expect` point to. With no arguments, only `expect` counts.
    pub(super) fn instance_for(
        &mut self,
        generic: &Generic,
        arguments: &[Value],
        expect: Expect,
        at: Sexp<'_>,
    ) -> Result<Option<Callable>> {
        if !arguments.is_empty() && !generic.takes(arguments.len()) {
            return Ok(None);
        }
        let Some(mut bounds) = self.bounds_from(generic, arguments) else { return Ok(None) };
        if let Some(sort) = expect.sort()
            && !self.constrain(&generic.result, sort, &mut bounds)
        {
            return Ok(None);
        }
        for (position, &argument) in arguments.iter().enumerate() {
            let shape = generic.shape_at(position);
            if shape.mentions(&|parameter| bounds[parameter] == Bound::Unknown)
                && let Some(term) = self.try_close(argument, Expect::Any)?
            {
                self.constrain(shape, self.algebra.sort_of(term), &mut bounds);
            }
        }
        let actuals = bounds.iter().map(|bound| match *bound {
            Bound::Unknown => None,
            Bound::AtLeast(sort) | Bound::Exactly(sort) => Some(sort),
        });
        match actuals.collect() {
            Some(actuals) => self.instantiate(generic, actuals, at),
            None => Ok(None),
        }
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
                Source::Definition(_) if self.depth > limits::INSTANCES => {
                    return Err(at.unsupported("this needs ever more instances of a definition"));
                }
                Source::Definition(definition) => {
                    let (parameters, horizon) = (&generic.parameters, definition.horizon);
                    let instance = Instance { parameters, actuals: &key.1, horizon };
                    let is_own = definition.is_in(at.tree());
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
        rank: &varsmt_theories::Rank,
        at: Sexp<'_>,
    ) -> Result<Option<Callable>> {
        let stand_in = |&sort| Value::Term(self.algebra.fresh_variable(sort));
        let arguments: Vec<Value> = rank.arguments.iter().map(stand_in).collect();
        self.instance_for(generic, &arguments, Expect::Within(rank.result), at)
    }
}
