//! A decoded block as people read it: a line for each field, element and bit.

use compact_str::{CompactString, ToCompactString, format_compact};
use dsect_ir::{
    Access, Anchor, Arrangement, Array, Bits, Element, Label, Length, Mask, NamedValue, Offset,
};
use dsect_values::digits;
use dsect_values::piece::Piece;
use dsect_values::plan::{Cells, Plan, PlannedField};
use dsect_values::pointer::Pointer;
use dsect_values::value::{self, Cell, Manner, Value};

use super::columns::{self, Line};
use super::scene::Scene;

const BYTES_A_LINE: usize = 16;

/// Where a field is being shown: inside how many groups, and in which element of an array.
#[derive(Clone, Copy, Default)]
struct At {
    depth: usize,
    shift: Length,
}

/// How a block is shown.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// Whether it has terminal colours.
    pub is_coloured: bool,
    /// Whether its heading has its address, and not its offset.
    pub shows_address: bool,
}

struct Builder<'a> {
    scene: Scene<'a>,
    plan: &'a Plan<'a>,
    piece: &'a Piece,
    lines: Vec<Line<'a>>,
}

pub(crate) fn write(scene: Scene<'_>, look: Look, out: &mut Vec<u8>) {
    let Scene { plan, piece, .. } = scene;
    let mut builder =
        Builder { scene, plan, piece, lines: Vec::with_capacity(2 * plan.rows.len()) };
    if plan.picks.is_all() {
        builder.everything();
        builder.tail();
    } else {
        builder.picked();
    }
    let (kind, place) = match scene.offset() {
        Some(offset) if !look.shows_address => ("", offset),
        _ => ("address ", scene.place),
    };
    let Anchor { block, label, offset, .. } = scene.anchor;
    let size = Length(u32::try_from(piece.bytes.len()).unwrap_or(u32::MAX) - offset.0);
    let prefix =
        if offset.0 > 0 { format!(" after a prefix of {}", offset.0) } else { String::new() };
    let heading = format!("{label} at {kind}X'{place:X}', {size}{prefix}  {}", block.about.comment);
    columns::write(&heading, &builder.lines, offset, look.is_coloured, out);
}

impl<'a> Builder<'a> {
    fn everything(&mut self) {
        for row in &self.plan.rows {
            if row.starts_overlay && !self.scene.is_brief {
                self.lines.push(Line { label: "(overlay)".into(), ..Line::default() });
            }
            if !row.is_covered {
                self.field(row, At { depth: row.depth, ..At::default() });
            }
            row.ends.iter().for_each(|array| self.array(array, 1));
        }
    }

    /// What a record has beyond its page and its sized markers.
    fn tail(&mut self) {
        let sized =
            |row: &PlannedField<'_>| Some(row.tail?.cell(self.piece).ok()??.extent.end.index());
        let start =
            self.plan.rows.iter().filter_map(sized).fold(self.plan.block.size.bytes(), usize::max);
        if let Some(length @ 1..) = self.piece.bytes.len().checked_sub(start) {
            self.storage(Cell::span(start, length), "(tail)".into(), "".into(), "");
        }
    }

