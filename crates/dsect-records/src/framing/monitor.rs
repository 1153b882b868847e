//! Monitor records: their header, and the record sets and frames that they come in.

use std::collections::VecDeque;
use std::io::Read;

use dsect_ir::{MONITOR_HEADER, MonitorKey};
use dsect_values::Header;

use super::frame::{Framing, Stop, cut_off, damaged};
use super::stream::Stream;

const HEADER: usize = MONITOR_HEADER.0 as usize;
const FRAME: u64 = 4096;
const ELEMENT: usize = 12;
/// A control record has its elements after the interrupt buffer.
const FIRST_ELEMENT: usize = 40;
pub(crate) const END_OF_FRAME: MonitorKey = MonitorKey { domain: 1, record: 13 };

/// Adds the next record to `bytes`, and returns its place.
pub(crate) fn record(
    stream: &mut Stream<'_, impl Read>,
    bytes: &mut Vec<u8>,
) -> Result<Option<(u64, Header)>, Stop> {
    let offset = stream.position;
    let Some(start) = stream.word::<HEADER>("this record")? else { return Ok(None) };
    let header = Header::parse(&start).map_err(|cause| damaged(offset, cause))?;
    stream.append(bytes, 0, header.length, offset)?;
    Ok(Some((offset, header)))
}

/// Addresses in the monitor segment.
#[derive(Clone, Copy, Default)]
struct Set {
    next: u64,
    end: u64,
}

#[derive(Default)]
pub(crate) struct Sets {
    current: Set,
    waiting: VecDeque<Set>,
}

fn element(bytes: &[u8], offset: u64) -> Result<Set, Stop> {
    let address =
        |at: usize| bytes[at..at + 4].iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let (next, last) = (address(4), address(8));
    if bytes[0] == 0 || bytes[1..3] == [0, 0] || last <= next {
        return Err(damaged(
            offset,
            "this is no monitor control element: it lacks a type, a domain or a range of addresses",
        ));
    }
    Ok(Set { next, end: last + 1 })
}

/// A quick test of whether reading could start with `bytes`, which are at `position`.
pub(super) fn may_start(bytes: &[u8], position: u64, framing: Framing) -> bool {
    match (framing, bytes) {
        (Framing::Monwrite, _) => position.is_multiple_of(FRAME),
        (Framing::Monreader, _) => matches!(bytes.get(ELEMENT..), Some([_, _, 0, 0, ..])),
        (_, [high, low, 0, 0, ..]) => usize::from(u16::from_be_bytes([*high, *low])) >= HEADER,
        _ => false,
    }
}

impl Sets {
    pub(crate) fn record(
        &mut self,
        stream: &mut Stream<'_, impl Read>,
        bytes: &mut Vec<u8>,
        framing: Framing,
    ) -> Result<Option<u64>, Stop> {
        loop {
            if self.current.next == self.current.end && !self.open(stream, framing)? {
                return Ok(None);
            }
            let (Set { next, end }, start) = (&mut self.current, bytes.len());
            let (offset, header) =
                record(stream, bytes)?.ok_or_else(|| cut_off(stream.position, "a record set"))?;
            let (frame_end, record_end) =
                ((*next / FRAME + 1) * FRAME, *next + header.length as u64);
            if record_end > frame_end.min(*end) {
                return Err(damaged(
                    offset,
                    format!(
                        "this record of {} bytes runs past the end of its frame or record set",
                        header.length
                    ),
                ));
            }
            if header.key != END_OF_FRAME {
                *next = record_end;
                return Ok(Some(offset));
            }
            // What is left of the frame is stale.
            bytes.truncate(start);
            *next = frame_end.min(*end);
            stream.skip(*next - record_end)?;
        }
    }

    /// Goes on to the next record set, if there is one.
    fn open(&mut self, stream: &mut Stream<'_, impl Read>, framing: Framing) -> Result<bool, Stop> {
        if framing == Framing::Monreader {
            let Some(bytes) = stream.word::<ELEMENT>("a monitor control element")? else {
                return Ok(false);
            };
            self.current = element(&bytes, stream.position)?;
            stream.advance(ELEMENT);
            return Ok(true);
        }
        stream.skip(stream.position.next_multiple_of(FRAME) - stream.position)?;
        loop {
            if let Some(set) = self.waiting.pop_front() {
                self.current = set;
                return stream.skip(set.next % FRAME).map(|()| true);
            }
            let offset = stream.position;
            let Some(control) = stream.word::<4096>("a control record")? else { return Ok(false) };
            stream.advance(control.len());
            let slots = control[FIRST_ELEMENT..]
                .chunks_exact(ELEMENT)
                .zip((offset + FIRST_ELEMENT as u64..).step_by(ELEMENT));
            for (slot, place) in slots.take_while(|(slot, _)| *slot != [0; ELEMENT]) {
                self.waiting.push_back(element(slot, place)?);
            }
            if offset == 0 && self.waiting.is_empty() {
                return Err(damaged(offset, "this is no control record: it has no element"));
            }
            if control[FIRST_ELEMENT + ELEMENT * self.waiting.len()..].iter().any(|&byte| byte != 0)
            {
                return Err(damaged(
                    offset,
                    "this is no control record: it has data after its last element",
                ));
            }
        }
    }
}
