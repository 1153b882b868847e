//! CP DISPLAY: `R00001000  C1C2C3C4 00000000  06 R03F21000 *ABCD....*`. The key, the real address
//! and the characters may be missing.

use super::log::{Fault, Line};
use super::sheet::Sheet;
use super::words::{self, Word, quoted};

/// The letters that name an address space, such as `R`, `V` or `HL`, and the address after them.
fn address(word: &str) -> Option<(&str, u64)> {
    let digits = word.trim_start_matches(['R', 'V', 'L', 'H', 'U', 'S', 'P', 'I']);
    // PRECEDED would pass for one.
    let is_one = digits.len() < word.len()
        && digits.len() >= 6
        && digits.contains(|one: char| one.is_ascii_digit());
    Some((&word[..word.len() - digits.len()], words::address(digits).filter(|_| is_one)?))
}

fn is_to(word: &Word<'_>) -> bool {
    word.text.eq_ignore_ascii_case("to")
}

/// An address that storage follows, with something else before it.
fn buried(line: Line<'_>) -> Option<Word<'_>> {
    words::words(line.message).skip(1).find(|word| {
        address(word.text).is_some() && {
            let data: Vec<_> =
                words::words(word.rest).skip(1).take_while(|next| next.is_fullword()).collect();
            matches!(data[..], [Word { gap: 2.., .. }] | [_, _, ..])
        }
    })
}

pub(super) fn first(lines: &[Line<'_>]) -> Option<usize> {
    let is_own = |line: &&Line<'_>| {
        let mut words = words::words(line.message);
        let starts = words.next().and_then(|word| address(word.text)).is_some();
        (starts && words.next().is_some_and(|word| word.is_hex() || is_to(&word)))
            || buried(**line).is_some()
    };
    lines.iter().find(is_own).map(|line| line.number)
}

pub(super) fn read(lines: &[Line<'_>], sheet: &mut Sheet) -> Result<(), Fault> {
    // The last line of storage, if it was short: its number, and where a whole one would end.
    let mut short = None;
    for (index, &line) in lines.iter().enumerate() {
        let (words, characters) = words::framed(line.message);
        let Some((letters, start)) = words.first().and_then(|word| address(word.text)) else {
            if let Some(word) = buried(line) {
                let before = line.message[..line.message.len() - word.rest.len()].trim_end();
                return Err(line.fault(format!(
                    "ambiguous: {} before the address is no time, CPU number or user",
                    quoted(before)
                )));
            }
            continue;
        };
        sheet.enter(&line.space(letters));
        match &words[1..] {
            [to, last, ..]
                if is_to(to) && (line.repeats() || line.says(&["suppressed", "line"])) =>
            {
                let number =
                    address(last.text).map(|(_, last)| last).or_else(|| words::address(last.text));
                let last = number.ok_or_else(|| {
                    line.fault(format!("{} is not an address", quoted(last.text)))
                })?;
                sheet.repeat_to(line, start, last)?;
            }
            // Keys, storage that is not there, and instructions.
            [word, ..] if is_to(word) => {}
            [name, code, ..]
                if name.text.len() < 8
                    && name.text.bytes().all(|one| one.is_ascii_uppercase())
                    && code.text.len() >= 4
                    && code.is_hex() => {}
            rest if !rest.first().is_some_and(|word| word.is_hex())
                && !rest.iter().any(|word| word.is_fullword()) => {}
            rest => {
                let hex = data(rest).map_err(|cause| line.fault(cause))?;
                let bytes = words::bytes(words::texts(hex)).map_err(|cause| line.fault(cause))?;
                if sheet.is_blank() {
                    sheet.asked = lines[..index].last().and_then(|&above| asked(above, start));
                }
                if short == Some((line.number - 1, start)) {
                    let cause = "this line is short, and the next starts 16 bytes on: a word may be missing".to_owned();
                    sheet.doubts.push(Fault { line: line.number - 1, cause });
                }
                short = (bytes.len() < 16).then_some((line.number, start.wrapping_add(16)));
                sheet.confirm(line, hex, &bytes, characters)?;
                sheet.bytes(line, start, &bytes)?;
            }
        }
    }
    Ok(())
}

/// The words before the key: fullwords, or one string of any length.
fn data<'a>(words: &'a [Word<'a>]) -> Result<&'a [Word<'a>], String> {
    let width = words.first().map_or(0, |first| first.text.len());
    let is_data = |word: &&Word<'_>| {
        width >= 8
            && word.text.len() == width
            && address(word.text).is_none()
            && (word.gap < 3 || word.is_hex())
    };
    let (data, rest) = words.split_at(words.iter().take_while(is_data).count().max(1));
    let is_key =
        |index: usize, word: &Word<'_>| index == 0 && word.text.len() == 2 && word.is_hex();
    // A status area or a remark.
    let is_apart = |word: &Word<'_>| word.gap > 1 && !words::is_digits(word.text);
    match rest
        .iter()
        .take_while(|word| !data[0].is_hex() || !is_apart(word))
        .enumerate()
        .find(|&(index, word)| !is_key(index, word) && address(word.text).is_none())
    {
        Some((_, word)) => {
            let word = if data[0].is_hex() { word } else { &data[0] };
            Err(format!(
                "ambiguous: {} is no fullword, storage key or address of CP DISPLAY output",
                quoted(word.text)
            ))
        }
        None => words::refuse_holes(data).map(|()| data),
    }
}

/// The address in a command such as `d t1008.20`, if the display starts a little before it.
fn asked(command: Line<'_>, start: u64) -> Option<(usize, u64)> {
    let is_display = |word: &&str| "DISPLAY".starts_with(&word.to_ascii_uppercase());
    let operand = command.message.split_whitespace().skip_while(|word| !is_display(word)).nth(1)?;
    let digits = operand
        .split(['.', '-', ':'])
        .next()?
        .trim_start_matches(|one: char| !one.is_ascii_hexdigit());
    let asked = words::address(digits)?;
    (1..16).contains(&asked.checked_sub(start)?).then_some((command.number, asked))
}
