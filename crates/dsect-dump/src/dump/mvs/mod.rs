//! Printed dumps, whose addresses have no letter: MVS, IPCS, AMASPZAP, VM/370 and the VM Dump Tool.
//!
//! `00001000 C1C2C3C4 00000000    00000000 00000000   *ABCD............*`
//!
//! A first word is an address only if something shows it: characters for the other words alone, a
//! mark such as the full stop of IPCS, or a next line that follows on and is laid out as addresses are.

mod row;
mod suppressed;

use self::row::PrintedLine;
use super::characters;
use super::log::{Fault, Line};
use super::sheet::Sheet;
use super::unread;
use super::words::{self, HOLE, quoted, unplaced};

/// For each line, its row if it is one beyond doubt.
fn rows<'a>(lines: &[Line<'a>]) -> Vec<Option<PrintedLine<'a>>> {
    let rows: Vec<Option<PrintedLine<'a>>> =
        lines.iter().map(|&line| PrintedLine::new(line)).collect();
    let is_followed = |index: usize| match (&rows[index], rows.get(index + 1), lines.get(index + 1))
    {
        (Some(row), Some(Some(next)), _) => {
            row.leads_to(next) && (row.stands_out() || next.stands_out())
        }
        (Some(row), _, Some(next)) => row.is_upper_case() && next.repeats(),
        _ => false,
    };
    let is_proven: Vec<bool> = (0..rows.len())
        .map(|index| {
            rows[index].as_ref().is_some_and(PrintedLine::is_plainly_one)
                || is_followed(index)
                || (index > 0 && is_followed(index - 1))
        })
        .collect();
    // A short display among long ones has nothing of its own to show.
    let model = rows
        .iter()
        .zip(&is_proven)
        .find_map(|(row, &is_proven)| row.as_ref().filter(|_| is_proven));
    let model = model.map(|model| (model.lead.len(), model.hex[0].gap));
    let follows_repeat = |index: usize| index > 0 && lines[index - 1].repeats();
    let keep = |(index, row): (usize, Option<PrintedLine<'a>>)| {
        row.filter(|row| {
            is_proven[index]
                || (model == Some((row.lead.len(), row.hex[0].gap))
                    && (row.stands_out() || row.characters.is_some() || follows_repeat(index)))
        })
    };
    rows.into_iter().enumerate().map(keep).collect()
}

