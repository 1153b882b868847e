//! The storage diagram: one drawing for each DSECT, and one more for each overlay.

mod grid;
mod line;

use dsect_ir::Offset;

use self::line::Line;
use crate::frame::Frame;
use crate::words::last_word;

#[derive(Debug, Default)]
pub(crate) struct Diagram<'a> {
    pub(crate) drawings: Vec<Drawing<'a>>,
    /// Lines that make no sense, each with the reason.
    pub(crate) damage: Vec<Damage<'a>>,
    pub(crate) ending: Ending<'a>,
    /// The page's last word, if that is in the diagram. Later drawings may then be lost.
    pub(crate) last_word: Option<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Damage<'a> {
    pub(crate) line: &'a str,
    pub(crate) reason: &'static str,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Ending<'a> {
    #[default]
    Whole,
    /// The page stops at this title, after some whole drawings.
    BetweenDrawings(&'a str),
    /// The page stops here, inside a drawing.
    Cut(&'a str),
}

#[derive(Debug)]
pub(crate) struct Drawing<'a> {
    /// The DSECT that its title names.
    pub(crate) dsect: Option<&'a str>,
    /// Its boxes, in the order of storage.
    pub(crate) boxes: Vec<DrawnBox<'a>>,
    /// Where each box starts, and last where the drawing ends.
    pub(crate) edges: Vec<Edge>,
    /// The text that shows where it ends.
    pub(crate) end_text: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawnBox<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) text: &'a str,
    /// The start that the other part of a split box states, as in `-(014)`.
    pub(crate) stated_start: Option<Offset>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content<'a> {
    /// A label, perhaps abbreviated.
    Name(&'a str),
    Hatched,
    Blank,
}

/// What a drawing tells of a boundary. Once blanks are squeezed, the borders may allow several
/// columns; once rows are elided, the row may be unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// The offset of the doubleword.
    pub(crate) row: Option<Offset>,
    columns: Columns,
}

/// A set of the nine byte boundaries of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Columns(u16);

const ROW_BYTES: u32 = 8;

pub(crate) fn read<'a>(frame: &Frame<'a>, text: &'a str) -> Diagram<'a> {
    let mut diagram = Diagram::default();
    let mut open: Option<(&str, &str)> = None;
    let mut lines = Vec::new();
    let mut follows_title = false;
    let finish = |diagram: &mut Diagram<'a>, dsect, lines: &mut Vec<_>| {
        match grid::drawing(dsect, lines) {
            Ok(drawing) => diagram.drawings.extend(drawing),
            Err(damage) => diagram.damage.push(damage),
        }
        lines.clear();
    };
    for text in line::split(text) {
        match line::parse(text) {
            Some(Line::Title(dsect)) => {
                let closes = open.is_some_and(|(_, opened)| opened == dsect)
                    || (open.is_none() && !lines.is_empty());
                finish(&mut diagram, open.map(|(_, dsect)| dsect), &mut lines);
                open = (!closes).then_some((text, dsect));
                follows_title = true;
            }
            Some(Line::Blank) => {}
            Some(Line::Drawn(line)) => {
                lines.push(line);
                follows_title = false;
            }
            // A title may have an asterisk in it.
            None if follows_title && !text.contains("|/") && !text.contains("+--") => {}
            None => diagram.damage.push(Damage { line: text, reason: "this line cannot be read" }),
        }
    }
    let last = last_word(text).unwrap_or(text);
    diagram.last_word = frame.ends_in_diagram().then_some(last);
    match open {
        Some((title, _))
            if frame.ends_in_diagram() && lines.is_empty() && !diagram.drawings.is_empty() =>
        {
            diagram.ending = Ending::BetweenDrawings(title);
        }
        _ if frame.ends_in_diagram() && (open.is_some() || diagram.drawings.is_empty()) => {
            diagram.ending = Ending::Cut(last);
        }
        _ => finish(&mut diagram, open.map(|(_, dsect)| dsect), &mut lines),
    }
    diagram
}

/// Whether a box shows `label`. A colon stands for the first three characters, and a name that
/// fills its box may have lost its end.
pub(crate) fn shows(name: &str, label: &str) -> bool {
    let (name, label) = match name.strip_prefix(':') {
        Some(rest)
            if label.len() > 8
                && label.to_ascii_uppercase().ends_with(&rest.to_ascii_uppercase()) =>
        {
            return true;
        }
        Some(rest) => (rest, label.get(3..).unwrap_or_default()),
        None => (name, label),
    };
    name.eq_ignore_ascii_case(label)
        || (name.len() >= 4
            && label.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name)))
}

impl Diagram<'_> {
    /// Whether some box with this label runs from `start` to `end`.
    pub(crate) fn draws(&self, label: &str, start: Offset, end: Offset) -> bool {
        let mut boxes = self
            .drawings
            .iter()
            .flat_map(|drawing| drawing.boxes.iter().zip(drawing.edges.windows(2)));
        boxes.any(|(drawn, edges)| {
            edges[0].admits(start)
                && edges[1].admits(end)
                && matches!(drawn.content, Content::Name(name) if shows(name, label))
        })
    }
}

impl DrawnBox<'_> {
    /// The start that the box states, unless its last three hex digits are those of `offset`.
    pub(crate) fn other_start(&self, offset: Offset) -> Option<Offset> {
        self.stated_start.filter(|stated| stated.0 % 0x1000 != offset.0 % 0x1000)
    }
}

impl Edge {
    pub(crate) fn at(offset: Offset) -> Self {
        let column = offset.0 % ROW_BYTES;
        Self { row: Some(Offset(offset.0 - column)), columns: Columns::only(column) }
    }

    /// The offset, if the drawing leaves no doubt.
    pub(crate) fn exact(self) -> Option<Offset> {
        let column = self.columns.0.is_power_of_two().then(|| self.columns.0.ilog2())?;
        Some(Offset(self.row?.0.saturating_add(column)))
    }

    /// Whether the boundary can be at `offset`.
    pub(crate) fn admits(self, offset: Offset) -> bool {
        match self.row {
            Some(row) => offset.0.checked_sub(row.0).is_some_and(|column| self.columns.has(column)),
            None => {
                let column = offset.0 % ROW_BYTES;
                self.columns.has(column) || self.columns.has(column + ROW_BYTES)
            }
        }
    }
}

impl Columns {
    const ANY: Self = Self(0x1FF);

    fn only(column: u32) -> Self {
        Self(1_u16.checked_shl(column).unwrap_or(0) & Self::ANY.0)
    }

    fn has(self, column: u32) -> bool {
        self.0 & Self::only(column).0 != 0
    }
}
