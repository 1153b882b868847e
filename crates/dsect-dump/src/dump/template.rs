//! The short way to read a line that is laid out just as the line above was. Nearly all are.

use std::ops::Range;
use std::sync::LazyLock;

use super::characters::{PAGES, varies};
use super::row::Row;
use super::words::DIGITS;

/// The most bytes that such a line may show.
pub(super) const MAX_BYTES: usize = 64;

/// For each code page, the character of each byte, unless any sign may stand for it.
static SHOWN: LazyLock<[[Option<char>; 256]; 2]> = LazyLock::new(|| {
    PAGES.map(|page| page.table().map(|real| Some(real).filter(|&real| !varies(real, page))))
});

pub(super) struct Template {
    /// The line above, and X'FF' for each of its bytes that the next must have too.
    model: Vec<u8>,
    is_fixed: Vec<u8>,
    address: Range<usize>,
    radix: u8,
    /// Where the two digits of each byte are, and where the characters are.
    pairs: Vec<usize>,
    characters: Range<usize>,
}

impl Template {
    /// `text` is the whole line that `row` was read from.
    pub(super) fn of(text: &str, row: &Row<'_>, radix: u32) -> Option<Self> {
        let range = |part: &str| {
            let start = part.as_ptr().addr() - text.as_ptr().addr();
            start..start + part.len()
        };
        if !text.is_ascii()
            || row.bytes.len() > MAX_BYTES
            || row.has_remark
            || row.place.digits.starts_with('_')
        {
            return None;
        }
        let pairs: Vec<usize> =
            row.hex.iter().flat_map(|word| range(word.text).step_by(2)).collect();
        let mut characters = row.characters.map_or(0..0, range);
        // Blanks at the start of characters with no frame, and those that pad a frame, are not theirs.
        match characters.len().checked_sub(pairs.len()) {
            Some(2) => characters = characters.start + 1..characters.end - 1,
            Some(0) => {}
            None if row.frame.is_some() || row.characters.is_none() => {}
            _ => return None,
        }
        // The digits of a time or a second address may change, and those of a user's name may not.
        let first = if row.line.user.is_some() { range(row.lead[0].text).start } else { 0 };
        let may_change = |(index, &byte): (usize, &u8)| {
            (index >= first && DIGITS[usize::from(byte)] < 16) || characters.contains(&index)
        };
        let is_fixed = text
            .as_bytes()
            .iter()
            .enumerate()
            .map(|one| if may_change(one) { 0 } else { 0xFF })
            .collect();
        let address = range(row.place.digits);
        Some(Self {
            model: text.into(),
            is_fixed,
            address,
            radix: radix.try_into().ok()?,
            pairs,
            characters,
        })
    }

    /// The bytes of a line, if it has this layout and starts at `next`.
    #[inline]
    pub(super) fn read<'b>(
        &self,
        text: &str,
        next: u64,
        buffer: &'b mut [u8; MAX_BYTES],
    ) -> Option<&'b [u8]> {
        let text = Some(text.as_bytes()).filter(|text| text.len() == self.model.len())?;
        let all = text.iter().zip(&self.model).zip(&self.is_fixed);
        let differences =
            all.fold(0, |sum, ((byte, model), is_fixed)| sum | ((byte ^ model) & is_fixed));
        let digit = |byte: u8| DIGITS[usize::from(byte)];
        let address = text[self.address.clone()].iter().filter(|&&byte| byte != b'_').try_fold(
            0_u64,
            |sum, &byte| {
                (digit(byte) < self.radix)
                    .then(|| sum.wrapping_mul(self.radix.into()).wrapping_add(digit(byte).into()))
            },
        );
        let mut digits = 0;
        for (slot, &place) in buffer.iter_mut().zip(&self.pairs) {
            let (high, low) = (digit(text[place]), digit(text[place + 1]));
            (*slot, digits) = (high << 4 | low, digits | high | low);
        }
        let bytes = &buffer[..self.pairs.len()];
        let fits = |page: &[Option<char>; 256]| {
            let pairs = bytes.iter().zip(&text[self.characters.clone()]);
            pairs.fold(true, |all, (&byte, &shown)| {
                let real = page[usize::from(byte)];
                let is_sign = real.is_none() & shown.is_ascii_punctuation();
                all & ((shown == b'.') | (real == Some(shown.into())) | is_sign)
            })
        };
        (differences == 0 && digits < 16 && address == Some(next) && SHOWN.iter().any(fits))
            .then_some(bytes)
    }
}
