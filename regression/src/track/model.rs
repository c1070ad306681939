//! Model validation: the model's definitions replace the script's declarations, and the checker
//! must find the assertions true.
//!
//! They must be true whatever values the model leaves open.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::datatypes::{constructors, missing_as};
use super::open_values::Pins;
use super::{Certificate, Obligation, OpenValues, Query, lines};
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

    fn obligation(&self, response: &[u8], _: &mut Record) -> Result<Obligation, String> {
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

        let constructors = constructors(&self.0);
        if let Some(name) = missing_as(&constructors, response) {
            return Err(format!(
                "the model writes {} without the (as ...) that it needs",
                excerpt(name)
            ));
        }

        let wanted: HashSet<&[u8]> = declared.iter().copied().collect();
        let mut elements = Elements::default();
        let response = elements.rename_abstract_values(response);
        let (mut definitions, mut pins) = (HashMap::<_, Vec<_>>::new(), Pins::new(&constructors));
        for entry in members(&response) {
            let name = unquote(member(entry, 1));
            match member(entry, 0) {
                b"define-fun" if !wanted.contains(name) && pins.take(entry) => {}
                b"define-fun" => definitions.entry(name).or_default().push(entry),
                b"declare-fun" => elements.add(member(entry, 1), member(entry, 3)),
                _ => {}
            }
        }
        if let Some(missing) = declared.iter().find(|name| !definitions.contains_key(*name)) {
            return Err(format!("the model does not define {}", excerpt(missing)));
        }
        // A quantifier over a declared sort can be denied in a domain other than the model's.
        let has_own_domain = self.0.iter().any(|command| command.name() == b"declare-sort")
            && [&b"forall"[..], b"exists"].iter().any(|word| used.contains(word));
        let may_be_open = used.iter().any(|name| pins.is_partial(name));
        // The script's macros keep their meaning, whatever the model says of them.
        let taken: HashSet<&[u8]> = sorts.iter().flat_map(|text| atoms(text)).chain(used).collect();
        definitions.retain(|name, _| wanted.contains(name) || !taken.contains(name));

        let roots: Vec<_> = declared
            .iter()
            .copied()
            .chain(pins.commands.iter().flat_map(|pin| atoms(pin)))
            .collect();
        let definitions = lines(in_order_of_use(definitions, &roots));
        // Values can need more than the script's own logic: constant arrays, for one.
        let logic = b"(set-logic ALL)\n".to_vec();
        let head = [logic, lines(sorts), elements.declarations(), definitions].concat();
        let with_pins = |body: Vec<u8>| [&head[..], &pins.apply(&body)].concat();
        let open = (may_be_open && !has_own_domain).then(|| OpenValues {
            denial: with_pins(denial(&rest)),
            claim: with_pins(lines(&rest)),
        });
        Ok(Obligation { claim: [head, lines(rest)].concat(), open })
    }
}

/// The commands, with some assertion false. Each stays in its place, since it may name a term.
fn denial(commands: &[&[u8]]) -> Vec<u8> {
    let (mut denied, mut names) = (Vec::new(), String::new());
    for (number, &command) in commands.iter().enumerate() {
        denied.push(if member(command, 0) == b"assert" {
            names += &format!(" holds!{number}");
            let start = format!("(declare-const holds!{number} Bool)(assert (= holds!{number} ");
            [start.as_bytes(), member(command, 1), b"))"].concat()
        } else {
            command.to_vec()
        });
    }
    denied.push(format!("(assert (not (and true true{names})))").into_bytes());
    lines(denied)
}

fn introduces_sorts(command: &Command) -> bool {
    let name = command.name();
    name.starts_with(b"declare-") || matches!(name, b"define-sort" | b"include")
}

/// The definitions that `roots` need, each after those that it mentions.
fn in_order_of_use<'a>(mut left: HashMap<&[u8], Vec<&'a [u8]>>, roots: &[&[u8]]) -> Vec<&'a [u8]> {
    let mut ordered = Vec::new();
    // A name has one definition for each of its ranks.
    let visit = |texts: Vec<&'a [u8]>| (texts.clone(), texts.into_iter().flat_map(atoms));
    for root in roots {
        let mut path: Vec<_> = left.remove(*root).map(visit).into_iter().collect();
        while let Some((texts, mentions)) = path.last_mut() {
            if let Some(next) = mentions.find_map(|name| left.remove(name)) {
                path.push(visit(next));
            } else {
                ordered.append(texts);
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
