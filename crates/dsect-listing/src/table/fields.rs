//! Finds the Structure rows and field rows.

use dsect_ir::{Label, ListedType, Offset};
use rustc_hash::FxHashSet;

use super::{Context, Evidence, FieldRow, dups, equates, grammar};
use crate::words::{from, word};

pub(super) fn find<'a>(context: &Context<'_, 'a>, text: &'a str) -> Vec<FieldRow<'a>> {
    let mut found: Vec<(Evidence, FieldRow<'a>)> = Vec::new();
    let mut location = Offset(0);
    let mut rest = text;
    while let Ok((after, first)) = word(rest) {
        rest = after;
        if !first.as_bytes()[0].is_ascii_hexdigit() || first.len() > 8 {
            continue;
        }
        let Ok((after, mut row)) = grammar::field_row(from(text, first), context.style) else {
            continue;
        };
        let Some(evidence) = weigh(context, &row, location) else { continue };
        rest = after;
        let after_label = context.source.after(row.head.label_text).trim_ascii_start();
        if row.dup.is_some() && context.in_comment_column(after_label) {
            dups::return_to_comment(context.source, &mut row);
        }
        if row.hex.value == row.decimal.value
            && (evidence == Evidence::Certain || row.offset() == location)
        {
            location = row.storage().end;
        }
        found.push((evidence, row));
    }
    if found.iter().any(|(evidence, _)| *evidence != Evidence::Certain) {
        let certain = found.iter().filter(|(evidence, _)| *evidence == Evidence::Certain);
        let mut taken: FxHashSet<Label> =
            certain.filter_map(|(_, row)| row.head.label.clone()).collect();
        found.retain(|(evidence, row)| {
            *evidence == Evidence::Certain
                || row.head.label.clone().is_none_or(|label| taken.insert(label))
        });
    }
    found.into_iter().map(|(_, row)| row).collect()
}

fn weigh(context: &Context<'_, '_>, row: &FieldRow<'_>, location: Offset) -> Option<Evidence> {
    let agrees = row.hex.value == row.decimal.value;
    let is_usual = !matches!(row.listed_type, Some(ListedType::Other(_)))
        || row.length.is_some_and(|length| length.text == "?");
    let is_placed = context.can_start_row(row.head.text);
    if agrees && is_usual && is_placed {
        return Some(Evidence::Certain);
    }
    // Something is off. It is a damaged row, a row of a rare type, or a comment.
    let is_next = row.offset() == location || Offset(row.decimal.value) == location;
    // Two offsets that agree are no chance, unless both are one digit.
    let is_shaped = is_usual || (agrees && (is_next || row.hex.text.len() > 1));
    let is_row = match (&row.head.label, context.xref) {
        (Some(_), _) if row.listed_type.is_none() => is_placed,
        (Some(label), Some(xref)) => {
            ((agrees || is_usual) && xref.get(label).is_some())
                || (agrees && is_next && is_placed && equates::looks_like_label(label))
        }
        (Some(label), None) => is_placed && is_shaped && equates::looks_like_label(label),
        (None, _) => is_placed && is_shaped,
    };
    is_row.then_some(Evidence::Likely)
}
