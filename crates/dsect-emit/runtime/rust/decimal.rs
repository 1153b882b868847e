/// A decimal field has a digit or a sign that is not valid. One that is all zeros has no sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadDecimal;

impl Display for BadDecimal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a decimal field has a bad digit or sign")
    }
}

impl core::error::Error for BadDecimal {}

/// A decimal number of `N` bytes that is read as `T`.
#[derive(
    Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(transparent)]
pub struct Decimal<T, const N: usize, const ZONED: bool>([u8; N], PhantomData<T>);

/// A packed [`Decimal`].
pub type PackedDecimal<T, const N: usize> = Decimal<T, N, false>;
/// A zoned [`Decimal`].
pub type ZonedDecimal<T, const N: usize> = Decimal<T, N, true>;

macro_rules! decimals {
    ($($wide:ty: $unsigned:ty),*) => {$(
        impl<const N: usize, const ZONED: bool> Decimal<$wide, N, ZONED> {
            /// The value.
            pub const fn get(&self) -> core::result::Result<$wide, BadDecimal> {
                Self::load(&self.0)
            }

            /// Stores `value` with the sign X'C' or X'D', if it fits `N` bytes.
            pub fn set(&mut self, value: $wide) -> Result {
                Self::store(&mut self.0, value)
            }

            /// The same with the sign X'F'.
            pub fn set_unsigned(&mut self, value: $unsigned) -> Result {
                Self::store_unsigned(&mut self.0, value)
            }

            const FORM: numbers::DecimalForm =
                if ZONED { numbers::DecimalForm::Zoned } else { numbers::DecimalForm::Packed };

            pub(crate) const fn load(bytes: &[u8; N]) -> core::result::Result<$wide, BadDecimal> {
                match Self::FORM.value(bytes) {
                    Some(value) => Ok(value as $wide),
                    None => Err(BadDecimal),
                }
            }

            /// This is `DecimalForm::store`, but with no arithmetic that is wider than the value.
            pub(crate) fn store(bytes: &mut [u8; N], value: $wide) -> Result {
                let (mut rest, mut new) = (value.unsigned_abs(), [0; N]);
                let mut digit = || {
                    let digit = (rest % 10) as u8;
                    rest /= 10;
                    digit
                };
                let mut sign = Some(if value < 0 { 0xD } else { 0xC });
                for byte in new.iter_mut().rev() {
                    *byte = if ZONED {
                        sign.take().unwrap_or(0xF) << 4 | digit()
                    } else {
                        sign.take().unwrap_or_else(&mut digit) | digit() << 4
                    };
                }
                (rest == 0).then(|| *bytes = new).ok_or(OutOfRange)
            }

            pub(crate) fn store_unsigned(bytes: &mut [u8; N], value: $unsigned) -> Result {
                Self::store(bytes, value.try_into().map_err(|_| OutOfRange)?)?;
                bytes[N - 1] |= if ZONED { 0xF0 } else { 0x0F };
                Ok(())
            }
        }

        impl<const N: usize, const ZONED: bool> Debug for Decimal<$wide, N, ZONED> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Debug::fmt(&self.get(), f)
            }
        }
    )*};
}

decimals!(i64: u64, i128: u128);

/// A hexadecimal floating-point number of `N` bytes.
#[derive(
    Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(transparent)]
pub struct HexFloat<const N: usize>([u8; N]);

impl<const N: usize> HexFloat<N> {
    /// The nearest `f64`.
    pub const fn get(&self) -> f64 {
        Self::load(&self.0)
    }

    /// Stores `value`, normalized and cut to the digits that fit, if it is within range.
    pub fn set(&mut self, value: f64) -> Result {
        Self::store(&mut self.0, value)
    }

    pub(crate) const fn load(bytes: &[u8; N]) -> f64 {
        numbers::hex_float(bytes)
    }

    pub(crate) fn store(bytes: &mut [u8; N], value: f64) -> Result {
        let bits = value.to_bits();
        if bits << 1 == 0 {
            *bytes = [0; N];
            return Ok(());
        }
        // The value is a fraction from 1/2 to 1, times 2 to the `power`. Here, 1024 is added to that.
        let power = (bits >> 52 & 0x7FF) + 2;
        let exponent = power.div_ceil(4).checked_sub(192).filter(|&exponent| exponent < 128);
        let first = exponent.ok_or(OutOfRange)? as u8;
        let fraction = (bits << 11 | 1 << 63) >> (8 + power.next_multiple_of(4) - power);
        let (sign, mut all) = ((bits >> 56) as u8 & 0x80, [0; 16]);
        write(&mut all, 0, fraction.to_be_bytes());
        (all[0], all[8]) = (sign | first, sign | first.wrapping_sub(14) & 0x7F);
        *bytes = read(&all, 0);
        Ok(())
    }
}

impl<const N: usize> Debug for HexFloat<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.get(), f)
    }
}
