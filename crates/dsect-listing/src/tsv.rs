//! The table's rows as tab-separated values.

use std::fmt::Write;

use crate::table::{FieldRow, Printed, Row, Table};
use crate::words::Number;

/// The names of the columns, with a line end.
pub const TSV_HEADER: &str = "dsect\tkind\tlabel\toffset\ttype\tlength\tdup\tvalue\n";

pub(crate) fn rows(table: &Table<'_>) -> String {
    let mut tsv = String::new();
    for dsect in &table.dsects {
        let name = &dsect.label;
        let _ =
            writeln!(tsv, "{name}\tstructure\t{name}\t{}\t\t\t\t", dsect.structure.decimal.value);
        for row in &dsect.rows {
            let (kind, cells) = match row {
                Row::Field(field) => ("field", field_cells(field)),
                Row::Equate(equate) => match equate.printed {
                    Printed::Picture(byte) => ("bit", format!("\t\t\t\t{byte:02X}")),
                    Printed::Word(value) => ("equate", format!("\t\t\t\t{:08X}", value.0)),
                    Printed::Label => ("equate", "\t\t\t\t".to_owned()),
                },
            };
            let _ = writeln!(tsv, "{name}\t{kind}\t{}\t{cells}", row.head().label_text);
        }
    }
    tsv
}

fn field_cells<'a>(field: &FieldRow<'a>) -> String {
    let text = |number: Option<Number<'a>>| number.map_or("", |number| number.text);
    let listed_type = field.listed_type.as_ref().map_or("", |listed| listed.as_str());
    format!("{}\t{listed_type}\t{}\t{}\t", field.decimal.value, text(field.length), text(field.dup))
}
