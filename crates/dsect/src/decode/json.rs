//! A decoded block as JSON.

use std::fmt::Write;

use dsect_ir::{FieldId, Shape};
use serde::{Serialize, Serializer};

use super::Decoder;
use super::value::{self, Value};

/// Members in the page's order.
#[derive(Default)]
struct Object<'a>(Vec<(&'a str, Member<'a>)>);

#[derive(Serialize)]
#[serde(untagged)]
enum Member<'a> {
    Value(Value<'a>),
    List(Vec<Self>),
    Object(Object<'a>),
}

impl Decoder<'_> {
    /// An object that maps each label to its value, indented by `indent` blanks.
    pub(crate) fn json(&self, bytes: &[u8], indent: usize) -> String {
        let mut object = self.object(self.block.fields_by_id().map(|(id, _)| id), bytes);
        for array in &self.block.arrays {
            let first = &self.block[array.first];
            let element = |index: u32| {
                let shifted = &bytes[(first.length * index).bytes()..];
                match &first.shape {
                    Shape::Group(members) => {
                        Member::Object(self.object(members.iter().copied(), shifted))
                    }
                    _ => Member::Value(Value::read(first, &shifted[first.extent().range()])),
                }
            };
            object
                .0
                .push((array.name.as_str(), Member::List((0..array.count).map(element).collect())));
        }
        object.0.retain(|(label, _)| self.wants(label));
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

    fn object<'s>(&'s self, fields: impl Iterator<Item = FieldId>, bytes: &'s [u8]) -> Object<'s> {
        let mut object = Object::default();
        for (id, field) in
            fields.map(|id| (id, &self.block[id])).filter(|(_, field)| field.shape != Shape::Marker)
        {
            let own = &bytes[field.extent().range()];
            if let Some(label) = &field.label {
                let member = if field.shape == Shape::Array && !value::is_byte_string(field) {
                    Member::List(
                        own.chunks(field.length.bytes())
                            .map(|element| Member::Value(Value::read(field, element)))
                            .collect(),
                    )
                } else {
                    Member::Value(value::whole(field, own))
                };
                object.0.push((label.as_str(), member));
            }
            for bits in &self.parts[id.0].bits {
                let number = bits.mask.extract(value::word(field, own));
                object.0.push((
                    bits.equate.label.as_str(),
                    Member::Value(Value::Unsigned(number.into())),
                ));
            }
        }
        object
    }
}

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(label, member)| (label, member)))
    }
}
