use super::numbers::DecimalForm;
use super::table::{Buffer, Measured, Shown};
use super::{fmt, Display, Formatter, OutOfRange};

pub use self::amounts::{Date, Duration, Exact, Time};
pub(crate) use self::reader::{Amount, Meter, Sort, Stored};

/// The bytes of a field cannot be a value of its type. Its plain getter still gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadValue;

impl Display for BadValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a field has a bad digit, sign or range")
    }
}

impl core::error::Error for BadValue {}

macro_rules! meter {
    ($sort:ident, $stored:ident, $picture:literal, $times:literal, $places:literal) => {
        &const {
            use support::measures::{Meter, Sort, Stored};
            Meter::new(Sort::$sort, Stored::$stored, $picture, $times, $places)
        }
    };
}
pub(crate) use meter;

/// What a getter gives, and its setter takes.
pub(crate) trait Reading: Sized {
    fn of(amount: Amount) -> Option<Self>;
    fn amount(self) -> Amount;
}

macro_rules! readings {
    ($($variant:ident($reading:ty)),*) => {$(
        impl Reading for $reading {
            fn of(amount: Amount) -> Option<Self> {
                if let Amount::$variant(value) = amount { Some(value) } else { None }
            }

            fn amount(self) -> Amount {
                Amount::$variant(self)
            }
        }
    )*};
}

readings!(Date(Date), Time(Time), Duration(Duration), Scaled(Exact), Float(f64));

impl Reading for Option<Date> {
    fn of(amount: Amount) -> Option<Self> {
        Some(Date::of(amount))
    }

    fn amount(self) -> Amount {
        self.map_or(Amount::Nothing, Amount::Date)
    }
}

pub(crate) fn get<T: Reading>(meter: &Meter, bytes: &[u8]) -> Result<T, BadValue> {
    meter.read(bytes).and_then(T::of).ok_or(BadValue)
}

pub(crate) fn each<T: Reading, const N: usize>(
    meter: &Meter,
    bytes: &[u8],
) -> [Result<T, BadValue>; N] {
    let length = bytes.len() / N;
    core::array::from_fn(|index| get(meter, &bytes[index * length..][..length]))
}

pub(crate) fn set(meter: &Meter, bytes: &mut [u8], value: impl Reading) -> super::Result {
    meter.write(bytes, value.amount()).ok_or(OutOfRange)
}

fn parse(meter: &Meter, text: &str) -> Option<Amount> {
    let mut parts = text.splitn(3, ['-', ':']);
    match (meter.sort, [parts.next(), parts.next(), parts.next()]) {
        (Sort::Float, _) => text.parse().ok().map(Amount::Float),
        (Sort::Date, [year, month, day]) => {
            let date = Date::new(year?.parse().ok()?, month?.parse().ok()?, day?.parse().ok()?);
            date.map(Amount::Date)
        }
        (Sort::Time, [hours, minutes, seconds]) => {
            let [hours, minutes]: [u8; 2] = [hours?.parse().ok()?, minutes?.parse().ok()?];
            let micros = u64::try_from(Exact::parse(seconds?)?.digits_at(6)?).ok()?;
            let whole = (u64::from(hours) * 60 + u64::from(minutes)) * 60_000_000;
            let is_valid = minutes < 60 && micros < 60_000_000;
            is_valid.then(|| Time::from_micros(whole + micros))?.map(Amount::Time)
        }
        _ => meter.amount(Exact::parse(text)?),
    }
}

impl Measured for Meter {
    fn show<'a>(&self, bytes: &[u8], buffer: &'a mut Buffer) -> Shown<'a> {
        match self.read(bytes) {
            Some(Amount::Nothing) => Shown::Nothing,
            Some(Amount::Float(number)) if number.is_finite() => Shown::Float(number),
            Some(amount @ (Amount::Date(_) | Amount::Time(_))) => Shown::Words(buffer.of(amount)),
            Some(Amount::Float(_)) | None => Shown::Bad,
            Some(amount) => Shown::Number(buffer.of(amount)),
        }
    }

    fn store(&self, bytes: &mut [u8], text: Option<&str>) -> Option<()> {
        let amount = text.map_or(Some(Amount::Nothing), |text| parse(self, text))?;
        if self.read(bytes) == Some(amount) {
            return Some(());
        }
        self.write(bytes, amount)
    }

    fn is_float(&self) -> bool {
        self.sort == Sort::Float
    }
}
