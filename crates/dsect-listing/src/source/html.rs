//! The text of a page that was saved as HTML.

use std::ops::Range;

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::normalize;

/// The text that a browser would show.
#[derive(Debug, Default)]
pub(super) struct Rendered {
    pub(super) text: String,
    /// Pairs of positions in the text and in the file. Both advance together up to the next pair.
    anchors: Vec<(usize, usize)>,
}

/// A comment on a text page may well say `<pre>`, so a tag counts only ahead of the table.
pub(super) fn is_html(file: &str) -> bool {
    if !file.contains('<') {
        return false;
    }
    let preamble = file.split("Control Block").next().unwrap_or(file);
    let preamble = preamble.split("Type/Val").next().unwrap_or(preamble).to_ascii_lowercase();
    ["<!doctype html", "<html", "<body", "<pre"].iter().any(|tag| preamble.contains(tag))
        || (file.trim_start().starts_with('<') && file.trim_end().ends_with('>'))
}

pub(super) fn render(file: &str) -> Rendered {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut rendered = Rendered::default();
    let (mut is_hidden, mut in_pre) = (false, false);
    for token in Tokenizer::new_with_emitter(file, emitter) {
        let Ok(token) = token;
        let (name, opens) = match &token {
            Token::StartTag(tag) => (tag.name.as_slice(), !tag.self_closing),
            Token::EndTag(tag) => (tag.name.as_slice(), false),
            Token::String(text) if !is_hidden => {
                let raw = file.get(text.span.start..text.span.end).unwrap_or_default();
                rendered.push(&String::from_utf8_lossy(text), raw, text.span.start, in_pre);
                continue;
            }
            _ => continue,
        };
        match name {
            b"script" | b"style" | b"title" | b"noscript" | b"template" => is_hidden = opens,
            b"pre" | b"xmp" => {
                in_pre = opens;
                rendered.text.push('\n');
            }
            b"td" | b"th" => rendered.text.push(' '),
            b"br"
            | b"p"
            | b"div"
            | b"hr"
            | b"tr"
            | b"table"
            | b"li"
            | b"ul"
            | b"ol"
            | b"dl"
            | b"dt"
            | b"dd"
            | b"center"
            | b"blockquote"
            | b"section"
            | b"header"
            | b"footer"
            | b"nav"
            | b"main"
            | [b'h', b'1'..=b'6'] => rendered.text.push('\n'),
            _ => {}
        }
    }
    rendered
}

impl Rendered {
    /// Appends `text`, which is `raw` with its character references resolved.
    fn push(&mut self, text: &str, raw: &str, start: usize, keeps_lines: bool) {
        let mut rest = raw;
        self.anchors.push((self.text.len(), start));
        for character in text.chars() {
            let before = self.text.len();
            self.text.push(match normalize(character) {
                '\n' if !keeps_lines => ' ',
                shown => shown,
            });
            let taken = reference_length(rest).or(rest.chars().next().map(char::len_utf8));
            rest = &rest[taken.unwrap_or(0)..];
            if taken != Some(self.text.len() - before) {
                self.anchors.push((self.text.len(), start + raw.len() - rest.len()));
            }
        }
    }

    /// The place in the file of a range of the text.
    pub(super) fn locate(&self, range: Range<usize>) -> Range<usize> {
        let in_file = |position: usize| {
            let before = self.anchors.partition_point(|&(text, _)| text <= position);
            let (text, file) = before.checked_sub(1).map_or((0, 0), |index| self.anchors[index]);
            file + (position - text)
        };
        let start = in_file(range.start);
        start..if range.is_empty() { start } else { in_file(range.end - 1) + 1 }
    }
}

/// The length of the `&name;` that `raw` starts with.
fn reference_length(raw: &str) -> Option<usize> {
    let name = raw.strip_prefix('&')?;
    let after = name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
    (after.starts_with(';') && after.len() < name.len()).then(|| raw.len() - after.len() + 1)
}
