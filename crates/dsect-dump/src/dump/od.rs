//! `od -tx1` and `hexdump -C`: `000010 00 11 22 33  |.."3|`, and a closing offset alone.

use super::log::{Fault, Line};
use super::offsets::{self, OffsetLine};
use super::sheet::Sheet;
use super::words::{self, quoted};

const RADICES: [u32; 3] = [16, 8, 10];
const ADVICE: &str = "use `od -Ax -tx1` or `hexdump -C`";

fn entry(line: Line<'_>) -> Option<Result<OffsetLine<'_>, Fault>> {
    let lead =
        line.text.split_whitespace().next().filter(|lead| {
            lead.len() >= 4 && lead.bytes().all(|digit| digit.is_ascii_hexdigit())
        })?;
    let (words, characters) = words::framed(line.text);
    Some(OffsetLine::new(line, lead, &words[1..], characters))
}

/// The first line of some, if their first words are offsets.
fn model<'a>(lines: &[Line<'a>]) -> Option<OffsetLine<'a>> {
    let at = |index: usize| entry(*lines.get(index)?)?.ok();
    (0..lines.len()).find_map(|index| {
        let own = at(index).filter(|own| !own.bytes.is_empty())?;
        let has_star = lines.get(index + 1).is_some_and(|next| next.text.trim_start() == "*");
        let is_followed = at(index + 1 + usize::from(has_star)).is_some_and(|next| {
            next.lead.len() == own.lead.len()
                && RADICES.iter().any(|&radix| own.leads_to(&next, has_star, radix))
        });
        // Wider words with wider blanks or in upper case are a mainframe's.
        let is_own = own.is_bytewise() || own.lead.len() == 7 || own.line.text.ends_with('<');
        let is_own_style = own.lead.len() == 6
            && own.words().next().is_some_and(|word| word.gap == 1)
            && own.characters.is_none()
            && own.line.text.contains(|one: char| one.is_ascii_lowercase());
        let is_framed =
            own.characters.is_some_and(|column| column.chars().count() <= own.bytes.len())
                && !own.line.text.ends_with('*');
        ((is_own && is_framed && own.lead.len() >= 6) || ((is_own || is_own_style) && is_followed))
            .then_some(own)
    })
}

pub(super) fn first(lines: &[Line<'_>]) -> Option<usize> {
    model(lines).map(|model| model.line.number)
}

pub(super) fn read(lines: &[Line<'_>], sheet: &mut Sheet) -> Result<(), Fault> {
    let Some(model) = model(lines) else { return Ok(()) };
    let is_like_model = |line: &Line<'_>| {
        line.text.split_whitespace().next().is_some_and(|lead| lead.len() >= model.lead.len())
    };
    let mut entries = offsets::entries(lines, |line| entry(line).filter(|_| is_like_model(&line)))?;
    if let Some(entry) = entries.iter().find(|entry| model.is_bytewise() && !entry.is_bytewise()) {
        let word =
            entry.words().map(|word| word.text).find(|word| word.len() != 2).unwrap_or_default();
        return Err(entry
            .line
            .fault(format!("{} is not a byte of od or hexdump output", quoted(word))));
    }
    // `od -tu1` pads decimal numbers, and those of capital letters have two digits.
    let may_be_decimal = |word: words::Word<'_>| {
        word.gap > 1 && word.text.parse::<u8>().is_ok_and(|number| number >= 10)
    };
    if model.words().count() > 1 && entries.iter().flat_map(OffsetLine::words).all(may_be_decimal) {
        return Err(model
            .line
            .fault(format!("ambiguous: {} may be decimal; {ADVICE}", model.quoted())));
    }
    // Wider words are in the order of the machine that printed them, or octal, and the last is padded.
    let doubtful =
        offsets::unconfirmed(&entries, 1, sheet)?.map(|(entry, word)| (entry.line, word));
    let unchecked =
        (!model.is_bytewise() && model.characters.is_none()).then(|| (model.line, model.quoted()));
    if let Some((line, word)) = doubtful.or(unchecked) {
        return Err(line.fault(format!("ambiguous: the first column may be addresses, and {word} may be reversed or octal; {ADVICE}")));
    }
    for entry in entries.iter_mut().filter(|entry| !entry.is_bytewise()) {
        entry.bytes.truncate(entry.characters.map_or(0, |column| column.chars().count()));
    }
    // Only `od` has octal and decimal offsets, of seven digits or more.
    let radices: &[u32] =
        if model.lead.len() < 7 || model.line.text.ends_with('|') { &[16] } else { &RADICES };
    match offsets::radices(&entries, radices)[..] {
        [radix] => offsets::lay_out(&entries, radix, sheet),
        _ => {
            let last = entries.last().unwrap_or(&model);
            Err(last.line.fault(format!(
                "ambiguous: the offset {} may be octal, decimal or hex; {ADVICE}",
                quoted(last.lead)
            )))
        }
    }
}
