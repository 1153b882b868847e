//! The member of equates: each symbol as a plain number, for code that has no `USING`.

use dsect_ir::{Page, Row};

use super::rows::{each_row, start_member, term, with_length, write_equate};

pub(super) fn member(page: &Page) -> String {
    let usage = "Each field is its offset, with its length attribute. COPY this after your CSECT statement.";
    let mut source = start_member(page, usage);
    for block in &page.blocks {
        source.comment("");
        source.comment(
            format!("{} - {}", block.label, block.about.comment).trim_end_matches([' ', '-']),
        );
        source.comment("");
        if !block.only_constants {
            source.statement(
                block.label.as_str(),
                "EQU",
                &with_length("0", block.stated_length),
                "",
            );
        }
        each_row(&mut source, block, 'E', |source, row, _| match row {
            Row::Field(_, field) => {
                if let Some(label) = &field.label {
                    let operand = with_length(&field.offset.to_string(), Some(field.length));
                    source.statement(label.as_str(), "EQU", &operand, &field.about.comment);
                }
            }
            Row::Equate(equate) => write_equate(source, equate, &term(equate)),
        });
    }
    source.0
}
