//! Tells a dup factor from a comment that starts with a number in parentheses.

use dsect_ir::{Code, Diagnostic, Offset};

use super::{FieldRow, Row, Table};
use crate::Source;
use crate::diagram::Diagram;
use crate::words::before;

/// The two can be confused if the next row starts after one element. The diagram then decides.
pub(crate) fn settle<'a>(
    source: &'a Source,
    table: &mut Table<'a>,
    diagram: Option<&Diagram<'_>>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for dsect in &mut table.dsects {
        let mut following: Option<Offset> = None;
        for row in dsect.rows.iter_mut().rev() {
            let Row::Field(field) = row else { continue };
            let (start, end) = (field.offset(), field.offset() + field.length());
            let next = following.replace(start);
            let Some(dup) = field
                .dup
                .filter(|dup| dup.value > 1 && end > start && next.is_none_or(|next| next == end))
            else {
                continue;
            };
            let label = field.head.label_text;
            match diagram {
                Some(diagram)
                    if diagram.draws(label, start, end)
                        && !diagram.draws(label, start, field.storage().end) =>
                {
                    return_to_comment(source, field);
                }
                None if next.is_some() => diagnostics.push(
                    Diagnostic::new(
                        Code::DoubtfulRow,
                        format!(
                            "({}) after {label} is read as a dup factor, and may be a comment",
                            dup.value
                        ),
                    )
                    .at(source.span(dup.text), "the next row starts after one element")
                    .about(&field.head.label)
                    .help("save the page with its diagram, which settles it"),
                ),
                _ => {}
            }
        }
    }
}

pub(super) fn return_to_comment<'a>(source: &'a Source, field: &mut FieldRow<'a>) {
    let head = &mut field.head;
    let after_label = source.after(head.label_text);
    head.comment = source.between(after_label, source.after(head.comment));
    head.text = before(head.text, after_label);
    field.dup = None;
}
