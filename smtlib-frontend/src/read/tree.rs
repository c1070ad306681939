//! One command's s-expressions, flat in preorder, so that no depth makes anything recurse.

use std::fmt;
use std::sync::Arc;

use crate::error::Result;
use crate::{Error, ErrorKind, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    Symbol,
    QuotedSymbol,
    Keyword,
    Numeral,
    Decimal,
    /// `#x..` or `#b..`.
    Bits,
    String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub kind: Kind,
    /// The range of its text.
    pub start: u32,
    pub end: u32,
    /// The first node that is not part of it.
    pub next: u32,
}

#[derive(Debug)]
struct Parts {
    text: String,
    nodes: Vec<Node>,
    position: Position,
}

/// Cloning shares it.
#[derive(Clone, Debug)]
pub struct Tree(Arc<Parts>);

/// A place in a tree that outlives a borrow of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeId(u32);

impl Tree {
    pub(super) fn new(text: String, nodes: Vec<Node>, position: Position) -> Self {
        Self(Arc::new(Parts { text, nodes, position }))
    }

    pub fn root(&self) -> Sexp<'_> {
        self.at(NodeId(0))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn at(&self, NodeId(index): NodeId) -> Sexp<'_> {
        Sexp { tree: self, index }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sexp<'t> {
    tree: &'t Tree,
    index: u32,
}

/// The items of a list, or the rest of them.
#[derive(Clone, Debug)]
pub struct Items<'t> {
    tree: &'t Tree,
    index: u32,
    end: u32,
}

impl<'t> Iterator for Items<'t> {
    type Item = Sexp<'t>;

    #[inline]
    fn next(&mut self) -> Option<Sexp<'t>> {
        (self.index < self.end).then(|| {
            let item = Sexp { tree: self.tree, index: self.index };
            self.index = item.node().next;
            item
        })
    }
}

impl<'t> Items<'t> {
    pub(crate) fn peek(&self) -> Option<Sexp<'t>> {
        self.clone().next()
    }

    /// All the remaining items, if there are just `N`.
    pub(crate) fn exactly<const N: usize>(mut self) -> Option<[Sexp<'t>; N]> {
        let mut items = [self.tree.root(); N];
        for item in &mut items {
            *item = self.next()?;
        }
        self.next().is_none().then_some(items)
    }

    /// The next keyword, and its value if one follows.
    pub(crate) fn attribute(&mut self) -> Result<Option<(Sexp<'t>, Option<Sexp<'t>>)>> {
        let Some(keyword) = self.next() else { return Ok(None) };
        if keyword.kind() != Kind::Keyword {
            return Err(keyword.expected("a keyword"));
        }
        let has_value = self.peek().is_some_and(|value| value.kind() != Kind::Keyword);
        Ok(Some((keyword, if has_value { self.next() } else { None })))
    }
}

impl<'t> Sexp<'t> {
    #[inline]
    fn node(self) -> &'t Node {
        &self.tree.0.nodes[self.index as usize]
    }

    pub(crate) fn id(self) -> NodeId {
        NodeId(self.index)
    }

    pub(crate) fn tree(self) -> &'t Tree {
        self.tree
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// As it was written.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.0.text[self.node().start as usize..self.node().end as usize]
    }

    /// None, for an atom.
    #[inline]
    pub fn items(self) -> Items<'t> {
        Items { tree: self.tree, index: self.index + 1, end: self.node().next }
    }

    /// The atoms in it, at any depth.
    pub(crate) fn atoms(self) -> impl Iterator<Item = Sexp<'t>> {
        let parts = (self.index..self.node().next).map(move |index| Sexp { index, ..self });
        parts.filter(|part| part.kind() != Kind::List)
    }

    /// The name of a symbol, without its bars.
    #[inline]
    pub fn symbol(self) -> Option<&'t str> {
        match self.kind() {
            Kind::Symbol => Some(self.text()),
            Kind::QuotedSymbol => Some(self.inner_text()),
            _ => None,
        }
    }

    /// The characters that a string literal stands for.
    pub fn string(self) -> Option<String> {
        (self.kind() == Kind::String).then(|| self.inner_text().replace("\"\"", "\""))
    }

    fn inner_text(self) -> &'t str {
        &self.text()[1..self.text().len() - 1]
    }

    /// The items after the first, if this is a list that starts with `word`.
    pub(crate) fn after(self, word: &str) -> Option<Items<'t>> {
        let mut items = self.items();
        (items.next()?.text() == word).then_some(items)
    }

    pub(crate) fn name(self) -> Result<&'t str> {
        self.symbol().ok_or_else(|| self.expected("a symbol"))
    }

    pub(crate) fn list(self, of: &str) -> Result<Items<'t>> {
        match self.kind() {
            Kind::List => Ok(self.items()),
            _ => Err(self.expected(&format!("a list of {of}"))),
        }
    }

    /// The items of a list of just `N`. `form` shows what it should look like.
    pub(crate) fn parts<const N: usize>(self, form: &str) -> Result<[Sexp<'t>; N]> {
        self.items().exactly().ok_or_else(|| self.expected(form))
    }

    /// A numeral that counts something.
    pub fn count<T: std::str::FromStr>(self) -> Result<T> {
        match self.kind() {
            Kind::Numeral => self.text().parse().map_err(|_| self.error("the number is too large")),
            _ => Err(self.expected("a numeral")),
        }
    }

    /// Takes time linear in the command, so errors are not made only to be thrown away.
    pub fn position(self) -> Position {
        self.tree.0.position.after(&self.tree.0.text[..self.node().start as usize])
    }

    #[cold]
    pub fn error(self, message: impl Into<String>) -> Error {
        Error { position: self.position(), kind: ErrorKind::Invalid, message: message.into() }
    }

    #[cold]
    pub fn expected(self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", self.excerpt()))
    }

    #[cold]
    pub(crate) fn unsupported(self, message: impl Into<String>) -> Error {
        self.error(message).of_kind(ErrorKind::Unsupported)
    }

    /// Its start, for a message.
    pub(crate) fn excerpt(self) -> String {
        shorten(&self.to_string())
    }
}

pub(crate) fn shorten(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// With single spaces and without comments.
impl fmt::Display for Sexp<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ends = Vec::new();
        let mut separator = "";
        for index in self.index..self.node().next {
            let item = Sexp { tree: self.tree, index };
            out.write_str(separator)?;
            if item.kind() == Kind::List {
                out.write_str("(")?;
                ends.push(item.node().next);
                separator = "";
            } else {
                out.write_str(item.text())?;
                separator = " ";
            }
            while ends.pop_if(|end| *end == index + 1).is_some() {
                out.write_str(")")?;
                separator = " ";
            }
        }
        Ok(())
    }
}
