//! Datatype declarations as they are written, in SMT-LIB 2.6 or 2.5.

use super::parameter_names;
use crate::environment::{Annotations, Place};
use crate::error::{Result, counted};
use crate::read::Items;
use crate::{Kind, Sexp};

pub(super) struct DatatypeText<'t> {
    pub name: Sexp<'t>,
    pub parameters: Vec<String>,
    pub constructors: Vec<ConstructorText<'t>>,
    pub annotations: Annotations,
}

pub(super) struct ConstructorText<'t> {
    pub name: Sexp<'t>,
    /// Each selector, if the field has one, and its sort.
    pub fields: Vec<(Option<Sexp<'t>>, Sexp<'t>)>,
    pub annotations: Annotations,
}

/// The two lists of `declare-datatypes`.
pub(super) fn group<'t>(heads: Sexp<'t>, bodies: Sexp<'t>) -> Result<Vec<DatatypeText<'t>>> {
    let is_old = heads.list("sorts")?.all(|head| head.kind() != Kind::List);
    let bodies = bodies.list("datatypes")?;
    if is_old {
        let parameters = parameter_names(heads)?;
        let old = |body: Sexp<'t>| {
            let mut items = body.items();
            let name = items.next().ok_or_else(|| body.expected("(name constructor ...)"))?;
            members(name, parameters.clone(), items)
        };
        return bodies.map(old).collect();
    }
    let (declared, defined) = (heads.items().count(), bodies.clone().count());
    if declared != defined {
        let declared = counted(declared, "sort");
        return Err(
            heads.error(format!("this list has {declared}, but the next defines {defined}"))
        );
    }
    let new = |(head, body): (Sexp<'t>, Sexp<'t>)| {
        let [name, arity] = head.parts("(name arity)")?;
        let datatype = single(name, body)?;
        if arity.count::<usize>()? != datatype.parameters.len() {
            let parameters = counted(datatype.parameters.len(), "parameter");
            return Err(arity.error(format!("{name} is defined with {parameters}, not {arity}")));
        }
        Ok(datatype)
    };
    heads.items().zip(bodies).map(new).collect()
}

/// The name and body of `declare-datatype`.
pub(super) fn single<'t>(name: Sexp<'t>, body: Sexp<'t>) -> Result<DatatypeText<'t>> {
    let Some(mut items) = body.after("par") else {
        return members(name, Vec::new(), body.list("constructors")?);
    };
    let (Some(parameters), Some(constructors)) = (items.next(), items.next()) else {
        return Err(body.expected("(par (parameter ...) (constructor ...))"));
    };
    let mut datatype =
        members(name, parameter_names(parameters)?, constructors.list("constructors")?)?;
    datatype.annotations.read(items, Place::Datatype)?;
    Ok(datatype)
}

fn members<'t>(
    name: Sexp<'t>,
    parameters: Vec<String>,
    mut items: Items<'t>,
) -> Result<DatatypeText<'t>> {
    let constructors = before_attributes(&mut items).map(constructor).collect::<Result<_>>()?;
    let mut annotations = Annotations::default();
    annotations.read(items, Place::Datatype)?;
    Ok(DatatypeText { name, parameters, constructors, annotations })
}

fn constructor(text: Sexp<'_>) -> Result<ConstructorText<'_>> {
    let mut items = text.items();
    let name = items.next().unwrap_or(text);
    let fields = before_attributes(&mut items).map(|field| {
        let [selector, sort] = field.parts("a field (selector sort)")?;
        Ok(((selector.text() != "_").then_some(selector), sort))
    });
    let fields = fields.collect::<Result<_>>()?;
    let mut annotations = Annotations::default();
    annotations.read(items, Place::Constructor)?;
    Ok(ConstructorText { name, fields, annotations })
}

fn before_attributes<'t>(items: &mut Items<'t>) -> impl Iterator<Item = Sexp<'t>> {
    std::iter::from_fn(|| {
        items.peek().filter(|i| i.kind() != Kind::Keyword).and_then(|_| items.next())
    })
}