    fn picked(&mut self) {
        let Plan { block, picks, rows, .. } = self.plan;
        for row @ PlannedField { access, .. } in rows {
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
        let (row, piece) = (&self.plan.rows[array.first.0], self.piece);
        let (first, bytes) = (&row.access, &piece.bytes);
        let element =
            |index: u32| Cell::of(first, Manner::Readable).shifted(first.field.length * index);
        let is_empty = |index: u32| is_zero(piece, element(index));
        let indexes: Vec<u32> =
            (start..array.count).take_while(|&index| element(index).get(bytes).is_some()).collect();
        for run in indexes.chunk_by(|&one, &next| is_empty(one) && is_empty(next)) {
            let (index, last) = (run[0], run[run.len() - 1]);
            let (cell, name) = (element(index), &array.name);
            if is_empty(index) && self.scene.is_brief {
                continue;
            }
            if is_empty(index) {
                let range =
                    if last > index { format!("{index}..={last}") } else { index.to_string() };
                self.heading(cell.extent.start, format_compact!("{name}[{range}]"), "zeros", "");
            } else if let Arrangement::Group(_) = first.arrangement {
                self.heading(cell.extent.start, format_compact!("{name}[{index}]"), "", "");
                self.members(first, At { depth: 0, shift: first.field.length * index });
            } else {
                let value =
                    self.value(row, Cell::of(first, Manner::Readable), first.field.length * index);
                self.storage(cell, format_compact!("{name}[{index}]"), value, "");
            }
        }
    }

    fn field(&mut self, row: &'a PlannedField<'a>, at: At) {
        let PlannedField { access, cells, tail, .. } = row;
        let (field, comment) = (access.field, access.field.about.comment.as_str());
        let label = indented(field.listed_label(), at.depth);
        let whole = Cell { extent: field.extent(), ..Cell::of_word(access) }.shifted(at.shift);
        let is_long_group =
            matches!(access.arrangement, Arrangement::Group(_)) && field.length > Length(8);
        if let Some(tail) = tail {
            return match tail.cell(self.piece) {
                Ok(Some(cell)) if cell.extent.length() > Length(0) => {
                    self.storage(cell, label, shown(cell.read(&self.piece.bytes)), comment);
                }
                Err(length) => self.heading(
                    field.offset,
                    label,
                    &format!("({length} bytes would leave the record)"),
                    comment,
                ),
                _ => self.heading(field.offset, label, "", comment),
            };
        }
        let piece = self.piece;
        if cells.is_some() && whole.extent.end.index() > piece.bytes.len() {
            return self.heading(whole.extent.start, label, "(absent)", comment);
        }
        if self.scene.is_brief && (cells.is_none() || is_zero(piece, whole)) {
            return;
        }
        let word = || value::word(access.word(), whole.bytes(&piece.bytes));
        match *cells {
            None if field.label.is_none() => {}
            None => self.heading(whole.extent.start, label, "", comment),
            _ if is_long_group => self.heading(whole.extent.start, label, "", comment),
            _ if field.label.is_none() && access.codes.is_empty() => {
                self.storage(whole, label, "".into(), comment)
            }
            Some(Cells::Many(first, count)) => {
                for index in 0..count {
                    let shift = Length(at.shift.0 + field.length.0 * index);
                    let mut label = label.clone();
                    label.extend(["[", itoa::Buffer::new().format(index), "]"]);
                    let comment = if index == 0 { comment } else { "" };
                    self.storage(
                        first.shifted(shift),
                        label,
                        self.value(row, first, shift),
                        comment,
                    );
                }
            }
            Some(Cells::One(cell)) => {
                let mut value = self.value(row, cell, at.shift);
                if !access.bits.is_empty() && matches!(access.element, Element::Text(_)) {
                    value = word().to_compact_string();
                }
                if !access.codes.is_empty() {
                    value = named(&value, &access.codes, word());
                }
                self.storage(whole, label, value, comment);
            }
        }
        let has_bits =
            !access.bits.is_empty() || (field.reserved.is_some() && field.holds_one_word());
        if has_bits && piece.knows(whole.extent.range()) {
            self.bits(row, word(), at);
        }
    }

    fn value(&self, row: &PlannedField<'_>, first: Cell, shift: Length) -> CompactString {
        match (row.pointer, first.shifted(shift).read(&self.piece.bytes)) {
            (Some(pointer), _) => self.lead(pointer, shift).unwrap_or_default(),
            (_, Value::Unsigned(address)) if row.access.field.is_address() => {
                format_compact!("X'{address:X}'")
            }
            (_, value) => shown(value),
        }
    }

    fn lead(&self, pointer: Pointer<'_>, shift: Length) -> Option<CompactString> {
        let ((lead, share), name) = (self.scene.lead(pointer, shift)?, pointer.target.label);
        let mut text = match lead.address {
            0 => format_compact!("no {name}"),
            address => format_compact!("{name} at X'{address:X}'"),
        };
        let remarks = share
            .map(|share| share.name())
            .into_iter()
            .chain((lead.flags != 0).then_some("flagged"));
        text.extend(remarks.flat_map(|remark| [", ", remark]));
        Some(text)
    }

    fn bits(&mut self, PlannedField { access, pointer, .. }: &PlannedField<'a>, word: u64, at: At) {
        let field = access.field;
        let shows_all =
            self.plan.picks.is_all() || at.depth > 0 || self.picks(field.label.as_ref());
        let line = |label: &str, mask: Mask, value: CompactString, comment: &'a str| Line {
            label: indented(label, at.depth + 1),
            hex: picture(field.length, mask, word),
            value,
            comment,
            ..Line::default()
        };
        for bits in &access.bits {
            let (number, is_picked) =
                (bits.mask.extract(word), self.picks(Some(&bits.equate.label)));
            let number = bits.choice().map_or(number, |choice| (choice == number).into());
            let value = match (bits.is_flag() || bits.choice().is_some(), number) {
                _ if !shows_all && !is_picked => continue,
                (true, 0) if !is_picked => continue,
                (true, 0) => "off".into(),
                (true, _) => "on".into(),
                (false, _) if bits.values.is_empty() => number.to_compact_string(),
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
                !named.0 & !pointer.map_or(0, |pointer| pointer.mask)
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
                ..line("*", unnamed, format_compact!("{unnamed} on, no name"), comment)
            });
        }
    }

    fn heading(&mut self, offset: Offset, label: CompactString, hex: &str, comment: &'a str) {
        self.lines.push(Line {
            offset: Some(offset),
            label,
            hex: hex.into(),
            comment,
            ..Line::default()
        });
    }

    /// A line for each sixteen bytes, and one for each run of lines that repeat the one before.
    /// `value` is dropped if a byte is unknown.
    fn storage(
        &mut self,
        cell: Cell,
        label: CompactString,
        value: CompactString,
        comment: &'a str,
    ) {
        let (piece, range) = (self.piece, cell.extent.range());
        if self.scene.is_brief && is_zero(piece, cell) {
            return;
        }
        let is_surprise = !piece.knows(range.clone());
        let value = if is_surprise { "(unknown)".into() } else { value };
        let mut line = Line {
            offset: Some(cell.extent.start),
            label,
            value,
            comment,
            is_surprise,
            ..Line::default()
        };
        if range.len() > BYTES_A_LINE && is_zero(piece, cell) {
            return self
                .lines
                .push(Line { hex: format_compact!("{} bytes of zeros", range.len()), ..line });
        }
        let row = |start: usize| piece.get(start..range.end.min(start + BYTES_A_LINE));
        let offset = |start: usize| u32::try_from(start).ok().map(Offset);
        let mut starts = range.clone().step_by(BYTES_A_LINE).peekable();
        while let Some(start) = starts.next() {
            self.lines.push(Line {
                offset: offset(start),
                hex: words(row(start)),
                ..std::mem::take(&mut line)
            });
            let repeats =
                std::iter::from_fn(|| starts.next_if(|&next| row(next).eq(row(start)))).count();
            if repeats > 0 {
                let hex = format_compact!("the same for {} bytes", repeats * BYTES_A_LINE);
                self.lines.push(Line {
                    offset: offset(start + BYTES_A_LINE),
                    hex,
                    ..Line::default()
                });
            }
        }
    }
}

