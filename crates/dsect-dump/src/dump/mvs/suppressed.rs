//! The lines of a printed dump that stand for many bytes.
//!
//! ```text
//! LINES 00001040-00001060  SAME AS ABOVE
//! 001040 TO 001080  SUPPRESSED LINE(S) SAME AS ABOVE ....
//! 00001040 LENGTH(X'40')==>Same as above
//! 00001040.:107F.--All bytes contain X'00'
//! ```

use crate::dump::log::{Fault, Line};
use crate::dump::sheet::Sheet;
use crate::dump::words::{self, quoted};

/// Whether it gives its bytes itself, and so needs no line above.
pub(super) fn is_fill(line: Line<'_>) -> bool {
    line.says(&["all", "bytes", "contain"])
}

pub(super) fn read(line: Line<'_>, sheet: &mut Sheet) -> Result<(), Fault> {
    let is_fill = is_fill(line);
    if !is_fill && !line.repeats() {
        return Ok(());
    }
    let text = line.message.to_ascii_uppercase();
    let parts = text
        .split([' ', '-', '.', '(', ')', '=', '>'])
        .filter(|part| !part.is_empty() && !part.starts_with('+'));
    // The first may be a printer's carriage control.
    let parts: Vec<&str> = parts.skip_while(|part| part.len() == 1).collect();
    let number = |word: &str| {
        words::address(word)
            .ok_or_else(|| line.fault(format!("{} is not an address", quoted(word))))
    };
    let between = |start: u64, last: u64, more: u64| {
        let length = last.checked_sub(start).and_then(|length| length.checked_add(more));
        length.ok_or_else(|| {
            line.fault(format!("\"{last:X}\" is not the end of a range from {start:X}"))
        })
    };
    let (end, width) = sheet.end().unwrap_or((0, 1));
    let is_address = |word: &str| word.len() >= 6 && words::address(word).is_some();
    let (start, length) = match parts[..] {
        [word, start, last, ..]
            if word.trim_start_matches(['0', '1']).starts_with("LINE") && is_address(start) =>
        {
            let start = number(start)?;
            (start, between(start, if last == "SAME" { start } else { number(last)? }, width)?)
        }
        [start, "TO", last, ..] if is_address(start) && !is_fill => {
            return sheet.repeat_to(line, number(start)?, number(last)?);
        }
        [start, "LENGTH", length, ..] | [start, _, "LENGTH", length, ..] if is_address(start) => {
            let length = literal(length)
                .map_or_else(|| length.parse().ok(), words::address)
                .ok_or_else(|| line.fault(format!("{} is not a length", quoted(length))))?;
            (number(start)?, length)
        }
        [start, last, ..] if is_address(start) && last.starts_with(':') => {
            (number(start)?, between(number(start)?, number(&last[1..])?, 1)?)
        }
        [start, ..] if is_address(start) => {
            return Err(line.fault(format!(
                "ambiguous: nothing says how many bytes from {} are left out",
                quoted(start)
            )));
        }
        _ => return Ok(()),
    };
    // An address without its high half.
    let start = if parts[0].starts_with('_') && end & 0xFFFF_FFFF == start { end } else { start };
    if !is_fill {
        return sheet.repeat(line, start, length);
    }
    let value =
        parts.iter().skip_while(|part| **part != "CONTAIN").nth(1).copied().unwrap_or_default();
    match literal(value.trim_end_matches(',')).map(|digits| words::bytes([digits])) {
        Some(Ok(byte)) if byte.len() == 1 => sheet.pattern(line, start, length, &byte),
        _ => Err(line.fault(format!("{} is not one byte in hex", quoted(value)))),
    }
}

/// The digits of `X'40'`.
fn literal(word: &str) -> Option<&str> {
    word.strip_prefix("X'")?.strip_suffix('\'')
}
