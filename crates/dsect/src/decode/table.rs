//! A decoded block as aligned columns: offset, label, hex, value and comment.

use std::fmt;

use anstyle::{AnsiColor, Style};
use dsect_ir::{Array, Extent, Field, FieldId, Length, Mask, NamedValue, Offset, Shape};

use super::Decoder;
use super::value::{self, Value};
use crate::text;

const BYTES_A_LINE: usize = 16;

/// A longer value pushes its own comment aside, and not everyone's.
const MAX_VALUE_WIDTH: usize = 28;

pub(crate) struct Table {
    heading: String,
    lines: Vec<Line>,
}

#[derive(Default)]
struct Line {
    offset: Option<Offset>,
    label: String,
    hex: String,
    value: String,
    comment: String,
    /// Bits that are on and have no name.
    is_surprise: bool,
}

/// Where a field is being shown: inside how many groups, and in which element of an array.
#[derive(Clone, Copy, Default)]
struct At {
    depth: usize,
    shift: Length,
}

struct Builder<'a> {
    decoder: &'a Decoder<'a>,
    bytes: &'a [u8],
    lines: Vec<Line>,
}

impl Decoder<'_> {
    /// `position` is where `bytes` are in the data.
    pub(crate) fn table(&self, bytes: &[u8], position: u64) -> Table {
        let block = self.block;
        let mut builder = Builder { decoder: self, bytes, lines: Vec::new() };
        if self.picked.is_empty() {
            builder.everything();
        } else {
            builder.picks();
        }
        let heading =
            format!("{} at X'{position:X}', {}  {}", block.label, block.size, block.about.comment);
        Table { heading, lines: builder.lines }
    }
}

