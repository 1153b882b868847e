//! What the accessors of every page share.

use core::fmt::{self, Debug, Display, Formatter, Write};
use core::marker::PhantomData;
use core::ops;

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// A value does not fit its field. The field is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfRange;

/// The result of a setter whose argument can be too large.
pub type Result = core::result::Result<(), OutOfRange>;

impl Display for OutOfRange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the value does not fit its field")
    }
}

impl core::error::Error for OutOfRange {}

// The generator passes these only literal offsets that it has checked against the size of
// the block, so the optimiser removes the `unreachable!` arms.

#[inline(always)]
pub(crate) const fn view<const N: usize>(bytes: &[u8], offset: usize) -> &[u8; N] {
    match bytes.split_at(offset).1.first_chunk() {
        Some(field) => field,
        None => unreachable!(),
    }
}

#[inline(always)]
pub(crate) const fn view_mut<const N: usize>(bytes: &mut [u8], offset: usize) -> &mut [u8; N] {
    match bytes.split_at_mut(offset).1.first_chunk_mut() {
        Some(field) => field,
        None => unreachable!(),
    }
}

#[inline(always)]
pub(crate) const fn read<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    *view(bytes, offset)
}

#[inline(always)]
pub(crate) const fn write<const N: usize>(bytes: &mut [u8], offset: usize, value: [u8; N]) {
    *view_mut(bytes, offset) = value;
}

/// `N` bytes as a type of that size.
#[inline(always)]
pub(crate) fn cast_mut<const N: usize, T: FromBytes + IntoBytes>(
    bytes: &mut [u8],
    offset: usize,
) -> &mut T {
    zerocopy::transmute_mut!(view_mut::<N>(bytes, offset))
}

/// The same for a shared borrow, as a macro so that getters can be `const`.
macro_rules! cast {
    ($structure:expr, $offset:literal, $length:literal) => {
        zerocopy::transmute_ref!(support::view::<$length>(&$structure.0, $offset))
    };
}

/// The bytes of `record` from `offset` on, if it has the block's `size` bytes.
#[inline]
pub(crate) const fn tail(record: &[u8], offset: usize, size: usize) -> Option<&[u8]> {
    match record.split_at_checked(offset) {
        Some((_, tail)) if record.len() >= size => Some(tail),
        _ => None,
    }
}

/// The `N` bytes of `record` at `offset`, if it has them.
#[inline]
pub(crate) const fn part<const N: usize>(record: &[u8], offset: usize) -> Option<[u8; N]> {
    match record.split_at_checked(offset) {
        Some((_, tail)) => tail.first_chunk().copied(),
        None => None,
    }
}

/// The `length` bytes of `record` from `offset` on, if it has them.
#[inline]
pub(crate) const fn sized(record: &[u8], offset: usize, length: i128) -> Option<&[u8]> {
    match record.split_at_checked(offset) {
        Some((_, tail)) if length >= 0 && length <= tail.len() as i128 => {
            Some(tail.split_at(length as usize).0)
        }
        _ => None,
    }
}

/// An integer of `N` bytes that is read as the wider `T`.
#[derive(
    Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(transparent)]
pub struct Packed<T, const N: usize, const LITTLE: bool>([u8; N], PhantomData<T>);

/// A big-endian [`Packed`] integer.
pub type Be<T, const N: usize> = Packed<T, N, false>;
/// A little-endian [`Packed`] integer.
pub type Le<T, const N: usize> = Packed<T, N, true>;

macro_rules! packed {
    ($($wide:ty),*) => {$(
        impl<const N: usize, const LITTLE: bool> Packed<$wide, N, LITTLE> {
            const SPARE: usize = size_of::<$wide>() - N;

            /// The value.
            #[inline]
            pub const fn get(&self) -> $wide {
                Self::load(&self.0)
            }

            /// Stores `value`, if it fits `N` bytes.
            #[inline]
            pub fn set(&mut self, value: $wide) -> Result {
                Self::store(&mut self.0, value)
            }

            /// Reads the bytes into the high end, so that shifting down extends the sign.
            #[inline(always)]
            pub(crate) const fn load(bytes: &[u8; N]) -> $wide {
                let mut wide = [0; size_of::<$wide>()];
                write(&mut wide, if LITTLE { Self::SPARE } else { 0 }, *bytes);
                let high = if LITTLE { <$wide>::from_le_bytes(wide) } else { <$wide>::from_be_bytes(wide) };
                high >> (8 * Self::SPARE)
            }

            #[inline(always)]
            pub(crate) fn store(bytes: &mut [u8; N], value: $wide) -> Result {
                if value << (8 * Self::SPARE) >> (8 * Self::SPARE) != value {
                    return Err(OutOfRange);
                }
                *bytes = if LITTLE { read(&value.to_le_bytes(), 0) } else { read(&value.to_be_bytes(), Self::SPARE) };
                Ok(())
            }
        }

        impl<const N: usize, const LITTLE: bool> Debug for Packed<$wide, N, LITTLE> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Debug::fmt(&self.get(), f)
            }
        }
    )*};
}

packed!(u16, u32, u64, u128, i32, i64, i128);