pub(super) fn first(lines: &[Line<'_>]) -> Option<usize> {
    let is_own = |(line, row): &(&Line<'_>, Option<PrintedLine<'_>>)| {
        row.is_some() || suppressed::is_fill(**line)
    };
    lines.iter().zip(rows(lines)).find(is_own).map(|(line, _)| line.number)
}

pub(super) fn read(lines: &[Line<'_>], sheet: &mut Sheet) -> Result<(), Fault> {
    let rows = rows(lines);
    let full = rows.iter().flatten().rev().max_by_key(|row| row.length());
    for (index, (&line, row)) in lines.iter().zip(&rows).enumerate() {
        let Some((row, full)) = row.as_ref().zip(full) else {
            space(line).inspect(|name| sheet.enter(name));
            let is_near = |row: &PrintedLine<'_>| {
                full.is_some_and(|full| {
                    row.address.abs_diff(full.address) < 1 << 20
                        && row.lead.len() == full.lead.len()
                })
            };
            sheet
                .doubts
                .extend(PrintedLine::new(line).filter(is_near).map(|_| unread::doubt(line)));
            suppressed::read(line, sheet)?;
            continue;
        };
        let address = row.address + high_half(row, lines[..index].last(), sheet);
        let is_first = sheet.end().is_none_or(|(end, _)| end != address);
        let next = rows.get(index + 1).and_then(Option::as_ref).filter(|_| is_first);
        let start = skipped(row, full, next).map_err(|cause| line.fault(cause))?;
        let bytes = words::bytes(words::texts(&row.hex)).map_err(|cause| line.fault(cause))?;
        if has_two_places(row, &bytes) {
            let (one, other) = (quoted(row.lead), quoted(row.hex[0].text));
            return Err(line.fault(format!(
                "ambiguous: {one} or {other} may be the address: remove one of these columns"
            )));
        }
        sheet.partial = (row.length() < full.length()).then_some(line.number);
        sheet.confirm(line, &row.hex, &bytes, row.characters)?;
        sheet.bytes(line, address.saturating_add(start), &bytes)?;
    }
    Ok(())
}

/// The address space that a heading of IPCS names: `ASID(X'0021')`, and perhaps `DSPNAME(NAME)`.
fn space(line: Line<'_>) -> Option<String> {
    let between =
        |start: &str, end: char| Some(line.message.split_once(start)?.1.split_once(end)?.0);
    let asid = between("ASID(X'", '\'').and_then(words::address)?;
    Some(format!(
        "{asid:04X}{}",
        between("DSPNAME(", ')').map(|name| format!(":{name}")).unwrap_or_default()
    ))
}

/// Whether a whole line of storage follows the first word, which has no characters.
fn has_two_places(row: &PrintedLine<'_>, bytes: &[Option<u8>]) -> bool {
    let rest = &bytes[row.hex[0].text.len() / 2..];
    let are_of = |bytes| row.characters.is_some_and(|column| characters::are_of(bytes, column));
    matches!(rest.len(), 16 | 32) && (bytes.len() > 32 || (are_of(rest) && !are_of(bytes)))
}

/// `_00001000` leaves out the high half of its address, which the line above then has.
fn high_half(row: &PrintedLine<'_>, above: Option<&Line<'_>>, sheet: &Sheet) -> u64 {
    if !row.lead.starts_with('_') || row.lead.len() > 9 {
        return 0;
    }
    let heading = above.into_iter().flat_map(|above| above.message.split([' ', '.', '(', ')']));
    let named =
        heading.filter(|word| word.len() > 9 && word.contains('_')).filter_map(words::address);
    let is_near =
        |full: &u64| (full & 0xFFFF_FFFF).checked_sub(row.address).is_some_and(|by| by < 32);
    sheet
        .end()
        .map(|(end, _)| end)
        .into_iter()
        .chain(named)
        .find(is_near)
        .map_or(0, |full| full & !0xFFFF_FFFF)
}

/// How many bytes after its address the first word of `row` is. MVS gives the address of the line
/// and leaves earlier words blank, and IPCS does so too but gives the address of the first byte.
fn skipped(
    row: &PrintedLine<'_>,
    full: &PrintedLine<'_>,
    next: Option<&PrintedLine<'_>>,
) -> Result<u64, String> {
    words::refuse_holes(&row.hex[1..])?;
    let (first, width) = (row.hex[0], full.length());
    if first.gap < HOLE.min(full.hex[0].gap + 2) || (row.length() == width && width >= 32) {
        // With its blanks squeezed, a line that lacks its first words looks like one that lacks its last.
        let may_be_squeezed = row.length() < width
            && !first.rest.contains("  ")
            && next.is_some_and(|next| row.address.checked_add(width) == Some(next.address));
        return if may_be_squeezed { Err(unplaced(&first)) } else { Ok(0) };
    }
    let column = row.column(0);
    let word = (0..full.hex.len())
        .find(|&index| full.column(index) == column)
        .filter(|_| full.hex[0].gap < HOLE);
    match word
        .map(|index| full.hex[..index].iter().map(|word| word.text.len() as u64 / 2).sum::<u64>())
    {
        Some(before) if row.address % width == before => Ok(0),
        Some(before) if row.address.is_multiple_of(width) && before + row.length() <= width => {
            Ok(before)
        }
        None if row.is_marked && !row.address.is_multiple_of(16) => Ok(0),
        _ => Err(unplaced(&first)),
    }
}
