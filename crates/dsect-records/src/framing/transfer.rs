//! What a transfer or a packer has made of a file, and how to get the records instead.

use super::frame::Framing;
use super::framer::trial;

/// So many headers in a row prove a form.
const PROOF: usize = 4;

/// What the file is and what to do, if it is not the records themselves.
pub(super) fn unreadable(head: &[u8], framing: Option<Framing>) -> Option<String> {
    let fixed = match framing {
        Some(Framing::Fixed(length)) => Some(length.get() as usize),
        _ => None,
    };
    let is_garbled = fixed.is_none() && framing.is_none_or(|framing| !framing.fits(head));
    // Fixed records fit any bytes, so there a form has to prove itself better.
    let is_form = |next: Next| match headers(head, next) {
        (PROOF.., _) if fixed.is_some() => headers(head, next).1,
        (2.., true) | (PROOF.., _) => is_garbled,
        _ => false,
    };
    let count = |byte: u8| head.iter().filter(|&&one| one == byte).count();
    let what = match head {
        [] if framing.is_none() => "empty",
        [0x7A, 0xC3, 0xC6, 0xC6, 0x40, 0x40, 0x40, 0x40, ..] => {
            "a VMARC archive: unpack it with VMARC or vma first"
        }
        [0x00, 0x01, 0x40 | 0x00, 0xC6 | 0xE5, 0, 0, ..] if fixed.is_none() => {
            "packed by COPYFILE: unpack it with COPYFILE (UNPACK first"
        }
        [0x1F, 0x8B, 0x08, ..]
        | [b'P', b'K', 3, 4, ..]
        | [b'B', b'Z', b'h', _, 0x31, 0x41, 0x59, 0x26, ..]
        | [0xFD, b'7', b'z', b'X', b'Z', 0, ..]
        | [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed: unpack it first, or pipe it to --data -",
        // INMR01 in EBCDIC.
        [_, _, 0xC9, 0xD5, 0xD4, 0xD9, 0xF0, 0xF1, ..] => {
            "an XMIT file (TSO TRANSMIT): RECEIVE it, and transfer the data set in binary, with `quote SITE RDW` if its records vary in length"
        }
        _ if is_terse(head, fixed) && (is_garbled || fixed.is_some()) => {
            "packed by TERSE: unpack it with AMATERSE, and transfer the data set in binary, with `quote SITE RDW` if its records vary in length"
        }
        [_, _, 0, 0, 0xA0 | 0x80, 0, ..]
            if is_form(tape_block) || (fixed.is_some() && headers(head, tape_block).1) =>
        {
            "an AWS tape image: take the data set off it first, as `hetget` of Hercules does"
        }
        [0x80 | 0x00, ..] if is_form(ftp_block) => {
            "in FTP's block mode: transfer it again with `quote MODE S`, `binary` and `quote SITE RDW`"
        }
        _ if fixed.is_none() && is_form(swapped_descriptor) => {
            "records with little-endian lengths, as a PC's COBOL or a conversion leaves them: transfer the data set itself, with `binary` and `quote SITE RDW`"
        }
        _ if fixed.is_some_and(|length| has_line_ends(head, length)) => {
            "records with a line end after each, as a transfer in text mode leaves them: transfer it again in binary, or give a --length that counts the line end"
        }
        // EBCDIC blanks have become ASCII ones, and lines have been given ends.
        _ if is_garbled && count(b'\n') > 0 && count(b' ') > 2 * count(0x40) => {
            "text, or was transferred in text mode: transfer it again in binary"
        }
        _ => return None,
    };
    Some(what.to_owned())
}

/// The length of what starts with a header, if it is one.
type Next = fn(&[u8]) -> Option<usize>;

/// How many headers follow each other, and whether nothing else does.
fn headers(mut rest: &[u8], next: Next) -> (usize, bool) {
    let mut count = 0;
    while !rest.is_empty() {
        let Some(length) = next(rest) else { return (count, false) };
        let Some(later) = rest.get(length..) else { return (count, count >= 2 * PROOF) };
        (rest, count) = (later, count + 1);
    }
    (count, true)
}

fn tape_block(bytes: &[u8]) -> Option<usize> {
    let &[low, high, _, _, 0xA0 | 0x80 | 0x40 | 0x20 | 0x00, 0, ..] = bytes else { return None };
    let length = 6 + usize::from(u16::from_le_bytes([low, high]));
    let repeats = bytes.get(length + 2..length + 4).is_none_or(|previous| previous == [low, high]);
    Some(length).filter(|_| repeats && (length > 6 || bytes[4] == 0x40))
}

/// RFC 959: a byte that may mark the end of a record or of the file, and a count.
fn ftp_block(bytes: &[u8]) -> Option<usize> {
    let &[mark @ (0x80 | 0x40 | 0xC0), high, low, ..] = bytes else { return None };
    let count = usize::from(u16::from_be_bytes([high, low]));
    Some(3 + count).filter(|_| count > 0 || mark != 0x80)
}

fn swapped_descriptor(bytes: &[u8]) -> Option<usize> {
    let &[low, high, 0, 0, ..] = bytes else { return None };
    Some(usize::from(u16::from_le_bytes([low, high]))).filter(|&length| length > 4)
}

/// Its header has the method, whether records vary, their length, and the size of a block.
fn is_terse(head: &[u8], fixed: Option<usize>) -> bool {
    match *head {
        [0x01 | 0x07, 0x89, 0x69, 0xA5, ..] => true,
        [0x02 | 0x05, varies @ (0 | 1), l0, l1, _, _, b0, b1, w0, w1, w2, w3, ..] => {
            let (length, block) = (u16::from_be_bytes([l0, l1]), u16::from_be_bytes([b0, b1]));
            let wide = u32::from_be_bytes([w0, w1, w2, w3]);
            let is_next_alike =
                |size: usize| head.get(size..size + 2).is_none_or(|next| next == &head[..2]);
            let is_blocked = varies == 1 || (block > 0 && block.is_multiple_of(length));
            (wide == u32::from(length) || (wide == 0) != (length == 0))
                && fixed.is_none_or(|size| is_blocked && !is_next_alike(size))
        }
        _ => false,
    }
}

fn has_line_ends(head: &[u8], length: usize) -> bool {
    let is_after_each =
        |end: &[u8], period: usize| head.chunks_exact(period).all(|line| line.ends_with(end));
    [&b"\r\n"[..], b"\n", b"\x15", b"\x25"].into_iter().any(|end| {
        let (period, least) = (length + end.len(), if end.len() > 1 { 2 } else { 2 * PROOF });
        head.len() >= least * period && is_after_each(end, period) && !is_after_each(end, length)
    })
}

/// Says so if the records seem to have another length than `length`.
pub(super) fn other_length(head: &[u8], length: usize) -> Option<String> {
    const SAMPLE: usize = 1 << 14;
    const LONGEST: usize = 2048;
    let (batch, end) = trial(head, Framing::Rdw { is_blocked: false }, 16 * PROOF);
    if end.is_ok()
        && batch.frames.len() >= PROOF
        && batch.records().any(|(_, one)| one.len() != length)
    {
        return Some("the records start with descriptor words: give --framing rdw".to_owned());
    }
    // Records of one kind are much like the one before them.
    let longest = LONGEST.min(head.len() / (2 * PROOF));
    let sample = &head[..SAMPLE.min(head.len() - longest)];
    let unlike = |lag: usize| -> u32 {
        sample.iter().zip(&head[lag..]).map(|(one, other)| u32::from(one != other)).sum()
    };
    let lags =
        (length / 2 + 2..longest).filter(|lag| !lag.is_multiple_of(length) && length < longest);
    let (least, best) = lags.map(|lag| (unlike(lag), lag)).min()?;
    let stands_out = |lag: usize| 2 * least < unlike(lag);
    if ![length, best - 1, best + 1].into_iter().all(stands_out) {
        return None;
    }
    let period =
        (2..=best).find(|&lag| best.is_multiple_of(lag) && 2 * unlike(lag) <= 3 * least)?;
    Some(format!(
        "the bytes repeat every {period}, and the records are taken to have {length}: check the LRECL, and give it as --length"
    ))
}
