//! Offsets and addresses, as people type them.

use std::ops::RangeInclusive;

use dsect_dump::decode::Address;

/// An offset or an address.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) value: u64,
    /// What it would be in hex, if it was read as decimal and that differs.
    as_hex: Option<u64>,
    has_leading_zero: bool,
}

pub(super) fn offset(text: &str) -> Result<Place, &'static str> {
    let lower = text.to_ascii_lowercase();
    // A shell takes the quotes off X'1000'.
    let hex = lower
        .strip_prefix("0x")
        .or(lower.strip_prefix('x'))
        .map(|digits| digits.trim_matches('\''));
    let value = hex.map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    let value = value.map_err(|_| "expected a decimal number, or hex as 0x1F0 or X'1F0'")?;
    let as_hex = u64::from_str_radix(text, 16).ok().filter(|&hex| hex != value);
    Ok(Place { value, as_hex, has_leading_zero: text.starts_with('0') })
}

/// As for an offset. But addresses are copied from dumps, so digits that cannot be meant as decimal
/// are hex: those with a letter, an underscore or a closing full stop, and six or more that start with a zero.
pub(super) fn address(text: &str) -> Result<Place, &'static str> {
    let is_copied = text.contains(|one: char| !one.is_ascii_digit())
        || (text.len() >= 6 && text.starts_with('0'));
    let digits = text.strip_suffix('.').unwrap_or(text).replace('_', "");
    let is_bare = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    offset(&if is_copied && is_bare { format!("0x{digits}") } else { digits })
}

/// The value of `--address`.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    pub(super) address: Address,
    /// The number, if it is only that.
    pub(super) plain: Option<Place>,
}

pub(super) fn expression(text: &str) -> Result<Expression, &'static str> {
    match address(text) {
        Ok(place) => Ok(Expression { address: place.value.into(), plain: Some(place) }),
        Err(_) if text.contains(['+', '-', '%', '?', '!']) => {
            Ok(Expression { address: text.parse()?, plain: None })
        }
        Err(cause) => Err(cause),
    }
}

/// `120-480`, `120-` or `120`.
pub(super) fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.is_empty() { Some(usize::MAX) } else { last.parse().ok() };
    let range = first.parse().ok().zip(last).map(|(first, last)| first..=last);
    range.filter(|range| !range.is_empty()).ok_or("expected the numbers of two lines, as 120-480")
}

impl Place {
    /// A warning, if it was read as decimal and has a leading zero, or `is_likely` in hex.
    pub(super) fn doubt(self, option: &str, is_likely: impl Fn(u64) -> bool) -> Option<String> {
        let (value, hex) =
            (self.value, self.as_hex.filter(|&hex| self.has_leading_zero || is_likely(hex))?);
        Some(format!("{option} {value} is decimal, and so X'{value:X}': write 0x{hex:X} for hex"))
    }

    /// Whether it would be rounder in hex.
    pub(super) fn looks_like_hex(self) -> bool {
        self.as_hex.is_some_and(|hex| hex.trailing_zeros() > self.value.trailing_zeros())
    }
}
