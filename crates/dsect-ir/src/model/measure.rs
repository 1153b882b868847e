//! What a field's number or digits stand for: a date, a time, a duration or an amount.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::numbers::{Exact, Meter, Sort, Stored};
use crate::{ByteOrder, CodePage, Field, Reading};

/// What a correction says that a field measures. The field's own reading stays beside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// A day.
    Date(Picture),
    /// A time of day.
    Time(Notation),
    /// A length of time.
    Duration(Notation),
    /// The stored number, times this.
    Scale(Scale),
    /// An IEEE floating-point number.
    BinaryFloat,
}

/// The same, as far as assembler source says it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ListedMeasure {
    /// This many decimal digits are after the point.
    Digits(i16),
    /// This many bits are.
    Bits(i16),
    /// `EB` or `DB`.
    BinaryFloat,
}

/// How a time or a duration is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Notation {
    /// As digits.
    Picture(Picture),
    /// As a count of this many seconds.
    Unit(Scale),
}

/// A letter for each digit: in lower case, but for the sign `F`, and with `t` for all of a fraction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Picture(String);

/// A positive factor that is an exact decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Scale(Exact);

impl Picture {
    const BINARY_DATE: &str = "ydd";

    /// Reads the picture of a field of that sort. The error says what is wrong with it.
    pub fn new(text: &str, sort: Sort) -> Result<Self, String> {
        let mut letters = text.to_ascii_lowercase();
        if letters.ends_with('f') {
            letters.replace_range(letters.len() - 1.., "F");
        }
        if let Some(last) = letters.rfind('s').filter(|_| sort != Sort::Date) {
            let fraction = letters.split_off(last + 1).replace(['h', 'm', 'i', 'j', 'u'], "t");
            letters += &fraction;
        }
        let count = |letter| letters.matches(letter).count();
        let allowed = match sort {
            Sort::Date => "cymd",
            Sort::Time => "hmst",
            _ => "dhmst",
        };
        if let Some(other) =
            letters.chars().find(|&one| !allowed.contains(one) && !"0F-/:.".contains(one))
        {
            return Err(format!(
                "this picture has the letter {other:?}, and its letters are {allowed}, 0, and F at the end"
            ));
        }
        let is_split =
            |letter: char| letters.trim_matches(|one| one != letter).contains(|one| one != letter);
        let counts = ['d', 'h', 'm', 's'].map(count);
        let units: Vec<usize> = counts.into_iter().skip_while(|&count| count == 0).collect();
        let fault = match (sort, (count('c'), count('y')), (count('m'), count('d'))) {
            _ if letters.len() > 32 => "a picture has at most 32 letters",
            _ if allowed.chars().any(is_split) => {
                "the digits of each number must stand together in a picture"
            }
            (Sort::Date, ..) if letters == Self::BINARY_DATE => return Ok(Self(letters)),
            (Sort::Date, (0, 2), _) if !letters.starts_with("00y") => {
                "this picture does not say which century it is: it needs cyy, ccyy, yyyy or 00yy"
            }
            (Sort::Date, (0..=2, 2) | (0, 4), (0, 3) | (2, 2)) => return Ok(Self(letters)),
            (Sort::Date, ..) => "the picture of a date has cyy, ccyy or yyyy, and ddd or mm and dd",
            (Sort::Time, ..) if count('h') != 2 => "the picture of a time has hh",
            _ if count('t') > 6 || (count('t') > 0 && count('s') == 0) => {
                "a picture has up to six digits of a second, after ss"
            }
            _ => match units.split_first() {
                Some((1..=9, rest))
                    if rest.iter().skip_while(|&&count| count == 2).all(|&count| count == 0) =>
                {
                    return Ok(Self(letters));
                }
                _ => "after its first unit, a picture has two digits for each smaller one",
            },
        };
        Err(fault.to_owned())
    }

    /// How `field` would hold it, if it can.
    fn stored(&self, field: &Field) -> Option<Stored> {
        let (letters, bytes) = (self.0.len(), field.length.bytes());
        match () {
            () if self.0 == Self::BINARY_DATE => (bytes == 3).then_some(Stored::YearDay),
            () if letters > 32 => None,
            () if letters == 2 * bytes => {
                self.0.bytes().all(|one| one.is_ascii_alphanumeric()).then_some(Stored::Halves)
            }
            () if letters != bytes || self.0.contains('F') => None,
            () if matches!(field.reading, Reading::Signed | Reading::Packed) => None,
            () if field.code_page == CodePage::Ascii => Some(Stored::Ascii),
            () => Some(Stored::Ebcdic),
        }
    }
}

impl Scale {
    fn ratio(above: i128, below: i128) -> Option<Self> {
        let places = (0..=38).find(|&places| {
            10_i128
                .pow(places)
                .checked_mul(above)
                .is_some_and(|digits| digits.checked_rem(below) == Some(0))
        })?;
        let exact = Exact::new(10_i128.pow(places) * above / below, places.try_into().ok()?)?;
        (exact.digits() > 0).then_some(Self(exact))
    }

