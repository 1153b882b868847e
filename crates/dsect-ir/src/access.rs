//! How a field is accessed. Every target, `diff` and `decode` read this, so they cannot disagree.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::numbers::DecimalForm;
use crate::{
    Block, ByteOrder, CodePage, Equate, Field, FieldId, Kept, Label, Length, Mask, Reading, Role,
    Shape,
};

/// Everything that decides what a field's accessors take and give.
#[derive(Clone, Debug)]
pub struct Access<'a> {
    /// The field's position.
    pub id: FieldId,
    /// Its row.
    pub field: &'a Field,
    /// How many elements it has.
    pub arrangement: Arrangement<'a>,
    /// How one of them is read.
    pub element: Element,
    /// Its flags, masks and choices, which are bits of [`Self::word`].
    pub bits: Vec<Bits<'a>>,
    /// The values of the whole word.
    pub codes: Vec<NamedValue<'a>>,
}

/// How the elements of a field are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement<'a> {
    /// One element.
    Single,
    /// This many.
    Array(u32),
    /// One element, over these fields.
    Group(&'a [FieldId]),
    /// The bytes from here on, in a record that is longer than the block.
    Tail,
}

/// What the bytes of one element stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A number.
    Number(Integer),
    /// A number with a flag type of its own.
    Flags(Integer),
    /// A time-of-day clock.
    Clock(Integer),
    /// An extended time-of-day clock.
    WideClock,
    /// A decimal number.
    Decimal(DecimalForm),
    /// A hexadecimal floating-point number.
    HexFloat,
    /// Characters.
    Text(CodePage),
    /// Nothing more.
    Bytes,
}

/// An integer in storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer {
    /// Up to 16 bytes.
    pub length: Length,
    /// Whether it is in two's complement.
    pub is_signed: bool,
    /// The order of its bytes.
    pub order: ByteOrder,
}

/// A flag, a mask or a choice.
#[derive(Clone, Debug)]
pub struct Bits<'a> {
    /// Its row.
    pub equate: &'a Equate,
    /// Its bits.
    pub mask: Mask,
    /// The values under it, shifted down.
    pub values: Vec<NamedValue<'a>>,
}

/// A code, or a value under a mask.
#[derive(Clone, Copy, Debug)]
pub struct NamedValue<'a> {
    /// Its row.
    pub equate: &'a Equate,
    /// The number that it stands for.
    pub value: u64,
}

impl Block {
    /// The access to each field, in the order of the fields, and then to each equated one.
    pub fn accesses(&self) -> Vec<Access<'_>> {
        let mut values: FxHashMap<&Label, Vec<NamedValue<'_>>> = FxHashMap::default();
        for equate in &self.equates {
            if let Role::Value { of, value } = &equate.role {
                values.entry(of).or_default().push(NamedValue { equate, value: *value });
            }
        }
        let mut accesses: Vec<Access<'_>> = (0..)
            .map(FieldId)
            .zip(self.fields.iter().chain(&self.equated))
            .map(Access::plain)
            .collect();
        for equate in &self.equates {
            if let Some((id, mask)) = equate.role.bits() {
                let access = &mut accesses[id.0];
                let values = values.remove(&equate.label).unwrap_or_default();
                access.bits.push(Bits { equate, mask, values });
            } else if let Role::Code { field, value } = equate.role {
                accesses[field.0].codes.push(NamedValue { equate, value });
            }
        }
        for access in &mut accesses {
            let Field { label, reading, keeps, .. } = access.field;
            let has_type = keeps.map_or(!access.bits.is_empty(), |kept| kept == Kept::FlagType);
            if has_type && label.is_some() && *reading == Reading::Bits {
                access.element = Element::Flags(access.word());
            }
        }
        accesses
    }
}

impl Field {
    /// Its bytes as one number, for a field that a correction has shown to be one.
    pub fn integer(&self) -> Integer {
        Integer {
            length: self.length,
            is_signed: self.reading == Reading::Signed,
            order: self.byte_order,
        }
    }
}

