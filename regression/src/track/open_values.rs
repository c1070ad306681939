//! What the standard leaves open: a selector off its constructor, and division by zero.
//!
//! A checker cannot read a new definition of such a function, so the model's goes under another
//! name. An axiom ties a selector to it. A division is renamed in the script instead, since a
//! quantifier over one can stall the checker.

use super::datatypes::Constructor;
use super::lines;
use crate::syntax::{Token, Tokens, member, members, unquote};

/// z3's `rem` is `mod` with the divisor's sign.
const REMAINDER: &[u8] = b"(define-fun open!rem ((a Int) (b Int)) Int \
    (ite (< b 0) (- (open!mod a b)) (open!mod a b)))";

/// The model's definitions of partial functions.
pub struct Pins<'a> {
    constructors: &'a [Constructor<'a>],
    pub commands: Vec<Vec<u8>>,
    /// Each of these has a total form, with `open!` before its name.
    divisions: Vec<&'static [u8]>,
}

impl<'a> Pins<'a> {
    pub fn new(constructors: &'a [Constructor<'a>]) -> Self {
        Self { constructors, commands: Vec::new(), divisions: Vec::new() }
    }

    /// Whether a script with the word `name` may lean on an open value.
    pub fn is_partial(&self, name: &[u8]) -> bool {
        matches!(name, b"div" | b"mod" | b"rem") || self.builder(name).is_some()
    }

    fn builder(&self, selector: &[u8]) -> Option<&'a [u8]> {
        let has_it = |c: &&Constructor<'_>| c.selectors().any(|name| name == selector);
        self.constructors.iter().find(has_it).map(|constructor| constructor.name)
    }

    /// Takes `definition` if it is that of a partial function.
    pub fn take(&mut self, definition: &[u8]) -> bool {
        let [name, parameters, sort, body] = [1, 2, 3, 4].map(|index| member(definition, index));
        let sorts: Vec<_> = members(parameters).map(|parameter| member(parameter, 1)).collect();
        let own = format!("open!{}", self.commands.len());
        let link = match (unquote(name), &sorts[..], self.builder(unquote(name))) {
            // z3 has names of its own for the two.
            (b"div" | b"div0", [b"Int", b"Int"], _) => self.total("div", &own),
            (b"mod" | b"mod0", [b"Int", b"Int"], _) => {
                self.divisions.push(b"rem");
                [&self.total("mod", &own), REMAINDER].concat()
            }
            (_, &[domain], Some(constructor)) => {
                let call = |function: &[u8]| [b"(", function, b" open!x)"].concat();
                let test = call(&[b"(_ is ", constructor, b")"].concat());
                let agree = [b"(= ", &call(name)[..], &call(own.as_bytes()), b")"].concat();
                let claim = [b"(! (or ", &test[..], &agree, b") :pattern (", &call(name), b"))"];
                [b"(assert (forall ((open!x ", domain, b")) ", &claim.concat(), b"))"].concat()
            }
            _ => return false,
        };
        let header = [own.as_bytes(), parameters, sort, body].join(&b' ');
        self.commands.push([b"(define-fun ", &header[..], b")", &link].concat());
        true
    }

    fn total(&mut self, division: &'static str, own: &str) -> Vec<u8> {
        self.divisions.push(division.as_bytes());
        let body = format!("(ite (= b 0) ({own} a b) ({division} a b))");
        format!("(define-fun open!{division} ((a Int) (b Int)) Int {body})").into_bytes()
    }

    /// `script`, made to heed the definitions.
    pub fn apply(&self, script: &[u8]) -> Vec<u8> {
        let (mut text, mut copied) = (lines(&self.commands), 0);
        for (token, place) in Tokens::new(script) {
            let name = unquote(&script[place.clone()]);
            if token == Token::Atom && self.divisions.contains(&name) {
                text.extend([&script[copied..place.start], b"open!", name].concat());
                copied = place.end;
            }
        }
        [&text, &script[copied..]].concat()
    }
}
