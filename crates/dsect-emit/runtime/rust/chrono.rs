use ::chrono::{NaiveDate, NaiveTime, TimeDelta};

use super::{Date, Duration, OutOfRange, Time};

impl From<Date> for NaiveDate {
    fn from(date: Date) -> Self {
        Self::from_yo_opt(date.year().into(), date.ordinal().into()).unwrap_or_default()
    }
}

impl From<Time> for NaiveTime {
    fn from(time: Time) -> Self {
        Self::MIN + TimeDelta::microseconds(time.micros() as i64)
    }
}

impl TryFrom<Duration> for TimeDelta {
    type Error = OutOfRange;

    fn try_from(duration: Duration) -> Result<Self, OutOfRange> {
        Self::from_std(duration.into()).map_err(|_| OutOfRange)
    }
}
