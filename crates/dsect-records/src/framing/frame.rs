//! What every framing works with: a batch of records, and why reading stops.

use std::fmt;
use std::io;
use std::num::NonZeroU32;
use std::ops::Range;

use dsect_values::Damage;

/// How the records of a file are parted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// Monitor records end to end.
    Monitor,
    /// What Linux's monitor reader gives: a control element, and then its record set.
    Monreader,
    /// What MONWRITE writes: control records, and whole frames.
    Monwrite,
    /// Record descriptor words, with block descriptor words if the flag says so.
    Rdw {
        /// Whether the records are in blocks.
        is_blocked: bool,
    },
    /// Records of this length.
    Fixed(NonZeroU32),
}

/// As the command line names it.
impl fmt::Display for Framing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Monitor => "monitor",
            Self::Monreader => "monreader",
            Self::Monwrite => "monwrite",
            Self::Rdw { is_blocked: false } => "rdw",
            Self::Rdw { is_blocked: true } => "bdw",
            Self::Fixed(_) => "fixed",
        })
    }
}

/// Why a stream cannot be read on.
#[derive(Debug)]
pub enum Stop {
    /// The data ends inside something.
    CutOff(Damage),
    /// The data is not as its framing says.
    Damaged(Damage),
    /// The read failed.
    Io(io::Error),
}

/// Some records. Its buffers are used again and again.
#[derive(Default)]
pub struct Batch {
    pub(crate) bytes: Vec<u8>,
    pub(crate) frames: Vec<Frame>,
    /// Where each later segment of a spanned record starts, in `bytes` and in the file.
    pub(crate) joints: Vec<(usize, u64)>,
}

pub(crate) struct Frame {
    pub(crate) offset: u64,
    pub(crate) range: Range<usize>,
}

pub(crate) fn damaged(offset: u64, cause: impl Into<String>) -> Stop {
    Stop::Damaged(Damage { offset, cause: cause.into() })
}

pub(crate) fn cut_off(offset: u64, what: &str) -> Stop {
    Stop::CutOff(Damage { offset, cause: format!("the data ends inside {what}") })
}

impl Batch {
    /// Leaves it with no record.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.frames.clear();
        self.joints.clear();
    }

    /// Each record, after its place in the file.
    pub fn records(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.frames.iter().map(|frame| (frame.offset, &self.bytes[frame.range.clone()]))
    }

    /// Where a byte of a record is in the file.
    pub(crate) fn place(&self, frame: &Frame, index: usize) -> u64 {
        let at = frame.range.start + index;
        let joint = self.joints[..self.joints.partition_point(|joint| joint.0 <= at)].last();
        let (start, offset) = joint
            .copied()
            .filter(|joint| joint.1 > frame.offset)
            .unwrap_or((frame.range.start, frame.offset));
        offset + (at - start) as u64
    }
}
