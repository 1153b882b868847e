// Each type is described by a table, which `Debug` and `Serialize` walk. That compiles much faster
// than code for each type.

use super::{fmt, numbers, read, Debug, Display, Formatter, TextSlice, Tod, TodExtended};

pub use self::{Kind::*, Order::*, Part::*, Row::*};

pub trait Layout: 'static {
    /// The label, and the name of the type.
    const NAMES: (&'static str, &'static str);
    const ROWS: &'static [Row];
}

pub trait Named: 'static {
    const BYTES: u32;
    const PARTS: &'static [Part];
}

/// A label, and after a blank its getter, if that is not the label in lower case.
type Name = &'static str;

/// Numbers with the names of their variants.
type Variants = &'static [(u64, &'static str)];

/// Each has an offset and the length of an element, after any name.
pub enum Row {
    Field(Name, usize, usize, Kind),
    /// A group as one value. `Debug` leaves it out, since its members follow.
    Whole(Name, usize, usize, Kind),
    Array(Name, usize, usize, usize, Kind),
    /// The codes of the field before.
    Codes(Name, usize, usize, Order, Variants),
    /// Bits whose accessors are on the block.
    Bits(usize, usize, Order, &'static [Part]),
}

#[derive(Clone, Copy)]
pub enum Kind {
    Signed(Order),
    Unsigned(Order),
    Address(Order),
    Flagged(Order, &'static [Part]),
    Clock(Order),
    WideClock,
    Packed,
    Zoned,
    HexFloat,
    Measure(&'static dyn Measured),
    Text(fn(u8) -> char),
    Bytes,
    Group(&'static str, &'static [Row]),
}

#[derive(Clone, Copy)]
pub enum Order {
    Big,
    Little,
}

pub enum Part {
    Flag(Name, u64),
    Mask(Name, u64, Variants),
    /// The bits of the sub-field, and what they hold.
    Choice(Name, u64, u64),
}

/// A date, a time or an amount. Only a set that has one has the code for it.
pub trait Measured {
    fn show<'a>(&self, bytes: &[u8], buffer: &'a mut Buffer) -> Shown<'a>;
    /// Takes what `show` gives.
    fn store(&self, bytes: &mut [u8], text: Option<&str>) -> Option<()>;
    fn is_float(&self) -> bool;
}

pub enum Shown<'a> {
    Nothing,
    Words(&'a str),
    Number(&'a str),
    Float(f64),
    Bad,
}

/// Room for the text of any number that fits a field.
pub struct Buffer([u8; 48], usize);

impl Buffer {
    const fn new() -> Self {
        Self([0; 48], 0)
    }

    /// Nothing, if the text is too long.
    pub fn of(&mut self, value: impl Display) -> &str {
        let written = fmt::Write::write_fmt(self, format_args!("{value}"));
        written.ok().and_then(|()| core::str::from_utf8(&self.0[..self.1]).ok()).unwrap_or("")
    }
}

impl fmt::Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.0.get_mut(self.1..self.1 + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.1 += text.len();
        Ok(())
    }
}

/// One element.
struct Value<'a>(&'a [u8], Kind);

/// Elements of some length, end to end.
struct Values<'a>(&'a [u8], usize, Kind);

struct Variant(u64, Variants);

fn number(bytes: &[u8], order: Order) -> u128 {
    let push = |value: u128, &byte: &u8| value << 8 | u128::from(byte);
    match order {
        Big => bytes.iter().fold(0, push),
        Little => bytes.iter().rev().fold(0, push),
    }
}

fn signed(bytes: &[u8], order: Order) -> i128 {
    let spare = 128 - 8 * bytes.len();
    (number(bytes, order) << spare) as i128 >> spare
}

fn decimal(bytes: &[u8], kind: Kind) -> Option<i128> {
    use numbers::DecimalForm;
    if let Zoned = kind { DecimalForm::Zoned } else { DecimalForm::Packed }.value(bytes)
}

fn label(name: Name) -> Name {
    name.split_once(' ').map_or(name, |(label, _)| label)
}

