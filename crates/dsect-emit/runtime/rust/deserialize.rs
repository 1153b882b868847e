use ::serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Unexpected, Visitor};

use super::numbers::DecimalForm;
use super::*;

/// Some bytes, and what they are to hold.
struct Slot<'a>(&'a mut [u8], Content);

#[derive(Clone, Copy)]
enum Content {
    One(Kind),
    /// Elements of this length.
    Many(usize, Kind),
    Some(Order, &'static Part),
}

/// Finds a label among the rows, and gives its offset and length.
struct Key(&'static [Row]);

/// Reads what `Serialize` writes. Bytes that no entry names are zero, and a later entry overrides
/// an earlier one for the same bytes.
impl<'de, L: Layout, const N: usize> Deserialize<'de> for super::super::Storage<L, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut block = Self::default();
        Slot(&mut block.0, Content::One(Group(L::NAMES.1, L::ROWS))).deserialize(deserializer)?;
        Ok(block)
    }
}

impl<'de> DeserializeSeed<'de> for Key {
    type Value = (usize, usize, Content);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key {
    type Value = (usize, usize, Content);

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a label of the block")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        let part = |at, length, order, parts: &'static [Part]| {
            let part = parts.iter().find(|part| label(part.read(0).0) == key)?;
            Some((at, length, Content::Some(order, part)))
        };
        let found = self.0.iter().find_map(|row| match *row {
            Field(name, at, length, kind) | Whole(name, at, length, kind) => match kind {
                _ if label(name) == key => Some((at, length, Content::One(kind))),
                Flagged(order, parts) => part(at, length, order, parts),
                _ => None,
            },
            Array(name, at, length, count, kind) => {
                (label(name) == key).then_some((at, length * count, Content::Many(length, kind)))
            }
            Bits(at, length, order, parts) => part(at, length, order, parts),
            Codes(..) => None,
        });
        found.ok_or_else(|| E::invalid_value(Unexpected::Str(key), &self))
    }
}

impl<'de> DeserializeSeed<'de> for Slot<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        match (self.1, self.0.len() > 8) {
            (Content::Many(..), _) => from.deserialize_seq(self),
            (Content::One(Group(..)), _) => from.deserialize_map(self),
            (Content::One(Packed | Zoned | Measure(_)), _) => from.deserialize_any(self),
            (Content::One(Text(_) | Bytes | WideClock), _) => from.deserialize_str(self),
            (Content::One(HexFloat), _) => from.deserialize_f64(self),
            (Content::One(Signed(_)), false) => from.deserialize_i64(self),
            (Content::One(Signed(_)), true) => from.deserialize_i128(self),
            (_, false) => from.deserialize_u64(self),
            (_, true) => from.deserialize_u128(self),
        }
    }
}

fn put(bytes: &mut [u8], order: Order, value: u128) {
    bytes.iter_mut().zip(value.to_le_bytes()).for_each(|(to, from)| *to = from);
    if let Big = order {
        bytes.reverse();
    }
}

fn put_hex(bytes: &mut [u8], text: &str) -> Option<()> {
    let mut digits = text.chars().map(|digit| digit.to_digit(16));
    for byte in bytes {
        *byte = (digits.next()?? << 4 | digits.next()??) as u8;
    }
    digits.next().is_none().then_some(())
}

fn put_text(bytes: &mut [u8], decode: fn(u8) -> char, text: &str) -> Option<()> {
    let mut characters = text.chars();
    for byte in bytes {
        let wanted = characters.next().unwrap_or(' ');
        let is_known = wanted != char::REPLACEMENT_CHARACTER;
        if decode(*byte) != wanted {
            *byte = (0..=u8::MAX).find(|&code| is_known && decode(code) == wanted)?;
        }
    }
    characters.next().is_none().then_some(())
}

