//! The quantities of a layout. Arithmetic saturates, so that no listing can overflow it.

use std::fmt;
use std::ops::{Add, Mul, Range, Sub};

use serde::{Deserialize, Serialize};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident($integer:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        pub struct $name(pub $integer);
    };
}

quantity! {
    /// A displacement from the start of a DSECT.
    Offset(u32)
}
quantity! {
    /// A number of bytes.
    Length(u32)
}
quantity! {
    /// The 32 bits of an equate. A negative value is in two's complement, as the page prints it.
    Value(u32)
}
quantity! {
    /// Some of the bits of a field, with the field read as one integer.
    Mask(u64)
}

impl Offset {
    /// The offset as an index into bytes.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Length {
    /// The longest section that HLASM assembles without GOFF.
    pub const MAX_SECTION: Self = Self((1 << 24) - 1);

    /// The length as a count of bytes in memory.
    pub fn bytes(self) -> usize {
        self.0 as usize
    }

    /// The offset just past this many bytes from the start.
    pub fn end(self) -> Offset {
        Offset(self.0)
    }
}

impl Mask {
    /// Every bit of a field of this length, or of its low eight bytes.
    pub fn all(length: Length) -> Self {
        Self(u64::MAX.checked_shr(64 - 8 * length.0.min(8)).unwrap_or(0))
    }

    /// Whether exactly one bit is on.
    pub fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    /// Whether the bits that are on form one run.
    pub fn is_contiguous(self) -> bool {
        let lowered = self.0 >> self.shift();
        self.0 != 0 && lowered & lowered.wrapping_add(1) == 0
    }

    /// How far the lowest bit is from the right; 0 for an empty mask.
    pub fn shift(self) -> u32 {
        self.0.trailing_zeros() % u64::BITS
    }

    /// Whether every bit of `other` is in this mask.
    pub fn contains(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// Whether the masks share a bit.
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The low byte as a page draws it: the bits of `integer` under this mask, and dots for the rest.
    pub fn picture(self, integer: u64) -> String {
        let bit = |bit: u32| match (self.0 >> bit & 1, integer >> bit & 1) {
            (0, _) => '.',
            (_, 0) => '0',
            _ => '1',
        };
        (4..8).rev().map(bit).chain([' ']).chain((0..4).rev().map(bit)).collect()
    }

    /// The bits of `integer` under this mask, shifted down.
    pub fn extract(self, integer: u64) -> u64 {
        (integer & self.0) >> self.shift()
    }
}

impl FromIterator<Mask> for Mask {
    fn from_iter<I: IntoIterator<Item = Self>>(masks: I) -> Self {
        Self(masks.into_iter().fold(0, |union, mask| union | mask.0))
    }
}

impl From<Value> for Mask {
    fn from(value: Value) -> Self {
        Self(value.0.into())
    }
}

/// The bytes from `start` up to, and without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extent {
    /// The first byte.
    pub start: Offset,
    /// The byte after the last.
    pub end: Offset,
}

impl Extent {
    /// The `length` bytes at `start`.
    pub fn new(start: Offset, length: Length) -> Self {
        Self { start, end: start + length }
    }

    /// How many bytes it has.
    pub fn length(self) -> Length {
        self.end - self.start
    }

    /// Whether it has no bytes.
    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    /// Whether the byte at `offset` is one of them.
    pub fn holds(self, offset: Offset) -> bool {
        (self.start..self.end).contains(&offset)
    }

    /// Whether `other` lies wholly inside.
    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Whether the two share a byte.
    pub fn overlaps(self, other: Self) -> bool {
        self.start.max(other.start) < self.end.min(other.end)
    }

    /// The extent as indexes into bytes.
    pub fn range(self) -> Range<usize> {
        self.start.index()..self.end.index()
    }
}

impl Add<Length> for Offset {
    type Output = Self;

    fn add(self, length: Length) -> Self {
        Self(self.0.saturating_add(length.0))
    }
}

impl Sub for Offset {
    type Output = Length;

    fn sub(self, earlier: Self) -> Length {
        Length(self.0.saturating_sub(earlier.0))
    }
}

impl Mul<u32> for Length {
    type Output = Self;

    fn mul(self, count: u32) -> Self {
        Self(self.0.saturating_mul(count))
    }
}

/// Writes `X'..'` with a whole number of bytes.
fn write_hex(formatter: &mut fmt::Formatter<'_>, integer: u64) -> fmt::Result {
    let digits = (integer.max(1).ilog2() as usize / 8 + 1) * 2;
    write!(formatter, "X'{integer:0digits$X}'")
}

impl fmt::Display for Offset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_hex(formatter, self.0.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_hex(formatter, self.0.into())
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_hex(formatter, self.0)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} byte{}", self.0, if self.0 == 1 { "" } else { "s" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn masks_hold_at_every_width() {
        assert_eq!(Mask::all(Length(0)), Mask(0));
        assert_eq!(Mask::all(Length(3)), Mask(0xFF_FFFF));
        assert_eq!(Mask::all(Length(16)), Mask(u64::MAX));
        assert!(Mask(u64::MAX).is_contiguous() && Mask(0x70).is_contiguous());
        assert!(!Mask(0).is_contiguous() && !Mask(0x09).is_contiguous());
        assert_eq!(Mask(0).extract(0xFF), 0);
        assert_eq!(Mask(0x70).extract(0xAB), 2);
    }

    #[test]
    fn hex_comes_in_whole_bytes() {
        assert_eq!(
            format!("{} {} {}", Offset(0), Offset(0xFF), Offset(0x100)),
            "X'00' X'FF' X'0100'"
        );
    }
}
