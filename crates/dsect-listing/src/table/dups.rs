//! Tells a dup factor from a comment that starts with a number in parentheses.

use dsect_ir::{Code, Diagnostic, Offset};

use super::{FieldRow, ListedRow, Table};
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
            let ListedRow::Field(field) = row else { continue };
            let (start, end) = (field.offset(), field.offset() + field.length());
            let next = following.replace(start);
            if field.dup.is_some_and(|dup| !source.after(dup.text).starts_with(')')) {
                diagnostics.extend(settle_cut(source, field, next));
                continue;
            }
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

/// A dimension whose end is cut off is the one that starts as printed and reaches the next row.
fn settle_cut(
    source: &Source,
    field: &mut FieldRow<'_>,
    next: Option<Offset>,
) -> Option<Diagnostic> {
    let (label, length, offset) = (field.head.label_text, field.length().0, field.offset());
    let dup = field.dup.as_mut()?;
    let (low, digits) = dup.text.split_once(':').unwrap_or(("1", dup.text));
    let fitting = next
        .map(|next| (next - offset).0)
        .filter(|room| *room > 0 && room.checked_rem(length) == Some(0));
    // The comment may start with digits of its own.
    let agrees = |&count: &u32| {
        let high = (u64::from(count) + low.parse::<u64>().unwrap_or(0).min(u32::MAX.into()) - 1)
            .to_string();
        high.starts_with(digits) || digits.starts_with(&high)
    };
    let message = format!("the name column cuts off the dimension of {label}");
    let (code, cause) = match (fitting.map(|room| room / length).filter(agrees), next) {
        (Some(count), _) => {
            dup.value = count;
            (Code::DoubtfulRow, format!("the next row's offset makes it {count} elements"))
        }
        (None, None) if !digits.is_empty() => (
            Code::DoubtfulRow,
            format!("read as {} elements, which no later row confirms", dup.value),
        ),
        (None, _) => (Code::DamagedRow, "no later row's offset settles it".to_owned()),
    };
    let diagnostic =
        Diagnostic::new(code, message).at(source.span(dup.text), cause).about(&field.head.label);
    Some(diagnostic.help("another release's page may have the dimension whole"))
}

pub(super) fn return_to_comment<'a>(source: &'a Source, field: &mut FieldRow<'a>) {
    let head = &mut field.head;
    let after_label = source.after(head.label_text);
    head.comment = source.between(after_label, source.after(head.comment));
    head.text = before(head.text, after_label);
    field.dup = None;
}
