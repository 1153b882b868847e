//! Tells the heading of a field's equates from a comment that only mentions the field.

use dsect_ir::Label;

const NOUNS: &[&str] = &[
    "bit",
    "bits",
    "byte",
    "code",
    "codes",
    "definition",
    "definitions",
    "equate",
    "equates",
    "flag",
    "flags",
    "mask",
    "masks",
    "meaning",
    "meanings",
    "options",
    "settings",
    "values",
];
const PREPOSITIONS: &[&str] = &["for", "in", "of", "within"];
const FILLERS: &[&str] = &[
    "a",
    "and",
    "are",
    "as",
    "defined",
    "field",
    "first",
    "following",
    "follows",
    "fourth",
    "second",
    "the",
    "third",
    "usage",
    "used",
];

fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|one| one.eq_ignore_ascii_case(word))
}

fn is_stock(word: &str) -> bool {
    [NOUNS, PREPOSITIONS, FILLERS].into_iter().any(|list| is_among(word, list))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !Label::allows(c)).filter(|word| !word.is_empty())
}

/// Each field that `text` names, and whether the text surely heads its equates: it has only stock
/// words beside the name, or opens as `Bits defined in NAME` does.
pub(super) fn mentions<F>(text: &str, field_named: impl Fn(&str) -> Option<F>) -> Vec<(F, bool)> {
    let words: Vec<&str> = words(text).collect();
    let are_stock = |words: &[&str]| words.iter().all(|word| is_stock(word));
    let mention = |(index, word): (usize, &&str)| {
        let (before, after) = (&words[..index], &words[index + 1..]);
        let is_object = before.last().is_some_and(|word| is_among(word, PREPOSITIONS));
        // FLAGS can be a label, and is mostly just a word.
        let field =
            field_named(word).filter(|_| !is_stock(word) || (is_object && after.is_empty()))?;
        let is_announced = is_object && before.iter().any(|word| is_among(word, NOUNS));
        Some((field, are_stock(before) && (is_announced || are_stock(after))))
    };
    words.iter().enumerate().filter_map(mention).collect()
}

/// The word that an equate's own comment gives as its field: `Bit in NAME`, or `NAME: started`.
pub(super) fn owner(comment: &str) -> Option<&str> {
    let mut words = words(comment);
    let first = words.next()?;
    if comment.strip_prefix(first).is_some_and(|rest| rest.starts_with(':')) {
        return Some(first);
    }
    (is_among(first, NOUNS) && is_among(words.next()?, PREPOSITIONS)).then(|| words.next())?
}
