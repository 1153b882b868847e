use ::serde::ser::{Serialize, SerializeMap, Serializer};

use super::*;

struct Hex<'a>(&'a [u8]);

/// Text with its control characters.
struct Exact<'a>(TextSlice<'a>);

/// A map from labels to values, as `dsect decode --format json` prints under `values`.
impl<L: Layout, const N: usize> Serialize for super::super::Storage<L, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value(&self.0, Group(L::NAMES.1, L::ROWS)).serialize(serializer)
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(bytes, kind) = *self;
        // Not every format has integers of 128 bits.
        let integer = |value: i128, serializer: S| match i64::try_from(value) {
            Ok(value) => serializer.serialize_i64(value),
            Err(_) => serializer.serialize_i128(value),
        };
        match kind {
            Signed(order) => integer(signed(bytes, order), serializer),
            Unsigned(order) | Address(order) | Flagged(order, _) | Clock(order) => {
                match u64::try_from(number(bytes, order)) {
                    Ok(value) => serializer.serialize_u64(value),
                    Err(_) => serializer.serialize_u128(number(bytes, order)),
                }
            }
            Packed | Zoned => match decimal(bytes, kind) {
                Some(value) => integer(value, serializer),
                None => serializer.collect_str(&format_args!("X'{}'", Hex(bytes))),
            },
            HexFloat => serializer.serialize_f64(numbers::hex_float(bytes)),
            Measure(meter) => match meter.show(bytes, &mut Buffer::new()) {
                Shown::Nothing => serializer.serialize_none(),
                Shown::Words(text) => serializer.serialize_str(text),
                Shown::Number(text) => exact(text, serializer),
                Shown::Float(number) => serializer.serialize_f64(number),
                Shown::Bad => serializer.collect_str(&format_args!("X'{}'", Hex(bytes))),
            },
            Text(decode) => serializer.collect_str(&Exact(TextSlice(bytes, decode))),
            WideClock | Bytes => serializer.collect_str(&Hex(bytes)),
            Group(_, rows) => {
                let count = rows.iter().map(|row| match row {
                    Field(.., Flagged(_, parts)) => 1 + parts.len(),
                    Bits(.., parts) => parts.len(),
                    Codes(..) => 0,
                    _ => 1,
                });
                let mut map = serializer.serialize_map(Some(count.sum()))?;
                rows.iter().try_for_each(|row| entries(&mut map, row, bytes))?;
                map.end()
            }
        }
    }
}

/// serde has no decimals. An `f64` is given only if it prints as the same digits, and else a string.
fn exact<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    let digits = text.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    match (text.parse(), text.parse::<f64>()) {
        (Ok(whole), _) => serializer.serialize_i64(whole),
        (_, Ok(near)) if digits <= 15 && (-9e15..9e15).contains(&near) => {
            serializer.serialize_f64(near)
        }
        _ => serializer.serialize_str(text),
    }
}

fn entries<M: SerializeMap>(map: &mut M, row: &Row, bytes: &[u8]) -> Result<(), M::Error> {
    let (word, parts) = match *row {
        Field(name, at, length, kind) | Whole(name, at, length, kind) => {
            map.serialize_entry(label(name), &Value(&bytes[at..at + length], kind))?;
            let Flagged(order, parts) = kind else { return Ok(()) };
            (number(&bytes[at..at + length], order), parts)
        }
        Array(name, at, length, count, kind) => {
            return map.serialize_entry(
                label(name),
                &Values(&bytes[at..at + length * count], length, kind),
            );
        }
        Codes(..) => return Ok(()),
        Bits(at, length, order, parts) => (number(&bytes[at..at + length], order), parts),
    };
    let mut values = parts.iter().map(|part| part.read(word as u64));
    values.try_for_each(|(name, _, value)| map.serialize_entry(label(name), &value))
}

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.chunks(self.1).map(|bytes| Value(bytes, self.2)))
    }
}

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))
    }
}

impl Display for Exact<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| fmt::Write::write_char(f, c))
    }
}
