//! What the name of a function can stand for.

use std::slice;
use std::sync::Arc;

use varsmt_theories::{Field, Rank, Signature, SymbolId, TermId};

use super::{Definition, Shape};

#[derive(Clone, Debug)]
pub(crate) enum Function {
    Plain(Callable),
    Generic(Arc<Generic>),
}

/// A function without sort parameters.
#[derive(Clone, Debug)]
pub(crate) enum Callable {
    Symbol(SymbolId),
    Macro(Arc<Macro>),
    Selector(Field, Arc<Rank>),
}

#[derive(Debug)]
pub(crate) struct Macro {
    pub rank: Rank,
    pub variables: Vec<TermId>,
    pub body: TermId,
    /// It comes from `:named`.
    pub is_label: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GenericId(pub(super) u64);

/// A function with sort parameters, which is instantiated on use.
#[derive(Debug)]
pub(crate) struct Generic {
    pub id: GenericId,
    pub parameters: Vec<String>,
    pub arguments: Vec<Shape>,
    pub result: Shape,
    pub associative: bool,
    pub source: Source,
}

#[derive(Debug)]
pub(crate) enum Source {
    /// The instances of these two are made with the instance of their datatype.
    Constructor,
    Selector,
    Definition(Box<Definition>),
}

/// The part that a name plays, which decides what it clashes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Constructor,
    Selector,
    Macro,
    Other,
}

impl Callable {
    pub fn ranks<'a>(&'a self, signature: &'a Signature) -> &'a [Rank] {
        match self {
            Self::Symbol(symbol) => &signature.symbol(*symbol).ranks,
            Self::Macro(definition) => slice::from_ref(&definition.rank),
            Self::Selector(_, rank) => slice::from_ref(rank),
        }
    }

    pub fn symbol(&self) -> Option<SymbolId> {
        match self {
            Self::Symbol(symbol) => Some(*symbol),
            _ => None,
        }
    }

    pub fn is_associative(&self, signature: &Signature) -> bool {
        self.symbol().is_some_and(|symbol| signature.symbol(symbol).axioms.flattens())
    }

    pub fn role(&self, rank: &Rank) -> Role {
        match self {
            Self::Symbol(_) if rank.constructor => Role::Constructor,
            Self::Selector(..) => Role::Selector,
            Self::Macro(_) => Role::Macro,
            Self::Symbol(_) => Role::Other,
        }
    }
}

impl Function {
    pub fn is_associative(&self, signature: &Signature) -> bool {
        match self {
            Self::Plain(callable) => callable.is_associative(signature),
            Self::Generic(generic) => generic.associative,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Truth(bool),
    Not,
    And,
    Or,
    Xor,
    Implies,
    Iff,
    Equal,
    Distinct,
    Ite,
    Plus,
    Minus,
    Times,
    Div,
    Mod,
    Abs,
    Ratio,
    ToReal,
    ToInt,
    IsInt,
    Compare { strict: bool, descending: bool },
    Select,
    Store,
}

impl Builtin {
    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "true" => Self::Truth(true),
            "false" => Self::Truth(false),
            "not" => Self::Not,
            "and" => Self::And,
            "or" => Self::Or,
            "xor" => Self::Xor,
            "=>" | "implies" => Self::Implies,
            "iff" => Self::Iff,
            "=" => Self::Equal,
            "distinct" => Self::Distinct,
            "ite" => Self::Ite,
            "+" => Self::Plus,
            "-" => Self::Minus,
            "*" => Self::Times,
            "div" => Self::Div,
            "mod" => Self::Mod,
            "abs" => Self::Abs,
            "/" => Self::Ratio,
            "to_real" => Self::ToReal,
            "to_int" => Self::ToInt,
            "is_int" => Self::IsInt,
            "<=" => Self::Compare { strict: false, descending: false },
            "<" => Self::Compare { strict: true, descending: false },
            ">=" => Self::Compare { strict: false, descending: true },
            ">" => Self::Compare { strict: true, descending: true },
            "select" => Self::Select,
            "store" => Self::Store,
            _ => return None,
        })
    }

    /// Whether the standard's core theory has this name.
    pub fn is_core(name: &str) -> bool {
        matches!(name, "true" | "false" | "not" | "and" | "or" | "xor" | "=>")
            || matches!(name, "=" | "distinct" | "ite")
    }
}
