//! The content table.
//!
//! On one line, a row is known by its shape alone, and comments can have any shape. Field rows
//! are found first, since their two offsets vouch for each other. Bits and equates are then sought
//! in the text between them. Whatever is left is comment.

mod damage;
pub(crate) mod dups;
mod equates;
mod fields;
mod grammar;

use dsect_hlasm::expression::{Failure, Operand};
use dsect_ir::{Diagnostic, Extent, Form, Label, Length, ListedType, Offset, Value};

use crate::Source;
use crate::frame::{Frame, Section, Style};
use crate::words::{Number, before, last_word, word};
use crate::xref::CrossReference;

#[derive(Debug)]
pub(crate) struct Table<'a> {
    pub(crate) dsects: Vec<Dsect<'a>>,
}

#[derive(Debug)]
pub(crate) struct Dsect<'a> {
    pub(crate) label: Label,
    /// The name in the heading above its table.
    pub(crate) heading: Option<&'a str>,
    pub(crate) structure: FieldRow<'a>,
    pub(crate) rows: Vec<ListedRow<'a>>,
}

#[derive(Debug)]
pub(crate) enum ListedRow<'a> {
    Field(FieldRow<'a>),
    Equate(EquateRow<'a>),
}

/// What every row has.
#[derive(Clone, Debug)]
pub(crate) struct Head<'a> {
    /// From the first column to the last one before the comment.
    pub(crate) text: &'a str,
    pub(crate) label: Option<Label>,
    pub(crate) label_text: &'a str,
    pub(crate) comment: &'a str,
}

/// A Structure row or a field row.
#[derive(Clone, Debug)]
pub(crate) struct FieldRow<'a> {
    pub(crate) head: Head<'a>,
    pub(crate) hex: Number<'a>,
    pub(crate) decimal: Number<'a>,
    /// None on a Structure row.
    pub(crate) listed_type: Option<ListedType>,
    /// None on the Structure row of a control block.
    pub(crate) length: Option<Number<'a>>,
    pub(crate) dup: Option<Number<'a>>,
}

/// A bit row or an equate row.
#[derive(Clone, Debug)]
pub(crate) struct EquateRow<'a> {
    pub(crate) head: Head<'a>,
    pub(crate) printed: Printed,
    pub(crate) printed_text: &'a str,
    pub(crate) operand_text: Option<&'a str>,
    /// None if the operand is absent, or cannot be read.
    pub(crate) operand: Option<Operand>,
    /// Filled in once the whole table is read.
    pub(crate) worked_out: WorkedOut,
}

/// What the Type/Val column of a bit or equate row holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Printed {
    /// The low byte of the value, as a picture.
    Picture(u8),
    Word(Value),
    /// The label of the field before, by a fault of IBM's formatter.
    Label,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct WorkedOut {
    pub(crate) value: Option<Value>,
    pub(crate) form: Option<Form>,
    pub(crate) length: Option<Length>,
    /// What the operand itself gives, if it can be read.
    pub(crate) computed: Option<Result<Value, Failure>>,
}

/// How sure it is that some text is a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// A row, unless its label has a better one.
    Likely,
    /// The cross reference has it, with this very displacement and value.
    Confirmed,
    /// Its own columns agree with each other.
    Certain,
}

/// What the search for rows has to go by.
struct Context<'c, 'a> {
    source: &'a Source,
    style: Style,
    xref: Option<&'c CrossReference<'a>>,
    /// Whether each row begins a line.
    has_lines: bool,
}

/// Comments start in column 41, and bit and equate rows in column 11.
const COMMENT_INDENT: usize = 40;
const VALUE_INDENT: usize = 10;

pub(crate) fn read<'a>(
    source: &'a Source,
    frame: &Frame<'a>,
    xref: Option<&CrossReference<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Table<'a> {
    let mut dsects = Vec::new();
    for (index, section) in frame.tables.iter().enumerate() {
        let mut context = Context { source, style: frame.style, xref, has_lines: false };
        context.has_lines = has_lines(&context, section);
        let is_end = frame.ends_in_table() && index + 1 == frame.tables.len();
        let fields = fields::find(&context, section.rows);
        if let Some(error) = damage::at_start(source, section, &fields, is_end) {
            diagnostics.push(error);
            continue;
        }
        let mut rows = equates::interleave(&context, section.rows, fields, diagnostics);
        assign_comments(source, section.rows, &mut rows);
        diagnostics.extend(damage::between_rows(&context, &rows, is_end));
        let mut heading = section.heading;
        for row in rows {
            match row {
                ListedRow::Field(structure @ FieldRow { listed_type: None, .. }) => {
                    let Some(label) = structure.head.label.clone() else { continue };
                    dsects.push(Dsect {
                        label,
                        heading: heading.take(),
                        structure,
                        rows: Vec::new(),
                    });
                }
                row => {
                    if let Some(dsect) = dsects.last_mut() {
                        dsect.rows.push(row);
                    }
                }
            }
        }
    }
    Table { dsects }
}

