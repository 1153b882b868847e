//! The correction that a field's remark suggests. It is never applied unasked.

use dsect_ir::numbers::Sort;
use dsect_ir::{Field, Measure, Notation, Picture, Scale, Shape};

/// The words for a unit, and its name in a correction.
const UNITS: [(&str, &str); 8] = [
    ("128 microsec", "128us"),
    ("1024 microsec", "1024us"),
    ("hundredths of a sec", "10ms"),
    ("hundredths of sec", "10ms"),
    ("1/1000", "1ms"),
    ("1/100", "10ms"),
    ("millisec", "1ms"),
    ("microsec", "1us"),
];

pub(super) fn correction(field: &Field) -> Option<String> {
    let is_open = field.measure.is_none()
        && !field.retyped
        && field.points_to.is_none()
        && field.shape != Shape::Marker;
    let label = field.label.as_ref().filter(|_| is_open && (2..=16).contains(&field.length.0))?;
    let remark = field.about.comment.to_ascii_lowercase().replace('-', " ");
    let fits = |measure: Measure| measure.meter(field).is_ok();
    let pictured = |word: &str| {
        let picture = |sort| Picture::new(word, sort).ok();
        let kind = match () {
            () if picture(Sort::Date).is_some_and(|one| fits(Measure::Date(one))) => "date",
            () if picture(Sort::Time)
                .is_some_and(|one| fits(Measure::Time(Notation::Picture(one)))) =>
            {
                "time"
            }
            () if picture(Sort::Duration)
                .is_some_and(|one| fits(Measure::Duration(Notation::Picture(one)))) =>
            {
                "duration"
            }
            () => return None,
        };
        Some((format!("\"{kind}\""), format!("picture = \"{}\"", word.replace('f', "F"))))
    };
    let counted = || {
        let &(words, unit) =
            UNITS.iter().find(|(words, _)| remark.contains(words) && remark.contains("sec"))?;
        let (before, after) = remark.split_once(words)?;
        // "16 microseconds", "tens of microseconds" and "page milliseconds" are other units.
        let last = before.split_whitespace().next_back().unwrap_or_default();
        let is_other = last.ends_with(|last: char| last.is_ascii_digit())
            || after.starts_with(|next: char| next.is_ascii_digit())
            || before.ends_with("s of ") && !before.ends_with("units of ")
            || ["page", "timer unit"].iter().any(|word| remark.contains(word));
        let kind = if remark.contains("midnight") || remark.contains("time of day") {
            "\"time\""
        } else {
            "\"duration\" # or \"time\", if it counts from midnight"
        };
        (!is_other && fits(Measure::Duration(Notation::Unit(Scale::of_unit(unit)?))))
            .then(|| (kind.to_owned(), format!("unit = \"{unit}\"")))
    };
    // A letter O often stands for a zero.
    let words = remark.split(|one: char| !one.is_ascii_alphanumeric());
    let mut words = words
        .filter(|word| {
            *word == "ydd" || (word.len() >= 6 && (word.contains("yy") || word.contains("mmss")))
        })
        .map(|word| word.replace('o', "0"));
    let (kind, key) = words.find_map(|word| pictured(&word)).or_else(counted)?;
    Some(format!(
        "[symbol.{}]\ntype = {kind}\n{key}\nreason = \"Its remark says so.\"",
        label.as_key()
    ))
}
