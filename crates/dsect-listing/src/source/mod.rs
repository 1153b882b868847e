//! From the bytes of a saved page to its plain text, with a way back to positions in the file.

mod html;

use std::borrow::Cow;

use dsect_ir::{FileId, Span};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use nom::Offset as _;

use crate::words;

/// A listing, decoded.
#[derive(Debug)]
pub struct Source {
    id: FileId,
    file: String,
    rendered: Option<html::Rendered>,
}

impl Source {
    /// Decodes a file. HTML is known by its content.
    pub fn new(id: FileId, bytes: &[u8]) -> Self {
        let mut file = decode_text(bytes).into_owned();
        let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\n');
        if !file.bytes().fold(true, |all, byte| all & is_plain(byte)) {
            file = file.replace("\r\n", "\n").chars().map(normalize).collect();
        }
        let rendered = html::is_html(&file).then(|| html::render(&file));
        Self { id, file, rendered }
    }

    /// The file that its spans are in.
    pub fn id(&self) -> FileId {
        self.id
    }

    /// The text that spans refer to. It has the file's lines and columns.
    pub fn file_text(&self) -> &str {
        &self.file
    }

    /// The page as a reader sees it.
    pub(crate) fn text(&self) -> &str {
        self.rendered.as_ref().map_or(&self.file, |rendered| &rendered.text)
    }

    /// Where `part`, a slice of [`Self::text`], stands in the file.
    pub(crate) fn span(&self, part: &str) -> Span {
        let start = self.text().offset(part);
        let range = start..start + part.len();
        let in_file = match &self.rendered {
            Some(rendered) => rendered.locate(range),
            None => range,
        };
        Span::new(self.id, in_file)
    }

    /// The text on the line before `part`, if that is only blanks.
    pub(crate) fn indent(&self, part: &str) -> Option<&str> {
        let before = words::before(self.text(), part);
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with('\n')).then(|| &before[rest.len()..])
    }

    /// Everything after `part`.
    pub(crate) fn after(&self, part: &str) -> &str {
        words::after(self.text(), part)
    }

    /// The text from the start of `first` to the start of `last`.
    pub(crate) fn between(&self, first: &str, last: &str) -> &str {
        let start = self.text().offset(first);
        &self.text()[start..self.text().offset(last).max(start)]
    }
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    // Mostly ASCII text in UTF-16 has a zero in every other byte.
    let is_zero_from = |first: usize| {
        let sample = || bytes.iter().skip(first).step_by(2).take(64);
        sample().filter(|&&byte| byte == 0).count() * 2 > sample().count()
    };
    let encoding = match (is_zero_from(0), is_zero_from(1), str::from_utf8(bytes)) {
        (true, false, _) => UTF_16BE,
        (false, true, _) => UTF_16LE,
        (_, _, Ok(text)) => return text.into(),
        // UTF-8 that was cut inside its last character.
        (_, _, Err(error))
            if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() =>
        {
            return String::from_utf8_lossy(bytes);
        }
        _ => WINDOWS_1252,
    };
    encoding.decode_without_bom_handling(bytes).0
}

/// Turns every kind of blank into a plain one, and every control character too: none of them may
/// reach a terminal or a generated comment. One character stays one, so columns hold.
fn normalize(character: char) -> char {
    match character {
        '\n' | '\t' => character,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            ' '
        }
        '\u{FEFF}' => ' ',
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    }
}
