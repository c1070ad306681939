//! The reader gives the same commands and errors however its input is cut into pieces.

use fastrand::Rng;
use varsmt_smtlib_frontend::Reader;

const PIECES: [&str; 20] = [
    "(",
    "(",
    "(",
    ")",
    ")",
    ")",
    " ",
    "\n",
    "\r\n",
    "\r",
    "assert",
    "12",
    "1.5",
    ":key",
    "|a (b|",
    "\"a long \"\" ) string\"",
    "; é ) comment\n",
    "\u{a0}",
    "😀",
    "\"",
];

fn read<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<String> {
    let (mut reader, mut results) = (Reader::default(), Vec::new());
    for piece in pieces.into_iter().map(Some).chain([None]) {
        match piece {
            Some(bytes) => reader.feed(bytes),
            None => reader.finish(),
        }
        results.extend(std::iter::from_fn(|| reader.next_command()).map(|result| match result {
            Ok(tree) => format!("{}: {}", tree.root().position(), tree.root()),
            Err(error) => error.to_string(),
        }));
    }
    results
}

#[test]
fn cuts_and_encodings_do_not_matter() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let body: String = (0..30).filter_map(|_| random.choice(PIECES)).collect();
        let text = format!("(start){body}");
        let whole = read([text.as_bytes()]);
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            assert_eq!(read(bytes.chunks(random.usize(1..8))), whole, "{text:?}");
        }
    }
}

#[test]
fn a_command_is_handed_over_with_its_last_byte() {
    let command = b"(echo \"a long string\" |a long symbol| a-long-word ; a long comment\n)";
    let mut reader = Reader::default();
    for (index, &byte) in command.iter().enumerate() {
        reader.feed(&[byte]);
        assert_eq!(reader.next_command().is_some(), index == command.len() - 1);
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    assert_eq!(
        read([&b"junk more\n(a {b} (c))\n  (d ())(e \"f"[..]]),
        [
            "line 1 column 1: expected ( to start a command, found junk",
            "line 2 column 4: unexpected character { (U+007B): a name with it goes between | and |",
            "line 3 column 3: (d ())",
            "line 3 column 12: the input ends inside this string",
        ]
    );
}
