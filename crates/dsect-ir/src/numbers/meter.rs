// From the bytes of a field to the amount that they stand for, and back.

use super::{Date, DecimalForm, Duration, Exact, Time};

/// What a field measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A day.
    Date,
    /// A time of day.
    Time,
    /// A length of time.
    Duration,
    /// A number with a scale.
    Scaled,
    /// A binary floating-point number.
    Float,
}

/// How its bytes hold that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    /// As a binary number.
    Unsigned,
    /// The same, in two's complement.
    Signed,
    /// As an unsigned number, least significant byte first.
    LittleUnsigned,
    /// The same, in two's complement.
    LittleSigned,
    /// As a packed decimal number.
    Packed,
    /// As a zoned decimal number.
    Zoned,
    /// As a picture, with a letter for each half of a byte.
    Halves,
    /// As a picture, with a letter for each EBCDIC character.
    Ebcdic,
    /// The same in ASCII.
    Ascii,
    /// As a byte of years since 1900, and a halfword of days.
    YearDay,
}

/// What some bytes stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    /// The field has not been filled in.
    Nothing,
    /// A day.
    Date(Date),
    /// A time of day.
    Time(Time),
    /// A length of time.
    Duration(Duration),
    /// A number with a scale.
    Scaled(Exact),
    /// A binary floating-point number.
    Float(f64),
}

/// How one field is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meter {
    /// What it measures.
    pub sort: Sort,
    /// How it is stored.
    pub stored: Stored,
    /// A stored number counts units of `times`, with the point before the last `places` digits.
    pub times: i128,
    /// See `times`.
    pub places: u8,
    picture: [u8; 32],
}

/// The letters of a picture that stand for numbers. In a time, `m` is a minute.
const LETTERS: &[u8; 7] = b"cymdhst";
const SEPARATORS: [(u8, u8); 4] = [(b'-', 0x60), (b'/', 0x61), (b':', 0x7A), (b'.', 0x4B)];

/// For each of `LETTERS`, its number, and 10 to the power of its count of digits.
type Numbers = [(u64, u64); 7];

impl Meter {
    /// `picture` has up to 32 letters, and none if the field is stored as a number.
    pub const fn new(sort: Sort, stored: Stored, picture: &[u8], times: i128, places: u8) -> Self {
        let (mut letters, mut index) = ([0; 32], 0);
        while index < picture.len() {
            letters[index] = picture[index];
            index += 1;
        }
        Self { sort, stored, times, places, picture: letters }
    }

