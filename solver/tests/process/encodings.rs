//! Scripts as editors and shells save them.

use crate::support::responses;

const SCRIPT: &str =
    "; café\n(declare-const |é| Int)\n(assert (= |é| 1))\n(check-sat)\n(get-value (|é|))\n(pop)";

#[test]
fn every_encoding_gives_the_same_responses() {
    let clean = responses(SCRIPT);
    assert!(clean.starts_with("sat\n((|é| 1))\n(error \"line 6 column 1:"), "{clean}");
    let windows = format!("\u{feff}{}\r\n", SCRIPT.replace('\n', "\r\n"));
    let forms: [Vec<u8>; 6] = [
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        SCRIPT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SCRIPT.chars().map(|latin1| u8::try_from(latin1).unwrap()).collect(),
        SCRIPT.replace('\n', "\r").into(),
    ];
    for form in forms {
        assert_eq!(responses(&form), clean, "{form:?}");
    }
}

#[test]
fn lookalike_characters_are_named() {
    let cases: [(&[u8], &str); 5] = [
        ("(assert\u{a0}true)".as_bytes(), "column 8: unexpected no-break space (U+00A0)"),
        (b"(assert\xa0true)", "no-break space"),
        ("(echo “hello”)".as_bytes(), "column 7: unexpected curly quote (U+201C)"),
        (b"(echo \x93hello\x94)", "curly quote"),
        ("(assert (> 0 −1))".as_bytes(), "typographic dash"),
    ];
    for (command, cause) in cases {
        let out = responses([command, b"(echo \"next\")"].concat());
        assert!(out.contains(cause) && out.ends_with("\")\n\"next\"\n"), "{out}");
    }
}
