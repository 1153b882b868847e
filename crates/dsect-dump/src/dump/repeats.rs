//! The lines that stand for many bytes. Only one that says "same", or a lone `*`, repeats the line above.
//!
//! ```text
//! LINES 00001040-00001060  SAME AS ABOVE
//! R00001040 to 0000107F suppressed line(s) same as above ....
//! +000020 00001040 - +00005F 0000107F  same as above
//! 00001040 LENGTH(X'40')==>Same as above
//! 00001040.:107F.--All bytes contain X'00'
//! ```

use super::log::{Fault, Line};
use super::row::{Mark, Place};
use super::sheet::Sheet;
use super::words::{self, quoted};

/// A column of characters may say anything.
pub(super) fn says_same(line: Line<'_>) -> bool {
    !line.message.ends_with(['*', '|'])
        && line.says("same")
        && (line.says("above") || line.says("line") || line.says("lines"))
}

/// Whether it gives its bytes itself, and so needs no line above.
pub(super) fn is_fill(line: Line<'_>) -> bool {
    line.says("contain") && line.says("all") && line.says("bytes")
}

/// Reads a line that says "same", or [`is_fill`].
pub(super) fn read(line: Line<'_>, sheet: &mut Sheet) -> Result<(), Fault> {
    let text = line.message.to_ascii_uppercase();
    let parts: Vec<&str> = text
        .split([' ', '-', '.', '(', ')', '=', '>', ','])
        .filter(|part| !part.is_empty())
        .collect();
    let places: Vec<(usize, Place<'_>)> = parts
        .iter()
        .enumerate()
        .filter_map(|(index, part)| Some((index, Place::of(part)?)))
        .collect();
    if let Some((_, place)) = places.iter().find(|(_, place)| place.mark == Mark::Letters) {
        sheet.enter(&line.space(place.letters));
    }
    let (end, width) = sheet.end().unwrap_or((0, 1));
    // An address may lack its high half.
    let goes_on = |place: Place<'_>| {
        place.value == end || (place.digits.starts_with('_') && place.value == end & 0xFFFF_FFFF)
    };
    let found = places
        .iter()
        .rev()
        .filter(|(_, place)| place.is_offset() == sheet.is_of_offsets())
        .rfind(|(_, place)| goes_on(*place));
    let Some(&(index, first)) = found.or(places.iter().find(|(_, place)| !place.is_offset()))
    else {
        return Ok(());
    };
    let (start, later) = (if goes_on(first) { end } else { first.value }, &parts[index + 1..]);
    let is_alike = |(other, place): &&(usize, Place<'_>)| {
        *other > index && place.is_offset() == first.is_offset()
    };
    let colon = later.first().and_then(|part| words::address(part.strip_prefix(':')?));
    let last = colon.or(places.iter().find(is_alike).map(|(_, place)| place.value));
    let between = |last: u64, more: u64| {
        let length = last.checked_sub(start).and_then(|length| length.checked_add(more));
        length.ok_or_else(|| {
            line.fault(format!("\"{last:X}\" is not the end of a range from {start:X}"))
        })
    };
    let names_lines =
        parts[..index].iter().any(|part| part.trim_start_matches(['0', '1']).starts_with("LINE"));
    let length = match (
        later.iter().position(|part| *part == "LENGTH").and_then(|index| later.get(index + 1)),
        last,
    ) {
        (Some(length), _) => {
            let number = literal(length).map_or_else(|| length.parse().ok(), words::address);
            number.ok_or_else(|| line.fault(format!("{} is not a length", quoted(length))))?
        }
        (_, Some(last)) if colon.is_some() || last % 4 == 3 => between(last, 1)?,
        _ if names_lines && !is_fill(line) => between(last.unwrap_or(start), width)?,
        (_, Some(last)) if between(last, 0)?.is_multiple_of(width) && !is_fill(line) => {
            return sheet.repeat_up_to_line(line, start, last - start);
        }
        _ => {
            return Err(line.fault(format!(
                "ambiguous: nothing says how many bytes from {start:X} are left out"
            )));
        }
    };
    if !is_fill(line) {
        return sheet.repeat(line, start, length);
    }
    let value =
        later.iter().skip_while(|part| **part != "CONTAIN").nth(1).copied().unwrap_or_default();
    match literal(value).map(|digits| words::bytes([digits])) {
        Some(Ok(byte)) if byte.len() == 1 => sheet.fill(line, start, length, byte[0]),
        _ => Err(line.fault(format!("{} is not one byte in hex", quoted(value)))),
    }
}

/// The digits of `X'40'`.
fn literal(word: &str) -> Option<&str> {
    word.strip_prefix("X'")?.strip_suffix('\'')
}
