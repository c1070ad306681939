//! Bytes as people save them, to UTF-8 text whose lines end in `\n`.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Default)]
enum Encoding {
    /// Fewer than two bytes have arrived.
    #[default]
    Unknown,
    /// UTF-8, in which any stray byte is read as Windows-1252, a superset of Latin-1.
    Utf8,
    Utf16(encoding_rs::Decoder),
}

#[derive(Default)]
pub(super) struct Decoder {
    encoding: Encoding,
    /// The start of a character whose end has not arrived.
    held: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    /// Appends the text of `bytes`. `last` says that no more will come.
    pub fn decode(&mut self, bytes: &[u8], last: bool, text: &mut String) {
        let mut joined = std::mem::take(&mut self.held);
        let bytes = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        if let Encoding::Unknown = self.encoding {
            self.encoding = detect(bytes, last);
        }
        let start = text.len();
        match &mut self.encoding {
            Encoding::Unknown => self.held = bytes.to_vec(),
            Encoding::Utf8 => self.held = decode_utf8(bytes, last, text).to_vec(),
            Encoding::Utf16(decoder) => {
                text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                let (_, read, _) = decoder.decode_to_string(bytes, text, last);
                debug_assert_eq!(read, bytes.len());
            }
        }
        self.unify_line_ends(text, start);
    }

    fn unify_line_ends(&mut self, text: &mut String, start: usize) {
        if !self.after_return && !text[start..].contains('\r') {
            return;
        }
        for character in text.split_off(start).chars() {
            match character {
                '\r' => text.push('\n'),
                '\n' if self.after_return => {}
                _ => text.push(character),
            }
            self.after_return = character == '\r';
        }
    }
}

/// A script starts with a byte-order mark or with ASCII, which in UTF-16 has a zero byte.
fn detect(bytes: &[u8], last: bool) -> Encoding {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Encoding::Utf16(UTF_16LE.new_decoder()),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Encoding::Utf16(UTF_16BE.new_decoder()),
        [] | [_] if !last => Encoding::Unknown,
        _ => Encoding::Utf8,
    }
}

/// Returns the bytes at the end that may be the start of a character.
fn decode_utf8<'a>(mut bytes: &'a [u8], last: bool, text: &mut String) -> &'a [u8] {
    if let Ok(valid) = str::from_utf8(bytes) {
        text.push_str(valid);
        return &[];
    }
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        bytes = &bytes[chunk.valid().len() + chunk.invalid().len()..];
        if bytes.is_empty() && !last {
            return chunk.invalid();
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    &[]
}
