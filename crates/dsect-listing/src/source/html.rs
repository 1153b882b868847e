//! The text of a page that was saved as HTML.

use dsect_text::plain;
use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::layer::Layer;

/// A comment on a text page may well say `<pre>`, so a tag counts only ahead of the table.
fn is_html(file: &str) -> bool {
    if !file.contains('<') {
        return false;
    }
    let preamble = file.split("Control Block").next().unwrap_or(file);
    let preamble = preamble.split("Type/Val").next().unwrap_or(preamble).to_ascii_lowercase();
    ["<!doctype html", "<html", "<body", "<pre"].iter().any(|tag| preamble.contains(tag))
        || (file.trim_start().starts_with('<') && file.trim_end().ends_with('>'))
}

/// The text that a browser would show.
pub(super) fn render(file: &str) -> Option<Layer> {
    if !is_html(file) {
        return None;
    }
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut rendered = Layer::default();
    let (mut is_hidden, mut in_pre) = (false, false);
    for token in Tokenizer::new_with_emitter(file, emitter) {
        let Ok(token) = token;
        let (name, opens) = match &token {
            Token::StartTag(tag) => (tag.name.as_slice(), !tag.self_closing),
            Token::EndTag(tag) => (tag.name.as_slice(), false),
            Token::String(text) if !is_hidden => {
                let raw = file.get(text.span.start..text.span.end).unwrap_or_default();
                push(&mut rendered, &String::from_utf8_lossy(text), raw, text.span.start, in_pre);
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
    Some(rendered)
}

/// Appends `text`, which is `raw` with its character references resolved.
fn push(layer: &mut Layer, text: &str, raw: &str, start: usize, keeps_lines: bool) {
    let mut rest = raw;
    for character in text.chars() {
        let shown = match plain(character) {
            '\n' if !keeps_lines => ' ',
            shown => shown,
        };
        layer.put(shown.encode_utf8(&mut [0; 4]), start + raw.len() - rest.len());
        let taken = reference_length(rest).or(rest.chars().next().map(char::len_utf8));
        rest = &rest[taken.unwrap_or(0)..];
    }
}

/// The length of the `&name;` that `raw` starts with.
fn reference_length(raw: &str) -> Option<usize> {
    let name = raw.strip_prefix('&')?;
    let after = name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
    (after.starts_with(';') && after.len() < name.len()).then(|| raw.len() - after.len() + 1)
}
