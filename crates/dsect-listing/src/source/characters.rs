//! From bytes to characters that are safe to keep.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
pub(super) fn normalize(character: char) -> char {
    match character {
        // A form feed tells `paging` where a page of a PDF ends.
        '\n' | '\t' | '\x0C' => character,
        // Editors curl the quotes of X'80', and lengthen minus signs.
        '\u{2018}' | '\u{2019}' | '\u{2032}' => '\'',
        '\u{201C}' | '\u{201D}' => '"',
        '\u{2010}' | '\u{2011}' | '\u{2212}' => '-',
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            ' '
        }
        '\u{FEFF}' => ' ',
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    }
}

/// `text` with plain line ends, and each character put through [`normalize`].
pub(super) fn normalized(mut text: &str) -> String {
    const CHUNK: usize = 64;
    let is_plain = |byte: &u8| (b' '..=b'~').contains(byte) | (*byte == b'\n');
    let mut plain = String::with_capacity(text.len());
    loop {
        // Whole chunks are tested without a branch, which is several times as fast.
        let chunks = text.as_bytes().chunks_exact(CHUNK);
        let whole = CHUNK
            * chunks
                .take_while(|chunk| chunk.iter().fold(true, |all, byte| all & is_plain(byte)))
                .count();
        let (run, rest) = text.split_at(
            whole + text.as_bytes()[whole..].iter().take_while(|byte| is_plain(byte)).count(),
        );
        plain.push_str(run);
        let mut characters = rest.chars();
        let Some(character) = characters.next() else { return plain };
        plain.extend((!rest.starts_with("\r\n")).then(|| normalize(character)));
        text = characters.as_str();
    }
}
