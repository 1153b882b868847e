//! Remarks and comments as prose: without change tags, leaders and boxes.

/// Change tags are set against column 71, give or take a few.
const TAG_END: usize = 64;

/// A heading is the last few lines of the comments above a statement.
const HEADING_LINES: usize = 3;

/// The comments of a member, as they come.
#[derive(Default)]
pub(crate) struct Comments<'a> {
    /// The lines since the last statement, each with whether it had a short tag.
    heading: Vec<(&'a str, bool)>,
    /// Whether PL/S has come since the last DSECT. What stands among it is about that language.
    has_code: bool,
    /// The member's first line of prose, until its first DSECT.
    opening: Option<Option<&'a str>>,
    /// A tag as short as `R4` could be a word, until it has been seen set apart.
    short_tag: &'a str,
}

impl<'a> Comments<'a> {
    /// Takes in a comment that is no remark. `words` is what [`Self::words`] made of it.
    pub(crate) fn push(&mut self, comment: &str, words: &'a str) {
        let is_tagged = !self.short_tag.is_empty()
            && comment.trim_ascii_end().ends_with(self.short_tag)
            && !words.ends_with(self.short_tag);
        if is_code(comment) {
            self.has_code = true;
        } else if !words.is_empty() {
            self.opening.get_or_insert(Some(words));
            self.heading.push((words, is_tagged));
        }
    }

    /// What stands above a statement. A macro in two languages has its title at its top.
    pub(crate) fn take_heading(&mut self, is_dsect: bool) -> String {
        if is_dsect {
            let opening = self.opening.replace(None).flatten();
            if let Some(opening) = opening.filter(|_| std::mem::take(&mut self.has_code)) {
                self.heading = vec![(opening, false)];
            }
        }
        let mut heading = String::new();
        let first = self.heading.len().saturating_sub(HEADING_LINES);
        // A list's heading keeps such a tag, since the type of a released getter can depend on it.
        let has_tag = !is_dsect && self.heading.iter().any(|&(_, is_tagged)| is_tagged);
        let lines = self.heading.drain(..).skip(first).map(|(line, _)| line);
        lines.chain(has_tag.then_some(self.short_tag)).for_each(|line| append(&mut heading, line));
        heading
    }

    /// The words of `text`, which is the end of a card that is `width` characters long without its
    /// trailing blanks.
    pub(crate) fn words(&mut self, text: &'a str, width: usize) -> &'a str {
        let text = self.without_tags(text.trim_ascii_end(), width).trim_ascii_start();
        let text = text.strip_prefix("/*").unwrap_or(text);
        let text = text.strip_suffix("*/").or(text.strip_suffix("/*")).unwrap_or(text);
        let text = text.trim_matches(['*', ' ']);
        let text = match text.split_once(' ') {
            Some((leader, rest))
                if leader == "," || leader.bytes().all(|one| b"-.".contains(&one)) =>
            {
                rest
            }
            _ => text,
        };
        let text = text.trim_ascii_start();
        let text = text.strip_prefix("- ").unwrap_or(text).trim_ascii_start();
        // PL/S closes its comment after the tag.
        let text = if width >= TAG_END { self.without_tags(text, 0) } else { text };
        if text.contains(char::is_alphanumeric) { text } else { "" }
    }

    fn without_tags(&mut self, mut text: &'a str, width: usize) -> &'a str {
        let mut is_in_margin = width >= TAG_END;
        while !text.is_empty() {
            let (mut before, mut last) = text.rsplit_once(' ').unwrap_or(("", text));
            // A long remark runs into its tag.
            if let Some(at) = last
                .rfind('@')
                .filter(|&at| at > 0 && is_tag(&last[at..], false) && last.len() - at > 5)
            {
                (before, last) = text.split_at(text.len() - last.len() + at);
            }
            let is_apart = before.is_empty() || before.ends_with(' ');
            if is_in_margin && is_apart && width >= 70 && is_short_tag(last) {
                self.short_tag = last;
            }
            let is_known = is_in_margin && width >= 70 && last == self.short_tag;
            if !is_known && !is_tag(last, is_in_margin && (is_apart || width >= 70)) {
                break;
            }
            // A second tag may stand right before the first.
            is_in_margin &= !before.ends_with(' ') && before.contains("  ");
            text = before.trim_ascii_end();
        }
        text
    }
}

/// Whether a comment is a statement of PL/S, which IBM's macros carry beside the assembler's.
pub(crate) fn is_code(comment: &str) -> bool {
    let code = comment.split_once("/*").map_or(comment, |(code, _)| code).trim_ascii();
    let code = code.strip_prefix("*/").unwrap_or(code).trim_ascii_start();
    let mut words = code.split_ascii_whitespace();
    let is_type = |word: &str| {
        ["CHAR(", "BIT(", "PTR(", "PTR,", "PTR;", "FIXED(", "FIXED,"]
            .iter()
            .any(|one| word.starts_with(one))
    };
    match words.next() {
        None => false,
        Some("DCL" | "DECLARE") => true,
        Some(first) if first.starts_with('%') => true,
        Some(first) if first.bytes().all(|one| one.is_ascii_digit()) => words.any(is_type),
        Some(first) => {
            let end = code.split_ascii_whitespace().rfind(|word| !is_tag(word, false));
            end.is_some_and(|end| end.ends_with(';'))
                && (first.starts_with('@') || code.contains(['(', '=']) || first.ends_with(';'))
        }
    }
}

/// `R4`, `R41`
fn is_short_tag(word: &str) -> bool {
    matches!(word.as_bytes(), [b'A'..=b'Z', digits @ ..] if (1..=3).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit))
}

/// `@ZA34144`, `@L1A` and `(MDC300)`, or in the margin `Y02080`.
fn is_tag(word: &str, is_in_margin: bool) -> bool {
    let is_code = |code: &str, digits: usize| {
        (if is_in_margin { 2 } else { 3 }..=8).contains(&code.len())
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
