//! Aligned columns: offset, label, hex, value and comment.

use std::fmt;

use anstyle::{AnsiColor, Style};
use dsect_ir::{Offset, text};

/// A longer value pushes its own comment aside, and not everyone's.
const MAX_VALUE_WIDTH: usize = 28;

pub(super) struct Table {
    pub(super) heading: String,
    pub(super) lines: Vec<Line>,
}

#[derive(Default)]
pub(super) struct Line {
    pub(super) offset: Option<Offset>,
    pub(super) label: String,
    pub(super) hex: String,
    pub(super) value: String,
    pub(super) comment: String,
    /// Bits that are on and have no name.
    pub(super) is_surprise: bool,
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let styles = [
            Style::new().bold(),
            Style::new().dimmed(),
            AnsiColor::Cyan.on_default(),
            AnsiColor::Yellow.on_default(),
        ];
        let [bold, dim, cyan, yellow] = styles.map(|style| text::style(formatter, style));
        let width = |cell: fn(&Line) -> &str, most: usize| {
            self.lines
                .iter()
                .map(|line| cell(line).chars().count())
                .filter(|&width| width <= most)
                .max()
                .unwrap_or(0)
        };
        let widths = [
            width(|line| &line.label, usize::MAX),
            width(|line| &line.hex, usize::MAX),
            width(|line| &line.value, MAX_VALUE_WIDTH),
        ];
        let digits = self
            .lines
            .iter()
            .filter_map(|line| line.offset?.0.checked_ilog(16))
            .max()
            .map_or(4, |log| (log as usize + 1).max(4));
        writeln!(formatter, "{bold}{}{bold:#}", self.heading.trim_end())?;
        for line in &self.lines {
            let offset =
                line.offset.map(|offset| format!("{:0digits$X}", offset.0)).unwrap_or_default();
            let value_style = if line.is_surprise { yellow } else { cyan };
            let cells = [
                (&offset, digits, dim),
                (&line.label, widths[0], bold),
                (&line.hex, widths[1], Style::new()),
                (&line.value, widths[2], value_style),
                (&line.comment, 0, dim),
            ];
            let last = cells.iter().rposition(|(cell, ..)| !cell.is_empty()).unwrap_or(0);
            for (cell, width, style) in &cells[..last] {
                write!(formatter, "{style}{cell:width$}{style:#}  ")?;
            }
            let (cell, _, style) = cells[last];
            writeln!(formatter, "{style}{cell}{style:#}")?;
        }
        Ok(())
    }
}
