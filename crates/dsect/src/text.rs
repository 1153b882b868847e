//! Small pieces of the text that people read.

use std::fmt;
use std::path::Path;

use anstyle::Style;

/// `1 page`, `2 pages`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `text`, with each control character replaced, so that it is safe to show on a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

pub(crate) fn path(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// `style` under the alternate format `{:#}`, and none otherwise.
pub(crate) fn style(formatter: &fmt::Formatter<'_>, style: Style) -> Style {
    if formatter.alternate() { style } else { Style::new() }
}

/// A workflow command, which GitHub Actions shows beside the file.
pub(crate) fn annotation(level: &str, properties: &[(&str, &str)], message: &str) -> String {
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |(key, value): &(&str, &str)| {
        format!("{key}={}", escape(value).replace(':', "%3A").replace(',', "%2C"))
    };
    format!(
        "::{level} {}::{}\n",
        properties.iter().map(property).collect::<Vec<_>>().join(","),
        escape(message)
    )
}
