//! A text too large to hold, as pieces of whole lines.

use std::io::{self, Read};

use crate::{columns, decode};

const PIECE: u64 = 1 << 18;

/// Gives `take` the text of `reader`, as [`decode`] and [`columns`] make it, until `take` fails.
pub fn pieces<E>(
    mut reader: impl Read,
    mut take: impl FnMut(&str) -> Result<(), E>,
) -> io::Result<Result<(), E>> {
    let mut bytes = Vec::new();
    loop {
        let before = bytes.len();
        let is_last = reader.by_ref().take(PIECE).read_to_end(&mut bytes)? == 0;
        // The last bytes are left, as they may be half of a line end.
        let fresh = &bytes[before..bytes.len().saturating_sub(4).max(before)];
        let line_end = memchr::memrchr(b'\n', fresh)
            .or_else(|| memchr::memrchr(b'\r', fresh).filter(|&index| index + 3 < fresh.len()));
        let end = match line_end.map(|index| before + index + 1) {
            _ if is_last => bytes.len(),
            // In little-endian UTF-16, a zero follows.
            Some(end) => end + usize::from(end % 2 == 1 && bytes[end] == 0),
            None => continue,
        };
        let text = decode(&bytes[..end]);
        let text = if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text };
        let taken = take(&columns(&text));
        if is_last || taken.is_err() {
            return Ok(taken);
        }
        bytes.drain(..end);
    }
}
