//! From the lines of one drawing to its boxes.
//!
//! Borders divide a drawing into bands. A band of several cells is one row of eight bytes; a band
//! of one cell may be many rows. Dashes survive squeezing, so the borders always give columns.

use dsect_ir::Offset;

use super::line::{self, Drawn};
use super::{Columns, Content, Damage, Drawing, DrawnBox, Edge, ROW_BYTES};

struct Band<'l, 'a> {
    above: &'l Drawn<'a>,
    lines: &'l [Drawn<'a>],
    below: &'l Drawn<'a>,
    row: Option<Offset>,
    left: u32,
    right: u32,
}

pub(super) fn drawing<'a>(
    dsect: Option<&'a str>,
    lines: &[Drawn<'a>],
) -> Result<Option<Drawing<'a>>, Damage<'a>> {
    let end = lines.iter().rev().take(3).find_map(|line| line.end);
    let lines = match lines {
        [drawn @ .., last] if last.segments.is_empty() => drawn,
        _ => lines,
    };
    let mut bands = bands(lines)?;
    let Some(last) = bands.last_mut() else { return Ok(None) };
    let widths = last.below.segments.iter().map(|segment| line::width(segment));
    last.right = last.left
        + widths.sum::<Option<u32>>().ok_or(damage(last.below, "this border is uneven"))?;
    infer_rows(&mut bands, end.map(|end| Offset(end.value)));

    let (mut boxes, mut edges) = (Vec::<DrawnBox<'a>>::new(), Vec::new());
    for (index, band) in bands.iter().enumerate() {
        let columns = band.columns(index == 0, index + 1 == bands.len());
        // A gap in the border lets the last box of the band above run on, and may hold its name.
        let gap = band.above.segments.iter().find(|segment| !line::is_rule(segment));
        let first_end = columns.get(1).copied().unwrap_or(Columns::only(band.right));
        let joins =
            gap.is_some() && index > 0 && first_end.0 > Columns::only(bands[index - 1].left).0;
        for (position, &columns) in columns.iter().enumerate() {
            let first = band.lines[0].segments[position];
            let runs_on =
                position == 0 && !boxes.is_empty() && (joins || line::cell(first).continues);
            if !runs_on {
                boxes.push(DrawnBox { content: Content::Blank, text: first, stated_start: None });
                edges.push(Edge { row: band.row, columns });
            }
            let segments = band.lines.iter().map(|line| &line.segments[position]);
            for segment in gap.filter(|_| runs_on).into_iter().chain(segments) {
                boxes.last_mut().expect("a box was just pushed, or runs on").absorb(segment);
            }
        }
    }
    let last = &bands[bands.len() - 1];
    edges.push(end.map_or_else(|| last.end(), |end| Edge::at(Offset(end.value))));
    Ok(Some(Drawing { dsect, boxes, edges, end_text: end.map_or(last.below.text, |end| end.text) }))
}

fn damage<'a>(line: &Drawn<'a>, reason: &'static str) -> Damage<'a> {
    Damage { line: line.text, reason }
}

fn bands<'l, 'a>(lines: &'l [Drawn<'a>]) -> Result<Vec<Band<'l, 'a>>, Damage<'a>> {
    let mut bands = Vec::new();
    let mut rest = lines;
    while let [above, inside @ ..] = rest {
        if !above.is_border() {
            return Err(damage(above, "no border is above this line"));
        }
        let Some(last) = inside.last() else { break };
        let count = inside
            .iter()
            .position(Drawn::is_border)
            .ok_or(damage(last, "no border is below this line"))?;
        let (lines, below) = (&inside[..count], &inside[count]);
        let first = lines.first().ok_or(damage(below, "no row is above this border"))?;
        let cells = first.segments.len();
        if let Some(odd) =
            lines.iter().find(|line| line.segments.len() != cells || line.segments.is_empty())
        {
            return Err(damage(odd, "this line does not fit the one above it"));
        }
        let row = first.offset.map(|offset| Offset(offset.value));
        let left = first.indent.map_or(0, |indent| indent.value % ROW_BYTES);
        bands.push(Band { above, lines, below, row, left, right: ROW_BYTES });
        rest = &inside[count..];
    }
    Ok(bands)
}

