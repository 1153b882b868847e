//! A decoded block as people read it: a line for each field, element and bit.

use std::fmt::Display;

use dsect_ir::{
    Access, Arrangement, Array, Bits, Element, Extent, Label, Length, Mask, NamedValue, Offset,
};

use super::columns::{Line, Table};
use crate::plan::{Cells, Plan, Row};
use crate::value::{self, Cell};

const BYTES_A_LINE: usize = 16;

/// Where a field is being shown: inside how many groups, and in which element of an array.
#[derive(Clone, Copy, Default)]
struct At {
    depth: usize,
    shift: Length,
}

struct Builder<'a> {
    plan: &'a Plan<'a>,
    bytes: &'a [u8],
    lines: Vec<Line>,
}

impl Plan<'_> {
    /// `position` is where `bytes` are in the data. The alternate format `{:#}` adds colours.
    pub fn text(&self, bytes: &[u8], position: u64) -> impl Display + use<> {
        let block = self.block;
        let mut builder = Builder { plan: self, bytes, lines: Vec::new() };
        if self.picks.is_all() {
            builder.everything();
            builder.tail();
        } else {
            builder.picked();
        }
        let heading = format!(
            "{} at X'{position:X}', {}  {}",
            block.label,
            Length(u32::try_from(bytes.len()).unwrap_or(u32::MAX)),
            block.about.comment
        );
        Table { heading, lines: builder.lines }
    }
}

