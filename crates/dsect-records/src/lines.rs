//! Rows as lines of CSV or JSON. Nothing is allocated for a row.

use std::io::Write;

use dsect_ir::CodePage;
use dsect_ir::numbers::{self, Amount};
use dsect_values::digits::{decimal, hex, literal};
use dsect_values::value::Value;

use crate::columns::{Column, Source};
use crate::rows::TableRow;
use crate::stretch::Line;
use crate::tables::Tables;

/// Writes rows.
pub struct Printer {
    dialect: Dialect,
    line: Line,
}

impl Printer {
    /// One that has written nothing.
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, line: Line::new() }
    }

    /// Adds a row to `out`.
    pub fn row(&mut self, tables: &Tables, row: TableRow<'_>, out: &mut Vec<u8>) {
        let (dialect, table) = (self.dialect, &tables.tables[row.table]);
        if dialect.is_json() {
            out.extend_from_slice(b"{\"offset\":");
        }
        decimal(row.offset, out);
        if let Some(record) = row.record {
            dialect.key("record", out);
            decimal(record, out);
        }
        for stretch in &table.stretches {
            if dialect.is_json() || self.line.write(stretch, row.bytes, out).is_none() {
                self.line.flush(out);
                let columns = &table.columns[stretch.columns.clone()];
                columns.iter().for_each(|column| dialect.cell(column, row.bytes, out));
            }
        }
        self.line.flush(out);
        for carried in &table.carried {
            dialect.cell(&carried.column, row.carried(carried), out);
        }
        if table.is_nested {
            dialect.key("parent", out);
            decimal(row.parent(), out);
        }
        if tables.names_file {
            dialect.key("file", out);
            dialect.characters(row.file.chars(), out);
        }
        out.extend(dialect.is_json().then_some(b'}'));
        out.push(b'\n');
    }
}

/// How a row is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// CSV, in which an apostrophe keeps a spreadsheet from running text as a formula.
    Csv,
    /// CSV with text as it is.
    RawCsv,
    /// An object on each line.
    JsonLines,
    /// The same, with strings for the numbers of fields that can hold more than 53 bits.
    WideJsonLines,
}

impl Dialect {
    /// Whether it is JSON, and not CSV.
    pub fn is_json(self) -> bool {
        matches!(self, Self::JsonLines | Self::WideJsonLines)
    }

    /// The line that a table starts with.
    pub fn heading(self, tables: &Tables, table: usize, out: &mut Vec<u8>) {
        if self.is_json() {
            return;
        }
        let table = &tables.tables[table];
        let labels = table.all_columns().map(|column| column.name.as_str());
        let last: Vec<&str> = table.last_names(tables.names_file).collect();
        for name in table.first_names().iter().copied().chain(labels).chain(last) {
            self.characters(name.chars(), out);
            out.push(b',');
        }
        out.pop();
        out.push(b'\n');
    }

    #[inline]
    fn key(self, name: &str, out: &mut Vec<u8>) {
        out.push(b',');
        if self.is_json() {
            out.push(b'"');
            out.extend_from_slice(name.as_bytes());
            out.extend_from_slice(b"\":");
        }
    }

    #[inline]
    fn cell(self, column: &Column, bytes: &[u8], out: &mut Vec<u8>) {
        self.key(&column.name, out);
        match column.read(bytes) {
            Some(value @ (Value::Signed(_) | Value::Unsigned(_) | Value::Amount(_)))
                if self == Self::WideJsonLines
                    && matches!(column.source, Source::Fixed(cell) if cell.is_wide()) =>
            {
                self.string(out, |out| self.value(value, out));
            }
            Some(value) => self.value(value, out),
            None if self.is_json() => out.extend_from_slice(b"null"),
            None => {}
        }
    }

    fn value(self, value: Value<'_>, out: &mut Vec<u8>) {
        match value {
            Value::Unsigned(number) => match u64::try_from(number) {
                Ok(narrow) => decimal(narrow, out),
                Err(_) => decimal(number, out),
            },
            Value::Signed(number) => match i64::try_from(number) {
                Ok(narrow) => decimal(narrow, out),
                Err(_) => decimal(number, out),
            },
            Value::Text(bytes, code_page) => self.text(bytes, code_page, out),
            Value::Bytes(bytes) => self.string(out, |out| hex(bytes, out)),
            Value::Invalid(bytes) => self.string(out, |out| literal(bytes, out)),
            Value::Name(label) => self.text(label.as_bytes(), CodePage::Ascii, out),
            Value::Amount(amount @ (Amount::Date(_) | Amount::Time(_))) => {
                self.string(out, |out| drop(write!(out, "{amount}")))
            }
            Value::Amount(amount) => drop(write!(out, "{amount}")),
            Value::Float(number) => drop(write!(out, "{number:?}")),
            Value::Tod(_) | Value::WideTod(_) => self.string(out, |out| {
                out.extend_from_slice(
                    numbers::iso_8601(value.micros().unwrap_or(0), &mut [0; 30]).as_bytes(),
                );
            }),
        }
    }

    /// Characters that need no escape.
    fn string(self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        let quote = (self.is_json()).then_some(b'"');
        out.extend(quote);
        write(out);
        out.extend(quote);
    }

    fn text(self, bytes: &[u8], code_page: CodePage, out: &mut Vec<u8>) {
        let (table, words) = (code_page.table(), trimmed(bytes, code_page));
        let characters = words.iter().map(|&byte| table[usize::from(byte)]);
        if characters.clone().all(|one| one.is_ascii_alphanumeric()) {
            return self.string(out, |out| out.extend(characters.map(|one| one as u8)));
        }
        if is_binary(characters.clone()) {
            return self.string(out, |out| literal(bytes, out));
        }
        self.characters(characters, out);
    }

    /// Text that has no control character.
    fn characters(self, text: impl Iterator<Item = char> + Clone, out: &mut Vec<u8>) {
        let characters = || text.clone();
        let is_json = self.is_json();
        let quote =
            (is_json || characters().any(|one| matches!(one, ',' | '"' | ';'))).then_some(b'"');
        let is_formula =
            matches!(characters().find(|one| !one.is_whitespace()), Some('=' | '+' | '-' | '@'));
        out.extend(quote);
        out.extend((is_formula && self == Self::Csv).then_some(b'\''));
        for character in characters() {
            match character {
                '"' | '\\' if is_json => out.push(b'\\'),
                '"' => out.push(b'"'),
                _ => {}
            }
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        out.extend(quote);
    }
}

/// Text without its trailing blanks.
pub(crate) fn trimmed(bytes: &[u8], code_page: CodePage) -> &[u8] {
    let blank = if code_page == CodePage::Ascii { b' ' } else { 0x40 };
    let last = bytes.iter().rposition(|&byte| byte != blank);
    &bytes[..last.map_or(0, |last| last + 1)]
}

/// Text that looks like a literal is written as one too, so that no cell has two readings.
pub(crate) fn is_binary(mut text: impl Iterator<Item = char> + Clone) -> bool {
    text.clone().take(2).eq(['X', '\''])
        || text.any(|one| one.is_control() || one == char::REPLACEMENT_CHARACTER)
}