    /// `base` to the power of minus `places`.
    fn shift(base: i128, places: i16) -> Option<Self> {
        let power = base.checked_pow(places.unsigned_abs().into())?;
        if places < 0 { Self::ratio(power, 1) } else { Self::ratio(1, power) }
    }

    /// The seconds of a unit such as `10ms`, `128us`, `s` or `tod`.
    pub fn of_unit(text: &str) -> Option<Self> {
        let name = text.trim_start_matches(|one: char| one.is_ascii_digit());
        let count: u64 =
            if name == text { 1 } else { text[..text.len() - name.len()].parse().ok()? };
        let below = match name {
            "s" => 1,
            "ms" => 1000,
            "us" => 1_000_000,
            "tod" => 4_096_000_000,
            _ => return None,
        };
        Self::ratio(count.into(), below)
    }
}

impl TryFrom<String> for Scale {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let scale = match text.split_once('/') {
            Some((above, below)) => above
                .parse()
                .ok()
                .zip(below.parse().ok())
                .and_then(|(above, below)| Self::ratio(above, below)),
            None => Exact::parse(&text)
                .filter(|exact| exact.digits() > 0)
                .map(|exact| Self(exact.trimmed())),
        };
        scale.ok_or("a scale is a positive number with an exact decimal of up to 38 digits, such as \"0.01\" or \"1/16\"")
    }
}

impl From<Scale> for String {
    fn from(scale: Scale) -> Self {
        scale.0.to_string()
    }
}

impl ListedMeasure {
    /// None for a scale of more than 38 digits.
    pub fn measure(self) -> Option<Measure> {
        match self {
            Self::Digits(places) => Scale::shift(10, places).map(Measure::Scale),
            Self::Bits(places) => Scale::shift(2, places).map(Measure::Scale),
            Self::BinaryFloat => Some(Measure::BinaryFloat),
        }
    }
}

impl Measure {
    /// How `field` is read as this. The error says what the measure needs of a field.
    pub fn meter(&self, field: &Field) -> Result<Meter, String> {
        let is_little = field.byte_order == ByteOrder::Little;
        let unsigned = if is_little { Stored::LittleUnsigned } else { Stored::Unsigned };
        let counted = |sort, Scale(unit): Scale| {
            let stored = match (field.reading, field.length.0) {
                (Reading::Packed, _) => Stored::Packed,
                (Reading::Zoned, _) => Stored::Zoned,
                (Reading::Signed, _) if is_little => Stored::LittleSigned,
                (Reading::Signed, _) => Stored::Signed,
                (Reading::Unsigned | Reading::Bits, _) => unsigned,
                // IBM lists many a binary time as characters.
                (Reading::Text, 1..=8) if sort != Sort::Scaled => unsigned,
                _ => return Err("this needs a binary or decimal number".to_owned()),
            };
            Ok(Meter::new(sort, stored, b"", unit.digits(), unit.places()))
        };
        let pictured = |sort, picture: &Picture| match picture.stored(field) {
            Some(stored) => Ok(Meter::new(sort, stored, picture.0.as_bytes(), 1, 0)),
            None => Err(format!(
                "the picture {} does not fit {}: a byte holds two digits, or one character",
                picture.0, field.length
            )),
        };
        match self {
            Self::Date(picture) => pictured(Sort::Date, picture),
            Self::Time(Notation::Picture(picture)) => pictured(Sort::Time, picture),
            Self::Duration(Notation::Picture(picture)) => pictured(Sort::Duration, picture),
            Self::Time(Notation::Unit(unit)) => counted(Sort::Time, *unit),
            Self::Duration(Notation::Unit(unit)) => counted(Sort::Duration, *unit),
            Self::Scale(scale) => counted(Sort::Scaled, *scale),
            Self::BinaryFloat if matches!(field.length.0, 4 | 8) => {
                Ok(Meter::new(Sort::Float, unsigned, b"", 1, 0))
            }
            Self::BinaryFloat => Err("this needs 4 or 8 bytes".to_owned()),
        }
    }
}

impl Field {
    /// What it measures by a correction, or else by its source.
    pub fn any_measure(&self) -> Option<Measure> {
        self.measure.as_deref().cloned().or_else(|| self.listed_measure?.measure())
    }

    /// How that is read.
    pub fn meter(&self) -> Option<Meter> {
        self.any_measure()?.meter(self).ok()
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date(picture) => write!(formatter, "a date as {}", picture.0),
            Self::Time(notation) => write!(formatter, "a time {notation}"),
            Self::Duration(notation) => write!(formatter, "a duration {notation}"),
            Self::Scale(scale) => write!(formatter, "a number in units of {}", scale.0),
            Self::BinaryFloat => formatter.write_str("binary floating point"),
        }
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Picture(picture) => write!(formatter, "as {}", picture.0),
            Self::Unit(unit) => write!(formatter, "in units of {} s", unit.0),
        }
    }
}
