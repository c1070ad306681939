//! The constructors that a script declares, and what the standard asks of a model that uses them.

use std::collections::HashSet;

use super::Query;
use crate::syntax::{atoms, member, members, unquote};

pub struct Constructor<'a> {
    pub name: &'a [u8],
    /// Each is `(selector sort)`.
    fields: Vec<&'a [u8]>,
    /// Those of its datatype.
    parameters: Vec<&'a [u8]>,
}

impl<'a> Constructor<'a> {
    pub fn selectors(&self) -> impl Iterator<Item = &'a [u8]> {
        self.fields.iter().map(|field| unquote(member(field, 0))).filter(|name| *name != b"_")
    }

    /// Its arguments do not tell the sort of its result.
    fn is_ambiguous(&self) -> bool {
        let is_told = |parameter: &&[u8]| {
            self.fields.iter().any(|field| atoms(member(field, 1)).any(|atom| atom == *parameter))
        };
        !self.parameters.iter().all(is_told)
    }
}

pub fn constructors<'a>(query: &Query<'a>) -> Vec<Constructor<'a>> {
    let mut found = Vec::new();
    for command in query {
        let (heads, bodies) = (member(&command.text, 1), member(&command.text, 2));
        match command.name() {
            b"declare-datatype" => read_body(bodies, &mut found),
            b"declare-datatypes" if member(heads, 0).starts_with(b"(") => {
                members(bodies).for_each(|body| read_body(body, &mut found));
            }
            // SMT-LIB 2.5 has the name before the constructors, and needs no `as`.
            b"declare-datatypes" => {
                members(bodies).for_each(|body| read_list(members(body).skip(1), b"", &mut found));
            }
            _ => {}
        }
    }
    found
}

fn read_body<'a>(body: &'a [u8], found: &mut Vec<Constructor<'a>>) {
    match member(body, 0) {
        b"par" => read_list(members(member(body, 2)), member(body, 1), found),
        _ => read_list(members(body), b"", found),
    }
}

fn read_list<'a>(
    list: impl Iterator<Item = &'a [u8]>,
    parameters: &'a [u8],
    found: &mut Vec<Constructor<'a>>,
) {
    let before_attributes = |item: &&[u8]| !item.starts_with(b":");
    found.extend(list.take_while(before_attributes).map(|text| Constructor {
        name: members(text).next().unwrap_or(text),
        fields: members(text).skip(1).take_while(before_attributes).collect(),
        parameters: atoms(parameters).collect(),
    }));
}

/// A constructor that `model` writes without the `as` that it needs. Some checkers let that pass.
pub fn missing_as<'m>(constructors: &[Constructor<'_>], model: &'m [u8]) -> Option<&'m [u8]> {
    let names = |is_ambiguous: bool| -> HashSet<_> {
        let chosen = constructors.iter().filter(|c| c.is_ambiguous() == is_ambiguous);
        chosen.map(|constructor| unquote(constructor.name)).collect()
    };
    let suspects = &names(true) - &names(false);
    let definitions = members(model).filter(|entry| member(entry, 0) == b"define-fun");
    definitions.into_iter().find_map(|definition| {
        let (parameters, body) = (member(definition, 2), member(definition, 4));
        let is_other =
            |name| atoms(parameters).chain(atoms(member(definition, 3))).any(|a| a == name);
        let before = std::iter::once(&b""[..]).chain(atoms(body));
        let is_bare = |&(before, name): &(&[u8], &'m [u8])| {
            suspects.contains(name) && !matches!(before, b"as" | b"is") && !is_other(name)
        };
        before.zip(atoms(body)).find(is_bare).map(|(_, name)| name)
    })
}
