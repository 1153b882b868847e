//! Cuts a stream into records, in any framing.

use std::io::Read;

use crate::frame::{Batch, Frame, Framing, Stop, Stream};
use crate::{monitor, rdw};

/// Reads the records of a stream, which should be buffered.
pub struct Framer<R> {
    stream: Stream<R>,
    framing: Framing,
    sets: monitor::Sets,
    /// Where the current block of records ends.
    block_end: u64,
}

impl<R: Read> Framer<R> {
    /// Starts at the first byte of `reader`.
    pub fn new(reader: R, framing: Framing) -> Self {
        Self {
            stream: Stream { reader, position: 0 },
            framing,
            sets: monitor::Sets::default(),
            block_end: 0,
        }
    }

    /// How it parts the records.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// How many bytes have been read.
    pub fn position(&self) -> u64 {
        self.stream.position
    }

    /// Puts about `size` bytes of records into `batch`. Returns whether more may follow. After an
    /// error, `batch` has the whole records that came before it.
    pub fn fill(&mut self, batch: &mut Batch, size: usize) -> Result<bool, Stop> {
        batch.clear();
        while batch.bytes.len() < size {
            let (start, stream) = (batch.bytes.len(), &mut self.stream);
            let offset = match self.framing {
                Framing::Monitor => {
                    monitor::record(stream, &mut batch.bytes)?.map(|(offset, _)| offset)
                }
                Framing::Monreader | Framing::Monwrite => {
                    self.sets.record(stream, &mut batch.bytes, self.framing)?
                }
                Framing::Rdw { is_blocked } => {
                    rdw::record(stream, batch, is_blocked.then_some(&mut self.block_end))?
                }
                Framing::Fixed(length) => {
                    let offset = stream.position;
                    stream
                        .append(&mut batch.bytes, length.get() as usize, offset)?
                        .then_some(offset)
                }
            };
            let Some(offset) = offset else { return Ok(false) };
            batch.frames.push(Frame { offset, range: start..batch.bytes.len() });
        }
        Ok(true)
    }
}
