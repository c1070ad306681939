//! The lexicon of SMT-LIB, as streaming parsers: a token cut short by the end of a buffer is incomplete.

use nom::bytes::streaming::{tag, take_till, take_while};
use nom::{IResult, Parser};

use super::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Blank,
    Open,
    Close,
    Atom(Kind),
    /// Letters and digits that make no token, such as `3x`.
    Malformed,
    /// A character that can only stand in a comment, a string or a quoted symbol.
    Stray(char),
}

/// The token at the start of `text` and its length, or `None` if more text must come first.
#[inline]
pub(super) fn token(text: &str) -> Option<(Token, usize)> {
    let input = text.as_bytes();
    let (rest, token) = match input.first()? {
        b'(' => return Some((Token::Open, 1)),
        b')' => return Some((Token::Close, 1)),
        b' ' | b'\n' | b'\t' => return Some((Token::Blank, 1)),
        b';' => comment(input),
        b'"' => string(input),
        b'|' => quoted_symbol(input),
        &first if first == b':' || first == b'#' || is_symbol_byte(first) => word(input),
        _ => return text.chars().next().map(|first| (other(first), first.len_utf8())),
    }
    .ok()?;
    Some((token, input.len() - rest.len()))
}

/// The same, for finding the end of a command: whatever can neither be nor hide a parenthesis is one blank.
pub(super) fn skim(text: &str) -> Option<(Token, usize)> {
    let is_plain = |byte: &u8| !matches!(byte, b'(' | b')' | b';' | b'"' | b'|');
    match text.bytes().take_while(is_plain).count() {
        0 => token(text),
        length => Some((Token::Blank, length)),
    }
}

/// Whether `more` can complete the unfinished token that starts with `first`.
pub(super) fn may_end(first: u8, more: &[u8]) -> bool {
    match first {
        b';' => more.contains(&b'\n'),
        b'"' | b'|' => more.contains(&first),
        _ => !more.iter().copied().all(is_symbol_byte),
    }
}

type Lexed<'a> = IResult<&'a [u8], Token, ()>;

fn comment(input: &[u8]) -> Lexed<'_> {
    take_till(|byte| byte == b'\n').map(|_| Token::Blank).parse(input)
}

fn quoted_symbol(input: &[u8]) -> Lexed<'_> {
    let mut bars = (tag("|"), take_till(|byte| byte == b'|'), tag("|"));
    bars.parse(input).map(|(rest, _)| (rest, Token::Atom(Kind::QuotedSymbol)))
}

/// A doubled quotation mark stands for one, so a string is a run of quoted pieces.
fn string(mut input: &[u8]) -> Lexed<'_> {
    loop {
        match (tag("\""), take_till(|byte| byte == b'"'), tag("\"")).parse(input) {
            Ok((rest, _)) => input = rest,
            Err(nom::Err::Error(())) => return Ok((input, Token::Atom(Kind::String))),
            Err(incomplete) => return Err(incomplete),
        }
    }
}

#[inline]
fn word(input: &[u8]) -> Lexed<'_> {
    let (rest, tail) = take_while(is_symbol_byte).parse(&input[1..])?;
    let digits = |bytes: &[u8]| bytes.iter().all(u8::is_ascii_digit);
    let kind = match (input[0], tail) {
        (b':', [_, ..]) => Kind::Keyword,
        (b'#', [b'x', hex @ ..]) if hex.iter().all(u8::is_ascii_hexdigit) => Kind::Bits,
        (b'#', [b'b', bits @ ..]) if digits(bits) => Kind::Bits,
        (b'#', [b'f', element @ ..]) if element.splitn(2, |&byte| byte == b'm').all(digits) => {
            Kind::Bits
        }
        (b'0'..=b'9', _) if digits(tail) => Kind::Numeral,
        (b'0'..=b'9', _) if tail.splitn(2, |&byte| byte == b'.').all(digits) => Kind::Decimal,
        (b':' | b'#' | b'0'..=b'9', _) => return Ok((rest, Token::Malformed)),
        _ => Kind::Symbol,
    };
    Ok((rest, Token::Atom(kind)))
}

/// Joined files have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
fn other(character: char) -> Token {
    match character {
        '\u{feff}' | '\u{1a}' | '\u{b}' | '\u{c}' => Token::Blank,
        _ => Token::Stray(character),
    }
}

/// Names a character that is easily taken for another, and says what to write.
pub(super) fn describe_stray(character: char) -> String {
    const SPACE: &str = "write an ordinary space";
    let (name, advice) = match character {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("no-break space", SPACE),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => ("invisible character", "delete it"),
        '\u{201c}'..='\u{201f}' => ("curly quote", "write a straight one"),
        '\u{2018}'..='\u{201b}' => ("curly quote", "a string takes straight double quotes"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "write the ASCII -"),
        '\u{ff01}'..='\u{ff5e}' => ("full-width character", "write its ASCII form"),
        '\0' => ("NUL character", "save the script as UTF-8"),
        _ if character.is_control() => ("control character", "delete it"),
        _ if character.is_whitespace() => ("Unicode space", SPACE),
        _ => {
            let code = u32::from(character);
            return format!(
                "unexpected character {character} (U+{code:04X}): a name with it goes between | and |"
            );
        }
    };
    format!("unexpected {name} (U+{:04X}): {advice}", u32::from(character))
}

#[inline]
pub(crate) fn is_symbol_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut at) = ([false; 256], 0);
        while at < table.len() {
            table[at] = matches!(at as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'~' | b'!' | b'@' | b'$'
                | b'%' | b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/');
            at += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}
