//! What the Unix tools share: offsets in some radix, `*` for repeated lines, and words whose bytes
//! may be reversed.

use super::characters::{self, Order};
use super::log::{Fault, Line};
use super::sheet::Sheet;
use super::words::{self, Bytes, Word, quoted};

pub(super) const UNKNOWN_LENGTH: &str =
    "no address follows this `*`, so the length is unknown; `od -v` prints every line";

/// A line with an offset. The closing one has no bytes.
pub(super) struct OffsetLine<'a> {
    pub(super) line: Line<'a>,
    pub(super) lead: &'a str,
    /// From the blanks before its first word to the end of its last.
    hex: &'a str,
    pub(super) characters: Option<&'a str>,
    pub(super) bytes: Bytes,
    /// The `*` below it.
    star: Option<Line<'a>>,
}

impl<'a> OffsetLine<'a> {
    pub(super) fn new(
        line: Line<'a>,
        lead: &'a str,
        hex: &[Word<'a>],
        characters: Option<&'a str>,
    ) -> Result<Self, Fault> {
        let bytes = words::bytes(words::texts(hex)).map_err(|cause| line.fault(cause))?;
        let place = |word: &Word<'_>| line.text.len() - word.rest.len();
        let ends = hex.first().zip(hex.last());
        let hex = ends.map_or("", |(first, last)| {
            &line.text[place(first) - first.gap..place(last) + last.text.len()]
        });
        Ok(Self { line, lead, hex, characters, bytes, star: None })
    }

    pub(super) fn words(&self) -> impl Iterator<Item = Word<'a>> + use<'a> {
        words::words(self.hex)
    }

    /// Its first word, for a message.
    pub(super) fn quoted(&self) -> String {
        quoted(self.words().next().map_or("", |word| word.text))
    }

    pub(super) fn is_bytewise(&self) -> bool {
        self.words().count() == self.bytes.len()
    }

    fn offset(&self, radix: u32) -> Option<u64> {
        u64::from_str_radix(self.lead, radix).ok()
    }

    /// Whether `next` starts where it ends, or with a `*` between them, some whole lines later.
    pub(super) fn leads_to(&self, next: &Self, has_star: bool, radix: u32) -> bool {
        let (step, length) =
            (|| next.offset(radix)?.checked_sub(self.offset(radix)?), self.bytes.len() as u64);
        length > 0
            && step().is_some_and(|step| {
                if has_star { step > length && step.is_multiple_of(length) } else { step == length }
            })
    }
}

/// The entries that `parse` finds, each with its `*`.
pub(super) fn entries<'a>(
    lines: &[Line<'a>],
    parse: impl Fn(Line<'a>) -> Option<Result<OffsetLine<'a>, Fault>>,
) -> Result<Vec<OffsetLine<'a>>, Fault> {
    let mut entries: Vec<OffsetLine<'a>> = Vec::new();
    for (index, &line) in lines.iter().enumerate() {
        if line.text.trim_start() != "*" {
            entries.extend(parse(line).transpose()?);
            continue;
        }
        match entries.last_mut().filter(|above| above.line.number == lines[index - 1].number) {
            Some(above) if lines.get(index + 1).is_some_and(|&next| parse(next).is_some()) => {
                above.star = Some(line)
            }
            Some(_) => {
                return Err(line.fault(UNKNOWN_LENGTH));
            }
            None => {
                return Err(
                    line.fault("lines are suppressed, and no line above says what they hold")
                );
            }
        }
    }
    Ok(entries)
}

/// Those of `radices` in which most lines follow on, without later ones that give the same offsets.
pub(super) fn radices(entries: &[OffsetLine<'_>], radices: &[u32]) -> Vec<u32> {
    let offsets =
        |radix: u32| entries.iter().map(|entry| entry.offset(radix)).collect::<Option<Vec<_>>>();
    let score = |radix: u32| {
        let pairs = entries
            .windows(2)
            .filter(|pair| pair[0].leads_to(&pair[1], pair[0].star.is_some(), radix));
        offsets(radix).map(|_| pairs.count())
    };
    let most = radices.iter().filter_map(|&radix| score(radix)).max();
    let mut best: Vec<u32> =
        radices.iter().copied().filter(|&radix| most.is_some() && score(radix) == most).collect();
    best.dedup_by_key(|radix| offsets(*radix));
    best
}

/// Refuses words that the characters show to be reversed. Unless they show the order to be straight,
/// returns the first word of more than `usual` bytes that would differ if it were reversed.
pub(super) fn unconfirmed<'a>(
    entries: &'a [OffsetLine<'a>],
    usual: usize,
    sheet: &mut Sheet,
) -> Result<Option<(&'a OffsetLine<'a>, String)>, Fault> {
    let (mut doubtful, mut is_proven) = (None, false);
    for entry in entries {
        let fits = |column| characters::are_of(&entry.bytes, column);
        if (is_proven || entry.is_bytewise()) && entry.characters.is_none_or(fits) {
            continue;
        }
        let hex: Vec<_> = entry.words().collect();
        let differs = |word: &&str| {
            words::bytes([*word]).is_ok_and(|bytes| !bytes.iter().eq(bytes.iter().rev()))
        };
        let word = words::texts(&hex).find(differs);
        match entry.characters.map(|characters| characters::order(&hex, characters)) {
            Some(Order::Straight) => is_proven = true,
            Some(Order::Reversed) => {
                let word = quoted(word.unwrap_or_default());
                return Err(entry.line.fault(format!("ambiguous: the characters show that {word} is reversed, as by `xxd -e`; use plain `xxd`")));
            }
            Some(Order::Neither) => sheet.contradict(entry.line),
            Some(Order::Either) | None => {}
        }
        doubtful = doubtful
            .or(word.filter(|word| word.len() > 2 * usual).map(|word| (entry, quoted(word))));
    }
    Ok(doubtful.filter(|_| !is_proven))
}

pub(super) fn lay_out(
    entries: &[OffsetLine<'_>],
    radix: u32,
    sheet: &mut Sheet,
) -> Result<(), Fault> {
    let offset = |entry: &OffsetLine<'_>| {
        entry
            .offset(radix)
            .ok_or_else(|| entry.line.fault(format!("{} is not an offset", quoted(entry.lead))))
    };
    for (index, entry) in entries.iter().enumerate() {
        let (start, length) = (offset(entry)?, entry.bytes.len() as u64);
        sheet.bytes(entry.line, start, &entry.bytes)?;
        if let Some((star, next)) = entry.star.zip(entries.get(index + 1)) {
            if !entry.leads_to(next, true, radix) && !entry.leads_to(next, false, radix) {
                return Err(next.line.fault(format!(
                    "the address {} does not follow on from whole repeated lines",
                    quoted(next.lead)
                )));
            }
            sheet.repeat(star, start + length, offset(next)? - start - length)?;
        }
    }
    Ok(())
}
