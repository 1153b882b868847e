//! A decoded block as JSON.

use std::fmt::Write;

use dsect_ir::Length;
use serde::{Serialize, Serializer};

use crate::plan::{Content, Member, Plan};

/// Part of a plan, over the bytes of one block.
struct Over<'a, T: ?Sized> {
    part: &'a T,
    bytes: &'a [u8],
    /// How far the element that is being read is from the first.
    shift: Length,
}

impl Plan<'_> {
    /// An object that maps each label to its value, indented by `indent` blanks.
    pub fn json(&self, bytes: &[u8], indent: usize) -> String {
        let object = Over { part: self.members.as_slice(), bytes, shift: Length(0) };
        let json = serde_json::to_string_pretty(&object).expect("every key is a string");
        // JSON allows DEL and the C1 controls in a string, and a terminal acts on them.
        json.chars().fold(String::with_capacity(json.len()), |mut safe, character| {
            let _ = match character {
                '\n' => write!(safe, "\n{:indent$}", ""),
                control if control.is_control() => write!(safe, "\\u{:04x}", u32::from(control)),
                plain => safe.write_char(plain),
            };
            safe
        })
    }
}

impl Serialize for Over<'_, [Member<'_>]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { part, bytes, shift } = *self;
        serializer.collect_map(
            part.iter().map(|one| (one.name, Over { part: &one.content, bytes, shift })),
        )
    }
}

impl Serialize for Over<'_, Content<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { part, bytes, shift } = *self;
        match part {
            Content::Value(cell) => cell.shifted(shift).get(bytes).serialize(serializer),
            Content::Sized(tail) => tail.read(bytes).ok().flatten().serialize(serializer),
            Content::Object(members) => {
                Over { part: members.as_slice(), bytes, shift }.serialize(serializer)
            }
            Content::List { count, stride, first } => {
                serializer.collect_seq((0..*count).map(|index| Over {
                    part: &**first,
                    bytes,
                    shift: Length(shift.0 + stride.0 * index),
                }))
            }
        }
    }
}
