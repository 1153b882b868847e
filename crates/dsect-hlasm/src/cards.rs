//! Cards: the columns of a line, and how members look after a transfer.

use dsect_ir::CodePage;

const RECORD: usize = 80;
/// A statement ends in column 71. Anything in 72 continues it, in column 16 of the next card.
const WIDTH: usize = 71;
pub(crate) const CONTINUE_INDENT: usize = 15;

/// One line.
#[derive(Clone, Copy)]
pub(crate) struct Card<'a> {
    /// Columns 1 to 71.
    pub(crate) text: &'a str,
    pub(crate) is_continued: bool,
}

impl<'a> Card<'a> {
    pub(crate) fn new(line: &'a str) -> Self {
        let end = if line.is_ascii() {
            line.len().min(WIDTH)
        } else {
            line.char_indices().nth(WIDTH).map_or(line.len(), |(end, _)| end)
        };
        let (text, rest) = line.split_at(end);
        Self { text, is_continued: rest.starts_with(|mark| mark != ' ') }
    }

    pub(crate) fn is_comment(self) -> bool {
        self.text.starts_with('*') || self.text.starts_with(".*")
    }

    /// Its text from column 16, if it can continue a statement.
    pub(crate) fn continuation(self) -> Option<&'a str> {
        let indent = self.text.len().min(CONTINUE_INDENT);
        self.text.as_bytes()[..indent]
            .iter()
            .all(|&byte| byte == b' ')
            .then(|| &self.text[indent..])
    }
}

/// The text of a member in EBCDIC, as a binary transfer leaves it. None if it is not EBCDIC.
pub fn from_ebcdic(bytes: &[u8]) -> Option<String> {
    let count = |blank: u8| bytes.iter().take(4096).filter(|&&byte| byte == blank).count();
    if count(0x40) <= 4 * count(b' ') + 4 {
        return None;
    }
    // Files from z/OS UNIX have line ends.
    let decode =
        |&byte: &u8| if matches!(byte, 0x15 | 0x25) { '\n' } else { CodePage::Cp037.decode(byte) };
    Some(bytes.iter().map(decode).collect())
}

/// `text` with one card to a line, no tab, and no character that a terminal or a compiler acts on.
pub fn to_lines(text: &str) -> String {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\n');
    let is_unbroken = !text.trim_end().contains(['\n', '\r']) && text.len() > RECORD;
    if !is_unbroken && text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.to_owned();
    }
    let (mut lines, mut column) = (String::with_capacity(text.len()), 0);
    for character in text.replace("\r\n", "\n").chars() {
        let (shown, count) = match character {
            '\n' | '\r' => ('\n', 1),
            '\t' => (' ', 8 - column % 8),
            '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => (' ', 1),
            _ if character.is_control() || character.is_whitespace() => (' ', 1),
            _ => (character, 1),
        };
        lines.extend(std::iter::repeat_n(shown, count));
        column = if shown == '\n' { 0 } else { column + count };
        if is_unbroken && column >= RECORD {
            lines.push('\n');
            column = 0;
        }
    }
    lines
}
