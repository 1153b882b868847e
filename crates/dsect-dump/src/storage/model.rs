//! What every kind of storage can be asked.

use std::io;
use std::ops::Range;

use dsect_values::piece::Piece;

/// Bytes at addresses. Where the data has no addresses, its first byte is at zero.
pub trait Storage {
    /// The address of the first byte that the data shows, which an offset counts from.
    fn first(&self) -> u64;

    /// The address after the highest byte. A pipe does not know it until it has run dry.
    fn end(&self) -> Option<u64>;

    /// Adds the bytes in `range` to `piece`, known or not.
    fn read(&mut self, range: Range<u64>, piece: &mut Piece) -> Result<(), Failure>;

    /// How much of `range` it has.
    fn share(&self, range: Range<u64>) -> Share;

    /// The stretches that it has, in order.
    fn stretches(&self) -> Vec<Range<u64>>;
}

/// How many of some bytes are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// None.
    Missing,
    /// Some.
    Partial,
    /// All.
    Present,
}

/// Why blocks cannot be shown.
#[derive(Debug)]
pub enum Failure {
    /// The data cannot be read.
    Read(io::Error),
    /// The result cannot be written.
    Write(io::Error),
    /// A line of the data is at fault.
    Line(usize, String),
    /// The data is not what was asked for.
    Data(String),
    /// The data has this many bytes, and the blocks need more.
    TooShort(u64, String),
}

impl Share {
    pub(super) fn of(known: u64, range: &Range<u64>) -> Self {
        match known {
            0 => Self::Missing,
            _ if known < range.end - range.start => Self::Partial,
            _ => Self::Present,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Partial => "partial",
            Self::Present => "present",
        }
    }
}