fn indented(label: &str, depth: usize) -> CompactString {
    if depth == 0 {
        label.into()
    } else {
        std::iter::repeat_n("  ", depth).chain([label]).collect()
    }
}

/// Most values are small numbers, which need no formatter.
fn shown(value: Value<'_>) -> CompactString {
    match value {
        Value::Signed(number) => itoa::Buffer::new().format(number).into(),
        Value::Unsigned(number) => itoa::Buffer::new().format(number).into(),
        _ => value.to_compact_string(),
    }
}

/// Up to sixteen bytes in hex, with a blank after each fullword.
fn words(bytes: impl Iterator<Item = Option<u8>>) -> CompactString {
    let (mut text, mut end) = ([b' '; 36], 0);
    for (index, byte) in bytes.enumerate() {
        end = 2 * index + index / 4 + 2;
        text[end - 2..end].copy_from_slice(&byte.map_or(*b"??", digits::pair));
    }
    CompactString::from_utf8(&text[..end]).unwrap_or_default()
}

fn is_zero(piece: &Piece, cell: Cell) -> bool {
    piece.get(cell.extent.range()).all(|byte| byte == Some(0))
}

/// A number with every name that the page has for it.
fn named(shown: &str, names: &[NamedValue<'_>], number: u64) -> CompactString {
    let labels: Vec<&str> = names
        .iter()
        .filter(|name| name.value == number)
        .map(|name| name.equate.label.as_str())
        .collect();
    format_compact!(
        "{shown} {}",
        if labels.is_empty() { "(no name)".to_owned() } else { labels.join("/") }
    )
}

/// The bits under a mask as the page draws them, or in hex for a field of several bytes.
fn picture(length: Length, mask: Mask, word: u64) -> CompactString {
    if length != Length(1) {
        return format_compact!("{:0digits$X}", word & mask.0, digits = 2 * length.bytes());
    }
    mask.picture(word).into()
}
