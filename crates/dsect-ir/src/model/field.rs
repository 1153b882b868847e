//! Rows that have an offset, and how their bytes are read.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    About, CodePage, Extent, Kept, Label, Length, ListedMeasure, Mask, Measure, Offset, Value,
};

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
    /// What it measures, by a correction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measure: Option<Box<Measure>>,
    /// What it measures, by its source.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed_measure: Option<ListedMeasure>,
    /// The order of the bytes of an integer.
    pub byte_order: ByteOrder,
    /// The code page of text.
    pub code_page: CodePage,
    /// The bits that the page sets aside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reserved: Option<Mask>,
    /// The DSECT that its address leads to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub points_to: Option<Label>,
    /// The text that it holds in every such block, without trailing blanks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub eye_catcher: Option<Box<str>>,
    /// For a marker, the field that says how many bytes follow it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_from: Option<FieldId>,
    /// The byte at which narrower equates under it start, by a correction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub equates_at: Option<u32>,
    /// What it keeps from the reading of its equates' bare values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub keeps: Option<Kept>,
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
    /// `P` in assembler source.
    PackedDecimal,
    /// `Z` in assembler source.
    ZonedDecimal,
    /// `E`, `D` or `L` in assembler source.
    HexFloat,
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
    /// The 16 bytes that STORE CLOCK EXTENDED gives.
    TodExtended,
    /// A packed decimal number.
    Packed,
    /// A zoned decimal number.
    Zoned,
    /// A hexadecimal floating-point number.
    HexFloat,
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

impl Field {
    /// A row as it is listed, before its meaning is worked out.
    pub fn listed(
        label: Option<Label>,
        offset: Offset,
        listed_type: ListedType,
        length: Length,
    ) -> Self {
        Self {
            label,
            offset,
            length,
            dup: None,
            shape: Shape::Scalar,
            reading: listed_type.reading(length),
            listed_type,
            retyped: false,
            measure: None,
            listed_measure: None,
            byte_order: ByteOrder::Big,
            code_page: CodePage::Cp037,
            reserved: None,
            points_to: None,
            eye_catcher: None,
            length_from: None,
            equates_at: None,
            keeps: None,
            about: About::default(),
        }
    }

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

    /// Whether it is read as one binary number of up to eight bytes.
    pub fn is_one_integer(&self) -> bool {
        matches!(self.reading, Reading::Signed | Reading::Unsigned | Reading::Bits)
            && self.holds_one_word()
            && self.length > Length(0)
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

    /// The bytes of `text` in this field, with blanks after them. None if it cannot hold that.
    pub fn encoded(&self, text: &str) -> Option<Vec<u8>> {
        let blanks = self.length.bytes().checked_sub(text.chars().count())?;
        text.chars()
            .chain(std::iter::repeat_n(' ', blanks))
            .map(|one| self.code_page.encode(one))
            .collect()
    }

    /// Whether it holds an address, which people read in hex.
    pub fn is_address(&self) -> bool {
        self.points_to.is_some()
            || (self.listed_type == ListedType::Address
                && self.length >= Length(3)
                && !self.retyped)
    }

    /// Type, length and dup factor, such as `Signed 4 (16)`.
    pub fn listed_shape(&self) -> String {
        let dup = self.dup.map(|dup| format!(" ({dup})")).unwrap_or_default();
        format!("{} {}{dup}", self.listed_type, self.length.0)
    }
}

impl ListedType {
    /// The usual types.
    pub const KNOWN: [Self; 6] = [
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
            Self::PackedDecimal => "Packed-Dec",
            Self::ZonedDecimal => "Zoned-Dec",
            Self::HexFloat => "Hex-Float",
            Self::Other(word) => word,
        }
    }

    /// How an element of this type and length is read, unless corrected.
    pub fn reading(&self, length: Length) -> Reading {
        match (self, length.0) {
            (Self::Signed, 1..=8) => Reading::Signed,
            (Self::Address | Self::Unsigned, 1..=8) | (Self::DblWord, 8) => Reading::Unsigned,
            (Self::Bitstring, 1..=8) => Reading::Bits,
            (Self::PackedDecimal, 1..=16) => Reading::Packed,
            (Self::ZonedDecimal, 1..=31) => Reading::Zoned,
            (Self::HexFloat, 2..=8 | 16) => Reading::HexFloat,
            (Self::Character, _) => Reading::Text,
            _ => Reading::Bytes,
        }
    }
}

impl Reading {
    /// Whether byte order matters to it.
    pub fn is_number(self) -> bool {
        matches!(self, Self::Signed | Self::Unsigned | Self::Bits | Self::Tod)
    }
}

impl From<String> for ListedType {
    fn from(word: String) -> Self {
        let mut all = Self::KNOWN.into_iter().chain([
            Self::PackedDecimal,
            Self::ZonedDecimal,
            Self::HexFloat,
        ]);
        all.find(|known| known.as_str() == word).unwrap_or_else(|| Self::Other(word.into()))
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
            Self::TodExtended => formatter.write_str("an extended TOD clock"),
            Self::Packed => formatter.write_str("packed decimal"),
            Self::Zoned => formatter.write_str("zoned decimal"),
            Self::HexFloat => formatter.write_str("hexadecimal floating point"),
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
