//! Linux's monitor reader, which never ends. What it gives counts only once a read gives no bytes.

use std::io::{self, Cursor, Read};
use std::num::NonZeroU64;

/// Linux's EOVERFLOW: what was read is good, and later records are lost.
const OVERFLOW: i32 = 75;

/// The whole data sets of a device, end to end.
pub struct DataSets<R> {
    device: R,
    current: Cursor<Vec<u8>>,
    /// How many more are wanted.
    left: u64,
    failure: Option<io::Error>,
}

impl<R: Read> DataSets<R> {
    /// It ends after `most` of them, or at one that is empty.
    pub fn new(device: R, most: Option<NonZeroU64>) -> Self {
        let left = most.map_or(u64::MAX, NonZeroU64::get);
        Self { device, current: Cursor::default(), left, failure: None }
    }
}

impl<R: Read> Read for DataSets<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 && self.left > 0 {
            let mut bytes = Vec::new();
            if let Err(error) = self.device.read_to_end(&mut bytes) {
                if error.raw_os_error() != Some(OVERFLOW) {
                    bytes.clear();
                }
                let cause = format!("the monitor reader lost records here ({error})");
                self.failure = Some(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
            self.left = if bytes.is_empty() || self.failure.is_some() { 0 } else { self.left - 1 };
            self.current = Cursor::new(bytes);
        }
        match self.current.read(buffer)? {
            0 => self.failure.take().map_or(Ok(0), Err),
            count => Ok(count),
        }
    }
}