impl Builder<'_> {
    fn everything(&mut self) {
        let block = self.decoder.block;
        let mut arrays: Vec<&Array> = block.arrays.iter().collect();
        let mut groups: Vec<&[FieldId]> = Vec::new();
        let mut location = Offset(0);
        for (id, field) in block.fields_by_id() {
            if field.offset < location {
                self.lines.push(Line { label: "(overlay)".to_owned(), ..Line::default() });
            }
            location = field.storage().end;
            groups.retain(|members| members.last().is_some_and(|last| *last >= id));
            let later_elements = |array: &Array| Extent {
                start: block[array.first].extent().end,
                ..block.extent_of(array)
            };
            if field.label.is_some()
                || !arrays.iter().any(|array| later_elements(array).contains(field.storage()))
            {
                self.field(id, At { depth: groups.len(), ..At::default() });
            }
            if let Shape::Group(members) = &field.shape {
                groups.push(members);
            }
            for array in arrays
                .extract_if(.., |array| id >= array.first && block.extent_of(array).end == location)
                .collect::<Vec<_>>()
            {
                self.array(array, 1);
            }
        }
    }

    fn picks(&mut self) {
        let Decoder { block, parts, .. } = self.decoder;
        for (id, field) in block.fields_by_id() {
            let picks_bits =
                parts[id.0].bits.iter().any(|bits| self.decoder.picks(Some(&bits.equate.label)));
            if self.decoder.picks(field.label.as_ref()) || picks_bits {
                self.field(id, At::default());
                self.members(field, At::default());
            }
        }
        block
            .arrays
            .iter()
            .filter(|array| self.decoder.wants(array.name.as_str()))
            .for_each(|array| self.array(array, 0));
    }

    fn members(&mut self, group: &Field, at: At) {
        if let Shape::Group(members) = &group.shape {
            members.iter().for_each(|&member| self.field(member, At { depth: at.depth + 1, ..at }));
        }
    }

    /// The elements of a declared array, from the one at `start`. A run of empty ones is one line.
    fn array(&mut self, array: &Array, start: u32) {
        let first = &self.decoder.block[array.first];
        let bytes = self.bytes;
        let element = |index: u32| {
            &bytes[Extent::new(first.offset + first.length * index, first.length).range()]
        };
        let indexes: Vec<u32> = (start..array.count).collect();
        for run in indexes.chunk_by(|&one, &next| is_zero(element(one)) && is_zero(element(next))) {
            let (index, last) = (run[0], run[run.len() - 1]);
            let at = At { depth: 0, shift: first.length * index };
            let offset = first.offset + at.shift;
            if is_zero(element(index)) {
                let range =
                    if last > index { format!("{index}..={last}") } else { index.to_string() };
                self.heading(offset, format!("{}[{range}]", array.name), "zeros", "");
            } else if matches!(first.shape, Shape::Group(_)) {
                self.heading(offset, format!("{}[{index}]", array.name), "", "");
                self.members(first, at);
            } else {
                let value = Value::read(first, element(index)).to_string();
                self.storage(offset, format!("{}[{index}]", array.name), element(index), value, "");
            }
        }
    }

    fn field(&mut self, id: FieldId, at: At) {
        let field = &self.decoder.block[id];
        let (offset, comment) = (field.offset + at.shift, field.about.comment.as_str());
        let label = format!("{:indent$}{}", "", field.listed_label(), indent = 2 * at.depth);
        if field.shape == Shape::Marker {
            return field
                .label
                .iter()
                .for_each(|_| self.heading(offset, label.clone(), "", comment));
        }
        let bytes = &self.bytes[Extent::new(offset, field.extent().length()).range()];
        let parts = &self.decoder.parts[id.0];
        match field.shape {
            Shape::Group(_) if bytes.len() > 8 => self.heading(offset, label, "", comment),
            _ if field.label.is_none() && parts.codes.is_empty() => {
                self.storage(offset, label, bytes, String::new(), comment)
            }
            Shape::Array if !value::is_byte_string(field) => {
                for (element, index) in bytes.chunks(field.length.bytes()).zip(0..) {
                    let (value, comment) = (
                        Value::read(field, element).to_string(),
                        if index == 0 { comment } else { "" },
                    );
                    self.storage(
                        offset + field.length * index,
                        format!("{label}[{index}]"),
                        element,
                        value,
                        comment,
                    );
                }
            }
            _ => {
                let mut value = value::whole(field, bytes).to_string();
                if !parts.codes.is_empty() {
                    value = named(&value, &parts.codes, value::word(field, bytes));
                }
                self.storage(offset, label, bytes, value, comment);
            }
        }
        if !parts.bits.is_empty() || (field.reserved.is_some() && field.holds_one_word()) {
            self.bits(id, value::word(field, bytes), at);
        }
    }

    fn bits(&mut self, id: FieldId, word: u64, at: At) {
        let (field, parts) = (&self.decoder.block[id], &self.decoder.parts[id.0]);
        let shows_all = self.decoder.picked.is_empty()
            || at.depth > 0
            || self.decoder.picks(field.label.as_ref());
        let line = |label: &str, mask: Mask, value: String, comment: &str| Line {
            label: format!("{:indent$}{label}", "", indent = 2 * at.depth + 2),
            hex: picture(field.length, mask, word),
            value,
            comment: comment.to_owned(),
            ..Line::default()
        };
        for bits in &parts.bits {
            let (number, is_picked) =
                (bits.mask.extract(word), self.decoder.picks(Some(&bits.equate.label)));
            let value = match (bits.is_flag(), number) {
                _ if !shows_all && !is_picked => continue,
                (true, 0) if !is_picked => continue,
                (true, 0) => "off".to_owned(),
                (true, _) => "on".to_owned(),
                (false, _) if bits.values.is_empty() => number.to_string(),
                (false, _) => named(&number.to_string(), &bits.values, number),
            };
            self.lines.push(line(
                bits.equate.label.as_str(),
                bits.mask,
                value,
                &bits.equate.about.comment,
            ));
        }
        // A field with only a reserved mask holds a number in its other bits.
        let named: Mask = parts.bits.iter().map(|bits| bits.mask).collect();
        let unnamed =
            Mask(word & if named.0 == 0 { field.reserved.unwrap_or_default().0 } else { !named.0 });
        if unnamed.0 != 0 && shows_all {
            let comment = if field.reserved.is_some_and(|reserved| reserved.contains(unnamed)) {
                "Reserved"
            } else {
                ""
            };
            self.lines.push(Line {
                is_surprise: true,
                ..line("*", unnamed, format!("{unnamed} on, no name"), comment)
            });
        }
    }

    fn heading(&mut self, offset: Offset, label: String, hex: &str, comment: &str) {
        self.lines.push(Line {
            offset: Some(offset),
            label,
            hex: hex.to_owned(),
            comment: comment.to_owned(),
            ..Line::default()
        });
    }

    /// A line for each sixteen bytes, and one for each run of lines that repeat the one before.
    fn storage(
        &mut self,
        offset: Offset,
        label: String,
        bytes: &[u8],
        value: String,
        comment: &str,
    ) {
        let mut line = Line {
            offset: Some(offset),
            label,
            value,
            comment: comment.to_owned(),
            ..Line::default()
        };
        if bytes.len() > BYTES_A_LINE && is_zero(bytes) {
            return self
                .lines
                .push(Line { hex: format!("{} bytes of zeros", bytes.len()), ..line });
        }
        let rows: Vec<(&[u8], u32)> =
            bytes.chunks(BYTES_A_LINE).zip((offset.0..).step_by(BYTES_A_LINE)).collect();
        for same in rows.chunk_by(|one, next| one.0 == next.0) {
            let words: Vec<String> = same[0].0.chunks(4).map(value::hex).collect();
            self.lines.push(Line {
                offset: Some(Offset(same[0].1)),
                hex: words.join(" "),
                ..std::mem::take(&mut line)
            });
            if let [_, (_, start), ..] = same {
                let hex = format!("the same for {} bytes", (same.len() - 1) * BYTES_A_LINE);
                self.lines.push(Line { offset: Some(Offset(*start)), hex, ..Line::default() });
            }
        }
    }
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// A number with every name that the page has for it.
fn named(shown: &str, names: &[NamedValue<'_>], number: u64) -> String {
    let labels: Vec<&str> = names
        .iter()
        .filter(|name| name.value == number)
        .map(|name| name.equate.label.as_str())
        .collect();
    format!("{shown} {}", if labels.is_empty() { "(no name)".to_owned() } else { labels.join("/") })
}

/// The bits under a mask as the page draws them, or in hex for a field of several bytes.
fn picture(length: Length, mask: Mask, word: u64) -> String {
    if length != Length(1) {
        return format!("{:0digits$X}", word & mask.0, digits = 2 * length.bytes());
    }
    let bit = |bit: u32| match (mask.0 >> bit & 1, word >> bit & 1) {
        (0, _) => '.',
        (_, 0) => '0',
        _ => '1',
    };
    (4..8).rev().map(bit).chain([' ']).chain((0..4).rev().map(bit)).collect()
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
