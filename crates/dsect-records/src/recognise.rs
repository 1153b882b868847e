//! Opens a stream by what its first bytes say about it.

use std::io::{self, BufReader, Chain, Cursor, Read};

use crate::frame::{Batch, Framing, Stop};
use crate::framer::Framer;
use crate::rdw;

/// How many bytes are looked at.
const HEAD: u64 = 1 << 20;

/// Why a stream was not opened.
#[derive(Debug)]
pub enum Refusal {
    /// What it is instead of records, and what to do.
    Unreadable(&'static str),
    /// No framing was chosen.
    Unframed,
    /// The read failed.
    Io(io::Error),
}

/// A stream, with its first bytes put back.
type Rejoined<R> = BufReader<Chain<Cursor<Vec<u8>>, R>>;

/// Starts to read `data` in the framing that `choose` gives for its first bytes.
pub fn open<R: Read>(
    mut data: R,
    choose: impl FnOnce(&[u8]) -> Option<Framing>,
) -> Result<Framer<Rejoined<R>>, Refusal> {
    let mut head = Vec::new();
    data.by_ref().take(HEAD).read_to_end(&mut head).map_err(Refusal::Io)?;
    let framing = choose(&head);
    if let Some(what) = unreadable(&head, framing) {
        return Err(Refusal::Unreadable(what));
    }
    let reader = BufReader::with_capacity(1 << 16, Cursor::new(head).chain(data));
    Ok(Framer::new(reader, framing.ok_or(Refusal::Unframed)?))
}

impl Framing {
    /// Record descriptor words, in blocks if `head` has them.
    pub fn rdw(head: &[u8]) -> Self {
        Self::Rdw { is_blocked: rdw::is_blocked(head) }
    }
}

/// How many records `head` starts with, and whether only its end stops them.
fn trial(head: &[u8], framing: Framing) -> (usize, Result<bool, Stop>) {
    let mut batch = Batch::default();
    let end = Framer::new(head, framing).fill(&mut batch, usize::MAX);
    (batch.frames.len(), end)
}

/// The one framing that fits, among those of monitor data or of other data.
pub fn recognise(head: &[u8], is_monitor: bool) -> Option<Framing> {
    let all = [Framing::rdw(head), Framing::Monitor, Framing::Monreader, Framing::Monwrite];
    // Damage further on is then reported as such.
    let fits = |&&framing: &&Framing| {
        matches!(trial(head, framing), (1.., Ok(_)) | (2.., Err(Stop::CutOff(_))) | (4.., _))
    };
    let mut fitting = all[if is_monitor { 1..4 } else { 0..1 }].iter().filter(fits);
    fitting.next().copied().filter(|_| fitting.next().is_none())
}

/// What the file is and what to do, if it is packed or was transferred as text.
fn unreadable(head: &[u8], framing: Option<Framing>) -> Option<&'static str> {
    // Records of a fixed length may well be text.
    let may_be_text = !matches!(framing, Some(Framing::Fixed(_)));
    let is_garbled = || {
        framing.is_none_or(|framing| {
            !matches!(trial(head, framing), (_, Ok(_)) | (4.., Err(Stop::CutOff(_))))
        })
    };
    let count = |byte: u8| head.iter().filter(|&&one| one == byte).count();
    match head {
        [0x7A, 0xC3, 0xC6, 0xC6, 0x40, 0x40, 0x40, 0x40, ..] => {
            Some("a VMARC archive: unpack it with VMARC or vma first")
        }
        [0x00, 0x01, 0x40 | 0x00, 0xC6 | 0xE5, 0, 0, ..] if may_be_text => {
            Some("packed by COPYFILE: unpack it with COPYFILE (UNPACK first")
        }
        [0x1F, 0x8B, 0x08, ..] | [b'P', b'K', 3, 4, ..] => {
            Some("compressed: unpack it first, or pipe it to --data -")
        }
        // EBCDIC blanks have become ASCII ones, and lines have been given ends.
        _ if may_be_text && count(b'\n') > 0 && count(b' ') > 2 * count(0x40) && is_garbled() => {
            Some("text, or was transferred in text mode: transfer it again in binary")
        }
        _ => None,
    }
}
