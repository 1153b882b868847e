//! Monitor records: their header, and the record sets and frames that they come in.

use std::collections::VecDeque;
use std::io::Read;

use dsect_ir::{MONITOR_HEADER, MonitorKey};
use dsect_values::Header;

use crate::frame::{Framing, Stop, Stream, cut_off, damaged};

const HEADER: usize = MONITOR_HEADER.0 as usize;
const FRAME: u64 = 4096;
const ELEMENT: usize = 12;
/// A control record has its elements after the interrupt buffer.
const FIRST_ELEMENT: usize = 40;
pub(crate) const END_OF_FRAME: MonitorKey = MonitorKey { domain: 1, record: 13 };

/// Adds the next record to `bytes`, and returns its place.
pub(crate) fn record(
    stream: &mut Stream<impl Read>,
    bytes: &mut Vec<u8>,
) -> Result<Option<(u64, Header)>, Stop> {
    let (offset, mut start) = (stream.position, [0; HEADER]);
    if !stream.read(&mut start, offset, "this record")? {
        return Ok(None);
    }
    let header = Header::parse(&start).map_err(|cause| damaged(offset, cause))?;
    bytes.extend_from_slice(&start);
    stream.append(bytes, header.length - HEADER, offset)?;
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

impl Sets {
    pub(crate) fn record(
        &mut self,
        stream: &mut Stream<impl Read>,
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
    fn open(&mut self, stream: &mut Stream<impl Read>, framing: Framing) -> Result<bool, Stop> {
        if framing == Framing::Monreader {
            let (offset, mut bytes) = (stream.position, [0; ELEMENT]);
            if !stream.read(&mut bytes, offset, "a monitor control element")? {
                return Ok(false);
            }
            self.current = element(&bytes, offset)?;
            return Ok(true);
        }
        stream.skip(stream.position.next_multiple_of(FRAME) - stream.position)?;
        loop {
            if let Some(set) = self.waiting.pop_front() {
                self.current = set;
                return stream.skip(set.next % FRAME).map(|()| true);
            }
            let (offset, mut control) = (stream.position, [0; 4096]);
            if !stream.read(&mut control, offset, "a control record")? {
                return Ok(false);
            }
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
