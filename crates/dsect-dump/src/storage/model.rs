//! What every kind of storage can be asked.

use std::io;
use std::ops::Range;

use dsect_values::piece::Piece;
use memchr::memmem;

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

    /// The addresses at which it has `wanted`, in order, up to [`MAX_FOUND`].
    fn find(&mut self, wanted: &[u8]) -> Result<Vec<u64>, Failure> {
        const STEP: usize = 1 << 18;
        let (mut found, finder, mut piece) =
            (Vec::new(), memmem::Finder::new(wanted), Piece::default());
        for stretch in self.stretches() {
            for start in (stretch.start..stretch.end).step_by(STEP) {
                piece.clear();
                self.read(
                    start..start.saturating_add((STEP + wanted.len() - 1) as u64).min(stretch.end),
                    &mut piece,
                )?;
                let places = places(&finder, &piece.bytes).map(|place| start + place as u64);
                found.extend(places.take(MAX_FOUND - found.len()));
            }
        }
        Ok(found)
    }
}

/// The most places that a search gives.
pub const MAX_FOUND: usize = 10_000_000;

/// Where `bytes` have what is sought. Such places may overlap.
pub(super) fn places<'a>(
    finder: &'a memmem::Finder<'_>,
    bytes: &'a [u8],
) -> impl Iterator<Item = usize> {
    std::iter::successors(finder.find(bytes), |last| {
        Some(last + 1 + finder.find(&bytes[last + 1..])?)
    })
}

/// Ranges in the order of their starts, with those that touch made one.
pub(super) fn joined(ranges: impl Iterator<Item = Range<u64>>) -> Vec<Range<u64>> {
    let mut joined: Vec<Range<u64>> = Vec::new();
    for range in ranges {
        match joined.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => joined.push(range),
        }
    }
    joined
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