/// IBM leaves the offset off some rows. A band of one row takes it from a neighbour.
fn infer_rows(bands: &mut [Band<'_, '_>], end: Option<Offset>) {
    let mut next_row = end.and_then(|end| end.0.checked_next_multiple_of(ROW_BYTES));
    for band in bands.iter_mut().rev() {
        if band.row.is_none() && band.is_one_row() {
            band.row = next_row.and_then(|next| next.checked_sub(ROW_BYTES)).map(Offset);
        }
        next_row = band.row.map(|row| row.0);
    }
    let mut due = None;
    for band in bands {
        band.row = band.row.or(due);
        due = band
            .row
            .filter(|_| band.is_one_row())
            .map(|row| Offset(row.0.saturating_add(ROW_BYTES)));
    }
}

impl Band<'_, '_> {
    fn is_one_row(&self) -> bool {
        matches!(self.lines, [line] if line.segments.len() > 1 || self.right - self.left < ROW_BYTES)
    }

    /// Where each cell may start.
    fn columns(&self, is_first: bool, is_last: bool) -> Vec<Columns> {
        let segments = &self.lines[0].segments;
        let widths = || segments.iter().map(|segment| line::width(segment));
        // Squeezing only narrows, so widths that add up are the true ones.
        if widths().sum::<Option<u32>>() == Some(self.right - self.left) {
            let starts = widths()
                .flatten()
                .scan(self.left, |column, width| Some(std::mem::replace(column, *column + width)));
            return starts.map(Columns::only).collect();
        }
        let above = corners(self.above, if is_first { self.left } else { 0 });
        let below = corners(self.below, if is_last { self.left } else { 0 });
        let shared: Vec<u32> = (self.left + 1..self.right.min(ROW_BYTES))
            .filter(|&column| above.has(column) && below.has(column))
            .collect();
        // With more corners than boundaries, each boundary has a choice of as many more.
        let spare = (shared.len() + 1).checked_sub(segments.len());
        let choices = |position: usize| match spare {
            Some(spare) => Columns(
                shared[position..=position + spare]
                    .iter()
                    .map(|&column| Columns::only(column).0)
                    .sum(),
            ),
            None => Columns::ANY,
        };
        std::iter::once(Columns::only(self.left))
            .chain((0..segments.len() - 1).map(choices))
            .collect()
    }

    /// Where a drawing with no end offset ends.
    fn end(&self) -> Edge {
        let rows_before = u32::try_from(self.lines.len() - 1)
            .ok()
            .filter(|_| !self.lines.iter().any(|line| line.is_elision));
        let row = self
            .row
            .zip(rows_before)
            .map(|(row, rows)| Offset(row.0.saturating_add(rows.saturating_mul(ROW_BYTES))));
        Edge { row, columns: Columns::only(self.right) }
    }
}

/// The columns at which a border has a corner. Its one gap is as wide as the rules leave room for.
fn corners(border: &Drawn<'_>, left: u32) -> Columns {
    let rules = || border.segments.iter().filter(|segment| line::is_rule(segment));
    let ruled = rules().map(|rule| line::width(rule)).sum::<Option<u32>>();
    let Some(gap) = ruled.and_then(|ruled| (ROW_BYTES - left).checked_sub(ruled)) else {
        return Columns::ANY;
    };
    if border.segments.len() > rules().count() + 1 {
        return Columns::ANY;
    }
    let widths = border
        .segments
        .iter()
        .map(|segment| line::width(segment).filter(|_| line::is_rule(segment)).unwrap_or(gap));
    widths
        .fold((left, Columns::only(left)), |(column, all), width| {
            (column + width, Columns(all.0 | Columns::only(column + width).0))
        })
        .1
}

impl<'a> DrawnBox<'a> {
    /// Takes in one more piece of the box.
    fn absorb(&mut self, segment: &'a str) {
        let cell = line::cell(segment);
        self.stated_start = self.stated_start.or(cell.stated_start.map(Offset));
        if self.content == Content::Blank && cell.content != Content::Blank {
            (self.content, self.text) = (cell.content, segment.trim_ascii());
        }
    }
}
