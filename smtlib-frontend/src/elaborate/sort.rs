//! Sorts: from text to shapes, and from shapes to instances.

use std::fmt::Display;

use varsmt_theories::{SortClass, SortId, deep};

use super::{Elaborator, Pending, higher_order, unsupported};
use crate::environment::{Family, Namespace, Origin, Shape, SortName};
use crate::error::{Result, counted};
use crate::{Error, Kind, Sexp, limits, print};

impl Elaborator<'_> {
    pub fn sort(&mut self, text: Sexp<'_>) -> Result<SortId> {
        let shape = self.shape(text, self.instance.parameters)?;
        self.realize(&shape, self.instance.actuals, text)
    }

    pub fn shape(&mut self, text: Sexp<'_>, parameters: &[String]) -> Result<Shape> {
        self.shape_at_depth(text, parameters, 0)
    }

    fn shape_at_depth(
        &mut self,
        text: Sexp<'_>,
        parameters: &[String],
        depth: usize,
    ) -> Result<Shape> {
        if let Some(sort) = self.bit_vector_sort(text)? {
            return Ok(Shape::Known(sort));
        }
        if let Some(name) =
            unsupported::opaque_sort_name(self.env, text).filter(|name| !parameters.contains(name))
        {
            return Ok(Shape::Known(self.algebra.signature.opaque_sort(&name)));
        }
        let mut arguments = text.items();
        let head = if text.kind() == Kind::List { arguments.next() } else { Some(text) };
        let Some(name) = head.and_then(Sexp::symbol) else { return Err(text.expected("a sort")) };
        if let Some(index) = parameters.iter().position(|parameter| parameter == name)
            && text.kind() != Kind::List
        {
            return Ok(Shape::Parameter(index));
        }
        let (arity, shape) = self.named_sort(name, text)?;
        let given = arguments.clone().count();
        if given == 0 && (arity == 0 || self.takes_own_parameters(&shape, arity, parameters)) {
            return Ok(shape);
        }
        if given != arity {
            if let Some(error) = unsupported::lost_sort(self.env, name, text) {
                return Err(error);
            }
            let (name, wanted) = (print::symbol(name), counted(arity, "parameter"));
            return Err(text.error(format!("the sort {name} takes {wanted}, not {given}")));
        }
        if depth >= limits::WRITTEN_SORT_SIZE {
            return Err(too_large(text, limits::WRITTEN_SORT_SIZE));
        }
        let actuals: Vec<Shape> = arguments
            .map(|argument| deep(|| self.shape_at_depth(argument, parameters, depth + 1)))
            .collect::<Result<_>>()?;
        let shape = deep(|| shape.substitute(&actuals));
        match shape.fit_into(limits::WRITTEN_SORT_SIZE) {
            Some(_) => Ok(shape),
            None => Err(too_large(text, limits::WRITTEN_SORT_SIZE)),
        }
    }

    /// In SMT-LIB 2.5, a datatype that is being declared goes without its parameters.
    fn takes_own_parameters(&self, shape: &Shape, arity: usize, parameters: &[String]) -> bool {
        let Shape::Apply(family, _) = shape else { return false };
        let name = self.env.family_name(*family);
        arity == parameters.len() && self.declaring.contains(&(Namespace::Sort, name))
    }

    fn named_sort(&self, name: &str, text: Sexp<'_>) -> Result<(usize, Shape)> {
        let given = text.items().count().saturating_sub(1);
        match (self.env.sort_names.get(name), name) {
            _ if self.env.is_sort_parameter(name) => Err(text.unsupported(format!(
                "the sort parameter {} is supported only in a function that has it in its rank",
                print::symbol(name)
            ))),
            (Some(SortName { arity, shape }), _) => Ok((*arity, shape.clone())),
            (None, _) if self.env.why_lost(Namespace::Sort, name).is_some() => {
                Err(unsupported::unknown_sort(self.env, name, text))
            }
            (None, "->")
                if self.is_higher_order() && (1..limits::WRITTEN_SORT_SIZE).contains(&given) =>
            {
                Ok((given, higher_order::arrow(given)))
            }
            (None, "Bool") => Ok((0, Shape::Known(SortId::BOOL))),
            (None, "Int") => Ok((0, Shape::Known(SortId::INT))),
            (None, "Real") => Ok((0, Shape::Known(SortId::REAL))),
            (None, "Array") if given > 2 => {
                Err(text.unsupported("arrays with several indices are not supported"))
            }
            (None, "Array") => Ok((2, Shape::generic(Family::Array, 2))),
            (None, _) => match self.env.predeclared_sort(name).filter(|_| given > 0) {
                Some(SortName { arity, shape }) => Ok((*arity, shape.clone())),
                None => Err(unsupported::unknown_sort(self.env, name, text)),
            },
        }
    }

    /// The sort that `shape` stands for, with every datatype that it needs declared.
    pub fn realize(&mut self, shape: &Shape, actuals: &[SortId], at: Sexp<'_>) -> Result<SortId> {
        let mut pending = Vec::new();
        let sort = self.reserve(shape, actuals, &mut pending, at)?;
        if !pending.is_empty() {
            self.ensure_instances_end(at)?;
            deep(|| self.build_datatypes(pending, at))
                .map_err(|error| Error { position: at.position(), ..error })?;
        }
        Ok(sort)
    }

    /// Makes the sort, and leaves the constructors of any new datatypes to the caller.
    pub fn reserve(
        &mut self,
        shape: &Shape,
        actuals: &[SortId],
        pending: &mut Vec<Pending>,
        at: Sexp<'_>,
    ) -> Result<SortId> {
        let (family, arguments) = match shape {
            Shape::Known(sort) => return Ok(*sort),
            Shape::Parameter(index) => return Ok(actuals[*index]),
            Shape::Apply(family, arguments) => (*family, arguments),
        };
        let arguments = arguments.iter().map(|a| deep(|| self.reserve(a, actuals, pending, at)));
        let key = (family, arguments.collect::<Result<Vec<_>>>()?);
        if let Some(&sort) = self.env.sort_instances.get(&key) {
            return Ok(sort);
        }
        let size_of = |sort| self.env.origins.get(sort).map_or(1, |origin| origin.size);
        let size = 1 + key.1.iter().map(size_of).sum::<usize>();
        if size > limits::SORT_SIZE {
            return Err(too_large(at, limits::SORT_SIZE));
        }
        let sort = self.new_instance(family, &key.1, pending);
        self.env.sort_instances.insert(key, sort);
        self.env.origins.insert(sort, Origin { family, size });
        Ok(sort)
    }

    fn new_instance(
        &mut self,
        family: Family,
        of: &[SortId],
        pending: &mut Vec<Pending>,
    ) -> SortId {
        let (name, signature) = (self.env.family_name(family), &mut self.algebra.signature);
        match (family, self.env.datatype(family)) {
            (Family::Array, _) => signature.array_sort(of[0], of[1]),
            (_, None) => signature.add_sort(name, of.to_vec(), SortClass::Uninterpreted),
            (_, Some(datatype)) => {
                let sort = signature.add_sort(name, of.to_vec(), SortClass::Datatype);
                pending.push(Pending { sort, datatype: datatype.clone(), actuals: of.to_vec() });
                sort
            }
        }
    }

    pub fn show_sort(&self, sort: SortId) -> impl Display {
        print::sort(&self.algebra.signature, sort)
    }

    pub fn show_shape(&self, shape: &Shape, parameters: &[String]) -> String {
        match shape {
            Shape::Known(sort) => self.show_sort(*sort).to_string(),
            Shape::Parameter(index) => print::symbol(&parameters[*index]).to_string(),
            Shape::Apply(family, arguments) => {
                let mut words = vec![print::symbol(self.env.family_name(*family)).to_string()];
                words.extend(arguments.iter().map(|a| deep(|| self.show_shape(a, parameters))));
                print::list(&words).to_string()
            }
        }
    }
}

fn too_large(at: Sexp<'_>, limit: usize) -> Error {
    at.unsupported(format!("this needs a sort of more than {limit} symbols, which is the limit"))
}
