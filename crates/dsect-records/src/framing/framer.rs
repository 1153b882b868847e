//! Cuts a stream into records, in any framing, and finds them again after damage.

use std::io::{self, Read};
use std::ops::Range;

use dsect_values::Damage;

use super::frame::{Batch, Frame, Framing, Stop, damaged};
use super::stream::Stream;
use super::{monitor, rdw};

/// So many records in a row must be whole where reading goes on, and so many bytes can hold them.
const PROOF: usize = 4;
const PROOF_BYTES: usize = 1 << 19;

/// Reads the records of a stream.
pub struct Framer<'a, R> {
    pub(super) stream: Stream<'a, R>,
    framing: Framing,
    sets: monitor::Sets,
    /// Where the current block of records ends.
    block_end: u64,
    /// Whether reading has started in the middle of the data, and has given no record yet.
    is_adrift: bool,
    /// Whether a search for records has reached the end, which may be in the middle of a frame.
    is_spent: bool,
}

/// The first records of `head`, up to `most`, and whether more may follow.
pub(super) fn trial(head: &[u8], framing: Framing, most: usize) -> (Batch, Result<bool, Stop>) {
    let (mut framer, mut batch) = (Framer::on(Stream::of_bytes(head), framing), Batch::default());
    let mut state = Ok(true);
    framer.is_adrift = matches!(framing, Framing::Rdw { is_blocked: true });
    while batch.frames.len() < most && matches!(state, Ok(true)) {
        state = framer.record(&mut batch);
    }
    (batch, state)
}

impl<'a, R: Read> Framer<'a, R> {
    /// Starts at the first byte of `reader`.
    pub fn new(reader: R, framing: Framing) -> Self {
        Self::on(Stream::new(reader), framing)
    }

    pub(super) fn on(stream: Stream<'a, R>, framing: Framing) -> Self {
        let sets = monitor::Sets::default();
        Self { stream, framing, sets, block_end: 0, is_adrift: false, is_spent: false }
    }

    /// How it parts the records.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// How many bytes have been read.
    pub fn position(&self) -> u64 {
        self.stream.position
    }

    /// The next few records. They are still to be read.
    pub fn sample(&mut self) -> Batch {
        trial(self.stream.peek(PROOF_BYTES), self.framing, 1000).0
    }

    /// Puts about `size` bytes of records into `batch`. Returns whether more may follow. After an
    /// error, `batch` has the whole records that came before it.
    pub fn fill(&mut self, batch: &mut Batch, size: usize) -> Result<bool, Stop> {
        batch.clear();
        if self.is_spent {
            return self.explained(Ok(false));
        }
        // Very short records cost more than their bytes.
        while batch.bytes.len() + size_of::<Frame>() * batch.frames.len() < size {
            match self.record(batch) {
                Ok(true) => {}
                end => return self.explained(end),
            }
        }
        Ok(true)
    }

    /// A read that failed, or padding, is the true cause of an end.
    fn explained(&mut self, end: Result<bool, Stop>) -> Result<bool, Stop> {
        let position = self.stream.position;
        if !matches!(end, Err(Stop::Damaged(_)))
            && let Some(error) = self.stream.failure.take()
        {
            let is_damage = error.kind() == io::ErrorKind::InvalidData;
            self.stream.skip_while(u64::MAX, |_| true);
            return Err(if is_damage {
                damaged(position, error.to_string())
            } else {
                Stop::Io(error)
            });
        }
        let (Err(Stop::Damaged(damage)) | Err(Stop::CutOff(damage))) = &end else { return end };
        let is_zeros = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(|&byte| byte == 0);
        if damage.offset != position || !is_zeros(self.stream.peek(PROOF_BYTES)) {
            return end;
        }
        let count = self.stream.skip_while(u64::MAX, |byte| byte == 0);
        if !self.stream.peek(1).is_empty() {
            return end;
        }
        let cause = format!(
            "the last {count} bytes are zeros: they are padding, or a transfer did not finish"
        );
        Err(Stop::CutOff(Damage { offset: position, cause }))
    }

    #[inline]
    fn record(&mut self, batch: &mut Batch) -> Result<bool, Stop> {
        let (start, stream) = (batch.bytes.len(), &mut self.stream);
        let offset = match self.framing {
            Framing::Monitor => {
                monitor::record(stream, &mut batch.bytes)?.map(|(offset, _)| offset)
            }
            Framing::Monreader | Framing::Monwrite => {
                self.sets.record(stream, &mut batch.bytes, self.framing)?
            }
            Framing::Rdw { is_blocked } => rdw::record(
                stream,
                batch,
                is_blocked.then_some(&mut self.block_end),
                std::mem::take(&mut self.is_adrift),
            )?,
            Framing::Fixed(_) if stream.peek(1).is_empty() => None,
            Framing::Fixed(length) => {
                let offset = stream.position;
                stream.append(&mut batch.bytes, 0, length.get() as usize, offset)?;
                Some(offset)
            }
        };
        batch.frames.extend(offset.map(|offset| Frame { offset, range: start..batch.bytes.len() }));
        Ok(offset.is_some())
    }

    /// After `damage`, goes on to where several whole records follow, of which the first `is_known`.
    /// Returns the bytes that gave no record. They run to the end if there is no such place.
    pub fn resync(&mut self, damage: &Damage, is_known: impl Fn(&[u8]) -> bool) -> Range<u64> {
        let (stream, framing) = (&mut self.stream, self.framing);
        stream.skip_while((damage.offset + 1).saturating_sub(stream.position), |_| true);
        loop {
            let (position, window) = (stream.position, stream.peek(2 * PROOF_BYTES));
            let is_last = window.len() < 2 * PROOF_BYTES;
            let starts = if is_last { window.len() } else { PROOF_BYTES };
            let is_start = |&index: &usize| {
                let rest = &window[index..];
                let may_start = match framing {
                    Framing::Rdw { is_blocked } => rdw::may_start(rest, is_blocked),
                    Framing::Monitor | Framing::Monreader | Framing::Monwrite => {
                        monitor::may_start(rest, position + index as u64, framing)
                    }
                    Framing::Fixed(_) => false,
                };
                may_start && {
                    let (batch, end) = trial(rest, framing, PROOF);
                    // Blocks and record sets prove themselves, and their first record may be any.
                    let is_lone =
                        matches!(framing, Framing::Monitor | Framing::Rdw { is_blocked: false });
                    let is_whole = end.is_ok()
                        || batch.frames.len() > 1 && matches!(end, Err(Stop::CutOff(_)));
                    is_whole
                        && batch
                            .records()
                            .next()
                            .is_some_and(|(_, first)| !is_lone || is_known(first))
                }
            };
            let found = (0..starts).find(is_start);
            stream.advance(found.unwrap_or(starts));
            if found.is_some() || is_last {
                (self.sets, self.block_end) = (monitor::Sets::default(), stream.position);
                (self.is_adrift, self.is_spent) = (true, found.is_none());
                return damage.offset..stream.position;
            }
        }
    }
}
