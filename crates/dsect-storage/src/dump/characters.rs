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
enum Fit {
    No,
    /// Each letter and digit is there, in order. Tools differ in what else they print.
    Loose,
    Exact,
}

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
    text.len() <= 2 * bytes.len() && fit(bytes, text) == Fit::Exact
}

fn fit(bytes: &[Option<u8>], characters: &str) -> Fit {
    let Some(bytes) = bytes.iter().copied().collect::<Option<Vec<u8>>>() else { return Fit::Loose };
    let in_page = |page: CodePage| {
        let decoded: String = bytes.iter().map(|&byte| page.decode(byte)).collect();
        let (decoded, characters) = (decoded.trim_matches(' '), characters.trim_matches(' '));
        let is_shown = |(real, shown): (char, char)| match real {
            _ if page != CodePage::Ascii && (!real.is_ascii() || VARIANT.contains(real)) => {
                !shown.is_ascii_alphanumeric()
            }
            ' '..='~' => shown == real,
            _ => shown == '.',
        };
        let mut later = decoded.chars();
        if decoded.chars().count() == characters.chars().count()
            && decoded.chars().zip(characters.chars()).all(is_shown)
        {
            Fit::Exact
        } else if characters
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .all(|shown| later.any(|real| real.eq_ignore_ascii_case(&shown)))
        {
            Fit::Loose
        } else {
            Fit::No
        }
    };
    in_page(CodePage::Cp037).max(in_page(CodePage::Ascii))
}
