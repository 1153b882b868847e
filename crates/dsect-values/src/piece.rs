//! The bytes of one block, as far as they are known.

use std::ops::Range;

/// One block's worth of storage. Its buffers are used again and again.
#[derive(Debug, Default)]
pub struct Piece {
    /// An unknown byte is zero here.
    pub bytes: Vec<u8>,
    /// Which bytes are unknown. It ends with the last of them.
    unknown: Vec<bool>,
}

impl Piece {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.unknown.clear();
    }

    pub fn push(&mut self, byte: Option<u8>) {
        if byte.is_none() {
            self.unknown.resize(self.bytes.len(), false);
            self.unknown.push(true);
        }
        self.bytes.push(byte.unwrap_or(0));
    }

    /// Whether no byte in `range` is unknown.
    pub fn knows(&self, range: Range<usize>) -> bool {
        !self.unknown.iter().take(range.end).skip(range.start).any(|&is_unknown| is_unknown)
    }

    /// The bytes in `range`, with None for an unknown one.
    pub fn get(&self, range: Range<usize>) -> impl Iterator<Item = Option<u8>> + Clone {
        range.map(|index| (self.unknown.get(index) != Some(&true)).then(|| self.bytes[index]))
    }

    /// Where its unknown bytes are.
    pub fn holes(&self) -> impl Iterator<Item = usize> {
        (0..self.unknown.len()).filter(|&index| self.unknown[index])
    }
}
