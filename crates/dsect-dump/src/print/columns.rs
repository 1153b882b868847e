//! Aligned columns: offset, label, hex, value and comment.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use compact_str::CompactString;
use dsect_ir::Offset;
use dsect_values::digits;

/// A longer value pushes its own comment aside, and not everyone's.
const MAX_VALUE_WIDTH: usize = 28;

#[derive(Default)]
pub(super) struct Line<'a> {
    pub(super) offset: Option<Offset>,
    pub(super) label: CompactString,
    pub(super) hex: CompactString,
    pub(super) value: CompactString,
    pub(super) comment: &'a str,
    /// Bits that are on and have no name, or bytes that are unknown.
    pub(super) is_surprise: bool,
}

fn width(cell: &str) -> usize {
    if cell.is_ascii() { cell.len() } else { cell.chars().count() }
}

/// Offsets count from `origin`, and those before it have a minus sign.
pub(super) fn write(
    heading: &str,
    lines: &[Line<'_>],
    origin: Offset,
    is_coloured: bool,
    out: &mut Vec<u8>,
) {
    let styles = [
        Style::new().bold(),
        Style::new().dimmed(),
        AnsiColor::Cyan.on_default(),
        AnsiColor::Yellow.on_default(),
    ];
    let [bold, dim, cyan, yellow] = styles.map(|style| is_coloured.then_some(style));
    let cell = |text: &[u8], blanks: usize, style: Option<Style>, out: &mut Vec<u8>| {
        style.inspect(|style| drop(write!(out, "{style}")));
        out.extend_from_slice(text);
        out.resize(out.len() + blanks, b' ');
        style.inspect(|style| drop(write!(out, "{style:#}")));
    };
    let (mut digits, mut labels, mut hexes, mut values) = (4, 0, 0, 0);
    for line in lines {
        let needed = line.offset.and_then(|offset| offset.0.abs_diff(origin.0).checked_ilog(16));
        digits = needed.map_or(0, |log| log as usize + 1).max(digits);
        (labels, hexes) = (line.label.len().max(labels), line.hex.len().max(hexes));
        values = Some(width(&line.value))
            .filter(|&width| width <= MAX_VALUE_WIDTH)
            .unwrap_or(0)
            .max(values);
    }
    cell(heading.trim_end().as_bytes(), 0, bold, out);
    for line in lines {
        out.push(b'\n');
        if origin.0 > 0 {
            out.push(if line.offset.is_some_and(|offset| offset < origin) { b'-' } else { b' ' });
        }
        let offset =
            line.offset.map(|offset| offset.0.abs_diff(origin.0).to_be_bytes().map(digits::pair));
        let offset = offset.as_ref().map_or(&[][..], |pairs| &pairs.as_flattened()[8 - digits..]);
        let cells = [
            (offset, digits - offset.len(), dim),
            (line.label.as_bytes(), labels - line.label.len(), bold),
            (line.hex.as_bytes(), hexes - line.hex.len(), None),
            (
                line.value.as_bytes(),
                values.saturating_sub(width(&line.value)),
                if line.is_surprise { yellow } else { cyan },
            ),
            (line.comment.as_bytes(), 0, dim),
        ];
        let last = cells.iter().rposition(|(text, ..)| !text.is_empty()).unwrap_or(0);
        for &(text, blanks, style) in &cells[..last] {
            cell(text, blanks, style, out);
            out.extend_from_slice(b"  ");
        }
        cell(cells[last].0, 0, cells[last].2, out);
    }
    out.push(b'\n');
}
