//! The value in some bytes of a block.

use std::fmt::{self, Write};

use dsect_ir::numbers::{self, Amount, DecimalForm, Meter, Sort};
use dsect_ir::{
    Access, Bits, Block, ByteOrder, CodePage, Element, Extent, Field, Integer, Length, Mask,
    Offset, Reading,
};

use crate::piece::Piece;

/// The place of one value, and how it is read.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub extent: Extent,
    pub element: Element,
    /// The bits of the number that are the value.
    pub mask: Option<Mask>,
    /// For a choice, what those bits are tested for. The value is then 0 or 1.
    pub choice: Option<u64>,
    /// What it measures. That is then its value.
    pub meter: Option<Meter>,
    /// Whether a clock of zero is nothing, and text ends before its trailing zeros.
    pub is_tidy: bool,
}

/// How much dsect makes of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    /// What its type and its corrections say.
    #[default]
    Plain,
    /// All that dsect can tell.
    Readable,
}

/// A marker, and the field that says how many bytes follow it.
#[derive(Clone, Copy, Debug)]
pub struct Tail {
    start: Offset,
    length: Cell,
    pub code_page: Option<CodePage>,
    is_tidy: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    Signed(i128),
    Unsigned(u128),
    Text(&'a [u8], CodePage),
    Bytes(&'a [u8]),
    Tod(u64),
    WideTod(&'a [u8]),
    Float(f64),
    Amount(Amount),
    /// The label of a code.
    Name(&'a str),
    /// Bytes that cannot be a value of their type.
    Invalid(&'a [u8]),
}

impl Cell {
    fn plain(extent: Extent, element: Element) -> Self {
        Self { extent, element, mask: None, choice: None, meter: None, is_tidy: false }
    }

    /// The first element of a field.
    pub fn of(access: &Access<'_>, manner: Manner) -> Self {
        let (field, is_tidy) = (access.field, manner == Manner::Readable);
        let meter = if is_tidy || field.measure.is_some() { field.meter() } else { None };
        Self {
            meter,
            is_tidy,
            ..Self::plain(Extent::new(field.offset, field.length), access.element)
        }
    }

    pub fn of_bits(access: &Access<'_>, bits: &Bits<'_>) -> Self {
        Self { mask: Some(bits.mask), choice: bits.choice(), ..Self::of_word(access) }
    }

    /// A field as plain bits, however it is read.
    pub fn of_word(access: &Access<'_>) -> Self {
        Self::plain(
            Extent::new(access.field.offset, access.field.length),
            Element::Number(access.word()),
        )
    }

    /// Plain bytes.
    pub fn span(start: usize, length: usize) -> Self {
        let [start, length] =
            [start, length].map(|number| u32::try_from(number).unwrap_or(u32::MAX));
        Self::plain(Extent::new(Offset(start), Length(length)), Element::Bytes)
    }

    /// Whether some bytes cannot be a value of it.
    pub fn can_fail(self) -> bool {
        self.meter.is_some() || matches!(self.element, Element::Decimal(_))
    }

    /// The same cell of a later element.
    pub fn shifted(self, by: Length) -> Self {
        Self { extent: Extent::new(self.extent.start + by, self.extent.length()), ..self }
    }

    /// The same cell, in bytes that begin at `start`. None if it lies before them.
    pub fn counted_from(self, start: Offset) -> Option<Self> {
        let start = Offset(self.extent.start.0.checked_sub(start.0)?);
        Some(Self { extent: Extent::new(start, self.extent.length()), ..self })
    }

    pub fn bytes(self, block: &[u8]) -> &[u8] {
        &block[self.extent.range()]
    }

    /// None if the record is too short for it.
    pub fn get(self, record: &[u8]) -> Option<Value<'_>> {
        (self.extent.end.index() <= record.len()).then(|| self.read(record))
    }

    /// None if the piece is too short for it, or does not know all its bytes.
    pub fn known(self, piece: &Piece) -> Option<Value<'_>> {
        self.get(&piece.bytes).filter(|_| piece.knows(self.extent.range()))
    }

    /// Whether it can hold an integer above 2^53, which a reader of JSON may round.
    pub fn is_wide(self) -> bool {
        let length = self.extent.length().0;
        if let Some(meter) = self.meter {
            return matches!(meter.sort, Sort::Scaled | Sort::Duration)
                && 8 * length + meter.times.ilog2() > 50;
        }
        match (self.element, self.mask) {
            (_, Some(mask)) => self.choice.is_none() && mask.extract(u64::MAX) >> 53 != 0,
            (Element::Number(_) | Element::Flags(_) | Element::Clock(_), _) => length > 6,
            (Element::Decimal(DecimalForm::Packed), _) => length > 8,
            (Element::Decimal(DecimalForm::Zoned), _) => length > 15,
            _ => false,
        }
    }

    /// A field that a correction has shown to be one number.
    pub fn of_number(field: &Field) -> Self {
        Self::plain(Extent::new(field.offset, field.length), Element::Number(field.integer()))
    }

    pub fn number(self, record: &[u8]) -> Option<i128> {
        match self.get(record)? {
            Value::Signed(number) => Some(number),
            Value::Unsigned(number) => number.try_into().ok(),
            _ => None,
        }
    }

    #[inline]
    pub fn read(self, block: &[u8]) -> Value<'_> {
        let bytes = self.bytes(block);
        if let Some(meter) = &self.meter {
            // No table format has infinities and NaNs.
            let is_finite =
                |amount: &Amount| !matches!(amount, Amount::Float(number) if !number.is_finite());
            return meter
                .read(bytes)
                .filter(is_finite)
                .map_or(Value::Invalid(bytes), Value::Amount);
        }
        match (self.element, self.mask) {
            (Element::Number(integer), Some(mask)) => {
                let number = mask.extract(word(integer, bytes));
                Value::Unsigned(
                    self.choice.map_or(number.into(), |choice| (choice == number).into()),
                )
            }
            (Element::Number(integer), None) if integer.is_signed => {
                let spare = 128 - 8 * integer.length.0;
                Value::Signed((unsigned(integer, bytes) << spare).cast_signed() >> spare)
            }
            (Element::Number(integer) | Element::Flags(integer), _) => {
                Value::Unsigned(unsigned(integer, bytes))
            }
            (Element::Clock(_) | Element::WideClock, _)
                if self.is_tidy && bytes.iter().all(|&byte| byte == 0) =>
            {
                Value::Amount(Amount::Nothing)
            }
            (Element::Clock(integer), _) => Value::Tod(word(integer, bytes)),
            (Element::WideClock, _) => Value::WideTod(bytes),
            (Element::Decimal(form), _) => {
                form.value(bytes).map_or(Value::Invalid(bytes), Value::Signed)
            }
            (Element::HexFloat, _) => Value::Float(numbers::hex_float(bytes)),
            (Element::Text(code_page), _) => text(bytes, code_page, self.is_tidy),
            (Element::Bytes, _) => Value::Bytes(bytes),
        }
    }
}

impl Tail {
    pub fn of(access: &Access<'_>, block: &Block, manner: Manner) -> Option<Self> {
        let field = access.field;
        let length = Cell::of_number(&block[field.length_from?]);
        Some(Self {
            start: field.offset,
            length,
            code_page: (field.reading == Reading::Text).then_some(field.code_page),
            is_tidy: manner == Manner::Readable,
        })
    }

    /// As [`Cell::counted_from`].
    pub fn counted_from(self, start: Offset) -> Option<Self> {
        let length = self.length.counted_from(start)?;
        Some(Self { start: Offset(self.start.0.checked_sub(start.0)?), length, ..self })
    }

    /// Its bytes, if the record has their length. The error is a length that leaves the record.
    pub fn bytes(self, record: &[u8]) -> Result<Option<&[u8]>, i128> {
        let Some(length) = self.length.number(record) else { return Ok(None) };
        let bytes = || record.get(self.start.index()..)?.get(..usize::try_from(length).ok()?);
        bytes().map(Some).ok_or(length)
    }

    /// The cell of its bytes, if the piece knows their length. The error is as for [`Self::bytes`].
    pub fn cell(self, piece: &Piece) -> Result<Option<Cell>, i128> {
        if self.length.known(piece).is_none() {
            return Ok(None);
        }
        let element = self.code_page.map_or(Element::Bytes, Element::Text);
        let cell = |bytes: &[u8]| Cell {
            element,
            is_tidy: self.is_tidy,
            ..Cell::span(self.start.index(), bytes.len())
        };
        Ok(self.bytes(&piece.bytes)?.map(cell))
    }

    pub fn read(self, record: &[u8]) -> Result<Option<Value<'_>>, i128> {
        let value = |bytes| {
            self.code_page.map_or(Value::Bytes(bytes), |page| text(bytes, page, self.is_tidy))
        };
        Ok(self.bytes(record)?.map(value))
    }
}

/// Text with a control character before its padding keeps all its bytes.
fn text(bytes: &[u8], code_page: CodePage, is_tidy: bool) -> Value<'_> {
    if !is_tidy {
        return Value::Text(bytes, code_page);
    }
    let is_padding = |byte: &&u8| **byte == 0 || code_page.decode(**byte) == ' ';
    let words = bytes.len() - bytes.iter().rev().take_while(is_padding).count();
    let is_text = bytes[..words].iter().all(|&byte| !code_page.decode(byte).is_control());
    let end = bytes.iter().position(|&byte| byte == 0).filter(|_| is_text);
    Value::Text(&bytes[..end.unwrap_or(bytes.len())], code_page)
}