    /// The letters of its picture.
    pub fn picture(&self) -> impl DoubleEndedIterator<Item = (usize, u8)> + '_ {
        let count = self.picture.iter().position(|&letter| letter == 0).unwrap_or(32);
        self.picture[..count].iter().copied().enumerate()
    }

    /// What `bytes` stand for, or `None` if they cannot be such a value.
    pub fn read(&self, bytes: &[u8]) -> Option<Amount> {
        match (self.sort, self.stored, bytes) {
            (_, Stored::YearDay, [0, 0, 0]) => Some(Amount::Nothing),
            (_, Stored::YearDay, &[year, high, low]) => {
                Date::from_ordinal(1900 + u16::from(year), u16::from_be_bytes([high, low]))
                    .map(Amount::Date)
            }
            (_, Stored::Halves | Stored::Ebcdic | Stored::Ascii, _) => self.read_picture(bytes),
            (Sort::Float, _, [_, _, _, _]) => {
                Some(Amount::Float(f32::from_bits(self.count(bytes)? as u32).into()))
            }
            (Sort::Float, ..) => Some(Amount::Float(f64::from_bits(self.count(bytes)? as u64))),
            _ => self.amount(Exact::new(self.count(bytes)?.checked_mul(self.times)?, self.places)?),
        }
    }

    /// The amount of that many seconds, or that number.
    pub fn amount(&self, exact: Exact) -> Option<Amount> {
        match self.sort {
            Sort::Time if exact.digits() < 0 => None,
            Sort::Time => {
                Time::from_micros(exact.cut(6).digits_at(6)?.try_into().ok()?).map(Amount::Time)
            }
            Sort::Duration => Duration::from_seconds(exact).map(Amount::Duration),
            // Money keeps its cents.
            _ => Some(Amount::Scaled(if self.times == 1 { exact } else { exact.trimmed() })),
        }
    }

    fn is_little(&self) -> bool {
        matches!(self.stored, Stored::LittleUnsigned | Stored::LittleSigned)
    }

    fn count(&self, bytes: &[u8]) -> Option<i128> {
        let push = |sum: u128, &byte: &u8| sum << 8 | u128::from(byte);
        let bits = || {
            if self.is_little() {
                bytes.iter().rev().fold(0, push)
            } else {
                bytes.iter().fold(0, push)
            }
        };
        match self.stored {
            Stored::Packed => DecimalForm::Packed.value(bytes),
            Stored::Zoned => DecimalForm::Zoned.value(bytes),
            Stored::Signed | Stored::LittleSigned => {
                let spare = 128 - 8 * bytes.len();
                Some((bits() << spare) as i128 >> spare)
            }
            _ => bits().try_into().ok(),
        }
    }

    /// The character that stands for a letter which is no digit.
    fn separator(&self, letter: u8) -> Option<u8> {
        let (ascii, ebcdic) = SEPARATORS.into_iter().find(|&(ascii, _)| ascii == letter)?;
        Some(if self.stored == Stored::Ascii { ascii } else { ebcdic })
    }

    fn numbers(&self, bytes: &[u8]) -> Option<Numbers> {
        let (mut numbers, is_plus) = ([(0, 1); 7], |sign| matches!(sign, 0xA | 0xC | 0xE | 0xF));
        for (index, letter) in self.picture() {
            let digit = match (
                self.stored,
                *bytes.get(if self.stored == Stored::Halves { index / 2 } else { index })?,
            ) {
                (Stored::Halves, byte) => byte >> (4 - 4 * (index & 1)) & 0xF,
                (_, byte) if self.separator(letter) == Some(byte) => continue,
                (Stored::Ascii, byte) => byte ^ 0x30,
                (_, byte) if index + 1 == bytes.len() && is_plus(byte >> 4) => byte & 0xF,
                (_, byte) => byte ^ 0xF0,
            };
            match (LETTERS.iter().position(|&one| one == letter), letter, digit) {
                (Some(at), _, 0..=9) => {
                    numbers[at] = (10 * numbers[at].0 + u64::from(digit), 10 * numbers[at].1)
                }
                (_, b'0', 0) => {}
                (_, b'F', sign) if is_plus(sign) => {}
                _ => return None,
            }
        }
        Some(numbers)
    }

    fn read_picture(&self, bytes: &[u8]) -> Option<Amount> {
        let Some(numbers) = self.numbers(bytes) else {
            let blank = match self.stored {
                Stored::Ebcdic => 0x40,
                Stored::Ascii => 0x20,
                _ => 0,
            };
            let is_empty = [0, blank].iter().any(|empty| bytes.iter().all(|byte| byte == empty));
            return is_empty.then_some(Amount::Nothing);
        };
        let [century, year, month, day, hour, second, fraction] = numbers;
        if self.sort == Sort::Date {
            if numbers.iter().all(|&(number, _)| number == 0) {
                return Some(Amount::Nothing);
            }
            let base = if year.1 > 100 || century.1 > 10 { 0 } else { 1900 };
            let year = (base + 100 * century.0 + year.0) as u16;
            let date = if month.1 > 1 {
                Date::new(year, month.0 as u8, day.0 as u8)
            } else {
                Date::from_ordinal(year, day.0 as u16)
            };
            return date.map(Amount::Date);
        }
        // Only the first number may pass the size of the unit above it.
        let (mut seconds, mut is_first) = (0, true);
        for ((number, size), limit) in [(day, 1), (hour, 24), (month, 60), (second, 60)] {
            if !is_first && number >= limit {
                return None;
            }
            (seconds, is_first) = (seconds * limit + number, is_first && size == 1);
        }
        let digits = i128::from(seconds) * i128::from(fraction.1) + i128::from(fraction.0);
        self.amount(Exact::new(digits, fraction.1.ilog10() as u8)?)
    }

    /// Stores `amount`, if `bytes` can hold just that. Otherwise they are left as they were.
    pub fn write(&self, bytes: &mut [u8], amount: Amount) -> Option<()> {
        let mut all = [0; 32];
        let new = all.get_mut(..bytes.len())?;
        let exact = match amount {
            Amount::Time(time) => Exact::new(time.micros().into(), 6),
            Amount::Duration(duration) => Some(duration.seconds()),
            Amount::Scaled(exact) => Some(exact),
            _ => None,
        };
        match (amount, self.stored) {
            (Amount::Nothing, _) => {}
            (Amount::Float(number), _) if new.len() == 4 => {
                self.write_count(new, (number as f32).to_bits().into())
            }
            (Amount::Float(number), _) => self.write_count(new, number.to_bits().into()),
            (Amount::Date(date), Stored::YearDay) => self.write_count(
                new,
                (i128::from(date.year()) - 1900) << 16 | i128::from(date.ordinal()),
            ),
            (Amount::Date(date), _) => {
                let (year, has_month) = (u64::from(date.year()), self.picture.contains(&b'm'));
                let century =
                    if self.size(b'c') > 10 { year / 100 } else { (year / 100).saturating_sub(19) };
                let day = if has_month { date.day().into() } else { date.ordinal().into() };
                self.write_picture(new, [century, year, date.month().into(), day, 0, 0, 0]);
            }
            (_, Stored::Halves | Stored::Ebcdic | Stored::Ascii) => {
                let one = i128::from(self.size(b't'));
                let digits = exact?.digits_at(one.ilog10() as u8)?;
                let mut rest = u64::try_from(digits / one).ok()?;
                let [day, hour, minute, second] =
                    [(b'd', 86_400), (b'h', 3600), (b'm', 60), (b's', 1)].map(|(letter, unit)| {
                        let number = if self.picture.contains(&letter) { rest / unit } else { 0 };
                        rest -= number * unit;
                        number
                    });
                self.write_picture(new, [0, 0, minute, day, hour, second, (digits % one) as u64]);
            }
            _ => self.write_count(new, exact?.digits_at(self.places)? / self.times),
        }
        let holds = match (self.read(new)?, amount) {
            (Amount::Scaled(one), Amount::Scaled(other)) => one.trimmed() == other.trimmed(),
            // It is rounded to the nearest that fits.
            (Amount::Float(one), Amount::Float(other)) => one.is_finite() == other.is_finite(),
            (one, other) => one == other,
        };
        holds.then(|| bytes.copy_from_slice(new))
    }

    /// 10 to the power of the count of a letter.
    fn size(&self, letter: u8) -> u64 {
        self.picture().filter(|&(_, one)| one == letter).fold(1, |size, _| 10 * size)
    }

    fn write_count(&self, bytes: &mut [u8], count: i128) {
        match self.stored {
            Stored::Packed => _ = DecimalForm::Packed.store(bytes, count),
            Stored::Zoned => _ = DecimalForm::Zoned.store(bytes, count),
            _ => bytes.iter_mut().rev().zip(count.to_le_bytes()).for_each(|(to, from)| *to = from),
        }
        if self.is_little() {
            bytes.reverse();
        }
    }

    fn write_picture(&self, bytes: &mut [u8], mut numbers: [u64; 7]) {
        for (index, letter) in self.picture().rev() {
            let digit = LETTERS.iter().position(|&one| one == letter).map(|at| {
                let digit = numbers[at] % 10;
                numbers[at] /= 10;
                digit as u8
            });
            let digit = digit.unwrap_or(if letter == b'F' { 0xF } else { 0 });
            match self.stored {
                Stored::Halves => bytes[index / 2] |= digit << (4 - 4 * (index & 1)),
                Stored::Ascii => bytes[index] = self.separator(letter).unwrap_or(0x30 | digit),
                _ => bytes[index] = self.separator(letter).unwrap_or(0xF0 | digit),
            }
        }
    }
}

impl core::fmt::Display for Amount {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Nothing => Ok(()),
            Self::Date(date) => date.fmt(f),
            Self::Time(time) => time.fmt(f),
            Self::Duration(duration) => duration.fmt(f),
            Self::Scaled(exact) => exact.fmt(f),
            Self::Float(number) => write!(f, "{number:?}"),
        }
    }
}
