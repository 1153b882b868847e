//! The table against the cross reference.

use dsect_ir::{Code, CodePage, Diagnostic, Label, Length, Offset, Value, View};
use rustc_hash::FxHashSet;

use super::{Findings, Fix, Position, Views};
use crate::Source;
use crate::frame::{Style, cut_off};
use crate::table::{EquateRow, FieldRow, Head, ListedRow, Printed, Table};
use crate::words::{last_word, number};
use crate::xref::{CrossReference, Reference};

/// How a row and its entry differ.
struct Difference<'a> {
    what: &'static str,
    in_table: (&'a str, String),
    in_xref: String,
    fix: Option<Fix>,
}

pub(super) fn check(
    views: &Views<'_, '_>,
    xref: &CrossReference<'_>,
    table: &Table<'_>,
    findings: &mut Findings,
) {
    let (source, style) = (views.source, views.frame.style);
    let mut listed = FxHashSet::with_capacity_and_hasher(xref.entries.len(), Default::default());
    let mut missing: Vec<(Position, &Head<'_>, &Label)> = Vec::new();
    let mut differences = Vec::new();
    for (index, dsect) in table.dsects.iter().enumerate() {
        let mut last_field = &dsect.structure;
        for (number, row) in std::iter::once(None).chain(dsect.rows.iter().map(Some)).enumerate() {
            let position = Position { dsect: index, row: number.checked_sub(1) };
            last_field = row.and_then(ListedRow::as_field).unwrap_or(last_field);
            let head = row.map_or(&dsect.structure.head, ListedRow::head);
            let Some(label) = &head.label else { continue };
            listed.insert(label);
            let Some(entry) = xref.get(label) else {
                // Only a monitor record lists its structure.
                if row.is_some() || style == Style::Monitor {
                    missing.push((position, head, label));
                }
                continue;
            };
            let difference = match row {
                Some(ListedRow::Equate(equate)) => equate_difference(equate, last_field, entry),
                _ => field_difference(last_field, entry, style),
            };
            differences.extend(difference.map(|difference| (position, entry, difference)));
        }
    }

    if views.frame.footer.is_none() {
        let last = xref.entries.last();
        let is_later =
            |label: &Label| last.is_none_or(|last| collate(label) > collate(&last.label));
        let stops_in = |entry: &Reference<'_>| {
            source.after(entry.text).trim_ascii().len() < 8 && !source.text().ends_with('\n')
        };
        if (!missing.is_empty() && missing.iter().all(|(_, _, label)| is_later(label)))
            || differences.iter().any(|(_, entry, _)| stops_in(entry))
        {
            let place = last_word(xref.text).unwrap_or(xref.text);
            return findings.plain.push(cut_off(source, place, "the cross reference"));
        }
    }
    for (position, entry, difference) in differences {
        report(source, position, entry, difference, findings);
    }
    // Text after the last entry is harmless unless it should have been one.
    for &place in xref.damage.iter().chain(xref.trailer.iter().filter(|_| !missing.is_empty())) {
        findings.plain.push(
            Diagnostic::new(
                Code::DamagedCrossReference,
                "an entry of the cross reference cannot be read",
            )
            .at(source.span(place), "expected a label and a displacement")
            .help("compare with IBM's page, and save it again"),
        );
    }
    for (position, head, label) in missing {
        let next = xref.entries.iter().find(|entry| collate(&entry.label) > collate(label));
        let place = next.or(xref.entries.last()).map_or(&xref.text[..0], |entry| entry.text);
        let diagnostic = Diagnostic::new(
            Code::NotInCrossReference,
            format!("{label} is in the table and not in the cross reference"),
        )
        .at(source.span(head.label_text), "in the table")
        .at(source.span(place), "its entry would be beside this one");
        findings.conflict(
            diagnostic,
            label,
            position.row.map(|_| (View::CrossReference, position, Fix::Drop)),
        );
    }
    for entry in xref.entries.iter().filter(|entry| !listed.contains(&entry.label)) {
        let message = format!("{} is in the cross reference and not in the table", entry.label);
        let mut diagnostic = Diagnostic::new(Code::NotInTable, message)
            .at(source.span(entry.text), "in the cross reference");
        let mut fields =
            table.dsects.iter().flat_map(|dsect| &dsect.rows).filter_map(ListedRow::as_field);
        if let Some(field) = fields.rfind(|field| field.hex.value <= entry.displacement.value) {
            diagnostic =
                diagnostic.at(source.span(field.head.text), "its row would be near this one");
        }
        findings.conflict(diagnostic, &entry.label, None);
    }
}

