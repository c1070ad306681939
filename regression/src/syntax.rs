//! S-expressions as slices of bytes. Nothing here recurses, or assumes an encoding.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Token {
    Open,
    Close,
    Atom,
    /// A string or quoted symbol that runs to the end of the text.
    Unclosed,
}

/// The tokens of a text with their places, without blanks and comments.
pub struct Tokens<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Tokens { text, at: 0 }
    }

    fn skip_until(&mut self, stop: impl Fn(u8) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.iter().position(|&byte| stop(byte)).unwrap_or(rest.len());
    }

    fn skip_past(&mut self, delimiter: u8) -> Token {
        self.skip_until(|byte| byte == delimiter);
        if self.at == self.text.len() {
            return Token::Unclosed;
        }
        self.at += 1;
        Token::Atom
    }

    /// The place of the next whole expression. An unbalanced one runs to the end of the text.
    pub fn expression(&mut self) -> Option<Range<usize>> {
        let (token, mut place) = self.next()?;
        let mut depth = usize::from(token == Token::Open);
        while depth > 0
            && let Some((token, last)) = self.next()
        {
            depth = depth + usize::from(token == Token::Open) - usize::from(token == Token::Close);
            place.end = last.end;
        }
        Some(place)
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let start = self.at;
            let first = *self.text.get(start)?;
            self.at += 1;
            let token = match first {
                _ if first.is_ascii_whitespace() => continue,
                b';' => {
                    self.skip_until(|byte| matches!(byte, b'\n' | b'\r'));
                    continue;
                }
                b'(' => Token::Open,
                b')' => Token::Close,
                b'|' => self.skip_past(b'|'),
                b'"' => {
                    let mut token = self.skip_past(b'"');
                    while self.text.get(self.at) == Some(&b'"') {
                        self.at += 1;
                        token = self.skip_past(b'"');
                    }
                    token
                }
                _ => {
                    self.skip_until(|byte| byte.is_ascii_whitespace() || b"()|\";".contains(&byte));
                    Token::Atom
                }
            };
            return Some((token, start..self.at));
        }
    }
}

/// The top-level expressions of a text.
pub fn expressions(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut tokens = Tokens::new(text);
    std::iter::from_fn(move || tokens.expression().map(|place| &text[place]))
}

/// The members of a list; an atom has none.
pub fn members(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    expressions(list.strip_prefix(b"(").unwrap_or_default()).take_while(|member| *member != b")")
}

/// The member of a list at `index`, or nothing.
pub fn member(list: &[u8], index: usize) -> &[u8] {
    members(list).nth(index).unwrap_or_default()
}

/// Every atom of a text, at any depth, without the bars of quoted symbols.
pub fn atoms(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    Tokens::new(text).filter(|(token, _)| *token == Token::Atom).map(|(_, at)| unquote(&text[at]))
}

/// `|x|` and `x` are one symbol.
pub fn unquote(symbol: &[u8]) -> &[u8] {
    symbol.strip_prefix(b"|").and_then(|rest| rest.strip_suffix(b"|")).unwrap_or(symbol)
}

/// The start of a text on one line, for a message.
pub fn excerpt(text: &[u8]) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(240)]);
    start.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<String> {
        expressions(text.as_bytes()).map(|part| String::from_utf8_lossy(part).into()).collect()
    }

    #[test]
    fn parentheses_in_strings_symbols_and_comments_do_not_count() {
        let text = "(a \")\"\"(\" |)| ; )\n b) ; (c)\nd(e)";
        assert_eq!(split(text), ["(a \")\"\"(\" |)| ; )\n b)", "d", "(e)"]);
    }

    #[test]
    fn unbalanced_text_is_kept() {
        assert_eq!(split(") (a (b \"c"), [")", "(a (b \"c"]);
    }

    #[test]
    fn depth_costs_no_stack() {
        let deep = "(".repeat(1_000_000) + &")".repeat(1_000_000);
        assert_eq!(members(deep.as_bytes()).count(), 1);
    }
}
