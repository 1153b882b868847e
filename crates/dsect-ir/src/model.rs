//! The IR: a page's rows, and what they mean. `docs/ir.md` describes its JSON.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Code, CodePage, Extent, Label, Length, Mask, Name, Offset, Origin, Value};

/// One of IBM's pages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Page {
    /// Its title, or else its first DSECT.
    pub name: Label,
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
    /// Its title and names.
    #[serde(flatten)]
    pub about: About,
    /// Its field rows, in order.
    pub fields: Vec<Field>,
    /// Its named bit and equate rows, in order.
    pub equates: Vec<Equate>,
    /// The arrays that corrections declare.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arrays: Vec<Array>,
}

/// What every row has beside its place in the layout.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct About {
    /// The page's comment, with any free-standing text that follows it.
    pub comment: String,
    /// Free-standing text that the page introduces with `Notes :`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub notes: String,
    /// A readable name, generated as well as the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<Name>,
    /// A name generated in place of the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rename: Option<Name>,
    /// What corrections changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<Correction>,
    /// Where the row stands, or the correction that last changed its value.
    #[serde(skip)]
    pub origin: Origin,
}

/// The trace that an entry of a corrections file leaves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Correction {
    /// What changed, as a sentence.
    pub change: String,
    /// The entry's reason.
    pub reason: String,
}

/// The position of a field among its block's fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FieldId(pub usize);

/// A row that has an offset.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Field {
    /// Its label; none for `*`.
    pub label: Option<Label>,
    /// Where it starts.
    pub offset: Offset,
    /// The type that the page gives it.
    pub listed_type: ListedType,
    /// The length of one element.
    pub length: Length,
    /// The dup factor, where one is listed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dup: Option<u32>,
    /// How its bytes are arranged.
    pub shape: Shape,
    /// How one element is read.
    pub reading: Reading,
    /// Whether a correction, rather than the listed type, decided the reading.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub retyped: bool,
    /// The order of the bytes of an integer.
    pub byte_order: ByteOrder,
    /// The code page of text.
    pub code_page: CodePage,
    /// The bits that the page sets aside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reserved: Option<Mask>,
    /// Its comment and names.
    #[serde(flatten)]
    pub about: About,
}

/// The Type column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum ListedType {
    /// `Signed`
    Signed,
    /// `Unsigned`
    Unsigned,
    /// `Address`
    Address,
    /// `Bitstring`
    Bitstring,
    /// `Dbl-Word`
    DblWord,
    /// `Character`
    Character,
    /// Any other word.
    Other(Box<str>),
}

/// How a field's bytes are arranged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    /// One value.
    Scalar,
    /// As many values as the dup factor says.
    Array,
    /// A `(0)` row over these later fields.
    Group(Vec<FieldId>),
    /// A place with no bytes of its own: an end mark, or the start of variable data.
    Marker,
}

/// How the bytes of one element are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reading {
    /// A two's complement integer of up to 16 bytes.
    Signed,
    /// An unsigned integer of up to 16 bytes.
    Unsigned,
    /// An unsigned integer of up to 8 bytes, which has a type of its own if it has named bits.
    Bits,
    /// Characters.
    Text,
    /// Bytes with no further meaning.
    Bytes,
    /// An eight-byte time-of-day clock value.
    Tod,
}

/// The order of an integer's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ByteOrder {
    /// Most significant first, as on the machine.
    #[default]
    Big,
    /// Least significant first.
    Little,
}

/// A named bit or equate row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Equate {
    /// Its label.
    pub label: Label,
    /// The value that the page gives it, which constants keep.
    pub value: Value,
    /// The value that a correction gives it, which accessors use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrected: Option<Value>,
    /// The field row before it.
    pub follows: Option<FieldId>,
    /// The operand as listed. Monitor records have none.
    pub operand: String,
    /// What kind of expression the operand is.
    pub form: Form,
    /// Its length attribute, where the operand gives it one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<Length>,
    /// What it means.
    pub role: Role,
    /// Whether a correction, rather than the page, decided the role.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub declared: bool,
    /// Its comment and names.
    #[serde(flatten)]
    pub about: About,
}

/// What kind of expression an operand is: the page's best evidence of an equate's meaning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// `B'..'`, written with this many bytes, or a picture with no operand.
    Binary(Length),
    /// `X'..'`, written with this many bytes.
    Hex(Length),
    /// A decimal number.
    Decimal,
    /// `C'..'`.
    Character,
    /// Another equate of the page, alone.
    Alias(Label),
    /// A place in this DSECT.
    Address(Label),
    /// A number worked out from places, such as `*-BLOCK`.
    Distance,
    /// Anything else.
    Other,
}

/// What an equate means.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// One bit of a field.
    Flag {
        /// The field.
        field: FieldId,
        /// The bit.
        mask: Mask,
    },
    /// A run of bits of a field that holds a number.
    Mask {
        /// The field.
        field: FieldId,
        /// The bits.
        mask: Mask,
    },
    /// A value of the bits under a mask.
    Value {
        /// The mask.
        of: Label,
        /// The value, shifted down.
        value: u64,
    },
    /// Listed among the values of a mask, with bits outside it. It stays a plain constant.
    Stray {
        /// The mask.
        of: Label,
    },
    /// A value of a whole field.
    Code {
        /// The field.
        field: FieldId,
        /// The field's bits, read as an unsigned integer.
        value: u64,
    },
    /// A size or a distance.
    Size,
    /// Another name for a place.
    Place,
    /// A number of unknown meaning.
    Constant,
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

