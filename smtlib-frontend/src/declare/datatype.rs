//! Datatype declarations. One with parameters is kept as it was written, for its instances.

use std::sync::Arc;

use varsmt_theories::SortClass;

use super::datatype_syntax::{self, ConstructorText, DatatypeText};
use super::refusal_of;
use crate::elaborate::{Elaborator, Pending};
use crate::environment::{Constructor, Datatype, Family, Generic, Member};
use crate::environment::{Namespace, Shape, SortName, Source};
use crate::error::Result;
use crate::{Kind, Sexp};

impl<'a> Elaborator<'a> {
    pub fn declare_datatype(&mut self, name: Sexp<'a>, body: Sexp<'a>) -> Result<()> {
        self.declare_group(datatype_syntax::single(name, body).map(|only| vec![only]), name, body)
    }

    pub fn declare_datatypes(&mut self, heads: Sexp<'a>, bodies: Sexp<'a>) -> Result<()> {
        self.declare_group(datatype_syntax::group(heads, bodies), heads, bodies)
    }

    fn declare_group(
        &mut self,
        group: Result<Vec<DatatypeText<'a>>>,
        heads: Sexp<'a>,
        bodies: Sexp<'a>,
    ) -> Result<()> {
        group.and_then(|group| self.declare_texts(group, heads)).map_err(|error| {
            let sorts = self.declaring.iter().filter(|(space, _)| *space == Namespace::Sort);
            let mut names: Vec<_> = sorts.map(|(_, name)| *name).collect();
            if names.is_empty() {
                names.extend(heads.atoms().filter_map(Sexp::symbol));
            }
            refusal_of(&names, bodies.atoms().any(|atom| atom.kind() == Kind::Keyword), error)
        })
    }

    /// Returns the number of constructors and selectors.
    fn announce(&mut self, group: &[DatatypeText<'a>]) -> Result<usize> {
        for text in group {
            self.declaring.push((Namespace::Sort, text.name.name()?));
        }
        for constructor in group.iter().flat_map(|text| &text.constructors) {
            let selectors = constructor.fields.iter().filter_map(|field| field.0);
            for name in selectors.chain([constructor.name]) {
                self.declaring.push((Namespace::Function, name.name()?));
            }
        }
        Ok(self.declaring.len() - group.len())
    }

    fn declare_texts(&mut self, group: Vec<DatatypeText<'a>>, at: Sexp<'a>) -> Result<()> {
        let names = self.announce(&group)?;
        let horizon = self.env.horizon(names);
        let shapes: Vec<Shape> =
            group.iter().map(|text| self.name_sort(text)).collect::<Result<_>>()?;
        let mut plain = Vec::new();
        for (text, shape) in group.into_iter().zip(&shapes) {
            let datatype = Arc::new(self.resolve_datatype(text, shape, horizon)?);
            match *shape {
                Shape::Known(sort) => plain.push(Pending { sort, datatype, actuals: Vec::new() }),
                Shape::Apply(Family::Declared(index), _) => {
                    self.env.families[index].datatype = Some(datatype);
                }
                _ => unreachable!("a datatype is a sort or a declared family"),
            }
        }
        self.build_datatypes(plain, at)?;
        for shape in &shapes {
            let Shape::Apply(family, _) = shape else { continue };
            let Some(datatype) = self.env.datatype(*family).cloned() else { continue };
            self.check_generically(&datatype.parameters, |this, actuals| {
                let mut pending = Vec::new();
                this.reserve(shape, &actuals, &mut pending, at)?;
                this.build_datatypes(pending, at)
            })?;
        }
        Ok(())
    }

    fn name_sort(&mut self, text: &DatatypeText<'_>) -> Result<Shape> {
        self.ensure_new_sort(text.name)?;
        let (name, arity) = (text.name.name()?, text.parameters.len());
        let shape = match arity {
            0 => self.new_plain_sort(name, SortClass::Datatype),
            _ => Shape::generic(self.env.new_family(name), arity),
        };
        self.env.sort_names.insert(name.to_owned(), SortName { arity, shape: shape.clone() });
        Ok(shape)
    }

    fn resolve_datatype(
        &mut self,
        text: DatatypeText<'_>,
        own: &Shape,
        horizon: usize,
    ) -> Result<Datatype> {
        let DatatypeText { name, parameters, constructors, annotations } = text;
        let tree = name.tree().clone();
        let subsorts =
            annotations.subsorts.iter().map(|&sort| self.shape(tree.at(sort), &parameters));
        let subsorts = subsorts.collect::<Result<_>>()?;
        let constructors = constructors.into_iter();
        let constructors =
            constructors.map(|text| self.resolve_constructor(text, own, &parameters));
        let constructors = constructors.collect::<Result<_>>()?;
        Ok(Datatype {
            tree,
            name: name.id(),
            parameters,
            constructors,
            subsorts,
            annotations,
            horizon,
        })
    }

    /// Binds the names now if they are generic. The others are bound when their symbols exist.
    fn resolve_constructor(
        &mut self,
        ConstructorText { name, fields, annotations }: ConstructorText<'_>,
        own: &Shape,
        parameters: &[String],
    ) -> Result<Constructor> {
        let arguments = fields.iter().map(|&(_, sort)| self.shape(sort, parameters));
        let arguments: Vec<Shape> = arguments.collect::<Result<_>>()?;
        let mut member = |name: Sexp<'_>, arguments: &[Shape], result: &Shape, source| {
            let generic = (!parameters.is_empty()).then(|| self.env.new_generic_id());
            if let Some(id) = generic {
                let (parameters, arguments, result) =
                    (parameters.to_vec(), arguments.to_vec(), result.clone());
                let associative = annotations.associative && arguments.len() == 2;
                self.bind_generic(
                    name,
                    Generic { id, parameters, arguments, result, associative, source },
                )?;
            }
            Ok(Member { name: name.id(), generic })
        };
        let own_member = member(name, &arguments, own, Source::Constructor)?;
        let selectors = fields.iter().zip(&arguments).map(|((selector, _), result)| {
            let own = std::slice::from_ref(own);
            selector.map(|selector| member(selector, own, result, Source::Selector)).transpose()
        });
        let selectors = selectors.collect::<Result<_>>()?;
        Ok(Constructor { member: own_member, arguments, selectors, annotations })
    }
}
