//! What the accessors of every page share.

use core::fmt::{self, Debug, Display, Formatter, Write};
use core::marker::PhantomData;
use core::ops::{BitAnd, BitOr, Not, Shl, Shr};
use core::str::FromStr;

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

/// An unsigned integer that holds bits.
pub(crate) trait Word:
    Copy
    + Into<u64>
    + PartialOrd
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
}

impl Word for u8 {}
impl Word for u16 {}
impl Word for u32 {}
impl Word for u64 {}

#[inline(always)]
pub(crate) fn set_flag<W: Word>(bits: &mut W, flag: W, on: bool) {
    *bits = if on { *bits | flag } else { *bits & !flag };
}

/// Puts `value` under `mask`, which is one run of bits.
#[inline(always)]
pub(crate) fn insert<W: Word>(bits: &mut W, mask: W, value: W) -> Result {
    let shift = mask.into().trailing_zeros();
    if value > mask >> shift {
        return Err(OutOfRange);
    }
    *bits = *bits & !mask | value << shift;
    Ok(())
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

/// A character set.
pub trait CodePage {
    /// The byte that pads a field.
    const BLANK: u8;

    /// The character that `byte` stands for, or U+FFFD where there is none.
    fn decode(byte: u8) -> char;
}

/// EBCDIC code page 037.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cp037;

/// EBCDIC code page 1047.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cp1047;

/// Seven-bit ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ascii;

impl CodePage for Cp037 {
    const BLANK: u8 = 0x40;

    fn decode(byte: u8) -> char {
        char::from(LATIN_1_OF_037[usize::from(byte)])
    }
}

impl CodePage for Cp1047 {
    const BLANK: u8 = 0x40;

    fn decode(byte: u8) -> char {
        match byte {
            0x5F => '^',
            0xAD => '[',
            0xB0 => '\u{AC}',
            0xBA => '\u{DD}',
            0xBB => '\u{A8}',
            0xBD => ']',
            _ => Cp037::decode(byte),
        }
    }
}

impl CodePage for Ascii {
    const BLANK: u8 = b' ';

    fn decode(byte: u8) -> char {
        if byte.is_ascii() { char::from(byte) } else { char::REPLACEMENT_CHARACTER }
    }
}

/// A character field of `N` bytes. It keeps the bytes, and displays them decoded, padding and all.
///
/// Make one with [`from_bytes`](Self::from_bytes), or with `"TEXT".parse()`, which pads with blanks.
#[derive(
    Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(transparent)]
pub struct Text<const N: usize, C = Cp037>([u8; N], PhantomData<C>);

/// Why a string cannot become a [`Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextError {
    /// It has more characters than the field has bytes.
    TooLong,
    /// The code page lacks this character.
    Unmapped(char),
}

impl<const N: usize, C: CodePage> Text<N, C> {
    /// The text with these bytes.
    pub const fn from_bytes(bytes: [u8; N]) -> Self {
        Self(bytes, PhantomData)
    }

    /// The bytes as stored.
    pub const fn as_bytes(&self) -> &[u8; N] {
        &self.0
    }

    /// One character for each byte.
    pub fn chars(&self) -> impl DoubleEndedIterator<Item = char> + '_ {
        self.0.iter().map(|&byte| C::decode(byte))
    }
}

impl<const N: usize, C: CodePage> FromStr for Text<N, C> {
    type Err = TextError;

    fn from_str(text: &str) -> core::result::Result<Self, TextError> {
        let mut bytes = [C::BLANK; N];
        for (index, wanted) in text.chars().enumerate() {
            let found = (0..=u8::MAX).find(|&byte| C::decode(byte) == wanted && wanted <= '\u{FF}');
            *bytes.get_mut(index).ok_or(TextError::TooLong)? =
                found.ok_or(TextError::Unmapped(wanted))?;
        }
        Ok(Self::from_bytes(bytes))
    }
}

/// Compares as the machine does: the shorter side counts as padded with blanks.
impl<const N: usize, C: CodePage> PartialEq<str> for Text<N, C> {
    fn eq(&self, other: &str) -> bool {
        let mut other = other.trim_end_matches(' ').chars();
        self.chars().all(|own| own == other.next().unwrap_or(' ')) && other.next().is_none()
    }
}

/// Control characters are shown as dots, as in a dump.
impl<const N: usize, C: CodePage> Display for Text<N, C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|c| f.write_char(if c.is_control() { '.' } else { c }))
    }
}

impl<const N: usize, C: CodePage> Debug for Text<N, C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.chars().flat_map(char::escape_debug).try_for_each(|c| f.write_char(c))?;
        f.write_char('"')
    }
}

impl Display for TextError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => f.write_str("the text is longer than its field"),
            Self::Unmapped(character) => write!(f, "the code page has no {character:?}"),
        }
    }
}

impl core::error::Error for TextError {}

/// A time-of-day clock value: bit 51 counts the microseconds since 1900.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tod(pub u64);

impl Tod {
    /// The microseconds since 1970-01-01 00:00:00, with no allowance for leap seconds.
    pub const fn unix_micros(self) -> i64 {
        (self.0 >> 12) as i64 - 2_208_988_800_000_000
    }
}

