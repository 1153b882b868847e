//! Which records of a file a DSECT maps, and where their variable parts are.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Access, Block, ByteOrder, Element, Extent, FieldId, Integer, Label, Length, Offset};

/// The length of the header that IBM gives every monitor record.
pub const MONITOR_HEADER: Length = Length(20);

/// What tells one kind of monitor record from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct MonitorKey {
    /// MRHDRDM.
    pub domain: u8,
    /// MRHDRRC.
    pub record: u16,
}

/// What a monitor record's prolog says that it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Monitor {
    /// Its domain and number.
    #[serde(flatten)]
    pub key: MonitorKey,
    /// Such as `Event` or `Sample`.
    pub kind: String,
    /// Its title.
    pub title: String,
}

/// A value that a field has in every record that a DSECT maps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    /// The field.
    pub field: FieldId,
    /// The value.
    pub value: Wanted,
}

/// The value of a [`Condition`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number or a string")]
pub enum Wanted {
    /// For a number.
    Number(i64),
    /// For text, without its trailing blanks.
    Text(String),
}

/// A DSECT that fields of a record locate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// The DSECT.
    pub dsect: Label,
    /// The field that has its offset from the record's start.
    pub offset: FieldId,
    /// The field that has the length of one.
    pub length: Option<FieldId>,
    /// The field that says how many there are.
    pub count: Option<FieldId>,
}

impl Block {
    /// Whether it starts with IBM's monitor record header.
    pub fn has_monitor_header(&self) -> bool {
        self.fields[self.common_header()]
            .first()
            .is_some_and(|header| header.length == MONITOR_HEADER)
    }

    /// The accesses by which values are shown. The page lists the header's clock as characters,
    /// and its getter has to keep that type.
    pub fn shown_accesses(&self) -> Vec<Access<'_>> {
        let mut accesses = self.accesses();
        let header = if self.has_monitor_header() { self.common_header() } else { 0..0 };
        let clock = Integer { length: Length(8), is_signed: false, order: ByteOrder::Big };
        for access in &mut accesses[header] {
            if access.field.extent() == Extent::new(Offset(8), clock.length)
                && !access.field.retyped
            {
                access.element = Element::Clock(clock);
            }
        }
        accesses
    }
}

impl fmt::Display for MonitorKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "D{} R{}", self.domain, self.record)
    }
}

impl fmt::Display for Monitor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.key, self.title)
    }
}