/// The cross reference is in EBCDIC order.
fn collate(label: &Label) -> Vec<u8> {
    let rank = |byte: u8| match byte.to_ascii_uppercase() {
        digit @ b'0'..=b'9' => digit | 0xC0,
        letter @ b'A'..=b'Z' => letter | 0x80,
        other => CodePage::Cp037.encode(other.into()).unwrap_or(other),
    };
    label.as_str().bytes().map(rank).collect()
}

fn field_difference<'a>(
    field: &FieldRow<'a>,
    entry: &Reference<'_>,
    style: Style,
) -> Option<Difference<'a>> {
    let displacement = Offset(entry.displacement.value);
    if displacement != field.offset() {
        let in_table = (field.hex.text, field.offset().to_string());
        return Some(Difference {
            what: "displacement",
            in_table,
            in_xref: displacement.to_string(),
            fix: Some(Fix::Offset(displacement)),
        });
    }
    let listed = entry.value?;
    let length = number(listed.trim_end_matches('+'), 10).map(|length| Length(length.value));
    match style {
        Style::Monitor if listed == "*" || length == Some(field.length()) => None,
        Style::Monitor => Some(Difference {
            what: "length",
            in_table: (
                field.length.map_or(field.head.text, |length| length.text),
                field.length().0.to_string(),
            ),
            in_xref: listed.to_owned(),
            fix: length.map(Fix::Length),
        }),
        Style::ControlBlock => {
            let in_table = (field.head.text, "a field, with no value".to_owned());
            Some(Difference { what: "value", in_table, in_xref: listed.to_owned(), fix: None })
        }
    }
}

/// An equate's displacement is that of the field row before it.
fn equate_difference<'a>(
    equate: &EquateRow<'a>,
    field: &FieldRow<'a>,
    entry: &Reference<'_>,
) -> Option<Difference<'a>> {
    let listed = entry.value.and_then(|text| number(text, 16));
    let agrees = match (listed, equate.worked_out.value) {
        (Some(listed), Some(value))
            if listed.text.len() == 2 && !matches!(equate.printed, Printed::Word(_)) =>
        {
            listed.value == value.0 & 0xFF
        }
        (Some(listed), Some(value)) => listed.value == value.0,
        (Some(_), None) => false,
        (None, _) => entry.value.is_some() && equate.printed == Printed::Label,
    };
    if !agrees && entry.value != Some(equate.printed_text) {
        let listed = listed.map(|listed| Value(listed.value));
        let describe =
            |value: Option<Value>| value.map_or("no value".to_owned(), |value| value.to_string());
        let in_table = (equate.printed_text, describe(equate.worked_out.value));
        return Some(Difference {
            what: "value",
            in_table,
            in_xref: describe(listed),
            fix: listed.map(Fix::Value),
        });
    }
    // If the field's own offsets differ, that is the fault, and it has been reported.
    let is_under_field = [field.hex.value, field.decimal.value].contains(&entry.displacement.value);
    (!is_under_field).then(|| Difference {
        what: "displacement",
        in_table: (equate.head.text, format!("it after the field at {}", field.offset())),
        in_xref: Offset(entry.displacement.value).to_string(),
        fix: None,
    })
}

fn report(
    source: &Source,
    position: Position,
    entry: &Reference<'_>,
    difference: Difference<'_>,
    findings: &mut Findings,
) {
    let Difference { what, in_table: (place, in_table), in_xref, fix } = difference;
    let message =
        format!("the cross reference gives {} another {what} than the table", entry.label);
    let diagnostic = Diagnostic::new(Code::CrossReferenceDiffers, message)
        .at(source.span(place), format!("the table has {in_table}"))
        .at(source.span(entry.text), format!("the cross reference has {in_xref}"));
    findings.conflict(
        diagnostic,
        &entry.label,
        fix.map(|fix| (View::CrossReference, position, fix)),
    );
}
