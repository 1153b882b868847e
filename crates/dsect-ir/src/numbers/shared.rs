// dsect's own commands run this very code, so they and a generated crate cannot disagree.

/// The two forms of decimal number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalForm {
    /// Two digits to a byte, and the sign in the last half.
    Packed,
    /// One digit to a byte under the zone X'F', and the sign in place of the last zone.
    Zoned,
}

impl DecimalForm {
    /// The value of up to 31 digits, or `None` if a digit, a zone or the sign is not valid.
    pub const fn value(self, bytes: &[u8]) -> Option<i128> {
        let is_packed = matches!(self, Self::Packed);
        let (mut value, mut sign, mut index) = (0, 0, 0);
        while index < bytes.len() {
            let (high, low) = (bytes[index] >> 4, bytes[index] & 0xF);
            index += 1;
            let is_last = index == bytes.len();
            let (tens, units, scale) = match (is_packed, is_last) {
                (true, false) => (high, low, 100),
                (true, true) => (0, high, 10),
                (false, _) => (0, low, 10),
            };
            sign = if is_packed { low } else { high };
            if tens > 9 || units > 9 || (!is_packed && !is_last && high != 0xF) {
                return None;
            }
            value = value * scale + (tens * 10 + units) as i128;
        }
        match sign {
            0xB | 0xD => Some(-value),
            0xA | 0xC | 0xE | 0xF => Some(value),
            _ => None,
        }
    }

    /// Stores the last digits of `value` with the sign X'C' or X'D', and says whether that is all.
    pub fn store(self, bytes: &mut [u8], value: i128) -> bool {
        let mut rest = value.unsigned_abs();
        let mut digit = || {
            let digit = (rest % 10) as u8;
            rest /= 10;
            digit
        };
        let mut sign = Some(if value < 0 { 0xD } else { 0xC });
        for byte in bytes.iter_mut().rev() {
            *byte = match self {
                Self::Zoned => sign.take().unwrap_or(0xF) << 4 | digit(),
                Self::Packed => sign.take().unwrap_or_else(&mut digit) | digit() << 4,
            };
        }
        rest == 0
    }
}

/// The nearest `f64` to a hexadecimal floating-point number of up to 16 bytes.
pub const fn hex_float(bytes: &[u8]) -> f64 {
    let [first, ..] = *bytes else { return 0.0 };
    let (mut fraction, mut exponent, mut index) = (0_u128, 4 * ((first & 0x7F) as i64 - 64), 1);
    while index < bytes.len() {
        // The second half of an extended number starts with a sign and an exponent that do not count.
        if index != 8 {
            (fraction, exponent) = (fraction << 8 | bytes[index] as u128, exponent - 8);
        }
        index += 1;
    }
    let magnitude = fraction as f64 * f64::from_bits(((1023 + exponent) as u64) << 52);
    if first & 0x80 == 0 { magnitude } else { -magnitude }
}

/// The microseconds from 1900, when the time-of-day clock starts, to 1970.
pub const MICROS_TO_1970: i64 = 2_208_988_800_000_000;

/// Writes the time that is `micros` after 1900 as `2018-10-19T19:35:47.799049Z`. A year after 9999
/// has a plus sign and six digits.
pub fn iso_8601(micros: u64, buffer: &mut [u8; 30]) -> &str {
    let (seconds, fraction) = (micros / 1_000_000, micros % 1_000_000);
    // Days from 1 March of the year 0, so that a leap day is the last of its year.
    let (days, time) = (seconds / 86_400 + 693_901, seconds % 86_400);
    let (era, of_era) = (days / 146_097, days % 146_097);
    let year = (of_era - of_era / 1460 + of_era / 36_524 - of_era / 146_096) / 365;
    let of_year = of_era - (365 * year + year / 4 - year / 100);
    let month = (5 * of_year + 2) / 153;
    let day = of_year - (153 * month + 2) / 5 + 1;
    let (year, month) = (400 * era + year + (month + 2) / 12, (month + 2) % 12 + 1);
    *buffer = *b"+000000-00-00T00:00:00.000000Z";
    let mut pair = |start: usize, number: u64| {
        let number = (number % 100) as u8;
        (buffer[start], buffer[start + 1]) = (b'0' + number / 10, b'0' + number % 10);
    };
    for (start, six_digits) in [(1, year), (23, fraction)] {
        pair(start, six_digits / 10_000);
        pair(start + 2, six_digits / 100);
        pair(start + 4, six_digits);
    }
    pair(8, month);
    pair(11, day);
    pair(14, time / 3600);
    pair(17, time / 60 % 60);
    pair(20, time % 60);
    core::str::from_utf8(&buffer[if year > 9999 { 0 } else { 3 }..]).unwrap_or_default()
}
