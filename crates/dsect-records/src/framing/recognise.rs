//! Opens a stream by what its first bytes say about it.

use std::io::{self, Read};

use super::frame::{Framing, Stop};
use super::framer::{Framer, trial};
use super::stream::{Stream, Unpacked};
use super::{rdw, transfer};

/// How many bytes are looked at.
const HEAD: usize = 1 << 20;

/// Why a stream was not opened.
#[derive(Debug)]
pub enum Refusal {
    /// What it is instead of records, and what to do.
    Unreadable(String),
    /// No framing was chosen. It holds what the cause often is.
    Unframed(&'static str),
    /// The read failed.
    Io(io::Error),
}

/// Starts to read `data`, which may be gzipped, in the framing that `choose` gives for its first bytes.
pub fn open<R: Read>(
    data: R,
    choose: impl FnOnce(&[u8]) -> Option<Framing>,
) -> Result<Framer<'static, impl Read>, Refusal> {
    let mut stream = Stream::new(Unpacked::new(data).map_err(Refusal::Io)?);
    let head = stream.peek(HEAD);
    let framing = choose(head);
    match (transfer::unreadable(head, framing), framing) {
        (Some(what), _) => Err(Refusal::Unreadable(what)),
        (None, Some(framing)) => Ok(Framer::on(stream, framing)),
        (None, None) => {
            Err(stream.failure.map_or(Refusal::Unframed(super::rdw::NO_DESCRIPTORS), Refusal::Io))
        }
    }
}

impl Framing {
    /// Record descriptor words, in blocks if `head` has them.
    pub fn rdw(head: &[u8]) -> Self {
        Self::Rdw { is_blocked: rdw::is_blocked(head) }
    }

    /// Whether `head` is such records. Damage further on is then reported as such.
    pub(super) fn fits(self, head: &[u8]) -> bool {
        let (batch, end) = trial(head, self, 4);
        match (batch.frames.len(), end) {
            (1.., Ok(_)) | (2.., Err(Stop::CutOff(_))) => true,
            (1.., Err(Stop::Damaged(damage))) => {
                let rest =
                    usize::try_from(damage.offset).ok().and_then(|offset| head.get(offset..));
                rest.is_some_and(|rest| rest.iter().all(|&byte| byte == 0))
            }
            _ => false,
        }
    }
}

impl<R: Read> Framer<'_, R> {
    /// What is in doubt about the length of fixed records, before any is read.
    pub fn doubt(&mut self) -> Option<String> {
        let Framing::Fixed(length) = self.framing() else { return None };
        transfer::other_length(self.stream.peek(HEAD), length.get() as usize)
    }
}

/// The one framing that fits, among those of monitor data or of other data.
pub fn recognise(head: &[u8], is_monitor: bool) -> Option<Framing> {
    let all = [Framing::rdw(head), Framing::Monitor, Framing::Monreader, Framing::Monwrite];
    let mut fitting = all[if is_monitor { 1..4 } else { 0..1 }].iter().filter(|one| one.fits(head));
    fitting.next().copied().filter(|_| fitting.next().is_none())
}
