//! Hex with no addresses, in any grouping: `C1C2 C3`, `0xC1, 0xC2` or `X'C1C2'`.

use super::log::{Fault, Line};
use super::sheet::Sheet;
use super::words::{self, DIGITS, quoted};

pub(super) const UNKNOWN_LENGTH: &str =
    "no address follows this `*`, so the length is unknown; `od -v` prints every line";

fn hex(line: Line<'_>) -> Vec<String> {
    let bare = |word: &str| {
        word.trim_start_matches("0x")
            .trim_start_matches("0X")
            .trim_start_matches(['X', 'x'])
            .replace('\'', "")
    };
    line.text.split([' ', ',']).filter(|word| !word.is_empty()).map(bare).collect()
}

/// Prompts, a fence of Markdown, and what `xxd -i` puts around its bytes are no data.
fn is_data(line: &Line<'_>) -> bool {
    let is_around = |start: &&str| line.text.trim_start().starts_with(start);
    !line.text.is_empty() && !["Ready", "$", "```", "unsigned ", "};"].iter().any(is_around)
}

fn bytes(line: Line<'_>) -> Result<words::Bytes, Fault> {
    if line.text.trim_start() == "*" {
        return Err(line.fault(UNKNOWN_LENGTH));
    }
    words::bytes(hex(line).iter().map(String::as_str)).map_err(|cause| {
        line.fault(format!("{cause}. No line has an address and storage, so all must be plain hex; a wrapped line must be joined"))
    })
}

/// Adds a line, which has this number, to the bytes before it.
pub(super) fn read((number, text): (usize, &str), sheet: &mut Sheet) -> Result<(), Fault> {
    let (place, mut known, mut digits) =
        (sheet.end().map_or(0, |(end, _)| end), Vec::with_capacity(text.len() / 2), 0);
    for word in text.as_bytes().split(|&byte| byte == b' ') {
        let (pairs, odd) = word.as_chunks();
        digits |= if odd.is_empty() { 0 } else { 0x80 };
        known.extend(pairs.iter().map(|pair: &[u8; 2]| {
            let [high, low] = pair.map(|byte| DIGITS[usize::from(byte)]);
            digits |= high | low;
            high << 4 | low
        }));
    }
    if digits < 16 {
        return sheet.known(number, place, &known);
    }
    let line = Line::new(number, text);
    if is_data(&line) { sheet.bytes(line, place, &bytes(line)?) } else { Ok(()) }
}

/// Whether the first lines of a text are plain hex, and what is doubtful in that.
pub(super) fn check(lines: &[Line<'_>]) -> Result<Option<Fault>, Fault> {
    let lines: Vec<Line<'_>> = lines.iter().copied().filter(is_data).collect();
    let unhex = || lines.iter().find_map(|&line| bytes(line).err());
    if let Some(fault) = addresses(&lines).or_else(unhex).or_else(|| machine_words(&lines)) {
        return Err(fault);
    }
    let Some(line) = may_be_row(&lines) else { return Ok(None) };
    // Data in words is evenly spaced.
    let lead = &hex(line)[0];
    if words::words(line.text.trim_start())
        .any(|word| word.gap > 1 || word.text.len() != lead.len())
    {
        return Err(first_column(line));
    }
    Ok(Some(line.fault(format!("{} is taken for data, and not for an address", quoted(lead)))))
}

/// A line that starts with a round number, and is either alone and as long as a line of a dump, or
/// has another below it whose number is a line's length higher. Blocks that point to the next look the same.
fn may_be_row<'a>(lines: &[Line<'a>]) -> Option<Line<'a>> {
    let start = |line: &Line<'_>| {
        let mut words = words::words(line.text);
        let lead = words.next().filter(|lead| matches!(lead.text.len(), 6 | 8 | 16))?;
        words::address(lead.text).filter(|start| start.is_multiple_of(16) && words.next().is_some())
    };
    if let [line] = lines {
        let words: Vec<_> = words::words(line.text).collect();
        let is_whole = matches!(words.len(), 5 | 9) && words.iter().all(|word| word.is_fullword());
        return start(line).filter(|_| is_whole).map(|_| *line);
    }
    // A wrapped line has its rest between them.
    let rises =
        |index: usize, by: usize| start(lines.get(index + by)?)?.checked_sub(start(&lines[index])?);
    let mut firsts = 0..lines.len().min(2);
    firsts
        .find(|&index| [1, 2].iter().any(|&by| matches!(rises(index, by), Some(16 | 32))))
        .map(|index| lines[index])
}