impl Builder<'_> {
    fn everything(&mut self) {
        for row in &self.plan.rows {
            if row.starts_overlay {
                self.lines.push(Line { label: "(overlay)".to_owned(), ..Line::default() });
            }
            if !row.is_covered {
                self.field(row, At { depth: row.depth, ..At::default() });
            }
            row.ends.iter().for_each(|array| self.array(array, 1));
        }
    }

    /// What a record has beyond its page and its sized markers.
    fn tail(&mut self) {
        let sized = |row: &Row<'_>| {
            Some(row.access.field.offset.index() + row.tail?.bytes(self.bytes).ok()??.len())
        };
        let start =
            self.plan.rows.iter().filter_map(sized).fold(self.plan.block.size.bytes(), usize::max);
        if start < self.bytes.len() {
            self.storage(
                span(start, self.bytes.len() - start),
                "(tail)".to_owned(),
                String::new(),
                "",
            );
        }
    }

    fn picked(&mut self) {
        let Plan { block, picks, rows, .. } = self.plan;
        for row @ Row { access, .. } in rows {
            let picks_bits = access.bits.iter().any(|bits| self.picks(Some(&bits.equate.label)));
            if self.picks(access.field.label.as_ref()) || picks_bits {
                self.field(row, At::default());
                self.members(access, At::default());
            }
        }
        let arrays = block.arrays.iter().filter(|array| picks.names(array.name.as_str()));
        arrays.for_each(|array| self.array(array, 0));
    }

    fn picks(&self, label: Option<&Label>) -> bool {
        label.is_some_and(|label| self.plan.picks.names(label.as_str()))
    }

    fn members(&mut self, group: &Access<'_>, at: At) {
        if let Arrangement::Group(members) = group.arrangement {
            let inside = At { depth: at.depth + 1, ..at };
            members.iter().for_each(|id| self.field(&self.plan.rows[id.0], inside));
        }
    }

    /// The elements of a declared array, from the one at `start`. A run of empty ones is one line.
    fn array(&mut self, array: &Array, start: u32) {
        let (first, bytes) = (&self.plan.rows[array.first.0].access, self.bytes);
        let element = |index: u32| Cell::of(first).shifted(first.field.length * index);
        let is_empty = |index: u32| is_zero(element(index).bytes(bytes));
        let indexes: Vec<u32> =
            (start..array.count).take_while(|&index| element(index).get(bytes).is_some()).collect();
        for run in indexes.chunk_by(|&one, &next| is_empty(one) && is_empty(next)) {
            let (index, last) = (run[0], run[run.len() - 1]);
            let (cell, name) = (element(index), &array.name);
            if is_empty(index) {
                let range =
                    if last > index { format!("{index}..={last}") } else { index.to_string() };
                self.heading(cell.extent.start, format!("{name}[{range}]"), "zeros", "");
            } else if let Arrangement::Group(_) = first.arrangement {
                self.heading(cell.extent.start, format!("{name}[{index}]"), "", "");
                self.members(first, At { depth: 0, shift: first.field.length * index });
            } else {
                self.storage(cell, format!("{name}[{index}]"), cell.read(bytes).to_string(), "");
            }
        }
    }

    fn field(&mut self, Row { access, cells, tail, .. }: &Row<'_>, at: At) {
        let (field, comment) = (access.field, access.field.about.comment.as_str());
        let label = format!("{:indent$}{}", "", field.listed_label(), indent = 2 * at.depth);
        let whole = Cell { extent: field.extent(), ..Cell::of(access) }.shifted(at.shift);
        let is_long_group =
            matches!(access.arrangement, Arrangement::Group(_)) && field.length > Length(8);
        let word = || value::word(access.word(), whole.bytes(self.bytes));
        if let Some(tail) = tail {
            return match (tail.bytes(self.bytes), tail.read(self.bytes)) {
                (Ok(Some(bytes @ [_, ..])), Ok(Some(value))) => self.storage(
                    span(field.offset.index(), bytes.len()),
                    label,
                    value.to_string(),
                    comment,
                ),
                (Err(length), _) => self.heading(
                    field.offset,
                    label,
                    &format!("({length} bytes would leave the record)"),
                    comment,
                ),
                _ => self.heading(field.offset, label, "", comment),
            };
        }
        if cells.is_some() && whole.extent.end.index() > self.bytes.len() {
            return self.heading(whole.extent.start, label, "(absent)", comment);
        }
        match *cells {
            None if field.label.is_none() => {}
            None => self.heading(whole.extent.start, label, "", comment),
            _ if is_long_group => self.heading(whole.extent.start, label, "", comment),
            _ if field.label.is_none() && access.codes.is_empty() => {
                self.storage(whole, label, String::new(), comment)
            }
            Some(Cells::Many(first, count)) => {
                for index in 0..count {
                    let cell = first.shifted(at.shift).shifted(field.length * index);
                    let comment = if index == 0 { comment } else { "" };
                    self.storage(
                        cell,
                        format!("{label}[{index}]"),
                        cell.read(self.bytes).to_string(),
                        comment,
                    );
                }
            }
            Some(Cells::One(cell)) => {
                let mut value = cell.shifted(at.shift).read(self.bytes).to_string();
                if !access.bits.is_empty() && matches!(access.element, Element::Text(_)) {
                    value = word().to_string();
                }
                if !access.codes.is_empty() {
                    value = named(&value, &access.codes, word());
                }
                self.storage(whole, label, value, comment);
            }
        }
        if !access.bits.is_empty() || (field.reserved.is_some() && field.holds_one_word()) {
            self.bits(access, value::word(access.word(), whole.bytes(self.bytes)), at);
        }
    }

    fn bits(&mut self, access: &Access<'_>, word: u64, at: At) {
        let field = access.field;
        let shows_all =
            self.plan.picks.is_all() || at.depth > 0 || self.picks(field.label.as_ref());
        let line = |label: &str, mask: Mask, value: String, comment: &str| Line {
            label: format!("{:indent$}{label}", "", indent = 2 * at.depth + 2),
            hex: picture(field.length, mask, word),
            value,
            comment: comment.to_owned(),
            ..Line::default()
        };
        for bits in &access.bits {
            let (number, is_picked) =
                (bits.mask.extract(word), self.picks(Some(&bits.equate.label)));
            let number = bits.choice().map_or(number, |choice| (choice == number).into());
            let value = match (bits.is_flag() || bits.choice().is_some(), number) {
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
        let is_shown =
            |bits: &&Bits<'_>| bits.choice().is_none_or(|choice| choice == bits.mask.extract(word));
        let named: Mask = access.bits.iter().filter(is_shown).map(|bits| bits.mask).collect();
        let unnamed = Mask(
            word & if access.bits.is_empty() {
                field.reserved.unwrap_or_default().0
            } else {
                !named.0
            },
        );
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
    fn storage(&mut self, cell: Cell, label: String, value: String, comment: &str) {
        let (offset, bytes) = (cell.extent.start, cell.bytes(self.bytes));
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

fn span(start: usize, length: usize) -> Cell {
    let [start, length] = [start, length].map(|number| u32::try_from(number).unwrap_or(u32::MAX));
    Cell {
        extent: Extent::new(Offset(start), Length(length)),
        element: Element::Bytes,
        mask: None,
        choice: None,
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
    mask.picture(word)
}
