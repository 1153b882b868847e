//! From the bytes of a saved page to its plain text, with a way back to positions in the file.

mod html;
mod layer;
mod links;
mod markdown;
mod mime;
mod paging;

use dsect_ir::{FileId, Span};
use dsect_text::Foreign;
use nom::Offset as _;

use self::layer::Layer;
use crate::words;

/// A listing, decoded.
#[derive(Debug)]
pub struct Source {
    id: FileId,
    file: String,
    /// Each takes one wrapping off the text before it.
    layers: Vec<Layer>,
    /// The kind of file, if it is one that cannot be read.
    pub(crate) foreign: Option<Foreign>,
}

impl Source {
    /// Decodes a file. Its kind is known by its content.
    pub fn new(id: FileId, bytes: &[u8]) -> Self {
        if let Some(foreign) = Foreign::of(bytes) {
            return Self { id, file: String::new(), layers: Vec::new(), foreign: Some(foreign) };
        }
        let file = dsect_text::prose(&dsect_text::decode(bytes));
        let mut source = Self { id, file, layers: Vec::new(), foreign: None };
        source.peel(mime::unwrap);
        if !source.peel(html::render) {
            source.peel(markdown::render);
            source.peel(links::rejoin);
            source.peel(links::unnumber);
        }
        source.peel(paging::join);
        source
    }

    fn peel(&mut self, unwrap: fn(&str) -> Option<Layer>) -> bool {
        let before = self.layers.len();
        self.layers.extend(unwrap(self.text()));
        self.layers.len() > before
    }

    /// Whether the text has the page breaks of a PDF.
    pub(crate) fn is_paged(&self) -> bool {
        self.file.contains('\x0C')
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
        self.layers.last().map_or(&self.file, |layer| &layer.text)
    }

    /// Where `part`, a slice of [`Self::text`], stands in the file.
    pub(crate) fn span(&self, part: &str) -> Span {
        let start = self.text().offset(part);
        let range = start..start + part.len();
        let in_file = self.layers.iter().rev().fold(range, |range, layer| layer.locate(range));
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
