//! The rows that `dsect list` prints, for pages and for source.

use std::fmt::{Display, Write};

use crate::{Field, Label, Page, Row, Value};

/// Rows as tab-separated values.
#[derive(Debug, Default)]
pub struct Tsv(pub String);

/// What the row of an equate shows as its value.
#[derive(Clone, Copy, Debug)]
pub enum Shown {
    /// A picture of one byte.
    Bit(u8),
    /// All 32 bits.
    Word(Value),
    /// Nothing.
    Nothing,
}

impl Tsv {
    /// The names of the columns, with a line end.
    pub const HEADER: &str = "dsect\tkind\tlabel\toffset\ttype\tlength\tdup\tvalue\n";

    /// The rows of source. Equates that are in no DSECT have none in the first column.
    pub fn of(page: &Page) -> Self {
        let mut tsv = Self::default();
        for block in &page.blocks {
            let name = if block.only_constants { "" } else { block.label.as_str() };
            if !block.only_constants {
                tsv.structure(&block.label, 0);
            }
            for row in block.rows() {
                match row {
                    Row::Field(_, field @ Field { offset, listed_type, length, dup, .. }) => {
                        let dup = dup.map(|dup| dup.to_string()).unwrap_or_default();
                        tsv.field(
                            name,
                            field.listed_label(),
                            [&offset.0, listed_type, &length.0, &dup],
                        );
                    }
                    Row::Equate(one) => {
                        tsv.equate(name, one.label.as_str(), Shown::Word(one.value))
                    }
                }
            }
        }
        tsv
    }

    /// Adds the row of a DSECT.
    pub fn structure(&mut self, dsect: &Label, offset: impl Display) {
        self.row([dsect, &"structure", dsect, &offset, &"", &"", &"", &""]);
    }

    /// Adds a field, with its offset, type, length and dup factor as they are listed.
    pub fn field(&mut self, dsect: &str, label: &str, cells: [&dyn Display; 4]) {
        let [offset, listed_type, length, dup] = cells;
        self.row([&dsect, &"field", &label, offset, listed_type, length, dup, &""]);
    }

    /// Adds a bit or an equate.
    pub fn equate(&mut self, dsect: &str, label: &str, shown: Shown) {
        let (kind, value) = match shown {
            Shown::Bit(byte) => ("bit", format!("{byte:02X}")),
            Shown::Word(value) => ("equate", format!("{:08X}", value.0)),
            Shown::Nothing => ("equate", String::new()),
        };
        self.row([&dsect, &kind, &label, &"", &"", &"", &"", &value]);
    }

    fn row(&mut self, cells: [&dyn Display; 8]) {
        for (index, cell) in cells.iter().enumerate() {
            let _ = write!(self.0, "{cell}{}", if index + 1 < cells.len() { '\t' } else { '\n' });
        }
    }
}
