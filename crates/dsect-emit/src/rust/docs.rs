//! Doc comments. The page's words are escaped, so that they are never Markdown, HTML or a doctest.

use dsect_ir::{About, Label, Page};

use crate::prose;

const WIDTH: usize = 88;

/// Parts the lines of a doc comment until `syntax::format` lays them out. No comment has a tab.
pub(super) const LINE_BREAK: char = '\t';

/// A doc comment, and the label that rustdoc's search should find the item by.
#[derive(Clone, Default)]
pub(super) struct Docs {
    pub(super) text: String,
    pub(super) alias: Option<Label>,
}

impl Docs {
    /// The comment, the label with `facts`, and then whatever the reader must be told.
    pub(super) fn of(page: &Page, label: &Label, about: &About, facts: &str) -> Self {
        let docs = Self::default()
            .text(&about.comment)
            .markdown(&["`", label.as_str(), "`: ", facts, "."].concat())
            .text(&about.notes);
        let notices = prose::corrections(about).chain(prose::warnings(page, Some(label)));
        notices.fold(docs, |docs, paragraph| docs.text(&paragraph))
    }

    /// One paragraph, for an item that stands beside the one with the whole story.
    pub(super) fn brief(lead: &str, label: &Label, about: &About, facts: &str) -> Self {
        let summary = prose::wrap(&about.comment, WIDTH);
        let ellipsis = if summary.len() > 1 { " ..." } else { "" };
        Self::default().markdown(
            [lead, "`", label.as_str(), "`: ", facts, ". ", &escape(&summary[0]), ellipsis]
                .concat()
                .trim_end(),
        )
    }

    /// Adds a paragraph of plain text.
    pub(super) fn text(self, text: &str) -> Self {
        if text.is_empty() { self } else { self.markdown(&escape(text)) }
    }

    /// Adds a paragraph of our own words.
    pub(super) fn markdown(mut self, paragraph: &str) -> Self {
        self.text.reserve(paragraph.len() + 8);
        if !self.text.is_empty() {
            self.text.extend([LINE_BREAK; 2]);
        }
        if paragraph.len() <= WIDTH {
            self.line(paragraph);
            return self;
        }
        let options = textwrap::Options::new(WIDTH)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        for (index, line) in textwrap::wrap(paragraph, options).iter().enumerate() {
            self.text.extend((index > 0).then_some(LINE_BREAK));
            self.line(line);
        }
        self
    }

    /// Adds a block of our own code.
    pub(super) fn code(mut self, lines: Option<Vec<String>>) -> Self {
        let Some(lines) = lines else { return self };
        if !self.text.is_empty() {
            self.text.extend([LINE_BREAK; 2]);
        }
        self.text += " ```";
        for line in lines.iter().map(String::as_str).chain(["```"]) {
            self.text.push(LINE_BREAK);
            self.text.extend([if line.is_empty() { "" } else { " " }, line]);
        }
        self
    }

    /// For a method that goes with a getter, which has the story.
    pub(super) fn beside(lead: &str, getter: &str) -> Self {
        Self { text: [" ", lead, " [`", getter, "`](#method.", getter, ")."].concat(), alias: None }
    }

    /// Makes the item `name` findable by `label`. An alias may not repeat the name.
    pub(super) fn alias(mut self, label: &Label, name: &str) -> Self {
        self.alias = (label.as_str() != name).then(|| label.clone());
        self
    }

    /// Adds a line, with whatever would start a list, a heading or a rule escaped.
    fn line(&mut self, text: &str) {
        let (number, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let is_marker = match number {
            "" => rest.starts_with(['-', '+', '=', '#', ':']),
            _ => rest.starts_with(['.', ')']) && (rest.len() == 1 || rest[1..].starts_with(' ')),
        };
        self.text.extend([" ", number, if is_marker { "\\" } else { "" }, rest]);
    }
}

pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut copied = 0;
    for (index, byte) in text.bytes().enumerate() {
        let is_special = match byte {
            b'\\' | b'`' | b'*' | b'[' | b']' | b'<' | b'>' | b'|' | b'~' | b'&' | b'{' => true,
            b'_' => {
                !(text[..index].ends_with(char::is_alphanumeric)
                    && text[index + 1..].starts_with(char::is_alphanumeric))
            }
            // A bare URL is a rustdoc warning.
            b':' => text[index + 1..].starts_with("//"),
            _ => false,
        };
        if is_special {
            escaped.extend([&text[copied..index], "\\"]);
            copied = index;
        }
    }
    escaped + &text[copied..]
}
