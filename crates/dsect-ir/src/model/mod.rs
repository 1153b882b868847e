//! The IR: a page's rows, and what they mean. `docs/ir.md` describes its JSON.

mod about;
mod doubt;
mod equate;
mod field;
mod ground;
mod measure;
mod record;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::about::{About, Correction, Extras};
pub use self::doubt::{Doubt, Weighed};
pub use self::equate::{Equate, Form, Role};
pub use self::field::{ByteOrder, Field, FieldId, ListedType, Reading, Shape};
pub use self::ground::{Ground, Kept};
pub use self::measure::{ListedMeasure, Measure, Notation, Picture, Scale};
pub use self::record::{
    Condition, Formula, MONITOR_HEADER, Monitor, MonitorKey, Operator, Part, Wanted,
};
use crate::{Code, Label, Length, Name, Origin};

/// One of IBM's pages, or one file of assembler source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Page {
    /// Its title, or else its first DSECT.
    pub name: Label,
    /// Whether it was read from assembler source.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub source: bool,
    /// Whether the scales of that source were read. Earlier releases wrote IR without them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_scales: bool,
    /// The statements that its member was called with, if a library or `set.toml` decided them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub call: Vec<String>,
    /// The release that the footer names, such as `z/VM 7.3.0`.
    pub release: Option<String>,
    /// What its notice says.
    pub interface: Option<Interface>,
    /// The items of its prolog.
    pub prolog: Vec<String>,
    /// Its DSECTs, in order.
    pub blocks: Vec<Block>,
    /// What looks wrong on it.
    pub warnings: Vec<Warning>,
    /// Where its name stands.
    #[serde(skip)]
    pub origin: Origin,
}

/// What the programming-interface notice says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Interface {
    /// IBM intends programs to rely on the layout.
    Intended,
    /// The layout is internal to z/VM.
    NotIntended,
}

/// A warning, as outputs show it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    /// Its kind.
    pub code: Code,
    /// What looks wrong.
    pub message: String,
    /// The symbols that it is about; none if it is about the page.
    pub symbols: Vec<Label>,
    /// The user's reason for accepting it.
    pub accepted: Option<String>,
}

/// One DSECT.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    /// Its label.
    pub label: Label,
    /// The highest offset that a row reaches.
    pub size: Length,
    /// The length on its Structure row, which only monitor records have.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stated_length: Option<Length>,
    /// Whether that length has a plus sign: a variable part follows.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub open_ended: bool,
    /// Whether it is no DSECT, and only holds the equates of source that has none.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub only_constants: bool,
    /// Its title and names.
    #[serde(flatten)]
    pub about: About,
    /// Its field rows, in order.
    pub fields: Vec<Field>,
    /// Its named bit and equate rows, in order.
    pub equates: Vec<Equate>,
    /// Those of its equates that name a place and give it a length, as fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub equated: Vec<Field>,
    /// The readings that were weighed for equates that stay constants.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<Doubt>,
    /// The arrays that corrections declare.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arrays: Vec<Array>,
    /// Which monitor record it maps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub monitor: Option<Monitor>,
    /// Which records it maps, by a correction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub when: Option<Vec<Condition>>,
    /// The DSECTs and groups that its fields locate, by a correction.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
}

/// An array that a correction lays over rows that the page leaves unnamed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Array {
    /// Its name.
    pub name: Name,
    /// The field or group that is its first element.
    pub first: FieldId,
    /// How many elements it has.
    pub count: u32,
    /// The entry's reason.
    pub reason: String,
    /// Where the entry stands.
    #[serde(skip)]
    pub origin: Origin,
}

impl Page {
    /// A page that has no rows.
    pub fn named(name: Label) -> Self {
        Self {
            name,
            source: false,
            has_scales: false,
            call: Vec::new(),
            release: None,
            interface: None,
            prolog: Vec::new(),
            blocks: Vec::new(),
            warnings: Vec::new(),
            origin: Origin::default(),
        }
    }
}

impl Block {
    /// A DSECT with no rows yet.
    pub fn listed(label: Label, about: About) -> Self {
        Self {
            label,
            size: Length(0),
            stated_length: None,
            open_ended: false,
            only_constants: false,
            about,
            fields: Vec::new(),
            equates: Vec::new(),
            equated: Vec::new(),
            doubts: Vec::new(),
            arrays: Vec::new(),
            monitor: None,
            when: None,
            parts: Vec::new(),
        }
    }
}

impl fmt::Display for Interface {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Intended => "IBM intends this as a programming interface.",
            Self::NotIntended => "IBM does not intend this as a programming interface.",
        })
    }
}
