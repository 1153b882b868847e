//! Labels as identifiers. Each spelling depends on its label alone, so no other label can change it.

use dsect_ir::{About, Equate, Form, Label, Page};

/// The label in lower case, with `$`, `#` and `@` spelled out as words.
pub(crate) fn snake(label: &Label) -> String {
    let text = label.as_str();
    let mut name = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let word = match character {
            '$' => "dollar",
            '#' => "hash",
            '@' => "at",
            '_' if text.bytes().all(|byte| byte == b'_') => "underscore",
            _ => {
                name.push(character.to_ascii_lowercase());
                continue;
            }
        };
        if !name.is_empty() && !name.ends_with('_') {
            name.push('_');
        }
        name.push_str(word);
        if text[index + 1..].starts_with(|next: char| next != '_') {
            name.push('_');
        }
    }
    name
}

/// The name that an item's identifiers are made from: its label, unless a correction renames it.
pub(crate) fn stem(label: &Label, about: &About) -> String {
    about.rename.as_ref().map_or_else(|| snake(label), |name| name.to_string())
}

/// That name, and then any readable one.
pub(crate) fn stems(label: &Label, about: &About) -> impl Iterator<Item = String> + use<> {
    std::iter::once(stem(label, about)).chain(about.name.as_ref().map(|name| name.to_string()))
}

/// The name of a symbol's constant. A rename counts only where that could not be the label itself.
pub(crate) fn constant(label: &Label, about: &About) -> String {
    let is_spelled_out = label.as_str().contains(['$', '#', '@']);
    if is_spelled_out { stem(label, about) } else { snake(label) }.to_ascii_uppercase()
}

/// The name of a page. A corrected name for the DSECT that shares the page's name serves it too.
pub(crate) fn page_stem(page: &Page) -> String {
    let namesake = page.blocks.iter().find(|block| block.label == page.name);
    namesake.map_or_else(|| snake(&page.name), |block| stem(&page.name, &block.about))
}

/// An equate's value, if it is a negative number. What is written as bits is not.
pub(crate) fn negative(page: &Page, equate: &Equate) -> Option<i32> {
    let is_bits = || {
        let original = |alias: &&Equate| {
            let Form::Alias(of) = &alias.form else { return None };
            page.blocks.iter().flat_map(|block| &block.equates).find(|other| other.label == *of)
        };
        // The bound is for aliases that run in a circle.
        let mut chain = std::iter::successors(Some(equate), original).take(64);
        chain.any(|one| {
            matches!(one.form, Form::Binary(_) | Form::Hex(_) | Form::Character)
                || (one.form == Form::Other && one.operand.contains('\''))
        })
    };
    Some(equate.value.0.cast_signed()).filter(|&number| number < 0 && !is_bits())
}

pub(crate) fn pascal(snake: &str) -> String {
    let mut name = String::with_capacity(snake.len());
    for (first, rest) in snake.split('_').filter_map(|word| word.split_at_checked(1)) {
        name.extend(first.chars().map(|first| first.to_ascii_uppercase()));
        name.push_str(rest);
    }
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        name.insert_str(0, "Underscore");
    }
    name
}

/// Adds an underscore to a reserved name. A name that is a reserved one with underscores after it
/// gets one too, so that the two stay apart.
pub(crate) fn avoid(mut name: String, is_reserved: impl Fn(&str) -> bool) -> String {
    if is_reserved(name.trim_end_matches('_')) {
        name.push('_');
    }
    name
}

/// The stem of a page's file. Windows keeps a few for devices; no label has a dash.
pub(crate) fn file(name: String) -> String {
    let lower = name.to_ascii_lowercase();
    let is_device = match lower.as_bytes() {
        [b'c', b'o', b'm', digit] | [b'l', b'p', b't', digit] => digit.is_ascii_digit(),
        _ => matches!(lower.as_str(), "aux" | "con" | "conin$" | "conout$" | "nul" | "prn"),
    };
    if is_device { name + "-page" } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_label_has_a_spelling() {
        for (label, in_snake, in_pascal) in [
            ("LDS1RDAT", "lds1rdat", "Lds1rdat"),
            ("$CHC_VER", "dollar_chc_ver", "DollarChcVer"),
            ("TST#LEN", "tst_hash_len", "TstHashLen"),
            ("SympRec@", "symprec_at", "SymprecAt"),
            ("$$", "dollar_dollar", "DollarDollar"),
            ("_", "underscore", "Underscore"),
            ("_1", "_1", "Underscore1"),
        ] {
            let name = snake(&Label::new(label).unwrap());
            assert_eq!((name.as_str(), pascal(&name).as_str()), (in_snake, in_pascal));
        }
    }
}
