//! A stream of bytes that can be looked at before they are taken, and that is unpacked if need be.

use std::borrow::Cow;
use std::io::{self, Chain, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::frame::{Stop, cut_off};

/// How many bytes are asked for at once.
const CHUNK: usize = 1 << 16;
const GZIP: [u8; 3] = [0x1F, 0x8B, 0x08];

/// A reader with its first bytes put back.
pub enum Unpacked<R> {
    Plain(Chain<Cursor<Vec<u8>>, R>),
    Gzip(Box<MultiGzDecoder<Chain<Cursor<Vec<u8>>, R>>>),
}

pub(super) struct Stream<'a, R> {
    /// None once it has ended.
    reader: Option<R>,
    /// What ended it, if that was not its end.
    pub(super) failure: Option<io::Error>,
    buffer: Cow<'a, [u8]>,
    /// The bytes of `buffer` that are read and not yet taken.
    start: usize,
    end: usize,
    /// How many bytes have been taken.
    pub(super) position: u64,
}

impl<R: Read> Unpacked<R> {
    pub(super) fn new(mut reader: R) -> io::Result<Self> {
        let mut head = Vec::new();
        reader.by_ref().take(GZIP.len() as u64).read_to_end(&mut head)?;
        let (is_gzip, whole) = (head == GZIP, Cursor::new(head).chain(reader));
        Ok(if is_gzip { Self::Gzip(MultiGzDecoder::new(whole).into()) } else { Self::Plain(whole) })
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(reader) => reader.read(buffer),
            Self::Gzip(reader) => reader.read(buffer).map_err(|error| match error.raw_os_error() {
                Some(_) => error,
                None => io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("the gzip data is cut off or damaged ({error})"),
                ),
            }),
        }
    }
}

impl<'a> Stream<'a, io::Empty> {
    pub(super) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self {
            reader: None,
            failure: None,
            buffer: bytes.into(),
            start: 0,
            end: bytes.len(),
            position: 0,
        }
    }
}

impl<R: Read> Stream<'_, R> {
    pub(super) fn new(reader: R) -> Self {
        Self {
            reader: Some(reader),
            failure: None,
            buffer: Cow::default(),
            start: 0,
            end: 0,
            position: 0,
        }
    }

    /// The next `count` bytes, or all that are left.
    #[inline]
    pub(super) fn peek(&mut self, count: usize) -> &[u8] {
        if self.end - self.start < count {
            self.refill(count);
        }
        &self.buffer[self.start..self.end.min(self.start + count)]
    }

    fn refill(&mut self, count: usize) {
        let Some(reader) = &mut self.reader else { return };
        let buffer = self.buffer.to_mut();
        buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        buffer.resize(buffer.len().max(count + CHUNK), 0);
        // One read of no bytes may only end a data set of the monitor reader.
        let mut empty_reads = 0;
        while self.end < count && empty_reads < 2 && self.failure.is_none() {
            match reader.read(&mut buffer[self.end..count + CHUNK]) {
                Ok(0) => empty_reads += 1,
                Ok(read) => (self.end, empty_reads) = (self.end + read, 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.failure = Some(error),
            }
        }
        if self.end < count {
            self.reader = None;
        }
    }

    /// Takes bytes that [`Self::peek`] gave.
    #[inline]
    pub(super) fn advance(&mut self, count: usize) {
        (self.start, self.position) = (self.start + count, self.position + count as u64);
    }

    /// The next `N` bytes, which are `what`. None if the data ends right here.
    #[inline]
    pub(super) fn word<const N: usize>(&mut self, what: &str) -> Result<Option<[u8; N]>, Stop> {
        let position = self.position;
        match self.peek(N) {
            [] => Ok(None),
            bytes => bytes.first_chunk().copied().map(Some).ok_or_else(|| cut_off(position, what)),
        }
    }

    /// Takes `count` bytes of the record at `start`, and adds all but the first `skipped` to `bytes`.
    #[inline]
    pub(super) fn append(
        &mut self,
        bytes: &mut Vec<u8>,
        skipped: usize,
        count: usize,
        start: u64,
    ) -> Result<(), Stop> {
        let next = self.peek(count).get(skipped..count);
        bytes.extend_from_slice(next.ok_or_else(|| cut_off(start, "this record"))?);
        self.advance(count);
        Ok(())
    }

    /// Takes up to `most` bytes for as long as they pass. Returns how many that were.
    pub(super) fn skip_while(&mut self, most: u64, passes: impl Fn(u8) -> bool) -> u64 {
        let start = self.position;
        loop {
            let left = usize::try_from(most - (self.position - start)).unwrap_or(CHUNK).min(CHUNK);
            match self.peek(left).iter().take_while(|&&byte| passes(byte)).count() {
                0 => return self.position - start,
                count => self.advance(count),
            }
        }
    }

    pub(super) fn skip(&mut self, count: u64) -> Result<(), Stop> {
        let start = self.position;
        if self.skip_while(count, |_| true) < count {
            return Err(cut_off(start, "the unused part of a frame"));
        }
        Ok(())
    }
}
