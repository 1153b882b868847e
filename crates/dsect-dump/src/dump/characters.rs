//! What a character column says about the hex beside it.

use dsect_ir::CodePage;

use super::words::{self, Word};

/// Which order of the bytes in each word gives the characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Straight,
    Reversed,
    /// They do not tell.
    Either,
    /// The hex or the characters have been changed.
    Neither,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// Each letter and digit is there. Tools differ in what else they print.
    Loose,
    Exact,
}

pub(super) const PAGES: [CodePage; 2] = [CodePage::Cp037, CodePage::Ascii];
/// No code page has it.
const MASKED: char = char::MAX;
/// The EBCDIC code pages differ in these.
const VARIANT: &str = "[]^!|~`{}\\#$@";

pub(super) fn order(hex: &[Word<'_>], characters: &str) -> Order {
    let groups: Vec<_> = words::texts(hex).filter_map(|word| words::bytes([word]).ok()).collect();
    let reversed: Vec<_> = groups.iter().flat_map(|group| group.iter().rev()).copied().collect();
    match (fit(&groups.concat(), characters), fit(&reversed, characters)) {
        (Fit::No, Fit::No) => Order::Neither,
        (straight, reversed) if straight > reversed => Order::Straight,
        (straight, reversed) if straight < reversed => Order::Reversed,
        _ => Order::Either,
    }
}

/// Whether `text` is the characters of `bytes`, and so no more hex.
pub(super) fn are_of(bytes: &[Option<u8>], text: &str) -> bool {
    let text = text.trim_matches(' ');
    text.len() <= 2 * bytes.len()
        && PAGES.iter().any(|&page| is_exact(decoded(bytes, page).trim_matches(' '), text, page))
}

fn decoded(bytes: &[Option<u8>], page: CodePage) -> String {
    let mut text = String::with_capacity(2 * bytes.len());
    text.extend(bytes.iter().map(|byte| byte.map_or(MASKED, |byte| page.decode(byte))));
    text
}

pub(super) fn fit(bytes: &[Option<u8>], characters: &str) -> Fit {
    if are_of(bytes, characters) {
        Fit::Exact
    } else if PAGES.iter().any(|&page| has_letters(&decoded(bytes, page), characters)) {
        Fit::Loose
    } else {
        Fit::No
    }
}

/// Whether a tool may show any sign for this character.
pub(super) fn varies(real: char, page: CodePage) -> bool {
    page != CodePage::Ascii && (!real.is_ascii() || VARIANT.contains(real))
}

fn is_exact(decoded: &str, characters: &str, page: CodePage) -> bool {
    let is_shown = |(real, shown): (char, char)| match real {
        MASKED => shown == '*',
        _ if varies(real, page) => !shown.is_ascii_alphanumeric(),
        ' '..='~' => shown == real,
        _ => shown == '.',
    };
    decoded.chars().zip(characters.chars()).all(is_shown)
        && decoded.chars().count() == characters.chars().count()
}

/// Whether each letter and digit shown is in its place, or with blanks squeezed, in its order.
fn has_letters(decoded: &str, characters: &str) -> bool {
    let may_be = |real: char, shown: char| real == MASKED || real.eq_ignore_ascii_case(&shown);
    let may_be_squeezed = decoded.contains("  ") && !characters.contains("  ");
    let Some(spare) = characters
        .chars()
        .count()
        .checked_sub(decoded.chars().count())
        .filter(|_| !may_be_squeezed)
    else {
        let mut later = decoded.chars();
        let mut letters = characters.chars().filter(char::is_ascii_alphanumeric);
        return letters.all(|shown| later.any(|real| may_be(real, shown)));
    };
    let blanks = characters.chars().take_while(|&shown| shown == ' ').count();
    (0..=spare.min(blanks)).any(|skipped| {
        let mut pairs = decoded.chars().zip(characters.chars().skip(skipped));
        pairs.all(|(real, shown)| !shown.is_ascii_alphanumeric() || may_be(real, shown))
    })
}
