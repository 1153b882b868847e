//! Offsets and addresses, as people type them.

/// An address, and what it would be in hex if it was read as decimal and that differs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Address {
    pub(super) value: u64,
    pub(super) as_hex: Option<u64>,
}

pub(super) fn number(text: &str) -> Result<u64, &'static str> {
    let lower = text.to_ascii_lowercase();
    // A shell takes the quotes off X'1000'.
    let hex = lower
        .strip_prefix("0x")
        .or(lower.strip_prefix('x'))
        .map(|digits| digits.trim_matches('\''));
    let number = hex.map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    number.map_err(|_| "expected a decimal number, or hex as 0x1F0 or X'1F0'")
}

/// As for an offset. But addresses are copied from dumps, so digits that cannot be meant as decimal
/// are hex: those with a letter or an underscore, and six or more that start with a zero.
pub(super) fn address(text: &str) -> Result<Address, &'static str> {
    let is_copied = text.contains(|one: char| !one.is_ascii_digit())
        || (text.len() >= 6 && text.starts_with('0'));
    let digits = text.replace('_', "");
    let hex = u64::from_str_radix(&digits, 16).ok();
    let value = hex.filter(|_| is_copied).map_or_else(|| number(&digits), Ok)?;
    Ok(Address { value, as_hex: hex.filter(|&hex| hex != value) })
}
