//! The streaming reader: bytes go in as they arrive, and a command comes out with its last parenthesis.

mod decode;
mod token;
mod tree;

pub(crate) use token::is_symbol_byte;
pub(crate) use tree::{Items, NodeId, shorten};
pub use tree::{Kind, Sexp, Tree};

use crate::{Error, ErrorKind, Position, limits};
use decode::Decoder;
use token::Token;
use tree::Node;

/// Past so many nodes, a command gets no more until it is known to end within the limit.
const NODES_ON_TRUST: usize = 1 << 22;
/// Room for most commands.
const EXPECTED_NODES: usize = 16;

/// After an error it skips to the end of that command, or of that line if no command is open.
pub struct Reader {
    decoder: Decoder,
    text: String,
    /// Where the current command starts in `text`. What lies before is done with.
    start: usize,
    /// The position of `start`.
    position: Position,
    /// Where the next token starts.
    cursor: usize,
    /// The token at `cursor` is known not to end before this.
    scanned: usize,
    finished: bool,
    nodes: Vec<Node>,
    /// The lists that are not yet closed.
    open: Vec<u32>,
    /// While the end of a long command is sought: where to go on from `start`, and the depth of the parentheses.
    seeking: Option<(usize, usize)>,
    /// The bytes of memory that one command may take.
    room: usize,
    /// The first error in the current command, and the depth of its parentheses since.
    skipping: Option<(Error, usize)>,
    /// An error has been reported outside any command, and no line has ended since.
    in_junk: bool,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            decoder: Decoder::default(),
            text: String::new(),
            start: 0,
            position: Position::START,
            cursor: 0,
            scanned: 0,
            finished: false,
            nodes: Vec::new(),
            open: Vec::new(),
            seeking: None,
            room: usize::MAX,
            skipping: None,
            in_junk: false,
        }
    }
}

impl Reader {
    /// A reader that has all its input.
    pub fn of(bytes: &[u8]) -> Self {
        let mut reader = Self::default();
        reader.feed(bytes);
        reader.finish();
        reader
    }

    /// A reader that refuses a command which would take more than `room` bytes of memory.
    pub fn within(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.text.drain(..self.start);
        if self.start > 4 * (self.text.len() + bytes.len()) {
            self.text.shrink_to_fit();
        }
        self.cursor -= self.start;
        self.scanned = self.scanned.saturating_sub(self.start);
        self.start = 0;
        // Doubling would ask for twice the limit.
        if self.text.capacity() - self.text.len() < bytes.len() {
            self.text.reserve_exact(bytes.len() + self.text.len() / 8);
        }
        self.decoder.decode(bytes, false, &mut self.text);
    }

    /// Says that the input has ended.
    pub fn finish(&mut self) {
        if !std::mem::replace(&mut self.finished, true) {
            self.decoder.decode(&[], true, &mut self.text);
            self.text.push('\n');
        }
    }

    /// A command or a token has begun and not ended.
    pub fn is_midway(&self) -> bool {
        self.depth() > 0 || self.cursor < self.text.len()
    }

    /// Forgets the input that has not made a command yet.
    pub fn discard(&mut self) {
        self.cursor = self.text.len();
        self.advance_start();
        self.nodes.clear();
        self.open.clear();
        (self.seeking, self.skipping) = (None, None);
    }

    /// The next command, or `None` when the input so far holds no more.
    pub fn next_command(&mut self) -> Option<Result<Tree, Error>> {
        if !self.is_stalled() {
            while let Some((token, length)) = self.next_token() {
                self.cursor += length;
                if self.skipping.is_some() {
                    if let Some(error) = self.skip(token) {
                        return Some(Err(error));
                    }
                } else if self.seeking.is_some() {
                    self.seek(token);
                } else if self.open.is_empty() && token != Token::Open {
                    if let Some(error) = self.between_commands(token, length) {
                        return Some(Err(error));
                    }
                } else if self.ends_command(token, length) {
                    return Some(Ok(self.take_command()));
                } else if self.text.as_bytes().get(self.cursor) == Some(&b' ') {
                    // A third of all tokens.
                    self.cursor += 1;
                }
            }
        }
        // A string that seems to end here may go on with a doubled quotation mark.
        self.scanned = self.text.len().saturating_sub(1);
        (self.finished && self.is_midway()).then(|| Err(self.unfinished()))
    }

    #[inline]
    fn next_token(&self) -> Option<(Token, usize)> {
        let rest = &self.text[self.cursor..];
        if self.seeking.is_some() || self.skipping.is_some() {
            token::skim(rest)
        } else {
            token::token(rest)
        }
    }

    /// Keeps a long token that arrives in many pieces from being scanned once for each.
    fn is_stalled(&self) -> bool {
        let bytes = self.text.as_bytes();
        self.scanned > self.cursor + 4
            && !token::may_end(bytes[self.cursor], &bytes[self.scanned..])
    }

    fn depth(&self) -> usize {
        let skipped = self.skipping.as_ref().map(|(_, depth)| *depth);
        skipped.or(self.seeking.map(|(_, depth)| depth)).unwrap_or(self.open.len())
    }

