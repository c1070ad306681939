//! Model validation: the model's definitions replace the script's declarations, and the checker
//! must find the assertions true.
//!
//! What the standard leaves open (a selector off its constructor, division by zero) stays open.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Certificate, Query, lines};
use crate::results::{Answer, Record};
use crate::script::Command;
use crate::syntax::{Token, Tokens, atoms, excerpt, member, members, unquote};

pub struct Model<'a>(pub Query<'a>);

impl Certificate for Model<'_> {
    const ANSWER: Answer = Answer::Sat;
    const NOUN: &'static str = "model";
    const OPTION: &'static str = ":produce-models";
    const REQUEST: &'static str = "get-model";

    fn problem(&self) -> Vec<u8> {
        lines(self.0.iter().map(|command| &command.text))
    }

    fn obligation(&self, response: &[u8], _: &mut Record) -> Result<Vec<u8>, String> {
        let (mut sorts, mut declared, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for command in &self.0 {
            let text: &[u8] = &command.text;
            match command.name() {
                b"set-logic" => {}
                b"declare-fun" | b"declare-const" => declared.push(unquote(member(text, 1))),
                _ if introduces_sorts(command) => sorts.push(text),
                _ => rest.push(text),
            }
        }
        let used: HashSet<&[u8]> = rest.iter().flat_map(|text| atoms(text)).collect();
        declared.retain(|name| used.contains(name));

        let mut elements = Elements::default();
        let response = elements.rename_abstract_values(response);
        let mut definitions = HashMap::new();
        for entry in members(&response) {
            let name = unquote(member(entry, 1));
            match member(entry, 0) {
                b"define-fun" => _ = definitions.insert(name, entry),
                b"declare-fun" => elements.add(member(entry, 1), member(entry, 3)),
                _ => {}
            }
        }
        if let Some(missing) = declared.iter().find(|name| !definitions.contains_key(*name)) {
            return Err(format!("the model does not define {}", excerpt(missing)));
        }
        // The script's selectors and macros keep their meaning, whatever the model says of them.
        let wanted: HashSet<&[u8]> = declared.iter().copied().collect();
        let taken: HashSet<&[u8]> = sorts.iter().flat_map(|text| atoms(text)).chain(used).collect();
        definitions.retain(|name, _| wanted.contains(name) || !taken.contains(name));

        let definitions = lines(in_order_of_use(definitions, &declared));
        // Values can need more than the script's own logic: constant arrays, for one.
        let logic = b"(set-logic ALL)\n".to_vec();
        Ok([logic, lines(sorts), elements.declarations(), definitions, lines(rest)].concat())
    }
}

fn introduces_sorts(command: &Command) -> bool {
    let name = command.name();
    name.starts_with(b"declare-") || matches!(name, b"define-sort" | b"include")
}

/// The definitions that `roots` need, each after those that it mentions.
fn in_order_of_use<'a>(mut left: HashMap<&[u8], &'a [u8]>, roots: &[&[u8]]) -> Vec<&'a [u8]> {
    let mut ordered = Vec::new();
    for root in roots {
        let mut path: Vec<_> =
            left.remove(*root).map(|text| (text, atoms(text))).into_iter().collect();
        while let Some((text, mentions)) = path.last_mut() {
            if let Some(next) = mentions.find_map(|name| left.remove(name)) {
                path.push((next, atoms(next)));
            } else {
                ordered.push(*text);
                path.pop();
            }
        }
    }
    ordered
}

/// The model's values of uninterpreted sorts, by sort. The checker gets distinct constants.
#[derive(Default)]
struct Elements(BTreeMap<Vec<u8>, Vec<Vec<u8>>>);

impl Elements {
    fn add(&mut self, name: &[u8], sort: &[u8]) {
        self.0.entry(sort.to_vec()).or_default().push(name.to_vec());
    }

    /// Replaces each `(as @x S)`, since only a solver may introduce a symbol with `@`.
    fn rename_abstract_values(&mut self, model: &[u8]) -> Vec<u8> {
        let mut names = HashMap::new();
        let (mut renamed, mut copied) = (Vec::new(), 0);
        for (token, place) in Tokens::new(model) {
            let rest = &model[place.start..];
            let mut start = Tokens::new(rest).skip(1).map(|(_, place)| &rest[place]);
            let is_value = token == Token::Open
                && place.start >= copied
                && start.next() == Some(b"as")
                && start.next().is_some_and(|name| unquote(name).starts_with(b"@"));
            if is_value && let Some(value) = Tokens::new(rest).expression() {
                let (name, sort) = (unquote(member(rest, 1)), member(rest, 2));
                let fresh = format!("element!{}", names.len()).into_bytes();
                let name = names.entry((name, sort)).or_insert_with(|| {
                    self.add(&fresh, sort);
                    fresh
                });
                renamed.extend([&model[copied..place.start], b" ", name, b" "].concat());
                copied = place.start + value.end;
            }
        }
        renamed.extend_from_slice(&model[copied..]);
        renamed
    }

    fn declarations(&self) -> Vec<u8> {
        let mut commands = Vec::new();
        for (sort, names) in &self.0 {
            for name in names {
                commands.push([b"(declare-const ", &name[..], b" ", sort, b")"].concat());
            }
            if names.len() > 1 {
                commands.push([b"(assert (distinct ", &names.join(&b' ')[..], b"))"].concat());
            }
        }
        lines(commands)
    }
}
