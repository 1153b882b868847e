//! Which records of a file a DSECT maps, and where their variable parts are.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    Access, Block, ByteOrder, Element, Extent, Field, FieldId, Integer, Label, Length, Offset,
    Origin, Shape,
};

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

/// A value that a field has in every record or part that a DSECT maps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    /// The field, flag or mask.
    pub field: Formula,
    /// The value.
    pub value: Wanted,
    /// Where the condition stands.
    #[serde(skip)]
    pub origin: Origin,
}

/// The value of a [`Condition`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, a string, or a list of them")]
pub enum Wanted {
    /// For a number.
    Number(i64),
    /// For text, without its trailing blanks.
    Text(String),
    /// Any of these.
    Any(Vec<Self>),
}

/// A number that is worked out from the fields of a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Formula {
    /// A field of the block that has the formula.
    Field(FieldId),
    /// Any other field, or a flag, a mask or a constant.
    Label(Label),
    /// A number.
    Number {
        /// Its value.
        number: i64,
    },
    /// Arithmetic.
    Operation {
        /// What is done.
        operator: Operator,
        /// The left operand and the right one.
        operands: Box<[Self; 2]>,
    },
}

/// An operator of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs, reason = "they are those of arithmetic")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// One place where a DSECT or a group lies in a record. It has `offset` or `at`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// The DSECT or the group.
    pub dsect: Label,
    /// The offset of the first entry.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<Formula>,
    /// The field where the first entry lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<FieldId>,
    /// The length of one entry.
    pub length: Option<Formula>,
    /// How many entries there are.
    pub count: Option<Formula>,
    /// The offset up to which they run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end: Option<Formula>,
    /// Whether `offset` and `end` count from the parent's start, and not from the record's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub from_parent: bool,
    /// What an entry must have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub when: Vec<Condition>,
    /// Where its table stands.
    #[serde(skip)]
    pub origin: Origin,
}

impl Formula {
    /// Its fields, labels and numbers, from the left.
    pub fn terms(&self) -> Vec<&Self> {
        match self {
            Self::Operation { operands, .. } => operands.iter().flat_map(Self::terms).collect(),
            term => vec![term],
        }
    }
}

impl Part {
    /// What says where its entries are.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        [&self.offset, &self.count, &self.end, &self.length].into_iter().flatten()
    }
}

impl Block {
    /// The labels that its `when` and its parts use, and that are no fields of its own.
    pub fn other_labels(&self) -> impl Iterator<Item = &Label> {
        let conditions = self.parts.iter().map(|part| &part.when).chain(&self.when).flatten();
        let formulas = self.parts.iter().flat_map(Part::formulas);
        let terms = formulas.chain(conditions.map(|one| &one.field)).flat_map(Formula::terms);
        terms.filter_map(|term| if let Formula::Label(label) = term { Some(label) } else { None })
    }

    /// The groups that a monitor record lists with `(*)`. The record says where they are.
    pub fn stanzas(&self) -> impl Iterator<Item = &Label> {
        let fields = self.fields.iter().filter(|_| self.monitor.is_some());
        let is_stanza = |field: &&Field| matches!(field.shape, Shape::Group(_));
        fields.filter(is_stanza).filter_map(|field| field.label.as_ref())
    }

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
