//! Lines that are passed over, but not in silence: they look like storage, and stand beside some.

use super::log::{Fault, Line};
use super::words;

/// `read` has the numbers of the lines that gave storage, in order.
pub(super) fn doubts(lines: &[Line<'_>], read: &[usize]) -> Result<Vec<Fault>, Fault> {
    let is_read = |number: usize| read.binary_search(&number).is_ok();
    let is_beside = |line: &&Line<'_>| {
        !is_read(line.number) && (is_read(line.number - 1) || is_read(line.number + 1))
    };
    let judge = |&line: &Line<'_>| {
        if read.first() != Some(&(line.number + 1)) {
            return Ok(doubt(line));
        }
        // Offsets would count from the wrong byte.
        Err(line.fault(format!(
            "ambiguous: this looks like storage, but {} does not start a line like the next",
            lead(line)
        )))
    };
    lines.iter().filter(is_beside).filter(|line| is_like_storage(line)).map(judge).collect()
}

pub(super) fn doubt(line: Line<'_>) -> Fault {
    line.fault(format!("this looks like storage, but is not read: nothing shows that {} is an address like the others", lead(line)))
}

fn lead(line: Line<'_>) -> String {
    words::quoted(line.message.split(' ').next().unwrap_or_default())
}

/// Registers have an equals sign or a range of numbers, and other lines have more words of their own.
fn is_like_storage(line: &Line<'_>) -> bool {
    let (words, characters) = words::framed(line.message);
    let hex =
        words.iter().take(6).filter(|word| word.is_hex() && !word.text.starts_with('*')).count();
    !words::texts(&words).any(|word| word == "=" || word.contains('-'))
        && hex >= if characters.is_some() { 2 } else { 4 }
}
