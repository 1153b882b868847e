//! What lynx and w3m add to a dump: line breaks, and numbers ahead of links, as in `[12]LABEL`.

use super::layer::Layer;

/// lynx breaks a preformatted line after this many characters, inside a word if need be.
const LYNX_WIDTH: usize = 80;

/// Joins the lines that lynx broke. A line may also be that long by chance, ahead of a row.
pub(super) fn rejoin(text: &str) -> Option<Layer> {
    let is_full = |line: &str| line.chars().count() == LYNX_WIDTH + 1;
    memchr::memmem::find(text.as_bytes(), b"\nReferences\n")?;
    let (mut layer, mut lines, mut is_joined) =
        (Layer::default(), text.split_inclusive('\n').peekable(), false);
    while let Some(line) = lines.next() {
        let goes_on =
            |next: &&str| is_joined || is_full(next) || next.starts_with(char::is_lowercase);
        is_joined = is_full(line)
            && lines.peek().is_some_and(goes_on)
            && !line.trim_start().starts_with('*');
        layer.keep(text, if is_joined { line.trim_end_matches('\n') } else { line });
    }
    text.lines()
        .all(|line| line.chars().count() <= LYNX_WIDTH || line.contains(":/"))
        .then_some(layer)
}

pub(super) fn unnumber(text: &str) -> Option<Layer> {
    memchr::memmem::find(text.as_bytes(), b"[1]")?;
    let list = ["\nReferences\n", "\nReferences:\n"].iter().find_map(|heading| {
        text.rfind(heading).filter(|&at| text[at..].lines().take(6).any(|line| line.contains(":/")))
    });
    let (mut layer, mut last, mut count) = (Layer::default(), 0, 0);
    let mut rest = &text[..list.map_or(text.len(), |at| at + 1)];
    while let Some(at) = rest.find('[') {
        let digits = rest[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
        let after = rest[at + 1 + digits..]
            .strip_prefix(']')
            .filter(|after| !after.starts_with([' ', '\n']));
        // `TABLE[2]` in a comment is none. Hidden links leave gaps in the numbers.
        let is_apart = !rest[..at].ends_with(char::is_alphanumeric);
        let is_next =
            |&number: &u32| number == last + 1 || (number > last && is_apart && list.is_some());
        match rest[at + 1..][..digits].parse().ok().filter(is_next).zip(after) {
            Some((number, after)) if number < u32::MAX => {
                layer.keep(text, &rest[..at]);
                (rest, last, count) = (after, number, count + 1);
            }
            _ => {
                layer.keep(text, &rest[..=at]);
                rest = &rest[at + 1..];
            }
        }
    }
    layer.keep(text, rest);
    (list.is_some() || count > 2).then_some(layer)
}
