//! Small pieces of the text that people read.

use std::fmt;
use std::path::Path;

use anstyle::Style;

/// `1 page`, `2 pages`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `text`, with each control character replaced, so that it is safe to show on a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

/// A path, safe to show.
pub fn path(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// `style` under the alternate format `{:#}`, and none otherwise.
pub fn style(formatter: &fmt::Formatter<'_>, style: Style) -> Style {
    if formatter.alternate() { style } else { Style::new() }
}

/// The candidate that is spelled most like `wanted`.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_ascii_lowercase();
    candidates.into_iter().min_by_key(|candidate| {
        strsim::damerau_levenshtein(&wanted, &candidate.to_ascii_lowercase())
    })
}