impl Part {
    /// Its name, its bits, and its value in `word`: shifted down, or 0 or 1.
    fn read(&self, word: u64) -> (Name, u64, u64) {
        match *self {
            Flag(name, mask) | Mask(name, mask, _) => {
                (name, mask, (word & mask) >> mask.trailing_zeros())
            }
            Choice(name, mask, value) => (name, mask, u64::from(word & mask == value)),
        }
    }
}

pub(super) fn debug_bits(f: &mut Formatter<'_>, word: u64, parts: &[Part]) -> fmt::Result {
    let (mut separator, mut unnamed) = ("", word);
    for part in parts {
        let (name, mask, value) = part.read(word);
        match *part {
            Mask(.., variants) => {
                write!(f, "{separator}{}={:?}", label(name), Variant(value, variants))?
            }
            _ if value == 0 => continue,
            _ => write!(f, "{separator}{}", label(name))?,
        }
        (separator, unnamed) = (" | ", unnamed & !mask);
    }
    if unnamed != 0 || separator.is_empty() {
        write!(f, "{separator}{unnamed:#04X}")?;
    }
    Ok(())
}

pub(super) fn debug_rows(
    f: &mut Formatter<'_>,
    name: &str,
    rows: &[Row],
    bytes: &[u8],
) -> fmt::Result {
    let mut out = f.debug_struct(name);
    let mut show = |name: Name, value: &dyn Debug| {
        let mut lower = [0; 64];
        let getter = name.split_once(' ').map(|(_, getter)| getter).unwrap_or_else(|| {
            lower
                .iter_mut()
                .zip(name.bytes())
                .for_each(|(to, from)| *to = from.to_ascii_lowercase());
            core::str::from_utf8(&lower[..name.len()]).unwrap_or(name)
        });
        out.field(getter, value);
    };
    for row in rows {
        match *row {
            Field(name, at, length, kind) => show(name, &Value(&bytes[at..at + length], kind)),
            Whole(..) => {}
            Array(name, at, length, count, kind) => {
                show(name, &Values(&bytes[at..at + length * count], length, kind))
            }
            Codes(name, at, length, order, variants) => {
                show(name, &Variant(number(&bytes[at..at + length], order) as u64, variants))
            }
            Bits(at, length, order, parts) => parts.iter().for_each(|part| {
                match (part, part.read(number(&bytes[at..at + length], order) as u64)) {
                    (Mask(.., variants), (name, _, value)) => show(name, &Variant(value, variants)),
                    (_, (name, _, value)) => show(name, &(value != 0)),
                }
            }),
        }
    }
    out.finish()
}

impl Debug for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(bytes, kind) = *self;
        match kind {
            Signed(order) => Debug::fmt(&signed(bytes, order), f),
            Unsigned(order) => Debug::fmt(&number(bytes, order), f),
            Address(order) => write!(f, "0x{:01$X}", number(bytes, order), 2 * bytes.len()),
            Flagged(order, parts) => debug_bits(f, number(bytes, order) as u64, parts),
            Clock(order) => Display::fmt(&Tod(number(bytes, order) as u64), f),
            WideClock => Display::fmt(&TodExtended(read(bytes, 0)), f),
            Packed | Zoned => match decimal(bytes, kind) {
                Some(value) => Debug::fmt(&value, f),
                None => write!(f, "BadDecimal({bytes:02X?})"),
            },
            HexFloat => Debug::fmt(&numbers::hex_float(bytes), f),
            Measure(meter) => match meter.show(bytes, &mut Buffer::new()) {
                Shown::Nothing => f.write_str("None"),
                Shown::Words(text) | Shown::Number(text) => f.write_str(text),
                Shown::Float(number) => Debug::fmt(&number, f),
                Shown::Bad => write!(f, "BadValue({bytes:02X?})"),
            },
            Text(decode) => Debug::fmt(&TextSlice(bytes, decode), f),
            Bytes => Debug::fmt(bytes, f),
            Group(name, rows) => debug_rows(f, name, rows, bytes),
        }
    }
}

impl Debug for Values<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.chunks(self.1).map(|bytes| Value(bytes, self.2))).finish()
    }
}

impl Debug for Variant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1.iter().find(|(value, _)| *value == self.0) {
            Some((_, name)) => f.write_str(name),
            None if self.1.is_empty() => Debug::fmt(&self.0, f),
            None => write!(f, "Unknown({})", self.0),
        }
    }
}