#[inline]
fn unsigned(integer: Integer, bytes: &[u8]) -> u128 {
    let push = |value: u128, &byte: &u8| value << 8 | u128::from(byte);
    match (integer.order, bytes) {
        (_, &[byte]) => byte.into(),
        (ByteOrder::Big, &[a, b]) => u16::from_be_bytes([a, b]).into(),
        (ByteOrder::Big, &[a, b, c, d]) => u32::from_be_bytes([a, b, c, d]).into(),
        (ByteOrder::Big, _) => bytes.iter().fold(0, push),
        (ByteOrder::Little, _) => bytes.iter().rev().fold(0, push),
    }
}

/// The bits of a field of up to eight bytes.
pub fn word(integer: Integer, bytes: &[u8]) -> u64 {
    u64::try_from(unsigned(integer, bytes)).unwrap_or(u64::MAX)
}

impl Value<'_> {
    /// For a clock, the microseconds since 1900.
    pub fn micros(self) -> Option<u64> {
        match self {
            Self::Tod(clock) => Some(clock >> 12),
            // Its first byte counts the times that an ordinary clock has run out.
            Self::WideTod(bytes) => Some(u64::from_be_bytes(*bytes.first_chunk()?) >> 4),
            _ => None,
        }
    }
}

/// As a person reads it. Control characters are dots, as in a dump.
impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signed(number) => write!(formatter, "{number}"),
            Self::Unsigned(number) => write!(formatter, "{number}"),
            Self::Text(bytes, code_page) => {
                let shown = |one: char| if one.is_control() || one == '\u{AD}' { '.' } else { one };
                let characters = bytes.iter().map(|&byte| shown(code_page.decode(byte)));
                ['\'']
                    .into_iter()
                    .chain(characters)
                    .chain(['\''])
                    .try_for_each(|one| formatter.write_char(one))
            }
            Self::Bytes(_) | Self::Tod(0) => Ok(()),
            Self::Tod(_) | Self::WideTod(_) => {
                let time =
                    numbers::iso_8601(self.micros().unwrap_or(0), &mut [0; 30]).replace('T', " ");
                formatter.write_str(time.trim_end_matches('Z'))
            }
            Self::Float(number) => write!(formatter, "{number:?}"),
            Self::Amount(Amount::Duration(duration)) => write!(formatter, "{duration} s"),
            Self::Amount(amount) => write!(formatter, "{amount}"),
            Self::Name(label) => formatter.write_str(label),
            Self::Invalid(_) => formatter.write_str("(bad digit, sign or range)"),
        }
    }
}
