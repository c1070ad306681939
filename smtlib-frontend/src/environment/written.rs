//! Declarations as they are written, with the attributes that make them theories. Instances are made from these.

use super::{GenericId, Shape};
use crate::error::Result;
use crate::read::{Items, NodeId};
use crate::{Sexp, Tree};

#[derive(Debug)]
pub(crate) struct Datatype {
    pub tree: Tree,
    pub name: NodeId,
    pub parameters: Vec<String>,
    pub constructors: Vec<Constructor>,
    pub subsorts: Vec<Shape>,
    pub annotations: Annotations,
    pub horizon: usize,
}

#[derive(Debug)]
pub(crate) struct Constructor {
    pub member: Member,
    pub arguments: Vec<Shape>,
    pub selectors: Vec<Option<Member>>,
    pub annotations: Annotations,
}

/// A constructor's or selector's name, and what it is known by if its datatype has parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub name: NodeId,
    pub generic: Option<GenericId>,
}

#[derive(Debug)]
pub(crate) enum Body {
    None,
    Macro(NodeId),
    Recursive(NodeId),
    Rules(Box<Annotations>),
}

/// What it takes to make a function once its rank is known.
#[derive(Debug)]
pub(crate) struct Definition {
    pub tree: Tree,
    pub name: NodeId,
    pub variables: Vec<String>,
    pub body: Body,
    pub horizon: usize,
}

/// Where attributes stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Constructor,
    Datatype,
    Function,
}

#[derive(Debug, Default)]
pub(crate) struct Annotations {
    pub commutative: bool,
    pub associative: bool,
    pub idempotent: bool,
    pub left_identity: Option<NodeId>,
    pub right_identity: Option<NodeId>,
    /// Lists of sorted variables.
    pub variables: Vec<NodeId>,
    pub rules: Vec<NodeId>,
    pub subsorts: Vec<NodeId>,
    pub numerals: Option<NodeId>,
    pub otherwise: Option<NodeId>,
}

impl Place {
    fn keywords(self) -> &'static str {
        match self {
            Self::Constructor => ":comm :assoc :idem :identity :left-identity :right-identity",
            Self::Datatype => ":subsorts :vars :rule :numerals",
            Self::Function => {
                ":comm :assoc :idem :identity :left-identity :right-identity :vars :rule :otherwise"
            }
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Constructor => "a constructor",
            Self::Datatype => "a datatype",
            Self::Function => "a function",
        }
    }
}

impl Annotations {
    pub fn read(&mut self, mut items: Items<'_>, place: Place) -> Result<()> {
        while let Some((keyword, value)) = items.attribute()? {
            let word = keyword.text();
            if !place.keywords().split(' ').any(|allowed| allowed == word) {
                let (noun, allowed) = (place.noun(), place.keywords());
                return Err(
                    keyword.error(format!("{noun} has no attribute {word}, only {allowed}"))
                );
            }
            match (word, value) {
                (":comm", None) => self.commutative = true,
                (":assoc", None) => self.associative = true,
                (":idem", None) => self.idempotent = true,
                (":comm" | ":assoc" | ":idem", Some(value)) => {
                    return Err(value.error(format!("{word} takes no value")));
                }
                (_, None) => return Err(keyword.error(format!("{word} needs a value"))),
                (_, Some(value)) => self.read_value(keyword, value)?,
            }
        }
        Ok(())
    }

    fn read_value(&mut self, keyword: Sexp<'_>, value: Sexp<'_>) -> Result<()> {
        let set = |slot: &mut Option<NodeId>| match slot.replace(value.id()) {
            Some(_) => {
                Err(keyword.error(format!("{} repeats an earlier attribute", keyword.text())))
            }
            None => Ok(()),
        };
        match keyword.text() {
            ":left-identity" => set(&mut self.left_identity)?,
            ":right-identity" => set(&mut self.right_identity)?,
            ":identity" => {
                set(&mut self.left_identity).and_then(|()| set(&mut self.right_identity))?
            }
            ":numerals" => set(&mut self.numerals)?,
            ":otherwise" => set(&mut self.otherwise)?,
            ":subsorts" => self.subsorts.extend(value.list("sorts")?.map(Sexp::id)),
            ":vars" => self.variables.push(value.id()),
            _ => self.rules.push(value.id()),
        }
        Ok(())
    }

    pub fn has_axioms(&self) -> bool {
        self.commutative
            || self.associative
            || self.idempotent
            || self.left_identity.or(self.right_identity).is_some()
    }
}
