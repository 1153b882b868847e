//! The Parquet type of a column, and the plain encoding of its values.

use std::cmp::Ordering;
use std::io::Write;

use dsect_ir::numbers::{Amount, Exact, MICROS_TO_1970, Sort};
use dsect_ir::{Element, Mask};
use dsect_values::digits::literal;
use dsect_values::value::Value;
use parquet::file::statistics::Statistics;

use crate::columns::{Column, Source};
use crate::lines::{is_binary, trimmed};

/// How a column is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Flag,
    Signed,
    Unsigned,
    Clock,
    Date,
    Time,
    /// With this many places.
    Decimal(u8),
    Float,
    Text,
    Bytes,
}

impl Kind {
    pub(super) fn of(column: &Column) -> Self {
        let cell = match column.source {
            Source::Fixed(cell) => cell,
            Source::Sized(tail) => {
                return if tail.code_page.is_some() { Self::Text } else { Self::Bytes };
            }
        };
        if let Some(meter) = cell.meter {
            return match meter.sort {
                Sort::Date => Self::Date,
                Sort::Time => Self::Time,
                Sort::Float => Self::Float,
                Sort::Duration | Sort::Scaled if meter.picture().next().is_some() => {
                    Self::Decimal(6)
                }
                Sort::Duration | Sort::Scaled => Self::Decimal(meter.places),
            };
        }
        match (cell.element, cell.extent.length().0) {
            _ if column.names.is_some() => Self::Text,
            _ if cell.choice.is_some() || cell.mask.is_some_and(Mask::is_single) => Self::Flag,
            (Element::Number(_) | Element::Flags(_), 9..) | (Element::Text(_), _) => Self::Text,
            (Element::Number(integer) | Element::Flags(integer), 8)
                if !integer.is_signed || cell.mask.is_some() =>
            {
                Self::Unsigned
            }
            (Element::Number(_) | Element::Flags(_), _) | (Element::Decimal(_), ..=9) => {
                Self::Signed
            }
            (Element::Decimal(_), _) => Self::Decimal(0),
            (Element::Clock(_) | Element::WideClock, _) => Self::Clock,
            (Element::HexFloat, _) => Self::Float,
            (Element::Bytes, _) => Self::Bytes,
        }
    }

    pub(super) fn declare(self, name: &str) -> String {
        let (stored, meaning) = match self {
            Self::Flag => ("BOOLEAN", ""),
            Self::Signed => ("INT64", ""),
            Self::Unsigned => ("INT64", "(INTEGER(64,false))"),
            Self::Clock => ("INT64", "(TIMESTAMP(MICROS,true))"),
            Self::Date => ("INT32", "(DATE)"),
            Self::Time => ("INT64", "(TIME(MICROS,false))"),
            Self::Decimal(places) => ("BYTE_ARRAY", &*format!("(DECIMAL(38,{places}))")),
            Self::Float => ("DOUBLE", ""),
            Self::Text => ("BYTE_ARRAY", "(STRING)"),
            Self::Bytes => ("BYTE_ARRAY", ""),
        };
        format!("OPTIONAL {stored} {name} {meaning};")
    }

    /// Adds a value to `out`, unless it is null. A flag takes a byte.
    pub(super) fn plain(self, value: Value<'_>, out: &mut Vec<u8>) -> Option<()> {
        let integer: i64 = match (self, value) {
            (Self::Text | Self::Bytes | Self::Decimal(_), _) => {
                let start = out.len();
                out.extend([0; 4]);
                let length = self
                    .string(value, out)
                    .and_then(|()| u32::try_from(out.len() - start - 4).ok());
                match length {
                    Some(length) => out[start..start + 4].copy_from_slice(&length.to_le_bytes()),
                    None => out.truncate(start),
                }
                return length.map(drop);
            }
            (Self::Flag, Value::Unsigned(number)) => {
                return out.write_all(&[(number == 1).into()]).ok();
            }
            (Self::Date, Value::Amount(Amount::Date(date))) => {
                return out.write_all(&date.unix_days().to_le_bytes()).ok();
            }
            (_, Value::Float(number) | Value::Amount(Amount::Float(number))) => {
                number.to_bits().cast_signed()
            }
            (_, Value::Signed(number)) => number.try_into().ok()?,
            (_, Value::Unsigned(number)) => u64::try_from(number).ok()?.cast_signed(),
            (_, Value::Amount(Amount::Time(time))) => time.micros().try_into().ok()?,
            _ => value.micros()?.cast_signed() - MICROS_TO_1970,
        };
        out.write_all(&integer.to_le_bytes()).ok()
    }

