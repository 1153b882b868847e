//! Strings and docstrings. No text of the input can end one.

use std::fmt::Write;

use dsect_ir::{About, Label, Page};

use crate::prose;

const WIDTH: usize = 88;

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let _ = match character {
            '"' | '\\' => write!(escaped, "\\{character}"),
            ' '..='~' => write!(escaped, "{character}"),
            ..='\u{FFFF}' => write!(escaped, "\\u{:04x}", u32::from(character)),
            _ => write!(escaped, "\\U{:08x}", u32::from(character)),
        };
    }
    escaped
}

/// It is a string in TOML too.
pub(super) fn literal(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// The comment, the label with `facts`, and then whatever the reader must be told.
pub(super) fn story<'a>(
    page: &'a Page,
    label: &'a Label,
    about: &'a About,
    facts: &str,
) -> impl Iterator<Item = String> + use<'a> {
    let first = [about.comment.clone(), format!("{label}: {facts}."), about.notes.clone()];
    first.into_iter().chain(prose::corrections(about)).chain(prose::warnings(page, Some(label)))
}

pub(super) fn docstring(
    out: &mut String,
    depth: usize,
    paragraphs: impl IntoIterator<Item = String>,
) {
    let (indent, mut lines) = ("    ".repeat(depth), Vec::new());
    for paragraph in paragraphs.into_iter().filter(|paragraph| !paragraph.trim().is_empty()) {
        lines.extend((!lines.is_empty()).then(String::new));
        lines.extend(
            prose::wrap(paragraph.trim(), WIDTH - indent.len() - 6)
                .iter()
                .map(|line| escaped(line)),
        );
    }
    let _ = write!(out, "{indent}\"\"\"{}", lines.first().map_or("", String::as_str));
    for line in lines.iter().skip(1) {
        out.extend(["\n", if line.is_empty() { "" } else { &indent }, line]);
    }
    out.extend(if lines.len() > 1 { ["\n", &indent, "\"\"\"\n"] } else { ["", "", "\"\"\"\n"] });
}
