//! Cards: the columns of a line.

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
