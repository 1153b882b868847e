//! Numbers and bytes as ASCII digits, added to a buffer.

/// Any integer, in decimal.
pub fn decimal(number: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// The two upper-case hex digits of a byte.
#[inline]
pub fn pair(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|half| b"0123456789ABCDEF"[usize::from(half)])
}

pub fn hex(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend(bytes.iter().copied().flat_map(pair));
}

/// As `X'00C1'`.
pub fn literal(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(b"X'");
    hex(bytes, out);
    out.push(b'\'');
}
