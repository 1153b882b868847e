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
    let start = out.len();
    out.resize(start + 2 * bytes.len(), 0);
    hex_into(bytes, &mut out[start..]);
}

/// `out` has room for two digits a byte.
#[inline]
pub fn hex_into(bytes: &[u8], out: &mut [u8]) {
    let digit = |half: u8| half + if half < 10 { b'0' } else { b'A' - 10 };
    for (digits, byte) in out.as_chunks_mut().0.iter_mut().zip(bytes) {
        *digits = [digit(byte >> 4), digit(byte & 15)];
    }
}

/// As `X'00C1'`.
pub fn literal(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(b"X'");
    hex(bytes, out);
    out.push(b'\'');
}
