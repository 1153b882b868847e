//! What is wrong, and where. Turning a place into a line and a column is the caller's job.

use std::ops::Range;

use crate::{Code, Label, Severity};

/// An input file. Whoever reads the files numbers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in the decoded text of an input file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The file.
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    /// The span of `range` in `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        let narrow = |index| u32::try_from(index).unwrap_or(u32::MAX);
        Self { file, start: narrow(range.start), end: narrow(range.end) }
    }

    /// The bytes that it covers.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where an item of the model was read. It is no part of the layout, so all origins are equal.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Origin(pub Span);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A place that a diagnostic points at.
#[derive(Clone, Debug)]
pub struct Mark {
    /// The place.
    pub span: Span,
    /// What the reader should see there.
    pub text: String,
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// What is wrong. It names no file or position, because warnings are kept in the IR.
    pub message: String,
    /// The places involved, the main one first.
    pub marks: Vec<Mark>,
    /// What to do about it.
    pub help: Option<String>,
    /// The symbols that it is about.
    pub subjects: Vec<Label>,
}

impl Diagnostic {
    /// A diagnostic with no place yet.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), marks: Vec::new(), help: None, subjects: Vec::new() }
    }

    /// Adds a place.
    pub fn at(mut self, span: Span, text: impl Into<String>) -> Self {
        self.marks.push(Mark { span, text: text.into() });
        self
    }

    /// Says what to do.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Names symbols that it is about.
    pub fn about<'a>(mut self, labels: impl IntoIterator<Item = &'a Label>) -> Self {
        self.subjects.extend(labels.into_iter().cloned());
        self
    }

    /// Whether it stops generation.
    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }
}
