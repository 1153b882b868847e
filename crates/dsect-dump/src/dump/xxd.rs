//! `xxd`: `00000010: 0011 2233  ...."3`

use super::characters::{self, Order};
use super::log::{Fault, Line};
use super::offsets::{self, OffsetLine};
use super::sheet::Sheet;
use super::words::{self, Word, quoted};

fn entry(line: Line<'_>) -> Option<Result<OffsetLine<'_>, Fault>> {
    let (lead, rest) = line.text.trim_start().split_once(": ")?;
    words::address(lead)?;
    let mut hex: Vec<Word<'_>> = Vec::new();
    // Two blanks end the hex, unless they have been squeezed.
    let characters = words::words(rest).find(|&word| {
        let is_squeezed = || {
            word.rest.len() <= words::LONGEST
                && word.rest.len() <= words::length(&hex)
                && words::bytes(words::texts(&hex))
                    .is_ok_and(|bytes| characters::are_of(&bytes, word.rest))
        };
        let is_past = !hex.is_empty() && (word.gap > 1 || is_squeezed());
        hex.extend((!is_past).then_some(word));
        is_past
    });
    Some(OffsetLine::new(line, lead, &hex, characters.map(|word| word.rest)))
}

pub(super) fn first(lines: &[Line<'_>]) -> Option<usize> {
    // In a log, a CPU number or a line of disassembly starts in the same way.
    let is_own = |entry: OffsetLine<'_>| {
        let fits = |column| {
            characters::order(&entry.words().collect::<Vec<_>>(), column) != Order::Neither
        };
        entry.lead.len() >= 4 && entry.characters.map_or(entry.words().count() >= 4, fits)
    };
    let own = lines.iter().find(|line| entry(**line).and_then(Result::ok).is_some_and(is_own));
    let is_first = |line: &&Line<'_>| {
        entry(**line).is_some_and(|entry| entry.is_ok() || line.message == line.text.trim_start())
    };
    own.or(lines.first().filter(is_first)).map(|line| line.number)
}

pub(super) fn read(lines: &[Line<'_>], sheet: &mut Sheet) -> Result<(), Fault> {
    let entries = offsets::entries(lines, entry)?;
    // `xxd -d` is taken only where its offsets prove it.
    let radix = offsets::radices(&entries, &[16, 10]).first().copied().unwrap_or(16);
    refuse_bits(&entries, radix)?;
    if let Some(entry) = entries.iter().find(|entry| {
        entry.characters.is_some_and(|column| column.chars().count() > entry.bytes.len())
    }) {
        let rest = quoted(entry.characters.unwrap_or_default());
        return Err(entry.line.fault(format!(
            "ambiguous: {rest} is too long for characters: only they may follow two blanks"
        )));
    }
    // `xxd -e` looks like `xxd -g4`.
    if let Some((entry, word)) = offsets::unconfirmed(&entries, 2, sheet)? {
        let doubt = entry
            .line
            .fault(format!("ambiguous: {word} may be reversed, as by `xxd -e`; use plain `xxd`"));
        if entry.characters.is_some() {
            return Err(doubt);
        }
        sheet.doubts.push(doubt);
    }
    offsets::lay_out(&entries, radix, sheet)
}

/// `xxd -b` prints each byte as eight digits.
fn refuse_bits(entries: &[OffsetLine<'_>], radix: u32) -> Result<(), Fault> {
    let is_bits =
        |word: &str| word.len() == 8 && word.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    let may_be_bits = |entry: &OffsetLine<'_>| {
        entry.words().all(|word| is_bits(word.text))
            && entry.characters.is_none_or(|column| column.len() <= entry.words().count())
    };
    let follow_on = || entries.windows(2).any(|pair| pair[0].leads_to(&pair[1], false, radix));
    match entries {
        [first, ..]
            if entries.iter().all(may_be_bits)
                && !follow_on()
                && (entries.len() > 1
                    || first.characters.is_some()
                    || first.words().count() == 6) =>
        {
            let word = first.quoted();
            Err(first.line.fault(format!(
                "ambiguous: {word} may be the bits of one byte, as by `xxd -b`; use plain `xxd`"
            )))
        }
        _ => Ok(()),
    }
}