fn first_column(line: Line<'_>) -> Fault {
    let lead = quoted(hex(line).first().map_or("", String::as_str));
    line.fault(format!("ambiguous: the first column may be addresses or data, from {lead} on. Remove it, or paste the characters too"))
}

/// The fault, if the first word of a line stands out from the rest, or counts the bytes of each line.
fn addresses(lines: &[Line<'_>]) -> Option<Fault> {
    let line = *lines
        .iter()
        .find(|line| hex(**line).first().and_then(|lead| words::address(lead)).is_some())?;
    let (first, lines) =
        (hex(line), &lines[lines.partition_point(|other| other.number < line.number)..]);
    let (lead, data) = first.split_first()?;
    let start = |line: &Line<'_>| words::address(hex(*line).first()?);
    let digits: usize = data.iter().map(String::len).sum();
    let step = || start(lines.get(1)?)?.checked_sub(start(&line)?);
    // The first bytes of two lines are often that far apart by chance.
    let is_round = lead.len() > 2 || digits.is_multiple_of(16);
    let counts = digits > 0 && is_round && step() == Some(digits as u64 / 2);
    let is_uniform =
        data.iter().all(|word| word.len() == data[0].len() && word.len() != lead.len());
    let is_aligned =
        |line: &Line<'_>, to: u64| start(line).is_some_and(|start| start.is_multiple_of(to));
    let is_six_digits = lead.len() == 6 && !data.is_empty() && is_aligned(&line, 4);
    let is_other_width = is_uniform && ((data.len() >= 4 && lead.len() >= 4) || is_six_digits);
    let mut parts = line
        .text
        .split("  ")
        .filter(|part| !part.is_empty())
        .map(|part| part.split_whitespace().count());
    let is_set_off = parts.next() == Some(1) && parts.next().is_some_and(|words| words > 1);
    // Lines from here and there in a dump.
    let is_round_column = lines.len() > 1
        && matches!(digits, 32 | 64)
        && lines.iter().all(|line| is_aligned(line, 16))
        && lines.windows(2).all(|pair| start(&pair[0]) != start(&pair[1]));
    let is_data = data.iter().all(|word| words::is_hex(word));
    (is_data && (counts || is_other_width || is_set_off || is_round_column))
        .then(|| first_column(line))
}

/// `od -An` starts each line with a blank, and prints words in the order of its machine, or in octal.
fn machine_words(lines: &[Line<'_>]) -> Option<Fault> {
    let is_like = |line: &Line<'_>| {
        // A paste can lose its first blank.
        words::words(line.text).all(|word| {
            word.gap == 1 || (lines.len() > 1 && line.number == lines[0].number && word.gap == 0)
        }) && !line.text.contains(|one: char| one.is_ascii_uppercase() || one == 'x')
    };
    let (first, hex) = lines.first().map(|&first| (first, hex(first)))?;
    let is_full = matches!((hex.first()?.len(), hex.len()), (4 | 6, 8) | (8, 4) | (16, 2));
    (is_full && lines.iter().all(is_like)).then(|| {
        first.fault(format!("ambiguous: {} may be reversed or octal, as by `od -An`. Use `od -An -v -tx1`, or if its bytes are in order, write them in upper case", quoted(&hex[0])))
    })
}
