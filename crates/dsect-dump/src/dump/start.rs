//! Where the first byte of a line is, when blanks or a short address leave that open.

use super::columns::{AHEAD, Window};
use super::log::Line;
use super::row::{Mark, Row};
use super::words::{self, HOLE, Word, quoted};

/// Where the words of a whole line stand, from the end of what leads it, and how many bytes each has.
#[derive(Clone, Default)]
pub(super) struct Whole(Vec<(usize, u64)>);

impl Whole {
    pub(super) fn of(row: &Row<'_>) -> Self {
        let Word { gap, rest, .. } = row.hex[0];
        Self(
            row.hex
                .iter()
                .map(|word| (gap + rest.len() - word.rest.len(), word.text.len() as u64 / 2))
                .collect(),
        )
    }

    pub(super) fn length(&self) -> u64 {
        self.0.iter().map(|&(_, length)| length).sum()
    }

    /// The longest of itself and the lines like `row` that come next.
    pub(super) fn widen(&mut self, window: &Window<'_>, index: usize, row: &Row<'_>) {
        for other in (index..index + AHEAD).filter_map(|index| window.like(index, row)) {
            if other.length() > self.length()
                && other.characters.is_some() == row.characters.is_some()
            {
                *self = Self::of(other);
            }
            if other.length() >= 16
                && other.hex[0].gap < HOLE
                && row.hex[0].gap < HOLE
                && row.length() >= 16
            {
                return;
            }
        }
    }
}

fn unplaced(word: &Word<'_>) -> String {
    format!("ambiguous: the blanks do not show the address of {}", quoted(word.text))
}

/// How many bytes after its address the first word of `row` is. MVS and Hercules give the address of
/// the line and leave earlier bytes blank, and IPCS does so too but gives the address of the first byte.
/// `next` is the address of the next line, if `row` starts a display.
pub(super) fn skipped(row: &Row<'_>, whole: &Whole, next: Option<u64>) -> Result<u64, String> {
    let (first, address, width) = (row.hex[0], row.place.value, whole.length());
    if let Some(word) = row.hex[1..].iter().find(|word| word.gap >= HOLE) {
        return Err(unplaced(word));
    }
    match row.place.mark {
        Mark::LetterAndColon if first.gap > 0 && row.length() < 16 => {
            // Two blanks follow the address, and a fullword has nine columns.
            let blanks = first.gap.checked_sub(2).ok_or_else(|| unplaced(&first))?;
            let (column, skipped) = (blanks % 9, (blanks / 9 * 4 + blanks % 9 / 2) as u64);
            let ends_word = column + first.text.len() == 8
                || (row.hex.len() == 1 && column + first.text.len() < 8);
            let is_placed = column.is_multiple_of(2)
                && ends_word
                && skipped + row.length() <= 16
                && address.is_multiple_of(16);
            return if is_placed { Ok(skipped) } else { Err(unplaced(&first)) };
        }
        Mark::Letters if first.gap >= HOLE => return Err(unplaced(&first)),
        Mark::LetterAndColon | Mark::Letters | Mark::Colon => return Ok(0),
        _ if row.is_of_od() || row.lead.len() > 1 && row.length() == width => return Ok(0),
        _ => {}
    }
    let usual = whole.0.first().map_or(0, |&(column, _)| column);
    if first.gap < HOLE.min(usual + 2)
        || (row.length() == width && (width >= 32 || (width == 16 && row.characters.is_some())))
    {
        // With its blanks squeezed, a line that lacks its first words looks like one that lacks its last.
        let may_be_squeezed = row.length() < width
            && !first.rest.contains("  ")
            && next.is_some()
            && next == address.checked_add(width);
        return if may_be_squeezed { Err(unplaced(&first)) } else { Ok(0) };
    }
    let word = whole.0.iter().position(|&(column, _)| column == first.gap).filter(|_| usual < HOLE);
    match word.map(|index| whole.0[..index].iter().map(|&(_, length)| length).sum::<u64>()) {
        Some(before) if address % width == before => Ok(0),
        Some(before) if address.is_multiple_of(width) && before + row.length() <= width => {
            Ok(before)
        }
        None if row.is_marked() && !address.is_multiple_of(16) => Ok(0),
        _ => Err(unplaced(&first)),
    }
}

/// `_00001000` leaves out the high half of its address, which a heading or the storage above then has.
pub(super) fn high_half(row: &Row<'_>, heading: &str, end: Option<u64>) -> u64 {
    if !row.place.digits.starts_with('_') || row.place.digits.len() > 9 {
        return 0;
    }
    let named =
        heading.split([' ', '.', '(', ')']).filter(|word| word.len() > 9 && word.contains('_'));
    let is_near =
        |full: &u64| (full & 0xFFFF_FFFF).checked_sub(row.place.value).is_some_and(|by| by < 32);
    end.into_iter()
        .chain(named.filter_map(words::address))
        .find(is_near)
        .map_or(0, |full| full & !0xFFFF_FFFF)
}

/// The address in a command such as `d t1008.20`, if the display starts a little before it.
pub(super) fn asked(command: &str, start: u64) -> Option<u64> {
    let is_display = |word: &&str| "DISPLAY".starts_with(&word.to_ascii_uppercase());
    let operand = command.split_whitespace().skip_while(|word| !is_display(word)).nth(1)?;
    let digits = operand
        .split(['.', '-', ':'])
        .next()?
        .trim_start_matches(|one: char| !one.is_ascii_hexdigit());
    words::address(digits)
        .filter(|asked| asked.checked_sub(start).is_some_and(|by| (1..16).contains(&by)))
}

/// The address space that a heading of IPCS names: `ASID(X'0021')`, and perhaps `DSPNAME(NAME)`.
pub(super) fn space(line: Line<'_>) -> Option<String> {
    let between =
        |start: &str, end: char| Some(line.message.split_once(start)?.1.split_once(end)?.0);
    let asid = between("ASID(X'", '\'').and_then(words::address)?;
    Some(format!(
        "{asid:04X}{}",
        between("DSPNAME(", ')').map(|name| format!(":{name}")).unwrap_or_default()
    ))
}
