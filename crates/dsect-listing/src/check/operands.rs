//! Holds the value of each operand against the value that its row prints.

use dsect_hlasm::expression::{Expression, Failure};
use dsect_ir::{Code, Diagnostic, Label, View};

use super::{Findings, Fix, Position};
use crate::Source;
use crate::table::{EquateRow, ListedRow, Printed, Table};

pub(super) fn check(source: &Source, table: &Table<'_>, findings: &mut Findings) {
    for (dsect, rows) in table.dsects.iter().map(|dsect| &dsect.rows).enumerate() {
        for (index, row) in rows.iter().enumerate() {
            if let (ListedRow::Equate(equate), Some(label)) = (row, &row.head().label) {
                judge(source, equate, label, Position { dsect, row: Some(index) }, findings);
            }
        }
    }
}

fn judge(
    source: &Source,
    equate: &EquateRow<'_>,
    label: &Label,
    position: Position,
    findings: &mut Findings,
) {
    let Some(text) = equate.operand_text else { return };
    let span = source.span(text);
    let differs = |problem: String| {
        Diagnostic::new(
            Code::OperandDiffers,
            format!("the operand of {label} does not give its listed value"),
        )
        .at(span, problem)
        .at(
            source.span(equate.printed_text),
            match equate.printed.value() {
                Some(value) => format!("the row lists {value}"),
                None => "the row lists no value".to_owned(),
            },
        )
    };
    let unchecked = |cause: String| {
        let outcome = match equate.printed {
            Printed::Label => "and the page lists no value, so it is left out",
            _ => "so its listed value was not checked",
        };
        Diagnostic::new(Code::NotChecked, format!("{label} {cause}, {outcome}"))
            .at(span, "this cannot be evaluated")
            .about([label])
            .help("compare the value with the page that defines the rest, and accept the warning")
    };
    match equate.worked_out.computed.clone() {
        Some(Ok(value)) if equate.printed.shows(value) => {
            // IBM prints every wide literal like that, and the operand shows it whole.
            let is_literal = equate.operand.as_ref().is_some_and(|operand| {
                matches!(operand.value, Expression::Literal(..) | Expression::Symbol(_))
            });
            if !is_literal && equate.printed.value().is_some_and(|printed| printed != value) {
                findings.plain.push(
                    Diagnostic::new(Code::ValueCutShort, format!("the row of {label} shows only the low part of {value}"))
                        .at(source.span(equate.printed_text), "the low part")
                        .at(span, "the operand's value is used")
                        .about([label])
                        .help("nothing on the page confirms the other bytes; check them, and accept the warning"),
                );
            }
        }
        Some(Ok(_)) if text.contains("  ") || text.contains("' ") || text.contains(" '") => {
            findings.plain.push(unchecked(
                "has blanks in its operand that may have been squeezed".to_owned(),
            ));
        }
        Some(Ok(value)) => {
            findings.conflict(
                differs(format!("this is {value}")),
                label,
                Some((View::Operand, position, Fix::Value(value))),
            );
        }
        Some(Err(Failure::Overflow)) => {
            findings.conflict(differs("this overflows 32 bits".to_owned()), label, None)
        }
        Some(Err(Failure::Unknown(symbol))) => findings
            .plain
            .push(unchecked(format!("uses {symbol}, which this page does not define"))),
        None if ["X'", "B'"].iter().any(|prefix| text.starts_with(prefix))
            || text.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            findings.conflict(differs("this is no 32-bit number".to_owned()), label, None);
        }
        None => findings.plain.push(unchecked("has an operand that cannot be read".to_owned())),
    }
}
