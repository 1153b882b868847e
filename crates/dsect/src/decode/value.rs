//! The value of one element of a field.

use std::fmt::{self, Write};

use dsect_ir::{ByteOrder, Field, Reading};
use jiff::SignedDuration;
use serde::{Serialize, Serializer};

#[derive(Debug)]
pub(super) enum Value<'a> {
    Signed(i128),
    Unsigned(u128),
    Text(String),
    Bytes(&'a [u8]),
    Tod(u64),
}

impl<'a> Value<'a> {
    /// `bytes` are those of one element.
    pub(super) fn read(field: &Field, bytes: &'a [u8]) -> Self {
        match field.reading {
            Reading::Signed => {
                let spare = 128 - 8 * field.length.0;
                Self::Signed((unsigned(field, bytes) << spare).cast_signed() >> spare)
            }
            Reading::Unsigned | Reading::Bits => Self::Unsigned(unsigned(field, bytes)),
            Reading::Text => {
                Self::Text(bytes.iter().map(|&byte| field.code_page.decode(byte)).collect())
            }
            Reading::Bytes => Self::Bytes(bytes),
            Reading::Tod => Self::Tod(word(field, bytes)),
        }
    }
}

fn unsigned(field: &Field, bytes: &[u8]) -> u128 {
    let push = |value: u128, &byte: &u8| value << 8 | u128::from(byte);
    match field.byte_order {
        ByteOrder::Big => bytes.iter().fold(0, push),
        ByteOrder::Little => bytes.iter().rev().fold(0, push),
    }
}

/// The bits of a field of up to eight bytes.
pub(super) fn word(field: &Field, bytes: &[u8]) -> u64 {
    u64::try_from(unsigned(field, bytes)).unwrap_or(u64::MAX)
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().fold(String::with_capacity(2 * bytes.len()), |mut text, byte| {
        let _ = write!(text, "{byte:02X}");
        text
    })
}

/// Whether an array is better taken as one string of bytes than element by element.
pub(super) fn is_byte_string(field: &Field) -> bool {
    field.length.0 == 1 && matches!(field.reading, Reading::Bits | Reading::Bytes | Reading::Text)
}

/// The value of a field that is one element, or a string of bytes.
pub(super) fn whole<'a>(field: &Field, bytes: &'a [u8]) -> Value<'a> {
    if bytes.len() > field.length.bytes() && field.reading != Reading::Text {
        Value::Bytes(bytes)
    } else {
        Value::read(field, bytes)
    }
}

/// As a person reads it. Control characters are dots, as in a dump.
impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signed(number) => write!(formatter, "{number}"),
            Self::Unsigned(number) => write!(formatter, "{number}"),
            Self::Text(text) => write!(
                formatter,
                "'{}'",
                text.replace(|c: char| c.is_control() || c == '\u{AD}', ".")
            ),
            Self::Bytes(_) | Self::Tod(0) => Ok(()),
            Self::Tod(clock) => {
                // Bit 51 counts microseconds from 1900. The clock runs out in 2042, so this is in range.
                let elapsed = SignedDuration::from_micros((clock >> 12).cast_signed());
                let time = jiff::civil::date(1900, 1, 1).at(0, 0, 0, 0).saturating_add(elapsed);
                write!(formatter, "{}", time.strftime("%Y-%m-%d %H:%M:%S%.6f"))
            }
        }
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Signed(number) => serializer.serialize_i128(*number),
            Self::Unsigned(number) => serializer.serialize_u128(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_str(&hex(bytes)),
            Self::Tod(clock) => serializer.serialize_u64(*clock),
        }
    }
}
