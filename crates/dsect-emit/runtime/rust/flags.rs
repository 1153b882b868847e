/// The bits of a field, in the integer `W`, with the names that `L` gives them.
///
/// Each page names its own, such as `Idnsfeat`, and that is where its flags are shown.
pub type FlagsOf<L, W> = FlagSet<PhantomData<L>, W>;

/// The type behind [`FlagsOf`]. Constants of it can be patterns only if its `PartialEq` is derived,
/// and `P` is a `PhantomData` so that the derives ask nothing of `L`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct FlagSet<P, W>(pub(super) W, P);

/// What every flag type can do. Bits that have no name are kept, and count like any others.
pub trait Flags:
    Copy
    + Default
    + Eq
    + ops::BitAnd<Output = Self>
    + ops::BitOr<Output = Self>
    + ops::BitXor<Output = Self>
    + ops::Not<Output = Self>
{
    /// No bits.
    #[inline]
    fn empty() -> Self {
        Self::default()
    }

    /// Whether no bit is on.
    #[inline]
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether every bit of `other` is on.
    #[inline]
    fn contains(&self, other: Self) -> bool {
        *self & other == other
    }

    /// Whether any bit of `other` is on.
    #[inline]
    fn intersects(&self, other: Self) -> bool {
        *self & other != Self::default()
    }

    /// Turns the bits of `other` on.
    #[inline]
    fn insert(&mut self, other: Self) {
        *self = *self | other;
    }

    /// Turns them off.
    #[inline]
    fn remove(&mut self, other: Self) {
        *self = *self & !other;
    }

    /// Turns them over.
    #[inline]
    fn toggle(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

/// An unsigned integer that holds bits.
#[doc(hidden)]
pub trait Word:
    Copy
    + Default
    + Ord
    + From<u8>
    + Into<u64>
    + ops::Not<Output = Self>
    + ops::BitAnd<Output = Self>
    + ops::BitOr<Output = Self>
    + ops::BitXor<Output = Self>
    + ops::Shl<u32, Output = Self>
    + ops::Shr<u32, Output = Self>
{
    const BITS: u32;
}

impl<L, W: Copy> FlagsOf<L, W> {
    /// The value with these bits, named or not.
    #[inline]
    pub const fn from_bits(bits: W) -> Self {
        flags(bits)
    }

    /// All the bits, named or not.
    #[inline]
    pub const fn bits(self) -> W {
        self.0
    }
}

impl<L: table::Named, W: Word> Flags for FlagsOf<L, W> {}

impl<L, W: Word> PartialEq<W> for FlagsOf<L, W> {
    #[inline]
    fn eq(&self, bits: &W) -> bool {
        self.0 == *bits
    }
}

/// Turns over every bit of the field, named or not.
impl<L: table::Named, W: Word> ops::Not for FlagsOf<L, W> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        flags(!self.0 & !W::default() >> (W::BITS - 8 * L::BYTES))
    }
}

/// The flags that are on, the masks and choices, and then any bits that have no name.
impl<L: table::Named, W: Word> Debug for FlagsOf<L, W> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        table::debug_bits(f, self.0.into(), L::PARTS)
    }
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
        }

        impl<L> From<FlagsOf<L, $word>> for $word {
            #[inline]
            fn from(flags: FlagsOf<L, $word>) -> Self {
                flags.0
            }
        }
    )*};
}

words!(u8, u16, u32, u64);

macro_rules! operators {
    ($($name:ident::$method:ident, $assigning:ident::$assign:ident;)*) => {$(
        impl<L, W: Word> ops::$name for FlagsOf<L, W> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                flags(self.0.$method(other.0))
            }
        }

        impl<L, W: Word> ops::$assigning for FlagsOf<L, W> {
            #[inline]
            fn $assign(&mut self, other: Self) {
                self.0 = self.0.$method(other.0);
            }
        }
    )*};
}

operators! {
    BitAnd::bitand, BitAndAssign::bitand_assign;
    BitOr::bitor, BitOrAssign::bitor_assign;
    BitXor::bitxor, BitXorAssign::bitxor_assign;
}

macro_rules! formats {
    ($($name:ident),*) => {$(
        impl<L, W: fmt::$name> fmt::$name for FlagsOf<L, W> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

formats!(Binary, LowerHex, Octal, UpperHex);

// Generated code calls functions and no methods: rustc looks a method up in the `impl` of every type.

#[inline(always)]
pub(crate) const fn flags<L, W>(bits: W) -> FlagsOf<L, W> {
    FlagSet(bits, PhantomData)
}

#[inline(always)]
pub(crate) fn update<L, R>(byte: &mut u8, change: impl FnOnce(&mut FlagsOf<L, u8>) -> R) -> R {
    let mut value = flags(*byte);
    let result = change(&mut value);
    *byte = value.0;
    result
}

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

pub(crate) use {cast, values};