/// Writes the flags that are on, the masks, and then any bits that have no name.
pub(crate) fn debug_bits(
    f: &mut Formatter<'_>,
    bits: u64,
    parts: &[(&str, u64, &dyn Debug)],
) -> fmt::Result {
    let (mut separator, mut unnamed) = ("", bits);
    for &(label, mask, value) in parts {
        unnamed &= !mask;
        match (mask.is_power_of_two(), bits & mask) {
            (true, 0) => continue,
            (true, _) => write!(f, "{separator}{label}")?,
            (false, _) => write!(f, "{separator}{label}={value:?}")?,
        }
        separator = " | ";
    }
    if unnamed != 0 || separator.is_empty() {
        write!(f, "{separator}{unnamed:#04X}")?;
    }
    Ok(())
}

pub(crate) fn debug_fields(
    f: &mut Formatter<'_>,
    name: &str,
    fields: &[(&str, &dyn Debug)],
) -> fmt::Result {
    let mut out = f.debug_struct(name);
    for (name, value) in fields {
        out.field(name.trim_start_matches("r#"), value);
    }
    out.finish()
}

/// Gives a block or a group its `Debug`, from the names of its getters.
macro_rules! debug {
    ($name:ident: $($getter:ident),*) => {
        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                support::debug_fields(f, stringify!($name), &[$((stringify!($getter), &self.$getter())),*])
            }
        }
    };
}

/// Gives a flag type what all of them have.
macro_rules! flags {
    ($name:ident($word:ty): $($getter:ident = ($label:literal, $mask:literal)),*) => {
        impl $name {
            /// The value with these bits, named or not.
            #[inline]
            pub const fn from_bits(bits: $word) -> Self {
                Self(bits)
            }

            /// All the bits, named or not.
            #[inline]
            pub const fn bits(self) -> $word {
                self.0
            }
        }

        impl ::core::convert::From<$name> for $word {
            #[inline]
            fn from(flags: $name) -> Self {
                flags.0
            }
        }

        impl ::core::cmp::PartialEq<$word> for $name {
            #[inline]
            fn eq(&self, bits: &$word) -> bool {
                self.0 == *bits
            }
        }

        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                support::debug_bits(f, self.0.into(), &[$(($label, $mask, &self.$getter())),*])
            }
        }
    };
}

/// Gives an enum its conversions to and from numbers.
macro_rules! values {
    ($name:ident($word:ty): $($variant:ident = $value:literal),*) => {
        impl $name {
            /// The variant for a number, or `Unknown` with the number.
            #[inline]
            pub const fn from_bits(bits: $word) -> Self {
                #[allow(unreachable_patterns, reason = "a page may name every value")]
                match bits {
                    $($value => Self::$variant,)*
                    _ => Self::Unknown(bits),
                }
            }

            /// The number. For a value under a mask, it is shifted down.
            #[inline]
            pub const fn bits(self) -> $word {
                match self {
                    $(Self::$variant => $value,)*
                    Self::Unknown(bits) => bits,
                }
            }
        }
    };
}

pub(crate) use {cast, debug, flags, values};

#[rustfmt::skip]
const LATIN_1_OF_037: [u8; 256] = [
    0x00, 0x01, 0x02, 0x03, 0x9C, 0x09, 0x86, 0x7F, 0x97, 0x8D, 0x8E, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F,
    0x10, 0x11, 0x12, 0x13, 0x9D, 0x85, 0x08, 0x87, 0x18, 0x19, 0x92, 0x8F, 0x1C, 0x1D, 0x1E, 0x1F,
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0A, 0x17, 0x1B, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9A, 0x9B, 0x14, 0x15, 0x9E, 0x1A,
    0x20, 0xA0, 0xE2, 0xE4, 0xE0, 0xE1, 0xE3, 0xE5, 0xE7, 0xF1, 0xA2, 0x2E, 0x3C, 0x28, 0x2B, 0x7C,
    0x26, 0xE9, 0xEA, 0xEB, 0xE8, 0xED, 0xEE, 0xEF, 0xEC, 0xDF, 0x21, 0x24, 0x2A, 0x29, 0x3B, 0xAC,
    0x2D, 0x2F, 0xC2, 0xC4, 0xC0, 0xC1, 0xC3, 0xC5, 0xC7, 0xD1, 0xA6, 0x2C, 0x25, 0x5F, 0x3E, 0x3F,
    0xF8, 0xC9, 0xCA, 0xCB, 0xC8, 0xCD, 0xCE, 0xCF, 0xCC, 0x60, 0x3A, 0x23, 0x40, 0x27, 0x3D, 0x22,
    0xD8, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0xAB, 0xBB, 0xF0, 0xFD, 0xFE, 0xB1,
    0xB0, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F, 0x70, 0x71, 0x72, 0xAA, 0xBA, 0xE6, 0xB8, 0xC6, 0xA4,
    0xB5, 0x7E, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0xA1, 0xBF, 0xD0, 0xDD, 0xDE, 0xAE,
    0x5E, 0xA3, 0xA5, 0xB7, 0xA9, 0xA7, 0xB6, 0xBC, 0xBD, 0xBE, 0x5B, 0x5D, 0xAF, 0xA8, 0xB4, 0xD7,
    0x7B, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0xAD, 0xF4, 0xF6, 0xF2, 0xF3, 0xF5,
    0x7D, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E, 0x4F, 0x50, 0x51, 0x52, 0xB9, 0xFB, 0xFC, 0xF9, 0xFA, 0xFF,
    0x5C, 0xF7, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0xB2, 0xD4, 0xD6, 0xD2, 0xD3, 0xD5,
    0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0xB3, 0xDB, 0xDC, 0xD9, 0xDA, 0x9F,
];
