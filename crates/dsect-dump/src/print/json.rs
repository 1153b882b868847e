//! Decoded blocks as JSON, written as they come.

use std::io::Write;

use dsect_ir::Length;
use dsect_ir::numbers::{self, Amount};
use dsect_values::digits;
use dsect_values::plan::{Cells, Content, Member, PlannedField};
use dsect_values::pointer::Pointer;
use dsect_values::value::{Cell, Value};

use super::scene::Scene;

/// What JSON may give as a string.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strings {
    /// Clocks, as dates.
    pub dates: bool,
    /// Every value of a field that can hold more than 53 bits, and addresses.
    pub wide: bool,
    /// The bytes of each field too, in hex.
    pub bytes: bool,
}

/// A document in the making, indented by two blanks.
#[derive(Default)]
pub(crate) struct Json {
    pub(crate) out: Vec<u8>,
    strings: Strings,
    depth: usize,
    /// Whether the innermost object or list has an item yet.
    has_item: bool,
}

impl Json {
    pub(crate) fn new(strings: Strings) -> Self {
        Self { strings, ..Self::default() }
    }

    pub(crate) fn open(&mut self, bracket: u8) {
        self.out.push(bracket);
        (self.depth, self.has_item) = (self.depth + 1, false);
    }

    pub(crate) fn close(&mut self, bracket: u8) {
        self.depth -= 1;
        if self.has_item {
            self.new_line();
        }
        self.out.push(bracket);
        self.has_item = true;
    }

    fn new_line(&mut self) {
        self.out.push(b'\n');
        self.out.resize(self.out.len() + 2 * self.depth, b' ');
    }

    /// Starts an item of a list.
    pub(crate) fn item(&mut self) -> &mut Self {
        if std::mem::replace(&mut self.has_item, true) {
            self.out.push(b',');
        }
        self.new_line();
        self
    }

    /// Starts a member of an object. Labels and names need no escapes.
    pub(crate) fn key(&mut self, name: &str) -> &mut Self {
        self.item().quoted(|out| out.extend_from_slice(name.as_bytes()));
        self.out.extend_from_slice(b": ");
        self
    }

    fn quoted(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.out.push(b'"');
        write(&mut self.out);
        self.out.push(b'"');
    }

    fn null(&mut self) {
        self.out.extend_from_slice(b"null");
    }

