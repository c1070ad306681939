//! The theories that are built into the binary.

/// A theory in the input language. It may include others by name.
#[derive(Clone, Copy, Debug)]
pub struct Theory {
    pub name: &'static str,
    pub text: &'static str,
}

impl Theory {
    /// The comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches([';', ' '])
    }
}

macro_rules! theories {
    ($($name:literal),+ $(,)?) => {
        &[$(Theory { name: $name, text: include_str!(concat!("../library/", $name, ".smt2")) }),+]
    };
}

/// What every script may use without an `include`.
pub const PREDECLARED: &str = include_str!("../library/predeclared.smt2");

pub const THEORIES: &[Theory] = theories![
    "nat",
    "nat-order",
    "nat-parity",
    "naturals",
    "offset",
    "truth",
    "finite",
    "natlist",
    "compact-list",
    "unordered-pair",
    "bag",
    "set",
    "finite-map",
    "natbag",
    "natset",
    "natset-preds",
    "hereditary-set",
    "xor",
    "message",
    "crypto",
    "digital-signature",
    "xor-crypto",
    "abelian-group",
    "diffie-hellman",
    "bilinear-pairing"
];

/// The theory called `name`, with or without `.smt2` after it.
pub fn find(name: &str) -> Option<&'static Theory> {
    let name = name.strip_suffix(".smt2").unwrap_or(name);
    THEORIES.iter().find(|theory| theory.name == name)
}
