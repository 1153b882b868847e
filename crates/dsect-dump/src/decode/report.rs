//! Writes blocks as they are found, in few writes and little memory.

use std::io::Write;

use dsect_ir::{Anchor, Field, Length, text};
use dsect_values::Invalid;
use dsect_values::plan::{Content, Member};
use dsect_values::value::Value;

use super::chain::End;
use super::request::{Format, Request, Start};
use crate::print::json::Json;
use crate::print::{self, Scene};
use crate::storage::Failure;

const BUFFER: usize = 1 << 16;
/// How many faults are kept.
const MAX_FAULTS: usize = 20;

/// What the user should know about the blocks that were shown.
#[derive(Debug, Default)]
pub struct Remarks {
    /// How many of their bytes are unknown, and the place of the first.
    pub unknown: Option<(u64, u64)>,
    /// The first lengths that left their record.
    pub faults: Vec<String>,
    /// How many have a wrong eye-catcher, and what is wrong with the first.
    pub strangers: Option<(u64, String)>,
    /// How many were shown.
    pub blocks: usize,
    /// The values that cannot be.
    pub invalid: Invalid,
}

pub(super) struct Report<'a> {
    request: Request<'a>,
    out: &'a mut dyn Write,
    /// Text has no brackets to keep track of, and uses only the buffer.
    json: Json,
    anchor: Anchor<'a>,
    remarks: Remarks,
}

impl<'a> Report<'a> {
    pub(super) fn new(request: Request<'a>, anchor: Anchor<'a>, out: &'a mut dyn Write) -> Self {
        let json = if let Format::Json(strings) = request.format {
            Json::new(strings)
        } else {
            Json::default()
        };
        Self { request, out, json, anchor, remarks: Remarks::default() }
    }

    fn has_records(&self) -> bool {
        self.request.count.is_some()
            || !self.request.follow.is_empty()
            || matches!(self.request.start, Start::Anywhere)
    }

    pub(super) fn is_brief(&self) -> bool {
        self.request.is_brief
    }

    /// Holds a field against the bytes of its eye-catcher.
    pub(super) fn check(
        &mut self,
        Scene { anchor, piece, place, .. }: Scene<'_>,
        field: &Field,
        wanted: &[u8],
    ) {
        let range = field.offset.index()..field.offset.index() + wanted.len();
        let Some(found) =
            piece.bytes.get(range.clone()).filter(|found| piece.knows(range) && *found != wanted)
        else {
            return;
        };
        let first = || {
            let [found, wanted] = [found, wanted].map(|bytes| Value::Text(bytes, field.code_page));
            (
                0,
                format!(
                    "this may be no {} at X'{place:X}': its eye-catcher {} is {found}, and not {wanted}",
                    anchor.label,
                    field.listed_label()
                ),
            )
        };
        self.remarks.strangers.get_or_insert_with(first).0 += 1;
    }

    /// Opens the document.
    fn head(&mut self) {
        let (Anchor { block, label, offset, .. }, json) = (self.anchor, &mut self.json);
        json.open(b'{');
        json.key("block").string(label.as_str().chars());
        json.key("size").number(block.size.0, false);
        if offset.0 > 0 {
            json.key("prefix").number(offset.0, false);
        }
    }

    pub(super) fn add(&mut self, scene: Scene<'_>) -> Result<(), Failure> {
        self.remark(scene);
        match self.request.format {
            Format::Text(look) => {
                self.json.out.extend((self.remarks.blocks > 0).then_some(b'\n'));
                print::text::write(scene, look, &mut self.json.out);
            }
            Format::Json(_) => self.record(scene),
        }
        self.remarks.blocks += 1;
        if self.json.out.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    fn record(&mut self, scene: Scene<'_>) {
        if self.remarks.blocks == 0 {
            self.head();
        }
        let (has_records, json) = (self.has_records(), &mut self.json);
        if self.remarks.blocks == 0 {
            json.block(scene);
            if has_records {
                json.key("records").open(b'[');
            }
        }
        if has_records {
            json.item().open(b'{');
            if !self.request.follow.is_empty() {
                json.key("block").string(scene.anchor.label.as_str().chars());
            }
            json.block(scene);
            json.close(b'}');
        }
    }

    fn count_invalid(
        &mut self,
        scene: Scene<'_>,
        name: &str,
        content: &Content<'_>,
        shift: Length,
    ) {
        match content {
            Content::Value(cell) if cell.can_fail() => {
                let cell = cell.shifted(shift);
                if let Some(Value::Invalid(_)) = cell.known(scene.piece) {
                    let place = scene.address_of(cell.extent.start.index());
                    self.remarks.invalid.note(scene.plan.block.label.as_str(), name, place);
                }
            }
            Content::List { count, stride, first } => {
                (0..*count).for_each(|index| {
                    self.count_invalid(scene, name, first, Length(shift.0 + stride.0 * index))
                });
            }
            Content::Object(members) => {
                for member in members {
                    self.count_invalid(
                        scene,
                        &format!("{name}.{}", member.name),
                        &member.content,
                        shift,
                    );
                }
            }
            _ => {}
        }
    }

    fn remark(&mut self, scene @ Scene { plan, piece, place, .. }: Scene<'_>) {
        for Member { name, content } in &plan.members {
            self.count_invalid(scene, name, content, Length(0));
        }
        for index in piece.holes() {
            self.remarks.unknown.get_or_insert((0, scene.address_of(index))).0 += 1;
        }
        for row in &plan.rows {
            if let Some(Err(length)) = row.tail.map(|tail| tail.cell(piece))
                && self.remarks.faults.len() < MAX_FAULTS
            {
                let (label, size) = (row.access.field.listed_label(), piece.bytes.len());
                self.remarks.faults.push(format!("at X'{place:X}': {label} would have {length} bytes, which do not fit this record of {size}"));
            }
        }
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        let written = self.out.write_all(&self.json.out).and_then(|()| self.out.flush());
        self.json.out.clear();
        written.map_err(Failure::Write)
    }

    pub(super) fn finish(mut self, end: Option<End<'_>>) -> Result<Remarks, Failure> {
        if self.remarks.blocks == 0 && matches!(self.request.format, Format::Json(_)) {
            self.head();
            self.json.key("records").open(b'[');
        }
        let (has_records, json) = (self.has_records(), &mut self.json);
        if let Format::Json(_) = self.request.format {
            if has_records {
                json.close(b']');
            }
            if let Some(end) = end {
                json.key("end").open(b'{');
                json.key("reason").string(end.reason().chars());
                end.address()
                    .into_iter()
                    .for_each(|address| json.key("address").number(address, true));
                json.key("message").string(end.to_string().chars());
                json.close(b'}');
            }
            json.close(b'}');
            json.out.push(b'\n');
        } else if let Some(end) = end {
            json.out.extend(
                format!(
                    "\nThe chain ends after {}: {end}.\n",
                    text::count(self.remarks.blocks, "block")
                )
                .bytes(),
            );
        }
        self.flush().map(|()| self.remarks)
    }
}
