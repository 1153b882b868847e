//! Variable-length records of z/OS: descriptor words, blocks and spanned segments.

use std::io::Read;

use super::frame::{Batch, Stop, cut_off, damaged};
use super::stream::Stream;

pub(super) const NO_DESCRIPTORS: &str = "if the data set has records of variable length, the transfer has dropped their descriptor words. Transfer it again, with FTP's `binary` and `quote SITE RDW`";

const WORD: usize = 4;
/// The first byte of a null segment.
const NULL: u8 = 0x80;
/// Without a limit, a stream of middle segments would fill the memory.
const MAX_SPANNED: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Segment {
    Whole,
    First,
    Last,
    Middle,
}

fn descriptor([high, low, code, zero]: [u8; WORD]) -> Option<(usize, Segment)> {
    let segment =
        *[Segment::Whole, Segment::First, Segment::Last, Segment::Middle].get(usize::from(code))?;
    Some((u16::from_be_bytes([high, low]).into(), segment))
        .filter(|&(length, _)| length >= WORD && zero == 0)
}

/// With its first bit on, a block descriptor has 31 bits of length.
fn block_length(word: [u8; WORD]) -> Option<usize> {
    let length = match word {
        [0x80..=0xFF, ..] => (u32::from_be_bytes(word) & 0x7FFF_FFFF) as usize,
        [high, low, 0, 0] => u16::from_be_bytes([high, low]).into(),
        _ => return None,
    };
    (length >= 2 * WORD).then_some(length)
}

/// A null segment, which fills what is left of a block.
fn is_null(rest: &[u8]) -> bool {
    matches!(rest, [NULL, zeros @ ..] if zeros.iter().all(|&byte| byte == 0))
}

/// A quick test of whether a record, or a block, could start with `bytes`.
pub(super) fn may_start(bytes: &[u8], is_blocked: bool) -> bool {
    let first = |bytes: &[u8]| descriptor(*bytes.first_chunk()?);
    if !is_blocked {
        return matches!(first(bytes), Some((_, Segment::Whole | Segment::First)));
    }
    let block = || bytes.get(..block_length(*bytes.first_chunk()?)?);
    block().is_some_and(|block| first(&block[WORD..]).is_some() && self::is_blocked(block))
}

/// If `record` is really a block, which its records fill exactly: the first that is whole.
pub(crate) fn first_inside(record: &[u8]) -> Option<&[u8]> {
    let mut rest = record.get(WORD..).filter(|_| is_blocked(record))?;
    loop {
        let (length, segment) = descriptor(*rest.first_chunk()?)?;
        let first = rest.split_off(..length)?;
        if matches!(segment, Segment::Whole | Segment::First) {
            return Some(first);
        }
    }
}

/// Whether `head` is blocks, which their records fill exactly. A record may look like one by chance,
/// and a block may be damaged, so the majority decides. A tie ends in an error, and never in wrong rows.
pub(crate) fn is_blocked(mut head: &[u8]) -> bool {
    let (mut filled, mut others) = (0_usize, 0);
    while let Some((block, rest)) =
        head.first_chunk().and_then(|&word| head.split_at_checked(block_length(word)?))
    {
        let mut records = &block[WORD..];
        while let Some(next) =
            records.first_chunk().and_then(|&word| records.get(descriptor(word)?.0..))
        {
            records = next;
        }
        *(if records.is_empty() || is_null(records) { &mut filled } else { &mut others }) += 1;
        head = rest;
    }
    filled >= others.max(1)
}

/// Adds the next record to `batch`, and returns its place. A spanned one gets one descriptor word.
/// With `is_adrift`, the last segments of a record whose start is lost are passed over.
pub(crate) fn record(
    stream: &mut Stream<'_, impl Read>,
    batch: &mut Batch,
    mut block_end: Option<&mut u64>,
    is_adrift: bool,
) -> Result<Option<u64>, Stop> {
    let (start, mut first) = (batch.bytes.len(), None);
    let ends = |first: Option<u64>| {
        first.map_or(Ok(None), |first| Err(cut_off(first, "this spanned record")))
    };
    loop {
        if let Some(end) = block_end.as_deref_mut() {
            let left = usize::try_from(*end - stream.position).unwrap_or(usize::MAX);
            if left > 0 && stream.peek(1) == [NULL] && left <= MAX_SPANNED {
                let rest = stream.peek(left);
                let count = if is_null(rest) { rest.len() } else { 0 };
                stream.advance(count);
            }
            if *end == stream.position {
                let Some(word) = stream.word("a block descriptor word")? else {
                    return ends(first);
                };
                *end += block_length(word)
                    .ok_or_else(|| damaged(stream.position, "this is no block descriptor word"))?
                    as u64;
                stream.advance(WORD);
                continue;
            }
        }
        let offset = stream.position;
        let Some(word) = stream.word("a record descriptor word")? else {
            return if block_end.is_some() { Err(cut_off(offset, "a block")) } else { ends(first) };
        };
        let (length, segment) = descriptor(word).ok_or_else(|| {
            let word = u32::from_be_bytes(word);
            let help = if offset == 0 { [": ", NO_DESCRIPTORS].concat() } else { String::new() };
            damaged(offset, format!("X'{word:08X}' is no record descriptor word{help}"))
        })?;
        if block_end.as_deref().is_some_and(|&end| offset + length as u64 > end) {
            return Err(damaged(offset, "this record runs past the end of its block"));
        }
        let skipped = match (segment, first) {
            (Segment::Whole | Segment::First, None) => 0,
            (Segment::Last | Segment::Middle, Some(_)) => {
                batch.joints.push((batch.bytes.len(), offset + WORD as u64));
                WORD
            }
            (_, None) if is_adrift => {
                stream.append(&mut batch.bytes, length, length, offset)?;
                continue;
            }
            (_, None) => return Err(damaged(offset, "this segment continues no record")),
            (_, Some(first)) => {
                return Err(damaged(first, "this spanned record has no last segment"));
            }
        };
        let first = *first.get_or_insert(offset);
        stream.append(&mut batch.bytes, skipped, length, first)?;
        let total = batch.bytes.len() - start;
        match segment {
            Segment::Whole => return Ok(Some(first)),
            _ if total > MAX_SPANNED => {
                return Err(damaged(first, "this spanned record is longer than 16 MB"));
            }
            Segment::Last => {
                let [high, low] = u16::try_from(total).unwrap_or(0).to_be_bytes();
                batch.bytes[start..start + WORD].copy_from_slice(&[high, low, 0, 0]);
                return Ok(Some(first));
            }
            Segment::First | Segment::Middle => {}
        }
    }
}
