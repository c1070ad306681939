//! Unsat cores: every assertion gets a name, and the checker must refute those in the core alone.

use std::collections::HashSet;

use super::{Certificate, Obligation, Query, lines};
use crate::results::{Answer, Record};
use crate::syntax::{excerpt, member, members, unquote};

pub struct UnsatCore(Vec<Part>);

struct Part {
    text: Vec<u8>,
    /// Assertions have one.
    name: Option<Vec<u8>>,
}

impl UnsatCore {
    pub fn new(query: Query) -> Self {
        let parts = query.iter().enumerate().map(|(index, command)| {
            let text = command.text.to_vec();
            if command.name() != b"assert" {
                return Part { text, name: None };
            }
            let formula = member(&command.text, 1);
            if let Some(name) = given_name(formula) {
                return Part { text, name: Some(unquote(name).to_vec()) };
            }
            let name = format!("assertion!{index}").into_bytes();
            let text = [b"(assert (! ", formula, b" :named ", &name, b"))"].concat();
            Part { text, name: Some(name) }
        });
        UnsatCore(parts.collect())
    }
}

fn given_name(formula: &[u8]) -> Option<&[u8]> {
    let is_annotated = member(formula, 0) == b"!";
    members(formula).skip_while(|&part| part != b":named").nth(1).filter(|_| is_annotated)
}

impl Certificate for UnsatCore {
    const ANSWER: Answer = Answer::Unsat;
    const NOUN: &'static str = "core";
    const OPTION: &'static str = ":produce-unsat-cores";
    const REQUEST: &'static str = "get-unsat-core";

    fn problem(&self) -> Vec<u8> {
        lines(self.0.iter().map(|part| &part.text))
    }

    fn obligation(&self, response: &[u8], record: &mut Record) -> Result<Obligation, String> {
        let names: HashSet<&[u8]> = self.0.iter().filter_map(|part| part.name.as_deref()).collect();
        let core: HashSet<&[u8]> = members(response).map(unquote).collect();
        if let Some(stranger) = core.difference(&names).min() {
            return Err(format!("the core has {}, which names no assertion", excerpt(stranger)));
        }
        record.core_reduction = Some(names.len() - core.len());
        let claim = lines(self.0.iter().map(|part| match &part.name {
            Some(name) if !core.contains(name.as_slice()) => neutralise(&part.text),
            _ => part.text.clone(),
        }));
        Ok(Obligation { claim, open: None })
    }
}

/// An assertion that says nothing, but still defines the names that later ones may use.
fn neutralise(assertion: &[u8]) -> Vec<u8> {
    [b"(assert (or true ", member(assertion, 1), b"))"].concat()
}
