/// A time-of-day clock value: bit 51 counts the microseconds since 1900.
///
/// It displays as `2018-10-19T19:35:47.799049Z`, with no allowance for leap seconds. It runs out in
/// September 2042, and a later time then reads as one from 1900 on: see [`TodExtended`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tod(pub u64);

impl Tod {
    /// The microseconds since 1970-01-01 00:00:00, with no allowance for leap seconds.
    pub const fn unix_micros(self) -> i64 {
        (self.0 >> 12) as i64 - numbers::MICROS_TO_1970
    }
}

impl Display for Tod {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(numbers::iso_8601(self.0 >> 12, &mut [0; 30]))
    }
}

/// A [`Tod`] in place, as an element of an array.
#[derive(
    Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(transparent)]
pub struct TodBytes<const LITTLE: bool>(Packed<u64, 8, LITTLE>);

impl<const LITTLE: bool> TodBytes<LITTLE> {
    /// The value.
    #[inline]
    pub const fn get(&self) -> Tod {
        Tod(self.0.get())
    }

    /// Stores `value`.
    #[inline]
    pub fn set(&mut self, value: Tod) {
        self.0 .0 = if LITTLE { value.0.to_le_bytes() } else { value.0.to_be_bytes() };
    }
}

impl<const LITTLE: bool> Debug for TodBytes<LITTLE> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.get(), f)
    }
}

/// The 16 bytes of an extended clock. The first counts the times that a [`Tod`] has run out.
#[derive(
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    FromBytes,
    IntoBytes,
    KnownLayout,
    Immutable,
    Unaligned,
)]
#[repr(transparent)]
pub struct TodExtended(pub [u8; 16]);

impl TodExtended {
    /// The microseconds since 1970-01-01 00:00:00, with no allowance for leap seconds.
    pub const fn unix_micros(self) -> i64 {
        self.micros() as i64 - numbers::MICROS_TO_1970
    }

    const fn micros(self) -> u64 {
        u64::from_be_bytes(read(&self.0, 0)) >> 4
    }
}

impl Display for TodExtended {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(numbers::iso_8601(self.micros(), &mut [0; 30]))
    }
}

impl Debug for TodExtended {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
