//! Doc comments. The page's words are escaped, so that they are never Markdown, HTML or a doctest.

use dsect_ir::{About, Label, Page};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::prose;

const WIDTH: usize = 88;

/// The lines of a doc comment, and the label that rustdoc's search should find the item by.
#[derive(Clone, Default)]
pub(super) struct Docs {
    lines: Vec<String>,
    alias: Option<String>,
}

impl Docs {
    /// The comment, the label with `facts`, and then whatever the reader must be told.
    pub(super) fn of(page: &Page, label: &Label, about: &About, facts: &str) -> Self {
        let mut docs = Self::default()
            .text(&about.comment)
            .markdown(&format!("`{label}`: {facts}."))
            .text(&about.notes);
        for paragraph in prose::corrections(about).chain(prose::warnings(page, Some(label))) {
            docs = docs.text(&paragraph);
        }
        docs
    }

    /// One paragraph, for an item that stands beside the one with the whole story.
    pub(super) fn brief(lead: &str, label: &Label, about: &About, facts: &str) -> Self {
        let summary = prose::wrap(&about.comment, WIDTH);
        let ellipsis = if summary.len() > 1 { " ..." } else { "" };
        Self::default().markdown(
            format!("{lead}`{label}`: {facts}. {}{ellipsis}", escape(&summary[0])).trim_end(),
        )
    }

    /// Adds a paragraph of plain text.
    pub(super) fn text(self, text: &str) -> Self {
        if text.is_empty() { self } else { self.markdown(&escape(text)) }
    }

    /// Adds a paragraph of our own words.
    pub(super) fn markdown(mut self, paragraph: &str) -> Self {
        if !self.lines.is_empty() {
            self.lines.push(String::new());
        }
        let options = textwrap::Options::new(WIDTH)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        if paragraph.len() <= WIDTH {
            self.lines.push(line(paragraph));
        } else {
            self.lines.extend(textwrap::wrap(paragraph, options).iter().map(|text| line(text)));
        }
        self
    }

    /// Makes the item `name` findable by `label`. An alias may not repeat the name.
    pub(super) fn alias(mut self, label: &Label, name: &str) -> Self {
        self.alias = (label.as_str() != name).then(|| label.to_string());
        self
    }

    /// The lines as the docs of the enclosing module.
    pub(super) fn inner(&self) -> TokenStream {
        let lines = &self.lines;
        quote!(#(#![doc = #lines])*)
    }
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (lines, alias) = (&self.lines, self.alias.iter());
        tokens.extend(quote!(#(#[doc = #lines])* #(#[doc(alias = #alias)])*));
    }
}

/// A line of the comment, with whatever would start a list, a heading or a rule escaped.
fn line(text: &str) -> String {
    let (number, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let is_marker = match number {
        "" => rest.starts_with(['-', '+', '=', '#', ':']),
        _ => rest.starts_with(['.', ')']) && (rest.len() == 1 || rest[1..].starts_with(' ')),
    };
    [" ", number, if is_marker { "\\" } else { "" }, rest].concat()
}

pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let (before, after) = (&text[..index], &text[index + character.len_utf8()..]);
        let is_special = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '{' => true,
            '_' => {
                !(before.ends_with(char::is_alphanumeric)
                    && after.starts_with(char::is_alphanumeric))
            }
            // A bare URL is a rustdoc warning.
            ':' => after.starts_with("//"),
            _ => false,
        };
        if is_special {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
