//! Turns a span into a line, a column and a short window on a line that may be 100 kB long.

use std::ops::Range;
use std::path::Path;

use dsect_ir::Mark;
use dsect_ir::text;
use serde::Serialize;

/// The characters shown on each side of the marked text, and the most of it that is shown.
const CONTEXT: usize = 20;
const MAX_MARKED: usize = 56;

#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub(crate) path: &'a Path,
    pub(crate) text: &'a str,
    pub(crate) lines_before: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Place {
    pub(super) file: String,
    /// Counted from 1.
    pub(super) line: usize,
    /// In characters, counted from 1.
    pub(super) column: usize,
    pub(super) label: String,
    #[serde(skip)]
    pub(super) window: String,
    /// The marked characters of the window.
    #[serde(skip)]
    pub(super) marked: Range<usize>,
}

impl Place {
    pub(crate) fn new(file: File<'_>, mark: Mark) -> Self {
        let boundary = |index: usize| {
            (0..=index.min(file.text.len())).rfind(|&index| file.text.is_char_boundary(index))
        };
        let Range { start, end } = mark.span.range();
        let (above, below) = file.text.split_at(boundary(start).unwrap_or(0));
        let before = above.rsplit('\n').next().unwrap_or_default();
        let rest = below.lines().next().unwrap_or_default();
        let wanted = boundary(end).unwrap_or(0).saturating_sub(above.len()).min(rest.len());
        let (marked, after) = rest.split_at(prefix(&rest[..wanted], MAX_MARKED).len());

        let column = before.chars().count() + 1;
        let lead = &before[before
            .char_indices()
            .rev()
            .nth(2 * CONTEXT)
            .map_or(0, |_| suffix_start(before, CONTEXT))..];
        let trail = prefix(after, CONTEXT);
        let ellipsis = |is_cut: bool| if is_cut { "..." } else { "" };
        let opening = [ellipsis(lead.len() < before.len()), lead].concat();
        let window = [&opening, marked, trail, ellipsis(trail.len() < after.len())].concat();
        let indent = opening.chars().count();
        Self {
            file: text::path(file.path),
            line: file.lines_before + memchr::memchr_iter(b'\n', above.as_bytes()).count() + 1,
            column,
            label: mark.text,
            marked: indent..indent + marked.chars().count(),
            window: text::printable(&window.replace('\t', " ")),
        }
    }
}

fn prefix(text: &str, characters: usize) -> &str {
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}

fn suffix_start(text: &str, characters: usize) -> usize {
    text.char_indices().rev().nth(characters - 1).map_or(0, |(start, _)| start)
}
