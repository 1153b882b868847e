//! A binary file as storage. Only the bytes that are asked for are read.

use std::io::{self, BufReader, Read, Seek};
use std::ops::Range;

use dsect_values::piece::Piece;

use super::model::{Failure, Share, Storage};

/// Bytes end to end, from an address on.
pub struct Image<R> {
    reader: BufReader<R>,
    origin: u64,
    /// How many bytes are behind the reader.
    position: u64,
    length: Option<u64>,
}

impl<R: Read + Seek> Image<R> {
    /// The next byte of `reader` is at `origin`. Without a `length`, it may be a pipe.
    pub fn new(reader: BufReader<R>, origin: u64, length: Option<u64>) -> Self {
        Self { reader, origin, position: 0, length }
    }

    /// Adds the bytes at these positions to `bytes`, or those that there are.
    fn append(&mut self, wanted: Range<u64>, bytes: &mut Vec<u8>) -> io::Result<()> {
        let step = wanted.start.wrapping_sub(self.position).cast_signed();
        self.position = match self.reader.seek_relative(step) {
            Ok(()) => wanted.start,
            // A pipe cannot seek, so it is read up to there.
            Err(_) if wanted.start > self.position => {
                let mut between = self.reader.by_ref().take(wanted.start - self.position);
                self.position + io::copy(&mut between, &mut io::sink())?
            }
            Err(error) => return Err(error),
        };
        if self.position == wanted.start {
            bytes.reserve(usize::try_from(wanted.end - wanted.start).unwrap_or(0));
            let mut rest = self.reader.by_ref().take(wanted.end - wanted.start);
            self.position += rest.read_to_end(bytes)? as u64;
        }
        if self.position < wanted.end {
            self.length = Some(self.position);
        }
        Ok(())
    }

    /// The addresses in `range` that it has.
    fn within(&self, range: &Range<u64>) -> Range<u64> {
        range.start.max(self.origin)..range.end.min(self.end().unwrap_or(u64::MAX))
    }
}

impl<R: Read + Seek> Storage for Image<R> {
    fn first(&self) -> u64 {
        self.origin
    }

    fn end(&self) -> Option<u64> {
        self.length.map(|length| self.origin.saturating_add(length))
    }

    fn read(&mut self, range: Range<u64>, piece: &mut Piece) -> Result<(), Failure> {
        let (within, before) = (self.within(&range), piece.bytes.len());
        if !within.is_empty() {
            (range.start..within.start).for_each(|_| piece.push(None));
            let wanted = within.start - self.origin..within.end - self.origin;
            self.append(wanted, &mut piece.bytes).map_err(Failure::Read)?;
        }
        (range.start + (piece.bytes.len() - before) as u64..range.end)
            .for_each(|_| piece.push(None));
        Ok(())
    }

    fn share(&self, range: Range<u64>) -> Share {
        let within = self.within(&range);
        Share::of(within.end.saturating_sub(within.start), &range)
    }

    fn stretches(&self) -> Vec<Range<u64>> {
        std::iter::once(self.within(&(0..u64::MAX))).filter(|all| !all.is_empty()).collect()
    }
}
