//! The commands `r`, `v` and `abs` of Hercules.
//!
//! Version 3 starts at the byte asked for: `R:00001001:K:06=C2C3C4 00000000 ... BCD....`. Version 4
//! starts each line at a multiple of 16, and leaves the columns of earlier bytes blank:
//! `HHC02290I R:0000000000001000    C2C3C4 00000000 ...   BCD....`.

use super::characters;
use super::log::{Fault, Line};
use super::sheet::Sheet;
use super::words::{self, Word, quoted};

const WIDTH: usize = 16;

struct Display<'a> {
    letter: &'a str,
    address: u64,
    /// From the first byte on, with the blanks before it.
    data: &'a str,
    has_columns: bool,
}

fn row(line: Line<'_>) -> Option<Display<'_>> {
    let (letter, rest) = line
        .message
        .split_once(':')
        .filter(|(letter, _)| ["R", "V", "A", "P", "H"].contains(letter))?;
    let (digits, rest) = rest.split_at(rest.find([' ', ':'])?);
    let address = words::address(digits).filter(|_| digits.len() >= 6)?;
    let keyed = rest.strip_prefix(":K:").and_then(|key| key.get(2..)?.strip_prefix('='));
    let is_data = keyed.is_some()
        || words::words(rest).take(2).any(Word::is_fullword)
        || words::words(rest).next()?.is_hex();
    is_data.then_some(Display {
        letter,
        address,
        data: keyed.unwrap_or(rest),
        has_columns: keyed.is_none(),
    })
}

pub(super) fn first(lines: &[Line<'_>]) -> Option<usize> {
    lines.iter().find(|line| row(**line).is_some()).map(|line| line.number)
}

pub(super) fn read(lines: &[Line<'_>], sheet: &mut Sheet) -> Result<(), Fault> {
    for (line, row) in lines.iter().filter_map(|&line| Some((line, row(line)?))) {
        let (mut hex, mut bytes, mut characters) = (Vec::new(), Vec::new(), None);
        // No frame parts the characters from the hex, and they may be hex digits.
        for word in words::words(row.data) {
            if !hex.is_empty()
                && (bytes.len() >= WIDTH || word.gap > 1 || characters::are_of(&bytes, word.rest))
            {
                characters = Some(word.rest);
                break;
            }
            bytes.extend(words::bytes([word.text]).map_err(|cause| line.fault(cause))?);
            hex.push(word);
        }
        let Some(&first) = hex.first() else { continue };
        if let Some(rest) =
            characters.filter(|rest| bytes.len() < WIDTH && rest.chars().count() > WIDTH)
        {
            return Err(line.fault(format!(
                "ambiguous: {} is too long for characters, and too far off for hex",
                quoted(rest)
            )));
        }
        let inner = hex.get(1..hex.len() - 1).unwrap_or_default();
        if let Some(word) = inner.iter().find(|word| !word.is_fullword()) {
            return Err(line.fault(format!("ambiguous: {} is no fullword", quoted(word.text))));
        }
        let skipped =
            if row.has_columns { skipped(&hex, bytes.len(), row.address) } else { Some(0) };
        let Some(skipped) = skipped else {
            return Err(line.fault(format!(
                "ambiguous: the blanks do not show which bytes of this line {} is",
                quoted(first.text)
            )));
        };
        sheet.confirm(line, &hex, &bytes, characters)?;
        sheet.enter(&line.space(row.letter));
        sheet.bytes(line, row.address + skipped as u64, &bytes)?;
    }
    Ok(())
}

/// How many bytes are left blank before `hex`, which has `count`.
fn skipped(hex: &[Word<'_>], count: usize, address: u64) -> Option<usize> {
    if count == WIDTH {
        return Some(0);
    }
    // Two blanks follow the address, and a fullword has nine columns.
    let blanks = hex[0].gap.checked_sub(2)?;
    let (column, skipped) = (blanks % 9, blanks / 9 * 4 + blanks % 9 / 2);
    let ends_word =
        column + hex[0].text.len() == 8 || (hex.len() == 1 && column + hex[0].text.len() < 8);
    (column.is_multiple_of(2)
        && ends_word
        && skipped + count <= WIDTH
        && address.is_multiple_of(16))
    .then_some(skipped)
}
