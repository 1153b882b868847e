//! The table's rows, as `dsect list` prints them.

use dsect_ir::tsv::{Shown, Tsv};

use crate::table::{ListedRow, Printed, Table};
use crate::words::Number;

pub(crate) fn rows<'a>(table: &Table<'a>) -> Tsv {
    let text = |number: Option<Number<'a>>| number.map_or("", |number| number.text);
    let mut tsv = Tsv::default();
    for dsect in &table.dsects {
        tsv.structure(&dsect.label, dsect.structure.decimal.value);
        for row in &dsect.rows {
            let (name, label) = (dsect.label.as_str(), row.head().label_text);
            match row {
                ListedRow::Field(field) => {
                    let listed = field.listed_type.as_ref().map_or("", |listed| listed.as_str());
                    let (length, dup) = (text(field.length), text(field.dup));
                    tsv.field(name, label, [&field.decimal.value, &listed, &length, &dup]);
                }
                ListedRow::Equate(equate) => {
                    let shown = match equate.printed {
                        Printed::Picture(byte) => Shown::Bit(byte),
                        Printed::Word(value) => Shown::Word(value),
                        Printed::Label => Shown::Nothing,
                    };
                    tsv.equate(name, label, shown);
                }
            }
        }
    }
    tsv
}
