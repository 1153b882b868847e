//! Assembler source, however it was transferred.

use std::borrow::Cow;

use dsect_ir::CodePage;

use crate::{Foreign, columns, decode, margin};

const RECORD: usize = 80;
/// So many bytes tell what kind a file is.
const SAMPLE: usize = 4096;

/// The text of a member, with one card to a line. The error names a form that is no such text.
pub fn cards(bytes: &[u8]) -> Result<Cow<'_, str>, Foreign> {
    let text = margin::remove(lines(bytes)?);
    Foreign::of_cards(&text).map_or(Ok(text), Err)
}

pub(crate) fn lines(bytes: &[u8]) -> Result<Cow<'_, str>, Foreign> {
    Foreign::of(bytes).map_or(Ok(()), Err)?;
    let text = match described_records(bytes) {
        Some(records) if is_ebcdic(bytes) => from_ebcdic(&records.join(&0x15)).into(),
        Some(records) => decode(&records.join(&b'\n')).into_owned().into(),
        None if is_ebcdic(bytes) => from_ebcdic(bytes).into(),
        None => decode(bytes),
    };
    if is_binary(&text) {
        return Err(Foreign::Binary);
    }
    Ok(in_lines(match text {
        Cow::Borrowed(text) => columns(text),
        Cow::Owned(text) => columns(&text).into_owned().into(),
    }))
}

fn is_ebcdic(bytes: &[u8]) -> bool {
    let count = |blank: u8| bytes.iter().take(SAMPLE).filter(|&&byte| byte == blank).count();
    count(0x40) > 4 * count(b' ') + 4
}

fn from_ebcdic(bytes: &[u8]) -> String {
    // Files from z/OS UNIX have line ends.
    let decode =
        |&byte: &u8| if matches!(byte, 0x15 | 0x25) { '\n' } else { CodePage::Cp037.decode(byte) };
    bytes.iter().map(decode).collect()
}

/// The records of a file in which each has its descriptor word. The last may be cut short.
fn described_records(mut bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let mut records = Vec::new();
    while let &[high, low, 0, 0, ..] = bytes {
        let length = usize::from(u16::from_be_bytes([high, low]));
        let (record, rest) = bytes.split_at(length.min(bytes.len()));
        let record = record.get(4..)?;
        // A block has its own descriptor word before that of its first record.
        bytes = if matches!(record, [_, _, 0, 0, ..]) {
            &bytes[4..]
        } else {
            records.push(record);
            rest
        };
    }
    (bytes.len() < 4 && records.len() > 1).then_some(records)
}

/// Source has a control character here and there, in a constant.
fn is_binary(text: &str) -> bool {
    let (bytes, end) = (text.as_bytes(), text.trim_end_matches('\0').len().min(SAMPLE));
    let is_odd = |byte: &&u8| matches!(byte, 0..=8 | 0x0E..=0x19 | 0x1B..=0x1F);
    bytes[..end].iter().filter(is_odd).count() * 24 > end
}

/// Records of 80 characters that came with no line ends get them.
fn in_lines(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.trim_ascii_end().contains('\n') || text.len() <= RECORD {
        return text;
    }
    let characters: Vec<char> = text.trim_end().chars().collect();
    characters.chunks(RECORD).flat_map(|card| card.iter().copied().chain(['\n'])).collect()
}
