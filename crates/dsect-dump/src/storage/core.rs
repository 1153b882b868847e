//! Binary dumps. An s390x ELF core is read by its segments, and the other forms are named.

use std::io::{BufReader, Read, Seek};
use std::ops::Range;

use dsect_values::piece::Piece;
use object::elf::{FileHeader64, PT_LOAD};
use object::read::elf::{FileHeader, ProgramHeader};
use object::{BigEndian, ReadCache};

use super::image::Image;
use super::model::{self, Failure, Share, Storage};

/// What a binary file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Bytes end to end.
    Raw,
    /// An s390x ELF core.
    Core,
    /// Another dump. It holds what that is, and what to do.
    Foreign(&'static str),
}

impl Form {
    /// The form of a file that starts with `head`, and has `length` bytes if that is known.
    pub fn of(head: &[u8], length: Option<u64>) -> Self {
        // VMDUMP in EBCDIC.
        let names_vmdump =
            || head.windows(6).take(256).any(|six| six == [0xE5, 0xD4, 0xC4, 0xE4, 0xD4, 0xD7]);
        Self::Foreign(match head {
            [0x7F, b'E', b'L', b'F', 2, 2, ..] if head.get(16..20) == Some(&[0, 4, 0, 22]) => {
                return Self::Core;
            }
            [0x7F, b'E', b'L', b'F', ..] if matches!(head.get(16..18), Some([0, 4] | [4, 0])) => {
                "an ELF core, but not one of s390x"
            }
            // Each record starts with DR1 or DR2, perhaps after a descriptor word.
            [0xC4, 0xD9, 0xF1 | 0xF2, ..] | [0x10, 0x44, 0, 0, 0xC4, 0xD9, 0xF1 | 0xF2, ..]
                if length.is_none_or(|length| length >= 4160) =>
            {
                "an SVC dump, a SYSMDUMP or a stand-alone dump of z/OS: print the storage with IPCS's LIST, and give that text with --hex"
            }
            // SR, for the symptom record.
            [0xE2, 0xD9, ..] if names_vmdump() => {
                "a VMDUMP file: make an ELF core of it with `vmconvert` or `zgetdump` of s390-tools"
            }
            [0xA8, 0x19, 0x01, 0x73, 0x61, 0x8F, 0x23, 0xFD, ..] => {
                "a stand-alone dump of Linux on Z: make an ELF core of it with `zgetdump -f elf`"
            }
            _ if head.starts_with(b"KDUMP   ") || head.starts_with(b"makedumpfile") => {
                "a compressed kdump: have the dump written as ELF, as `makedumpfile -E` does"
            }
            _ => return Self::Raw,
        })
    }
}

struct Segment {
    addresses: Range<u64>,
    /// Where its bytes are in the file. None if they are zeros that the file leaves out.
    offset: Option<u64>,
}

/// The storage in an ELF core.
pub struct Core<R> {
    file: Image<R>,
    /// In the order of their addresses. They do not overlap.
    segments: Vec<Segment>,
    /// Whether the file ends before its segments do.
    pub is_cut_off: bool,
}

impl<R: Read + Seek> Core<R> {
    /// Reads the headers of a file of `length` bytes. The error says what is wrong with them.
    pub fn new(file: R, length: u64) -> Result<Self, String> {
        let cache = ReadCache::new(file);
        let headers = FileHeader64::<BigEndian>::parse(&cache)
            .and_then(|header| header.program_headers(BigEndian, &cache));
        let loads = headers
            .map_err(|error| error.to_string())?
            .iter()
            .filter(|one| one.p_type(BigEndian) == PT_LOAD);
        // The core of a process has only virtual addresses, and does not know the bytes that it leaves out.
        let is_of_process =
            loads.clone().all(|one| one.p_paddr(BigEndian) == 0 && one.p_vaddr(BigEndian) != 0)
                && loads.clone().count() > 1;
        let (mut segments, mut is_cut_off) = (Vec::new(), false);
        for load in loads {
            let start =
                if is_of_process { load.p_vaddr(BigEndian) } else { load.p_paddr(BigEndian) };
            let (offset, stored) = load.file_range(BigEndian);
            let there = stored.min(length.saturating_sub(offset));
            is_cut_off |= there < stored;
            let all = if is_of_process { 0 } else { load.p_memsz(BigEndian) };
            segments.push(Segment {
                addresses: start..start.saturating_add(there),
                offset: Some(offset),
            });
            segments.push(Segment {
                addresses: start.saturating_add(stored)..start.saturating_add(all),
                offset: None,
            });
        }
        // Linux lists its kernel twice.
        segments.sort_by_key(|segment| segment.addresses.start);
        let mut end = 0;
        segments.retain_mut(|Segment { addresses, offset }| {
            let doubled = end.max(addresses.start) - addresses.start;
            (addresses.start, *offset) =
                (addresses.start + doubled, offset.map(|offset| offset.saturating_add(doubled)));
            end = if addresses.is_empty() { end } else { addresses.end };
            !addresses.is_empty()
        });
        let mut file = cache.into_inner();
        file.rewind().map_err(|error| error.to_string())?;
        Ok(Self {
            file: Image::new(BufReader::with_capacity(512, file), 0, Some(length)),
            segments,
            is_cut_off,
        })
    }
}

/// What each segment has of `range`, and where that is in the file.
fn within(
    segments: &[Segment],
    range: Range<u64>,
) -> impl Iterator<Item = (Range<u64>, Option<u64>)> {
    let later =
        &segments[segments.partition_point(|segment| segment.addresses.end <= range.start)..];
    later.iter().take_while(move |segment| segment.addresses.start < range.end).map(
        move |Segment { addresses, offset }| {
            let start = addresses.start.max(range.start);
            (
                start..addresses.end.min(range.end),
                offset.map(|offset| offset + (start - addresses.start)),
            )
        },
    )
}

impl<R: Read + Seek> Storage for Core<R> {
    fn first(&self) -> u64 {
        self.segments.first().map_or(0, |segment| segment.addresses.start)
    }

    fn end(&self) -> Option<u64> {
        Some(self.segments.last().map_or(0, |segment| segment.addresses.end))
    }

    fn read(&mut self, range: Range<u64>, piece: &mut Piece) -> Result<(), Failure> {
        let mut next = range.start;
        for (addresses, offset) in within(&self.segments, range.clone()) {
            (next..addresses.start).for_each(|_| piece.push(None));
            next = addresses.end;
            match offset {
                Some(offset) => self.file.read(offset..offset + (next - addresses.start), piece)?,
                None => piece.bytes.extend(addresses.map(|_| 0)),
            }
        }
        (next..range.end).for_each(|_| piece.push(None));
        Ok(())
    }

    fn share(&self, range: Range<u64>) -> Share {
        Share::of(
            within(&self.segments, range.clone()).map(|(part, _)| part.end - part.start).sum(),
            &range,
        )
    }

    fn stretches(&self) -> Vec<Range<u64>> {
        model::joined(self.segments.iter().map(|segment| segment.addresses.clone()))
    }
}