    fn between_commands(&mut self, token: Token, length: usize) -> Option<Error> {
        let text = &self.text[self.cursor - length..self.cursor];
        let message = match token {
            Token::Blank => None,
            _ if self.in_junk => None,
            Token::Close => Some("unexpected ), with no command open".to_owned()),
            Token::Stray(character) => Some(token::describe_stray(character)),
            _ => Some(format!("expected ( to start a command, found {}", shorten(text))),
        };
        self.in_junk = (self.in_junk || message.is_some()) && text != "\n";
        let error = message.map(|message| self.error_at(self.start, ErrorKind::Invalid, message));
        self.advance_start();
        error
    }

    /// Adds a token to the current command.
    #[inline]
    fn ends_command(&mut self, token: Token, length: usize) -> bool {
        let end = self.cursor - self.start;
        let index = self.nodes.len() as u32;
        let node =
            |kind| Node { kind, start: (end - length) as u32, end: end as u32, next: index + 1 };
        match token {
            Token::Blank => {}
            Token::Close => {
                let list = &mut self.nodes[self.open.pop().expect("a command is open") as usize];
                (list.end, list.next) = (end as u32, index);
                if self.open.is_empty() {
                    return true;
                }
            }
            Token::Open if self.open.len() < limits::NESTING => {
                self.in_junk = false;
                self.open.push(index);
                self.nodes.push(node(Kind::List));
            }
            Token::Atom(kind) => self.nodes.push(node(kind)),
            _ => {
                self.give_up(token, length);
                return false;
            }
        }
        if self.is_too_long() {
            self.give_up(Token::Blank, 0);
        } else if index as usize == NODES_ON_TRUST && self.nodes.len() > NODES_ON_TRUST {
            self.seeking = Some((end, self.open.len()));
        }
        false
    }

    /// The text is copied once, and the nodes are in a vector that doubles.
    #[inline]
    fn is_too_long(&self) -> bool {
        let length = self.cursor - self.start;
        length > limits::COMMAND_BYTES || length + size_of_val(&self.nodes[..]) > self.room / 2
    }

    fn seek(&mut self, token: Token) {
        let Some((resume, depth)) = &mut self.seeking else { return };
        *depth = *depth + usize::from(token == Token::Open) - usize::from(token == Token::Close);
        if *depth == 0 {
            self.cursor = self.start + *resume;
            (self.scanned, self.seeking) = (0, None);
        } else if self.is_too_long() {
            self.give_up(Token::Blank, 0);
        }
    }

    fn take_command(&mut self) -> Tree {
        let text = self.text[self.start..self.cursor].to_owned();
        let nodes = std::mem::replace(&mut self.nodes, Vec::with_capacity(EXPECTED_NODES));
        let tree = Tree::new(text, nodes, self.position);
        self.advance_start();
        tree
    }

    /// Starts to skip the command because of the token just read.
    #[cold]
    fn give_up(&mut self, token: Token, length: usize) {
        let at = self.cursor - length;
        let (kind, message) = match token {
            Token::Stray(character) => (ErrorKind::Invalid, token::describe_stray(character)),
            Token::Malformed => {
                let text = shorten(&self.text[at..self.cursor]);
                (ErrorKind::Invalid, format!("{text} is neither a number nor a symbol"))
            }
            Token::Open => {
                let limit = limits::NESTING;
                (ErrorKind::Refused, format!("parentheses nest deeper than the limit of {limit}"))
            }
            _ if self.cursor - self.start <= limits::COMMAND_BYTES => {
                (ErrorKind::Refused, "the command is too long for the memory limit".to_owned())
            }
            _ => {
                let limit = limits::COMMAND_BYTES;
                (
                    ErrorKind::Refused,
                    format!("the command is longer than the limit of {limit} bytes"),
                )
            }
        };
        let depth = self.depth() + usize::from(token == Token::Open);
        self.skipping = Some((self.error_at(at, kind, message), depth));
        (self.nodes, self.open, self.seeking) = Default::default();
    }

    fn skip(&mut self, token: Token) -> Option<Error> {
        self.advance_start();
        let (_, depth) = self.skipping.as_mut()?;
        *depth = *depth + usize::from(token == Token::Open) - usize::from(token == Token::Close);
        self.skipping.take_if(|(_, depth)| *depth == 0).map(|(error, _)| error)
    }

    fn unfinished(&mut self) -> Error {
        let (at, message) = match self.text.as_bytes().get(self.cursor) {
            Some(b'"') => (self.cursor, "the input ends inside this string"),
            Some(_) => (self.cursor, "the input ends inside this quoted symbol"),
            None => (self.start, "the input ends before this command's closing parenthesis"),
        };
        let own = self.error_at(at, ErrorKind::Invalid, message.to_owned());
        let error = self.skipping.take().map_or(own, |(earlier, _)| earlier);
        self.discard();
        error
    }

    fn error_at(&self, offset: usize, kind: ErrorKind, message: String) -> Error {
        Error { position: self.position.after(&self.text[self.start..offset]), kind, message }
    }

    fn advance_start(&mut self) {
        self.position = self.position.after(&self.text[self.start..self.cursor]);
        self.start = self.cursor;
    }
}
