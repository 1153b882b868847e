//! Draws the storage diagram of a made-up block.

use std::fmt::Write;

use super::layout::{Block, Field};

/// One or more rows of eight bytes that are divided alike.
struct Band {
    row: u32,
    rows: u32,
    /// The position of the field in each byte.
    owners: [Option<usize>; 8],
}

pub fn draw(block: &Block) -> String {
    let stored: Vec<&Field> = block.fields.iter().filter(|field| field.bytes() > 0).collect();
    let runs = stored.chunk_by(|one, next| one.offset + one.bytes() == next.offset);
    let section = |(index, run): (usize, &[&Field])| {
        let title = match index {
            0 => format!("*** {} - Control Block in {0}\n", block.label),
            _ => format!("*** Overlay for {} in {0}\n", block.label),
        };
        format!("{title}*\n{}*\n{title}", drawing(run))
    };
    let empty = || format!("*** {} - Empty\n*\n", block.label).repeat(2);
    Some(runs.enumerate().map(section).collect::<String>())
        .filter(|text| !text.is_empty())
        .unwrap_or_else(empty)
}

fn drawing(fields: &[&Field]) -> String {
    let (start, last) = (fields[0].offset, fields[fields.len() - 1]);
    let end = last.offset + last.bytes();
    let owner = |byte: u32| {
        (start..end)
            .contains(&byte)
            .then(|| fields.partition_point(|field| field.offset <= byte) - 1)
    };
    let mut bands: Vec<Band> = Vec::new();
    for row in (start / 8 * 8..end).step_by(8) {
        let owners = [0, 1, 2, 3, 4, 5, 6, 7].map(|column| owner(row + column));
        match bands.last_mut() {
            Some(band) if band.owners == owners => band.rows += 1,
            _ => bands.push(Band { row, rows: 1, owners }),
        }
    }
    let mut text = String::new();
    let mut above = [None; 8];
    for band in &bands {
        writeln!(text, "*     {}", border(fields, above, band.owners)).unwrap();
        let indent = band.owners.iter().take_while(|owner| owner.is_none()).count();
        let margin = match indent {
            0 => format!("*{:4X} ", band.row),
            _ => format!("*{:4X} ...{start:width$X} ", band.row, width = indent * 7 - 4),
        };
        write!(text, "{margin}{}", cells(fields, band, '|', true)).unwrap();
        let short_end = (band.owners[7].is_none()).then(|| format!(" {end:X}"));
        writeln!(text, "{}", short_end.unwrap_or_default()).unwrap();
        if band.rows > 1 {
            writeln!(
                text,
                "*     {}",
                cells(fields, band, if band.rows > 2 { '=' } else { '|' }, false)
            )
            .unwrap();
        }
        above = band.owners;
    }
    writeln!(text, "*     {}", border(fields, above, [None; 8])).unwrap();
    if end % 8 == 0 {
        writeln!(text, "*{end:4X}").unwrap();
    }
    text
}

fn cells(fields: &[&Field], band: &Band, edge: char, is_named: bool) -> String {
    let mut line = edge.to_string();
    for cell in band.owners.chunk_by(|one, next| one == next) {
        let Some(field) = cell[0].map(|owner| fields[owner]) else { continue };
        let width = cell.len() * 7 - 1;
        let is_first = field.offset >= band.row;
        let is_split = field.bytes() <= 8 && field.offset % 8 + field.bytes() > 8;
        let short = if field.label.len() > width {
            format!(":{}", &field.label[3..])
        } else {
            field.label.clone()
        };
        let name = match (is_named, is_first, is_split) {
            _ if field.label == "*" => "/".repeat(width),
            (true, true, true) => format!("{}-", &short[..short.len().min(width - 1)]),
            (true, true, false) => short,
            (true, false, true) => format!("-({:03X})", field.offset % 0x1000),
            _ => String::new(),
        };
        write!(line, "{name:^width$}{edge}").unwrap();
    }
    line
}

fn border(fields: &[&Field], above: [Option<usize>; 8], below: [Option<usize>; 8]) -> String {
    let fill = |column: usize| match (above[column], below[column]) {
        (None, None) => ' ',
        (Some(one), Some(other)) if one == other => {
            if fields[one].label == "*" {
                '/'
            } else {
                ' '
            }
        }
        _ => '-',
    };
    let mut line = String::new();
    for column in 0..=8_usize {
        let side = |owners: [Option<usize>; 8], column: Option<usize>| *owners.get(column?)?;
        let is_corner = [above, below]
            .iter()
            .any(|&owners| side(owners, column.checked_sub(1)) != side(owners, Some(column)));
        let (left, right) = (column.checked_sub(1).map(fill), (column < 8).then(|| fill(column)));
        line.push(match (is_corner, left == Some('-') || right == Some('-')) {
            (true, true) => '+',
            (true, false) => '|',
            (false, _) => right.unwrap_or(' '),
        });
        line.extend(right.into_iter().flat_map(|fill| [fill; 6]));
    }
    line.trim_end().to_owned()
}
