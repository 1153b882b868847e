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

/// `bits`, with those under `mask` replaced by `choice`.
#[inline(always)]
pub(crate) fn choose<W: Word>(bits: W, mask: W, choice: W) -> W {
    bits & !mask | choice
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
            // DIFFERENCES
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
    parts: &[(&str, u64, Option<u64>, &dyn Debug)],
) -> fmt::Result {
    let (mut separator, mut unnamed) = ("", bits);
    for &(label, mask, choice, value) in parts {
        if choice.is_some_and(|choice| bits & mask != choice) {
            continue;
        }
        unnamed &= !mask;
        match (mask.is_power_of_two(), bits & mask) {
            _ if choice.is_some() => write!(f, "{separator}{label}")?,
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
                support::debug_fields(f, stringify!($name), &[$((stringify!($getter), &Self::$getter(self))),*])
            }
        }
    };
}

/// Gives a flag type what all of them have.
macro_rules! flags {
    ($name:ident($word:ty): $($getter:ident = ($label:literal, $mask:literal $(, $choice:literal)?)),*) => {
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
                support::debug_bits(f, self.0.into(), &[$(($label, $mask, None$(.or(Some($choice)))?, &Self::$getter(*self))),*])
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
