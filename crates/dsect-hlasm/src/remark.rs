//! Remarks and comments as prose: without change tags, leaders and boxes.

/// Change tags are set against column 71, give or take a few.
const TAG_END: usize = 64;

/// The words of `text`, which is the end of a card that is `width` characters long without its
/// trailing blanks.
pub(crate) fn words(text: &str, width: usize) -> &str {
    let mut text = text.trim_ascii_end();
    let mut is_in_margin = width >= TAG_END;
    while !text.is_empty() {
        let (before, last) = text.rsplit_once(' ').unwrap_or(("", text));
        let is_apart = before.is_empty() || before.ends_with(' ') || width >= 70;
        if !is_tag(last, is_in_margin && is_apart) {
            break;
        }
        // A second tag may stand right before the first.
        is_in_margin &= !before.ends_with(' ') && before.contains("  ");
        text = before.trim_ascii_end();
    }
    let text = text.trim_ascii_start();
    let text = text.strip_prefix("/*").unwrap_or(text);
    let text = text.strip_suffix("*/").unwrap_or(text).trim_matches(['*', ' ']);
    let text = text
        .strip_prefix("- ")
        .or_else(|| text.strip_prefix(", "))
        .or_else(|| text.strip_prefix(". "))
        .unwrap_or(text);
    if text.contains(char::is_alphanumeric) { text.trim_ascii_start() } else { "" }
}

/// `@ZA34144`, `@L1A` and `(MDC300)`, or in the margin `Y02080`.
fn is_tag(word: &str, is_in_margin: bool) -> bool {
    let is_code = |code: &str, digits: usize| {
        (3..=8).contains(&code.len())
            && code.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
            && code.bytes().filter(u8::is_ascii_digit).count() >= digits
    };
    match word.as_bytes() {
        [b'@', ..] => is_code(&word[1..], usize::from(!is_in_margin)),
        [b'(', b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9', _, _, b')'] => {
            is_code(&word[1..7], 3)
        }
        [b'A'..=b'Z', ..] => is_in_margin && word.len() >= 5 && is_code(word, 3),
        _ => is_in_margin && word.len() >= 5 && is_code(word, word.len()) && !word.ends_with("00"),
    }
}

/// Adds the words of `more` to `text`, with single blanks.
pub(crate) fn append(text: &mut String, more: &str) {
    text.reserve(more.len() + 1);
    let mut add = |piece| text.extend([if text.is_empty() { "" } else { " " }, piece]);
    if more.contains("  ") {
        more.split_ascii_whitespace().for_each(add)
    } else if !more.is_empty() {
        add(more)
    }
}
