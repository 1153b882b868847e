//! Notes in comments that say which bits, which byte or which field some equates are about.

use dsect_ir::{Length, Mask};

/// Some bits that a comment names.
#[derive(Clone, Copy, Debug)]
pub(super) struct Note {
    pub(super) bits: Mask,
    /// Whether the comment starts with it, so that it cannot be the next row's heading.
    pub(super) is_first: bool,
}

fn is_one_of(list: &[&str], word: &str) -> bool {
    list.iter().any(|one| one.eq_ignore_ascii_case(word))
}

/// The last "bits 3-4", "bit 7" or `---**---` of a comment. Bit 0 is the leftmost.
pub(super) fn bits(text: &str, length: Length) -> Option<Note> {
    let mut rest =
        text.split(' ').map(|word| word.trim_matches(['(', ')', ',', ';', ':'])).enumerate();
    let mut found = None;
    while let Some((index, word)) = rest.next() {
        let mut after = rest.clone().map(|(_, word)| word);
        let bits = if is_one_of(&["bit", "bits"], word) {
            range(&mut after, length)
        } else {
            picture(word, after.next()).filter(|_| length == Length(1))
        };
        found = bits.map(|bits| Note { bits, is_first: index == 0 }).or(found);
    }
    found
}

fn range<'a>(words: &mut impl Iterator<Item = &'a str>, length: Length) -> Option<Mask> {
    let number =
        |word: &str| word.trim_end_matches('.').parse::<u32>().ok().filter(|&bit| bit < 64);
    let first = words.next()?;
    let (first, last) = match (first.split_once('-'), words.next(), words.next().and_then(number)) {
        (Some((first, last)), ..) => (number(first)?, number(last)?),
        (_, Some(link), Some(last)) if is_one_of(&["-", "to", "through", "thru"], link) => {
            (number(first)?, last)
        }
        (_, Some(link), Some(last)) if is_one_of(&["and", "&"], link) => {
            (number(first).filter(|first| first + 1 == last)?, last)
        }
        _ => (number(first)?, number(first)?),
    };
    // The bits of a byte are often numbered within its word.
    let width = 8 * length.0;
    (first <= last && first.checked_div(width)? == last / width)
        .then(|| (first..=last).map(|bit| Mask(1 << (width - 1 - bit % width))).collect())
}

/// `---**---`, `..xx ....` or `01.. ....`
fn picture(word: &str, next: Option<&str>) -> Option<Mask> {
    let halves = [word, next.filter(|next| word.len() == 4 && next.len() == 4).unwrap_or_default()];
    if halves[0].len() + halves[1].len() != 8 {
        return None;
    }
    let mask = halves.into_iter().flat_map(str::bytes).try_fold(0, |mask, byte| match byte {
        b'-' | b'.' => Some(mask << 1),
        b'*' | b'x' | b'X' | b'0' | b'1' => Some(mask << 1 | 1),
        _ => None,
    });
    mask.map(Mask).filter(|mask| mask.is_contiguous() && mask.0 != 0xFF)
}

/// The sub-fields of a byte that a comment draws with dashes, as in `direction -- command ------`.
pub(super) fn dashes(text: &str) -> Vec<Mask> {
    let widths = || {
        text.split(' ')
            .filter(|word| word.starts_with('-') && word.bytes().all(|one| one == b'-'))
            .map(str::len)
    };
    let is_whole = text.contains("--") && widths().count() > 1 && widths().sum::<usize>() == 8;
    let mut left = 8;
    let mask = |width: usize| {
        left -= width;
        Mask(((1 << width) - 1) << left)
    };
    if is_whole { widths().map(mask).collect() } else { Vec::new() }
}

/// How a comment names a byte of a longer field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NamedByte {
    /// "The second byte": 1.
    Nth(u32),
    /// "Byte 2", which may count from 0 or from 1.
    Numbered(u32),
    Last,
}

pub(super) fn byte(text: &str) -> Option<NamedByte> {
    const ORDINALS: [&[&str]; 4] =
        [&["first", "1st", "high"], &["second", "2nd"], &["third", "3rd"], &["fourth", "4th"]];
    let words = || super::words::words(text).filter(|word| !is_one_of(&["order", "flag"], word));
    words().zip(words().skip(1)).find_map(|pair| match pair {
        (word, number) if is_one_of(&["byte"], word) => {
            number.parse().ok().map(NamedByte::Numbered)
        }
        (_, word) if !is_one_of(&["byte"], word) => None,
        (word, _) if is_one_of(&["last", "low"], word) => Some(NamedByte::Last),
        (word, _) => (0..)
            .zip(ORDINALS)
            .find(|(_, names)| is_one_of(names, word))
            .map(|(nth, _)| NamedByte::Nth(nth)),
    })
}

/// The mask of a whole doubleword, in a note like `64-bit mask X'0000000000000200'`.
pub(super) fn doubleword(text: &str) -> Option<Mask> {
    let digits = text.rsplit("X'").filter_map(|rest| Some(rest.split_once('\'')?.0));
    digits
        .filter(|digits| digits.len() == 16)
        .find_map(|digits| u64::from_str_radix(digits, 16).ok().map(Mask))
}

/// Whether a note about `subject` is the heading of what follows, and no passing remark.
pub(super) fn heads_list(text: &str, subject: &str) -> bool {
    let (before, after) = text.rsplit_once(subject).unwrap_or_default();
    let after = after.trim_start_matches([')', '.', ' ']);
    let is_last =
        after.is_empty() || after == ":" || (after.starts_with('(') && after.ends_with(')'));
    let defines =
        before.rsplit(' ').take(5).any(|word| is_one_of(&["defined", "definitions"], word));
    is_last && (defines || text.ends_with(':'))
}

/// The last label in a phrase like "Bits defined in LABEL", or before a closing colon.
pub(super) fn subject_of_note(comment: &str) -> Option<&str> {
    const NOUNS: &[&str] = &["bits", "flags", "codes", "values", "equates", "definitions"];
    const LINKS: &[&str] = &["defined", "in", "for", "of", "the", "field", "byte"];
    let bare = |word| str::trim_matches(word, ['(', ')', ':', '.', ',', '\'', '"']);

    if comment.ends_with("):") {
        return comment.rsplit(' ').next().map(bare);
    }
    let mut subject = None;
    let mut links_after_noun = None;
    for word in comment.split(' ') {
        links_after_noun = match links_after_noun {
            _ if is_one_of(NOUNS, word) => Some(0),
            Some(links) if is_one_of(LINKS, word) => Some(links + 1),
            Some(1..) => {
                subject = Some(bare(word));
                None
            }
            _ => None,
        };
    }
    subject
}