    pub(crate) fn string(&mut self, characters: impl Iterator<Item = char>) {
        self.quoted(|out| {
            for character in characters {
                match character {
                    '"' | '\\' => out.extend([b'\\', character as u8]),
                    '\u{8}' | '\t' | '\n' | '\u{C}' | '\r' => {
                        out.extend([b'\\', b"btn-fr"[character as usize - 8]])
                    }
                    // JSON allows DEL and the C1 controls in a string, and a terminal acts on them.
                    _ if character.is_control() => {
                        out.extend_from_slice(b"\\u00");
                        out.extend(
                            digits::pair(character as u8).map(|digit| digit.to_ascii_lowercase()),
                        );
                    }
                    _ => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
        });
    }

    pub(crate) fn number(&mut self, number: impl itoa::Integer, is_wide: bool) {
        if is_wide && self.strings.wide {
            self.quoted(|out| digits::decimal(number, out));
        } else {
            digits::decimal(number, &mut self.out);
        }
    }

    /// The members that say where a block is, and what it holds.
    pub(crate) fn block(&mut self, scene: Scene<'_>) {
        let Scene { plan, piece, .. } = scene;
        match scene.offset() {
            Some(offset) => self.key("offset").number(offset, false),
            None => self.key("offset").null(),
        }
        if scene.has_addresses {
            self.key("address").number(scene.place, true);
        }
        self.key("values").object(&plan.members, scene, Length(0));
        if self.strings.bytes {
            self.key("bytes").open(b'{');
            for field in
                plan.rows.iter().filter(|row| row.cells.is_some()).map(|row| row.access.field)
            {
                let (label, cell) = (
                    field.listed_label(),
                    Cell::span(field.offset.index(), field.extent().length().bytes()),
                );
                if field.label.is_some()
                    && (plan.picks.is_all() || plan.picks.names(label))
                    && !is_left_out(&Content::Value(cell), scene, Length(0))
                {
                    self.key(label).cell(cell, scene);
                }
            }
            self.close(b'}');
        }
        let size = plan.block.size.bytes();
        if piece.bytes.len() > size {
            self.key("tail").cell(Cell::span(size, piece.bytes.len() - size), scene);
        }
        let is_wanted = |row: &&PlannedField<'_>| {
            let label = row.access.field.listed_label();
            row.pointer.is_some() && (plan.picks.is_all() || plan.picks.names(label))
        };
        if plan.rows.iter().any(|row| is_wanted(&row)) {
            self.key("pointers").open(b'{');
            plan.rows.iter().filter(is_wanted).for_each(|row| self.pointers(row, scene));
            self.close(b'}');
        }
    }

    fn pointers(&mut self, row: &PlannedField<'_>, scene: Scene<'_>) {
        let (field, Some(pointer)) = (row.access.field, row.pointer) else { return };
        self.key(field.listed_label());
        let Some(Cells::Many(_, count)) = row.cells else {
            return self.pointer(pointer, scene, Length(0));
        };
        self.open(b'[');
        (0..count).for_each(|index| self.item().pointer(pointer, scene, field.length * index));
        self.close(b']');
    }

    fn pointer(&mut self, pointer: Pointer<'_>, scene: Scene<'_>, shift: Length) {
        let Some((lead, share)) = scene.lead(pointer, shift) else { return self.null() };
        self.open(b'{');
        self.key("block").string(pointer.target.label.as_str().chars());
        self.key("address").number(lead.address, true);
        match share {
            Some(share) => self.key("storage").string(share.name().chars()),
            None => self.key("storage").null(),
        }
        self.close(b'}');
    }

    /// `shift` is how far the element that is being read is from the first.
    fn object(&mut self, members: &[Member<'_>], scene: Scene<'_>, shift: Length) {
        self.open(b'{');
        members
            .iter()
            .filter(|member| !is_left_out(&member.content, scene, shift))
            .for_each(|member| self.key(member.name).content(&member.content, scene, shift));
        self.close(b'}');
    }

    fn content(&mut self, content: &Content<'_>, scene: Scene<'_>, shift: Length) {
        match content {
            Content::Value(cell) => self.cell(cell.shifted(shift), scene),
            Content::Named(cell, names) => {
                let cell = cell.shifted(shift);
                let bytes =
                    cell.known(scene.piece).and_then(|_| scene.piece.bytes.get(shift.bytes()..));
                match bytes.and_then(|bytes| names.read(bytes)) {
                    Some(name) => self.value(name, cell),
                    None => self.cell(cell, scene),
                }
            }
            Content::Sized(tail) => match tail.cell(scene.piece) {
                Ok(Some(cell)) => self.cell(cell, scene),
                _ => self.null(),
            },
            Content::Object(members) => self.object(members, scene, shift),
            Content::List { count, stride, first } => {
                self.open(b'[');
                for index in 0..*count {
                    self.item().content(first, scene, Length(shift.0 + stride.0 * index));
                }
                self.close(b']');
            }
        }
    }

    fn cell(&mut self, cell: Cell, scene: Scene<'_>) {
        let Some(value) = cell.known(scene.piece) else { return self.null() };
        self.value(value, cell);
    }

    fn value(&mut self, value: Value<'_>, cell: Cell) {
        if let Some(micros) = value.micros().filter(|_| self.strings.dates) {
            return self.string(numbers::iso_8601(micros, &mut [0; 30]).chars());
        }
        match value {
            Value::Signed(number) => self.number(number, cell.is_wide()),
            Value::Unsigned(number) => self.number(number, cell.is_wide()),
            Value::Tod(clock) => self.number(clock, true),
            Value::Text(bytes, page) => self.string(bytes.iter().map(|&byte| page.decode(byte))),
            Value::Bytes(bytes) | Value::WideTod(bytes) => {
                self.quoted(|out| digits::hex(bytes, out))
            }
            Value::Invalid(bytes) => self.quoted(|out| digits::literal(bytes, out)),
            Value::Name(label) => self.string(label.chars()),
            Value::Amount(Amount::Nothing) => self.null(),
            Value::Amount(amount)
                if matches!(amount, Amount::Date(_) | Amount::Time(_))
                    || (self.strings.wide && cell.is_wide()) =>
            {
                self.quoted(|out| drop(write!(out, "{amount}")))
            }
            Value::Amount(amount) => drop(write!(self.out, "{amount}")),
            Value::Float(number) => drop(write!(self.out, "{}", serde_json::Value::from(number))),
        }
    }
}

/// Whether the scene is brief, and a value is all zeros.
fn is_left_out(content: &Content<'_>, scene: Scene<'_>, shift: Length) -> bool {
    scene.is_brief
        && match content {
            Content::Value(cell) | Content::Named(cell, _) => {
                let cell = cell.shifted(shift);
                match cell.known(scene.piece) {
                    Some(Value::Unsigned(number)) => number == 0,
                    known => {
                        known.is_some()
                            && cell.bytes(&scene.piece.bytes).iter().all(|&byte| byte == 0)
                    }
                }
            }
            Content::List { count, stride, first } => (0..*count)
                .all(|index| is_left_out(first, scene, Length(shift.0 + stride.0 * index))),
            Content::Object(members) => {
                members.iter().all(|member| is_left_out(&member.content, scene, shift))
            }
            Content::Sized(_) => false,
        }
}
