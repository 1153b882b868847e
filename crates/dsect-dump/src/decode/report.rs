//! Writes blocks as they are found, in few writes and little memory.

use std::io::Write;

use dsect_ir::{Length, text};
use dsect_values::Invalid;
use dsect_values::plan::{Content, Member};
use dsect_values::value::Value;

use super::chain::End;
use super::request::{Format, Request};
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
    /// The values that cannot be.
    pub invalid: Invalid,
}

pub(super) struct Report<'a> {
    request: Request<'a>,
    out: &'a mut dyn Write,
    /// Text has no brackets to keep track of, and uses only the buffer.
    json: Json,
    blocks: usize,
    remarks: Remarks,
}

impl<'a> Report<'a> {
    pub(super) fn new(request: Request<'a>, out: &'a mut dyn Write) -> Self {
        let json = if let Format::Json(strings) = request.format {
            Json::new(strings)
        } else {
            Json::default()
        };
        Self { request, out, json, blocks: 0, remarks: Remarks::default() }
    }

    fn has_records(&self) -> bool {
        self.request.count.is_some() || !self.request.follow.is_empty()
    }

    pub(super) fn add(&mut self, scene: Scene<'_>) -> Result<(), Failure> {
        self.remark(scene);
        match self.request.format {
            Format::Text(look) => {
                self.json.out.extend((self.blocks > 0).then_some(b'\n'));
                print::text::write(scene, look, &mut self.json.out);
            }
            Format::Json(_) => self.record(scene),
        }
        self.blocks += 1;
        if self.json.out.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    fn record(&mut self, scene: Scene<'_>) {
        let (has_records, json, block) = (self.has_records(), &mut self.json, scene.plan.block);
        if self.blocks == 0 {
            json.open(b'{');
            json.key("block").string(block.label.as_str().chars());
            json.key("size").number(block.size.0, false);
            json.block(scene);
            if has_records {
                json.key("records").open(b'[');
            }
        }
        if has_records {
            json.item().open(b'{');
            if !self.request.follow.is_empty() {
                json.key("block").string(block.label.as_str().chars());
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
                    let place = scene.place.saturating_add(cell.extent.start.0.into());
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
            self.remarks.unknown.get_or_insert((0, place + index as u64)).0 += 1;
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
                format!("\nThe chain ends after {}: {end}.\n", text::count(self.blocks, "block"))
                    .bytes(),
            );
        }
        self.flush().map(|()| self.remarks)
    }
}