/// A table that kept its line ends has its header on a line of its own. So may one that an editor
/// wrapped, by chance; unless the columns survive too, every field row must begin a line.
fn has_lines<'a>(context: &Context<'_, 'a>, section: &Section<'a>) -> bool {
    let source = context.source;
    let starts_line = |text| word(text).is_ok_and(|(_, first)| source.indent(first).is_some());
    let rows_start_lines = || {
        let rows = fields::find(context, section.rows);
        rows.len() > 1 && rows.iter().all(|row| starts_line(row.head.text))
    };
    !section.header.contains('\n')
        && starts_line(source.after(section.header))
        && starts_line(section.rows)
        && (section.header.contains("  ") || rows_start_lines())
}

fn assign_comments<'a>(source: &'a Source, text: &'a str, rows: &mut [ListedRow<'a>]) {
    // Bars after the last word are left from the HTML table around the section.
    let mut end = last_word(text).map_or(text, |last| source.after(last));
    if let Some((_, glued)) = word(end).ok().filter(|_| end.starts_with('|')) {
        end = source.after(glued);
    }
    for row in rows.iter_mut().rev() {
        let head = row.head_mut();
        head.comment = source.between(source.after(head.text), end);
        end = head.text;
    }
}

impl Context<'_, '_> {
    /// Whether a row could start at `word`, going by line ends and columns where they survive.
    fn can_start_row(&self, word: &str) -> bool {
        !self.has_lines
            || self.source.indent(word).is_some_and(|indent| indent.len() < COMMENT_INDENT - 10)
    }

    fn in_value_column(&self, word: &str) -> bool {
        self.has_lines
            && self.source.indent(word).is_some_and(|indent| indent.len() == VALUE_INDENT)
    }

    fn in_comment_column(&self, word: &str) -> bool {
        let above = before(self.source.text(), word);
        self.has_lines
            && above.ends_with("  ")
            && above.rsplit('\n').next().is_some_and(|line| line.len() >= COMMENT_INDENT)
    }
}

impl<'a> ListedRow<'a> {
    pub(crate) fn head(&self) -> &Head<'a> {
        match self {
            Self::Field(field) => &field.head,
            Self::Equate(equate) => &equate.head,
        }
    }

    fn head_mut(&mut self) -> &mut Head<'a> {
        match self {
            Self::Field(field) => &mut field.head,
            Self::Equate(equate) => &mut equate.head,
        }
    }

    pub(crate) fn as_field(&self) -> Option<&FieldRow<'a>> {
        match self {
            Self::Field(field) => Some(field),
            Self::Equate(_) => None,
        }
    }
}

impl FieldRow<'_> {
    pub(crate) fn offset(&self) -> Offset {
        Offset(self.hex.value)
    }

    pub(crate) fn length(&self) -> Length {
        Length(self.length.map_or(0, |length| length.value))
    }

    /// The bytes that the row reserves: none for a `(0)` row or a Structure row.
    pub(crate) fn storage(&self) -> Extent {
        let count =
            if self.listed_type.is_some() { self.dup.map_or(1, |dup| dup.value) } else { 0 };
        Extent::new(self.offset(), self.length() * count)
    }
}

impl Printed {
    pub(crate) fn value(self) -> Option<Value> {
        match self {
            Self::Picture(byte) => Some(Value(byte.into())),
            Self::Word(value) => Some(value),
            Self::Label => None,
        }
    }

    /// Whether `value` would be printed like this.
    pub(crate) fn shows(self, value: Value) -> bool {
        match self {
            Self::Picture(byte) => value.0.to_le_bytes()[0] == byte,
            // Some pages print only three bytes, as an address of System/370 had.
            Self::Word(word) => word == value || word.0 == value.0 & 0x00FF_FFFF,
            Self::Label => true,
        }
    }
}