impl Field {
    /// The bytes that the row reserves: none for a `(0)` row.
    pub fn storage(&self) -> Extent {
        Extent::new(self.offset, self.length * self.dup.unwrap_or(1))
    }

    /// The bytes that the label names: one element's for a `(0)` row.
    pub fn extent(&self) -> Extent {
        Extent::new(self.offset, self.length * self.dup.unwrap_or(1).max(1))
    }

    /// The label, or `*`.
    pub fn listed_label(&self) -> &str {
        self.label.as_ref().map_or("*", Label::as_str)
    }

    /// Whether it is one integer, or one short text, so that bits and codes can describe it.
    pub fn holds_one_word(&self) -> bool {
        matches!(self.shape, Shape::Scalar | Shape::Group(_)) && self.length <= Length(8)
    }

    /// The field's bits when it holds `value`, if it can. A signed field can hold a negative one.
    pub fn code_for(&self, value: Value) -> Option<Mask> {
        let (all, signed) = (Mask::all(self.length), i64::from(value.0.cast_signed()));
        if signed < 0 && self.reading == Reading::Signed {
            ((!signed).cast_unsigned() <= all.0 >> 1)
                .then_some(Mask(signed.cast_unsigned() & all.0))
        } else {
            Some(value.into()).filter(|&bits| all.contains(bits))
        }
    }

    /// Type, length and dup factor, such as `Signed 4 (16)`.
    pub fn listed_shape(&self) -> String {
        let dup = self.dup.map(|dup| format!(" ({dup})")).unwrap_or_default();
        format!("{} {}{dup}", self.listed_type, self.length.0)
    }
}

impl Equate {
    /// The value that accessors use.
    pub fn effective(&self) -> Value {
        self.corrected.unwrap_or(self.value)
    }
}

impl ListedType {
    const KNOWN: [Self; 6] = [
        Self::Bitstring,
        Self::Signed,
        Self::Address,
        Self::Character,
        Self::DblWord,
        Self::Unsigned,
    ];

    /// The type that the page calls `word`, if it is one of the usual ones.
    pub fn known(word: &str) -> Option<Self> {
        Self::KNOWN.into_iter().find(|known| known.as_str() == word)
    }

    /// The word that the page prints.
    pub fn as_str(&self) -> &str {
        match self {
            Self::Signed => "Signed",
            Self::Unsigned => "Unsigned",
            Self::Address => "Address",
            Self::Bitstring => "Bitstring",
            Self::DblWord => "Dbl-Word",
            Self::Character => "Character",
            Self::Other(word) => word,
        }
    }

    /// How an element of this type and length is read, unless corrected.
    pub fn reading(&self, length: Length) -> Reading {
        match (self, length.0) {
            (Self::Signed, 1..=8) => Reading::Signed,
            (Self::Address | Self::Unsigned, 1..=8) | (Self::DblWord, 8) => Reading::Unsigned,
            (Self::Bitstring, 1..=8) => Reading::Bits,
            (Self::Character, _) => Reading::Text,
            _ => Reading::Bytes,
        }
    }
}

impl Reading {
    /// Whether byte order matters to it.
    pub fn is_number(self) -> bool {
        !matches!(self, Self::Text | Self::Bytes)
    }
}

impl Role {
    /// The role in a word or a few.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Flag { .. } => "flag",
            Self::Mask { .. } => "mask",
            Self::Value { .. } => "value",
            Self::Code { .. } => "code",
            Self::Size => "size",
            Self::Place => "place",
            Self::Stray { .. } | Self::Constant => "constant",
        }
    }

    /// Whether generated code has more for it than a constant.
    pub fn has_accessor(&self) -> bool {
        matches!(
            self,
            Self::Flag { .. } | Self::Mask { .. } | Self::Value { .. } | Self::Code { .. }
        )
    }

    /// The field of a flag, a mask or a code.
    pub fn field(&self) -> Option<FieldId> {
        match *self {
            Self::Flag { field, .. } | Self::Mask { field, .. } | Self::Code { field, .. } => {
                Some(field)
            }
            _ => None,
        }
    }

    /// The field and the bits of a flag or a mask.
    pub fn bits(&self) -> Option<(FieldId, Mask)> {
        match *self {
            Self::Flag { field, mask } | Self::Mask { field, mask } => Some((field, mask)),
            _ => None,
        }
    }
}

impl From<String> for ListedType {
    fn from(word: String) -> Self {
        Self::known(&word).unwrap_or_else(|| Self::Other(word.into()))
    }
}

impl From<ListedType> for String {
    fn from(listed: ListedType) -> Self {
        listed.as_str().into()
    }
}

impl fmt::Display for ListedType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signed => formatter.write_str("signed"),
            Self::Unsigned => formatter.write_str("unsigned"),
            Self::Bits => formatter.write_str("bits"),
            Self::Text => formatter.write_str("text"),
            Self::Bytes => formatter.write_str("bytes"),
            Self::Tod => formatter.write_str("a TOD clock"),
        }
    }
}

impl fmt::Display for ByteOrder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Big => "big-endian",
            Self::Little => "little-endian",
        })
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
