//! The storage map of a DSECT: rows of eight bytes, in a layer for each overlay and each depth of group.

use dsect_ir::{Access, Block, Extent, FieldId, Length, Offset, Shape};

const ROW: u32 = 8;

pub(super) struct Layer {
    pub(super) title: String,
    pub(super) lines: Vec<Line>,
}

/// One row of the map, or several that one field fills.
pub(super) struct Line {
    pub(super) offset: u32,
    pub(super) is_tall: bool,
    pub(super) cells: Vec<Cell>,
}

/// A field, or the part of it that is in one line.
pub(super) struct Cell {
    /// Counted from 1, as CSS grids do.
    pub(super) column: u32,
    pub(super) span: u32,
    pub(super) anchor: String,
    pub(super) label: String,
    pub(super) length: Length,
    pub(super) is_first: bool,
    pub(super) class: &'static str,
    /// For a byte with named bits: each run of bits, by its width and whether it has a name.
    pub(super) bits: Vec<(usize, bool)>,
}

pub(super) fn layers(block: &Block) -> Vec<Layer> {
    let accesses = block.accesses();
    let drawn = || block.fields_by_id().filter(|(_, field)| field.shape != Shape::Marker);
    let stored: Vec<FieldId> =
        drawn().filter(|&(id, _)| !block.is_container(id)).map(|(id, _)| id).collect();
    let mut runs: Vec<Vec<FieldId>> = Vec::new();
    // A run that goes on where an earlier one ended is the same storage, and no overlay.
    for run in stored.chunk_by(|&one, &next| block[one].storage().end == block[next].offset) {
        match runs.first_mut().filter(|main| end_of(block, main) <= block[run[0]].offset) {
            Some(main) => main.extend(run),
            None => runs.push(run.to_vec()),
        }
    }
    let mut groups: Vec<Vec<FieldId>> = Vec::new();
    for (id, field) in drawn().filter(|&(id, _)| block.is_container(id)) {
        match groups.iter_mut().find(|depth| end_of(block, depth) <= field.offset) {
            Some(depth) => depth.push(id),
            None => groups.push(vec![id]),
        }
    }
    let layer = |title, ids: &[FieldId]| Layer { title, lines: lines(block, ids, &accesses) };
    let title = |index, ids: &[FieldId]| {
        if index == 0 {
            "Storage".to_owned()
        } else {
            format!("Overlay at {}", block[ids[0]].offset)
        }
    };
    let storage = runs.iter().enumerate().map(|(index, ids)| layer(title(index, ids), ids));
    storage.chain(groups.iter().map(|ids| layer("Groups".to_owned(), ids))).collect()
}

fn end_of(block: &Block, ids: &[FieldId]) -> Offset {
    ids.last().map_or(Offset(0), |&id| block[id].extent().end)
}

fn lines(block: &Block, ids: &[FieldId], accesses: &[Access<'_>]) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for &id in ids {
        let field = &block[id];
        for piece in pieces(field.extent()) {
            let offset = piece.start.0 / ROW * ROW;
            if lines.last().is_none_or(|line| line.offset != offset) {
                lines.push(Line { offset, is_tall: piece.length().0 > ROW, cells: Vec::new() });
            }
            let class = match (&field.label, field.dup) {
                (None, _) => "unnamed",
                (_, Some(0)) => "group",
                _ if !accesses[id.0].bits.is_empty() => "flags",
                _ => "plain",
            };
            let cell = Cell {
                column: piece.start.0 - offset + 1,
                span: piece.length().0.min(ROW),
                anchor: anchor(block, id),
                label: field.listed_label().to_owned(),
                length: field.extent().length(),
                is_first: piece.start == field.offset,
                class,
                bits: if field.length == Length(1) {
                    bit_runs(&accesses[id.0])
                } else {
                    Vec::new()
                },
            };
            lines.last_mut().expect("a line was just pushed").cells.push(cell);
        }
    }
    lines
}

/// The bytes up to the first row boundary, the whole rows, and the rest.
fn pieces(extent: Extent) -> impl Iterator<Item = Extent> {
    let head = Offset(extent.start.0.next_multiple_of(ROW)).min(extent.end);
    let tail = Offset(extent.end.0 / ROW * ROW).max(head);
    let all = [(extent.start, head), (head, tail), (tail, extent.end)];
    all.into_iter().map(|(start, end)| Extent { start, end }).filter(|piece| !piece.is_empty())
}

fn bit_runs(access: &Access<'_>) -> Vec<(usize, bool)> {
    let owner = |bit: u32| access.bits.iter().position(|bits| bits.mask.0 >> bit & 1 == 1);
    let owners: Vec<Option<usize>> =
        (0..8).rev().map(owner).filter(|_| !access.bits.is_empty()).collect();
    owners.chunk_by(|one, next| one == next).map(|run| (run.len(), run[0].is_some())).collect()
}

/// The id of a field's row. No label has a dash, so an unnamed row's id is no label's.
pub(super) fn anchor(block: &Block, id: FieldId) -> String {
    block[id]
        .label
        .as_ref()
        .map_or_else(|| format!("{}-{}", block.label, id.0), |label| label.to_string())
}