impl<'a> Access<'a> {
    fn plain((id, field): (FieldId, &'a Field)) -> Self {
        let integer =
            |is_signed| Integer { length: field.length, is_signed, order: field.byte_order };
        let element = match field.reading {
            Reading::Signed => Element::Number(integer(true)),
            Reading::Unsigned | Reading::Bits => Element::Number(integer(false)),
            Reading::Tod => Element::Clock(integer(false)),
            Reading::TodExtended => Element::WideClock,
            Reading::Packed => Element::Decimal(DecimalForm::Packed),
            Reading::Zoned => Element::Decimal(DecimalForm::Zoned),
            Reading::HexFloat => Element::HexFloat,
            Reading::Text => Element::Text(field.code_page),
            Reading::Bytes => Element::Bytes,
        };
        let arrangement = match &field.shape {
            Shape::Scalar => Arrangement::Single,
            Shape::Array => Arrangement::Array(field.dup.unwrap_or(1)),
            Shape::Group(members) => Arrangement::Group(members),
            Shape::Marker => Arrangement::Tail,
        };
        Self { id, field, arrangement, element, bits: Vec::new(), codes: Vec::new() }
    }

    /// One element as plain bits, however it is read.
    pub fn word(&self) -> Integer {
        Integer { length: self.field.length, is_signed: false, order: self.field.byte_order }
    }

    /// Whether a decimal number can have more digits than 64 bits hold.
    pub fn is_long_decimal(&self) -> bool {
        match self.element {
            Element::Decimal(DecimalForm::Packed) => self.field.length > Length(9),
            Element::Decimal(DecimalForm::Zoned) => self.field.length > Length(18),
            _ => false,
        }
    }

    /// Whether equates describe its bits or its values.
    pub fn has_parts(&self) -> bool {
        !self.bits.is_empty() || !self.codes.is_empty()
    }

    /// Whether it is read as a flag type of its own.
    pub fn is_flag_type(&self) -> bool {
        matches!(self.element, Element::Flags(_))
    }

    /// Whether it is an array that is better shown as one string than element by element.
    pub fn is_string(&self) -> bool {
        matches!(self.arrangement, Arrangement::Array(_))
            && self.field.length == Length(1)
            && self.field.measure.is_none()
            && matches!(self.field.reading, Reading::Bits | Reading::Bytes | Reading::Text)
    }
}

/// All of an access but its length, in words. Accessors have the same types if these are the same.
impl fmt::Display for Access<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut element = match self.element {
            Element::Flags(_) => "a flag type".to_owned(),
            Element::Number(Integer { is_signed: false, .. }) => Reading::Unsigned.to_string(),
            Element::Text(code_page) => format!("{code_page} text"),
            _ => self.field.reading.to_string(),
        };
        let Integer { length, order, .. } = self.word();
        if length > Length(1) && (self.element.integer().is_some() || self.has_parts()) {
            element = format!("{element}, {order}");
        }
        match self.arrangement {
            Arrangement::Single => formatter.write_str(&element),
            Arrangement::Array(_) => write!(formatter, "an array ({element})"),
            Arrangement::Group(_) => write!(formatter, "a group ({element})"),
            Arrangement::Tail => formatter.write_str("a marker"),
        }
    }
}

impl Element {
    /// The integer that it is stored as.
    pub fn integer(self) -> Option<Integer> {
        match self {
            Self::Number(integer) | Self::Flags(integer) | Self::Clock(integer) => Some(integer),
            _ => None,
        }
    }
}

impl Integer {
    /// The bits of the smallest machine integer that holds it.
    pub fn width(self) -> u32 {
        self.length.0.next_power_of_two() * 8
    }

    /// Whether that integer is wider, so that a write can fail.
    pub fn is_narrow(self) -> bool {
        !self.length.0.is_power_of_two()
    }
}

impl Bits<'_> {
    /// Whether it is one bit that is on or off.
    pub fn is_flag(&self) -> bool {
        matches!(self.equate.role, Role::Flag { .. })
    }

    /// For a choice, what the bits hold when it is chosen, shifted down.
    pub fn choice(&self) -> Option<u64> {
        match self.equate.role {
            Role::Choice { value, .. } => Some(value),
            _ => None,
        }
    }

    /// Whether the getter of a mask gives an enum.
    pub fn gives_enum(&self) -> bool {
        !self.values.is_empty() && self.equate.keeps != Some(Kept::Number)
    }
}
