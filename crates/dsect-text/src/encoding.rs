//! From bytes to characters that are safe to keep.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    // Mostly ASCII text in UTF-16 has a zero in every other byte.
    let is_zero_from = |first: usize| {
        let sample = || bytes.iter().skip(first).step_by(2).take(64);
        sample().filter(|&&byte| byte == 0).count() * 2 > sample().count()
    };
    let count = |byte: u8| memchr::memchr_iter(byte, bytes).count();
    let encoding = match (is_zero_from(0), is_zero_from(1), str::from_utf8(bytes)) {
        (true, false, _) => UTF_16BE,
        (false, true, _) => UTF_16LE,
        (_, _, Ok(text)) => return text.into(),
        // UTF-8 that was cut inside its last character.
        (_, _, Err(error))
            if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() =>
        {
            return String::from_utf8_lossy(bytes);
        }
        // In Latin-1, z/OS UNIX ends lines with the byte that is an ellipsis in Windows-1252.
        _ if count(0x85) > count(b'\n') + count(b'\r') => {
            return WINDOWS_1252.decode_without_bom_handling(bytes).0.replace('…', "\n").into();
        }
        _ => WINDOWS_1252,
    };
    encoding.decode_without_bom_handling(bytes).0
}
