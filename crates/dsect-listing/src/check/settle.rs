//! Applies the user's verdicts to the places where views disagree.

use dsect_ir::{Code, Diagnostic, Verdict, View, unknown_label};

use super::{Conflict, Fix, Position};
use crate::table::{FieldRow, ListedRow, Printed, Table};

/// Makes the table say what the believed views say, and returns whether that changed it.
pub(super) fn apply(
    table: &mut Table<'_>,
    conflicts: &[Conflict],
    verdicts: &[Verdict],
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    let mut fixes = Vec::new();
    for verdict in verdicts {
        let Verdict { subject, view, span } = verdict;
        let about: Vec<&Conflict> =
            conflicts.iter().filter(|conflict| conflict.subject == *subject).collect();
        let remedies =
            about.iter().filter_map(|conflict| conflict.remedy).filter(|(other, ..)| other == view);
        let before = fixes.len();
        fixes.extend(remedies.map(|(_, position, fix)| (position, fix)));
        let labels = || {
            let rows = table.dsects.iter().flat_map(|dsect| &dsect.rows);
            rows.filter_map(|row| row.head().label.as_ref())
                .chain(table.dsects.iter().map(|dsect| &dsect.label))
        };
        if about.is_empty() && labels().any(|label| label == subject) {
            diagnostics.push(
                Diagnostic::new(
                    Code::PageNowAgrees,
                    format!("the page now agrees with itself about {subject}"),
                )
                .at(*span, "there is nothing to settle")
                .help("remove `believe`"),
            );
        } else if about.is_empty() {
            diagnostics.push(unknown_label(subject, *span, labels()));
        } else if *view != View::Table && fixes.len() == before {
            let conflict = &about[0].diagnostic;
            let mut diagnostic = Diagnostic::new(
                Code::DoesNotApply,
                format!("believing \"{view}\" does not settle {subject}"),
            )
            .at(*span, "this view agrees with the table, or says too little")
            .help(format!("{}; {}", conflict.message, choices(about[0])));
            diagnostic.marks.extend(conflict.marks.iter().cloned());
            diagnostics.push(diagnostic);
        }
    }
    // From the end, so that dropping a row moves none that is still to be fixed.
    fixes.sort_by_key(|&(position, fix)| (std::cmp::Reverse(position), matches!(fix, Fix::Drop)));
    fixes.dedup_by(|(one, fix), (other, same)| {
        one == other && matches!((fix, same), (Fix::Drop, Fix::Drop))
    });
    fixes.iter().for_each(|&(position, fix)| change(table, position, fix));
    !fixes.is_empty()
}

pub(super) fn unsettled(
    conflicts: Vec<Conflict>,
    verdicts: &[Verdict],
) -> impl Iterator<Item = Diagnostic> {
    let is_open =
        |conflict: &Conflict| !verdicts.iter().any(|verdict| verdict.subject == conflict.subject);
    conflicts.into_iter().filter(is_open).map(|conflict| {
        let help = format!(
            "save the page again if it is damaged; if IBM's page says this too, {} for {} in the corrections file",
            choices(&conflict),
            conflict.subject,
        );
        conflict.diagnostic.help(help)
    })
}

fn choices(conflict: &Conflict) -> String {
    let other = conflict.remedy.map(|(view, ..)| format!(" or \"{view}\""));
    format!("set `believe` to \"table\"{}", other.unwrap_or_default())
}

fn change(table: &mut Table<'_>, position: Position, fix: Fix) {
    let dsect = &mut table.dsects[position.dsect];
    let Some(index) = position.row else { return change_field(&mut dsect.structure, fix) };
    match (&mut dsect.rows[index], fix) {
        (_, Fix::Drop) => drop(dsect.rows.remove(index)),
        (ListedRow::Field(field), _) => change_field(field, fix),
        (ListedRow::Equate(equate), Fix::Value(value)) => equate.printed = Printed::Word(value),
        (ListedRow::Equate(_), _) => {}
    }
}

fn change_field(field: &mut FieldRow<'_>, fix: Fix) {
    if let Fix::Offset(offset) | Fix::Place(offset, _) = fix {
        (field.hex.value, field.decimal.value) = (offset.0, offset.0);
    }
    if let (Fix::Length(total) | Fix::Place(_, total), Some(length)) = (fix, &mut field.length) {
        // A drawing gives the bytes of a whole array. Keep the elements if they divide them.
        match (fix, &mut field.dup) {
            (Fix::Place(..), Some(dup))
                if length.value > 0 && total.0.is_multiple_of(length.value) =>
            {
                dup.value = total.0 / length.value;
            }
            (Fix::Place(..), dup) => (length.value, *dup) = (total.0, None),
            _ => length.value = total.0,
        }
    }
}