impl Slot<'_> {
    /// Bytes that have the value already keep their form of it, which an overlay may depend on.
    fn store(&mut self, text: &str) -> Option<()> {
        let bytes = &mut *self.0;
        let literal = text.strip_prefix("X'").and_then(|rest| rest.strip_suffix('\''));
        match (self.1, literal) {
            (Content::One(Text(decode)), _) => put_text(bytes, decode, text),
            (Content::One(Bytes | WideClock), _) => put_hex(bytes, text),
            (Content::One(_), Some(digits)) => put_hex(bytes, digits),
            (Content::One(Measure(meter)), _) => meter.store(bytes, Some(text)),
            (Content::One(kind @ (Packed | Zoned)), _) => {
                let value = text.parse().ok()?;
                let form = if let Zoned = kind { DecimalForm::Zoned } else { DecimalForm::Packed };
                (form.value(bytes) == Some(value) || form.store(bytes, value)).then_some(())
            }
            (Content::One(Signed(order)), _) => {
                let value: i128 = text.parse().ok()?;
                put(bytes, order, value as u128);
                (signed(bytes, order) == value).then_some(())
            }
            (
                Content::One(Unsigned(order) | Address(order) | Flagged(order, _) | Clock(order)),
                _,
            ) => {
                let value = text.parse().ok()?;
                put(bytes, order, value);
                (number(bytes, order) == value).then_some(())
            }
            (Content::Some(order, part), _) => {
                let (word, value) = (number(bytes, order) as u64, text.parse::<u64>().ok()?);
                let (mask, bits) = match *part {
                    Choice(..) if value == 0 => return Some(()),
                    Choice(_, mask, bits) => (mask, bits),
                    Flag(_, mask) | Mask(_, mask, _) => {
                        (mask, value << mask.trailing_zeros() & mask)
                    }
                };
                put(bytes, order, (word & !mask | bits).into());
                (part.read(bits).2 == value).then_some(())
            }
            _ => None,
        }
    }

    fn visit_number<E: de::Error>(mut self, number: impl Display) -> Result<(), E> {
        let mut buffer = Buffer::new();
        let text = buffer.of(number);
        let is_number = !matches!(self.1, Content::One(Text(_) | Bytes | WideClock));
        let stored = is_number.then(|| self.store(text)).flatten();
        stored.ok_or_else(|| E::invalid_value(Unexpected::Other(text), &self))
    }
}

impl<'de> Visitor<'de> for Slot<'_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a value that fits its {} bytes exactly", self.0.len())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_number(value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_number(value)
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<(), E> {
        self.visit_number(value)
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<(), E> {
        self.visit_number(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        match self.1 {
            Content::One(HexFloat) if numbers::hex_float(self.0) == value => Ok(()),
            Content::One(HexFloat) => {
                let mut all = [0; 16];
                super::super::HexFloat::store(&mut all, value).map_err(E::custom)?;
                self.0.iter_mut().zip(all).for_each(|(to, from)| *to = from);
                Ok(())
            }
            Content::One(Measure(meter)) if meter.is_float() => {
                self.visit_number(format_args!("{value:e}"))
            }
            // The format has rounded a long number.
            _ if !(-9e15..9e15).contains(&value) => {
                Err(E::invalid_value(Unexpected::Float(value), &"a long number as a string"))
            }
            _ => self.visit_number(value),
        }
    }

    fn visit_str<E: de::Error>(mut self, text: &str) -> Result<(), E> {
        self.store(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        let stored = match self.1 {
            Content::One(Measure(meter)) => meter.store(self.0, None),
            _ => None,
        };
        stored.ok_or_else(|| E::invalid_type(Unexpected::Unit, &self))
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Content::Many(length, kind) = self.1 else {
            return Err(de::Error::invalid_type(Unexpected::Seq, &self));
        };
        for (index, bytes) in self.0.chunks_mut(length).enumerate() {
            let element = list.next_element_seed(Slot(bytes, Content::One(kind)))?;
            element.ok_or_else(|| de::Error::invalid_length(index, &"each element"))?;
        }
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Content::One(Group(_, rows)) = self.1 else {
            return Err(de::Error::invalid_type(Unexpected::Map, &self));
        };
        while let Some((at, length, content)) = map.next_key_seed(Key(rows))? {
            map.next_value_seed(Slot(&mut self.0[at..at + length], content))?;
        }
        Ok(())
    }
}