    fn string(self, value: Value<'_>, out: &mut Vec<u8>) -> Option<()> {
        let exact = match (self, value) {
            (Self::Decimal(_), Value::Signed(number)) => {
                return out.write_all(&number.to_be_bytes()).ok();
            }
            (Self::Decimal(places), Value::Amount(Amount::Scaled(exact))) => (exact, places),
            (Self::Decimal(places), Value::Amount(Amount::Duration(time))) => {
                (time.seconds(), places)
            }
            (Self::Text, Value::Signed(_) | Value::Unsigned(_) | Value::Name(_)) => {
                return write!(out, "{value}").ok();
            }
            (Self::Text, Value::Text(bytes, code_page)) => {
                let characters =
                    trimmed(bytes, code_page).iter().map(|&byte| code_page.decode(byte));
                if is_binary(characters.clone()) {
                    literal(bytes, out);
                } else {
                    characters.for_each(|one| {
                        out.extend_from_slice(one.encode_utf8(&mut [0; 4]).as_bytes())
                    });
                }
                return Some(());
            }
            (Self::Bytes, Value::Bytes(bytes)) => return out.write_all(bytes).ok(),
            _ => return None,
        };
        out.write_all(&Exact::digits_at(exact.0, exact.1)?.to_be_bytes()).ok()
    }

    /// The order of two plain values, for the kinds whose range is recorded.
    pub(super) fn compare(self, one: &[u8], other: &[u8]) -> Option<Ordering> {
        let long = |bytes: &[u8]| Some(i64::from_le_bytes(bytes.try_into().ok()?));
        let short = |bytes: &[u8]| Some(i32::from_le_bytes(bytes.try_into().ok()?));
        match self {
            Self::Signed | Self::Clock | Self::Time => Some(long(one)?.cmp(&long(other)?)),
            Self::Unsigned => Some(long(one)?.cast_unsigned().cmp(&long(other)?.cast_unsigned())),
            Self::Date => Some(short(one)?.cmp(&short(other)?)),
            Self::Text => Some(one.get(4..)?.cmp(other.get(4..)?)),
            Self::Flag | Self::Decimal(_) | Self::Float | Self::Bytes => None,
        }
    }

    /// `range` is the least plain value and the greatest. The `parquet` crate writes these numbers
    /// as they lie in memory, even on a big-endian host, so they must lie there as in the file.
    pub(super) fn statistics(self, range: &[Vec<u8>; 2], nulls: u64) -> Option<Statistics> {
        const LONGEST: usize = 68;
        let nulls = Some(nulls);
        self.compare(&range[0], &range[1])?;
        Some(match self {
            Self::Date => {
                let [least, most] =
                    range.each_ref().map(|one| one.first_chunk().copied().map(i32::from_ne_bytes));
                Statistics::int32(least, most, None, nulls, false)
            }
            Self::Text if range.iter().any(|one| one.len() > LONGEST) => return None,
            Self::Text => {
                let [least, most] = range.each_ref().map(|one| Some(one[4..].to_vec().into()));
                Statistics::byte_array(least, most, None, nulls, false)
            }
            _ => {
                let [least, most] =
                    range.each_ref().map(|one| one.first_chunk().copied().map(i64::from_ne_bytes));
                Statistics::int64(least, most, None, nulls, false)
            }
        })
    }
}
