//! Line ends, tabs, and characters that are not safe to keep.

use std::borrow::Cow;

const NEXT_LINE: char = '\u{85}';

/// Turns every kind of blank into a plain one, and every control character too: none of them may
/// reach a terminal or a generated comment. One character stays one, so columns hold.
pub fn plain(character: char) -> char {
    match character {
        // A form feed tells `paging` where a page of a PDF ends.
        '\n' | '\t' | '\x0C' => character,
        // Editors curl the quotes of X'80', and lengthen minus signs.
        '\u{2018}' | '\u{2019}' | '\u{2032}' => '\'',
        '\u{201C}' | '\u{201D}' => '"',
        '\u{2010}' | '\u{2011}' | '\u{2212}' => '-',
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{AD}' | '\u{FEFF}' => ' ',
        _ if is_blank(character) => ' ',
        _ => character,
    }
}

/// `text` with plain line ends, and each character put through [`plain`].
pub fn prose(mut text: &str) -> String {
    const CHUNK: usize = 64;
    let mut lines = String::with_capacity(text.len());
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
        lines.push_str(run);
        let mut characters = rest.chars();
        let Some(character) = characters.next() else { return lines };
        lines.extend((!rest.starts_with("\r\n")).then(|| plain(character)));
        text = characters.as_str();
    }
}

/// `text` with line feeds and plain blanks, and no character that a terminal or a compiler acts on.
/// Columns can say what a word is, so they are kept.
pub fn columns(text: &str) -> Cow<'_, str> {
    if text.bytes().fold(true, |all, byte| all & is_plain(&byte)) {
        return text.into();
    }
    // A few of them among line feeds are bytes of constants.
    let has_next_lines = text.matches(NEXT_LINE).count() >= text.matches('\n').count();
    let (mut lines, mut column) = (String::with_capacity(text.len()), 0);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let (shown, count) = match character {
            '\r' if characters.peek() == Some(&'\n') => continue,
            ' '..='~' => (character, 1),
            '\n' | '\r' => ('\n', 1),
            NEXT_LINE if has_next_lines => ('\n', 1),
            '\t' => (' ', 8 - column % 8),
            _ if is_blank(character) => (' ', 1),
            _ => (character, 1),
        };
        lines.extend(std::iter::repeat_n(shown, count));
        column = if shown == '\n' { 0 } else { column + count };
    }
    lines.into()
}

fn is_plain(byte: &u8) -> bool {
    (b' '..=b'~').contains(byte) | (*byte == b'\n')
}

/// Blanks, controls, and the marks that turn text around.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}
