// dsect's own commands run this very code, so they and a generated crate cannot disagree.

use core::fmt::{self, Display, Formatter};

/// A day of the Gregorian calendar, from the year 1 to 9999. It displays as `2026-05-21`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

/// A time of day. It displays as `16:30:00.120000`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// A length of time, which is never negative. It displays in seconds, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Duration(Exact);

/// A decimal number of up to 38 digits. It displays as `-123.45`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exact {
    digits: i128,
    places: u8,
}

impl Date {
    /// The date, if there is such a day.
    pub fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let is_month = (1..=9999).contains(&year) && (1..=12).contains(&month);
        let fits = || day >= 1 && u16::from(day) <= before(year, month + 1) - before(year, month);
        (is_month && fits()).then_some(Self { year, month, day })
    }

    /// The same by the day of the year, which counts from 1.
    pub fn from_ordinal(year: u16, day: u16) -> Option<Self> {
        let month = (1..=12).find(|&month| day <= before(year, month + 1))?;
        Self::new(year, month, (day - before(year, month)) as u8)
    }

    /// Its year.
    pub const fn year(self) -> u16 {
        self.year
    }

    /// Its month, from 1.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// Its day of the month, from 1.
    pub const fn day(self) -> u8 {
        self.day
    }

    /// Its day of the year, from 1.
    pub fn ordinal(self) -> u16 {
        before(self.year, self.month) + u16::from(self.day)
    }

    /// The days since 1970-01-01.
    pub fn unix_days(self) -> i32 {
        let years = i32::from(self.year) - 1;
        365 * years + years / 4 - years / 100 + years / 400 + i32::from(self.ordinal()) - 719_163
    }
}

/// The days of `year` before `month`, which may be 13.
fn before(year: u16, month: u8) -> u16 {
    const COMMON: [u16; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    let is_leap = year.trailing_zeros() >= if year / 100 * 100 == year { 4 } else { 2 };
    COMMON[usize::from(month) - 1] + u16::from(is_leap && month > 2)
}

impl Time {
    /// The time that many microseconds after midnight, if that is within the day.
    pub fn from_micros(micros: u64) -> Option<Self> {
        (micros < 86_400_000_000).then_some(Self(micros))
    }

    /// The microseconds since midnight.
    pub const fn micros(self) -> u64 {
        self.0
    }
}

impl Duration {
    /// That many seconds, if they are from 0 to 2 to the 64th.
    pub fn from_seconds(seconds: Exact) -> Option<Self> {
        let fits = seconds.digits >= 0 && seconds.digits / seconds.one() <= i128::from(u64::MAX);
        fits.then(|| Self(seconds.trimmed()))
    }

    /// Its seconds.
    pub const fn seconds(self) -> Exact {
        self.0
    }
}

impl Exact {
    /// `digits` with the point before the last `places` of them, if neither is more than 38.
    pub fn new(digits: i128, places: u8) -> Option<Self> {
        (places <= 38 && digits.unsigned_abs() < 10_u128.pow(38)).then_some(Self { digits, places })
    }

    /// Reads what it displays as.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let push =
            |sum: i128, one: char| sum.checked_mul(10)?.checked_add(one.to_digit(10)?.into());
        let digits = whole.chars().chain(fraction.chars()).try_fold(0, push)?;
        Self::new(sign * digits, fraction.len().try_into().ok()?).filter(|_| !whole.is_empty())
    }

    /// Its digits, without the point.
    pub const fn digits(self) -> i128 {
        self.digits
    }

    /// How many of them are after the point.
    pub const fn places(self) -> u8 {
        self.places
    }

    /// Its digits with `places` of them after the point, if none is lost.
    pub fn digits_at(self, places: u8) -> Option<i128> {
        let least = self.trimmed();
        least.digits.checked_mul(10_i128.checked_pow(places.checked_sub(least.places)?.into())?)
    }

    /// The same number without zeros at the end of its fraction.
    #[must_use]
    pub const fn trimmed(mut self) -> Self {
        while self.places > 0 && self.digits / 10 * 10 == self.digits {
            self = Self { digits: self.digits / 10, places: self.places - 1 };
        }
        self
    }

    /// A floating-point number that is near it.
    pub fn to_f64(self) -> f64 {
        self.digits as f64 / self.one() as f64
    }

    /// The same number with any digits after `places` cut off.
    pub(super) fn cut(self, places: u8) -> Self {
        let lost = self.places.saturating_sub(places);
        Self { digits: self.digits / 10_i128.pow(lost.into()), places: self.places - lost }
    }

    const fn one(self) -> i128 {
        10_i128.pow(self.places as u32)
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl Display for Time {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (seconds, micros) = (self.0 / 1_000_000, self.0 % 1_000_000);
        write!(f, "{:02}:{:02}:{:02}.{micros:06}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

impl Display for Duration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.digits < 0 { "-" } else { "" }, self.digits.abs());
        match usize::from(self.places) {
            0 => write!(f, "{sign}{size}"),
            places => write!(f, "{sign}{}.{:0places$}", size / self.one(), size % self.one()),
        }
    }
}

/// Any part of a nanosecond is cut off.
impl From<Duration> for core::time::Duration {
    fn from(Duration(seconds): Duration) -> Self {
        let nanos = seconds.cut(9).digits_at(9).unwrap_or(0);
        Self::new((nanos / 1_000_000_000) as u64, (nanos % 1_000_000_000) as u32)
    }
}

impl From<core::time::Duration> for Duration {
    fn from(duration: core::time::Duration) -> Self {
        Self(Exact { digits: duration.as_nanos() as i128, places: 9 }.trimmed())
    }
}

/// The time since midnight.
impl From<Time> for core::time::Duration {
    fn from(time: Time) -> Self {
        Self::from_micros(time.0)
    }
}

/// The time since the start of 1970, if the date is not before that.
impl TryFrom<Date> for core::time::Duration {
    type Error = core::num::TryFromIntError;

    fn try_from(date: Date) -> Result<Self, Self::Error> {
        u64::try_from(date.unix_days()).map(|days| Self::from_secs(86_400 * days))
    }
}
