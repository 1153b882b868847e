//! The text of a page that was turned into Markdown.
//!
//! A Markdown parser would take the asterisks of a diagram for lists and emphasis wherever a
//! converter left them bare, so only what converters add is taken off.

use nom::Offset as _;

use super::layer::Layer;

const ENTITIES: [(&str, &str); 4] = [("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&"), ("&nbsp;", " ")];

pub(super) fn render(text: &str) -> Option<Layer> {
    // A comment on a plain page may look like any of these, so they count only ahead of the table.
    let end = ["Type/Val", "(Dim)"]
        .iter()
        .find_map(|word| memchr::memmem::find(text.as_bytes(), word.as_bytes()));
    let front = &text[..end.unwrap_or(text.len())];
    let is_marked = |line: &str| line.starts_with("```") || heading(line).is_some();
    let has_escapes = || text.contains("\\*\\*\\*") || text.contains("\\-\\-\\-");
    if !(front.contains("](")
        || front.lines().any(is_marked)
        || (text.contains('\\') && has_escapes()))
    {
        return None;
    }
    let (mut layer, mut is_fenced) = (Layer::default(), false);
    for line in text.split_inclusive('\n') {
        let bare = line.trim_ascii();
        if bare.starts_with("```") && !bare.trim_start_matches('`').contains(['`', ' ']) {
            is_fenced = !is_fenced;
        } else if is_fenced || line.starts_with("    ") {
            inline(&mut layer, text, line, true);
        } else if !is_underline(bare) {
            inline(&mut layer, text, heading(line).unwrap_or(line), false);
        }
    }
    Some(layer)
}

fn heading(line: &str) -> Option<&str> {
    line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ')
}

fn is_underline(line: &str) -> bool {
    line.len() > 2 && b"=-".iter().any(|&mark| line.bytes().all(|byte| byte == mark))
}

/// Links are taken off code too, since some converters leave them in it.
fn inline(layer: &mut Layer, text: &str, mut rest: &str, is_code: bool) {
    while let Some(at) = rest.find(|c| c == '[' || (!is_code && "\\&`*".contains(c))) {
        layer.keep(text, &rest[..at]);
        let starts_word = at == 0 || rest[..at].ends_with(' ');
        rest = &rest[at..];
        let entity = ENTITIES.iter().find(|(name, _)| rest.starts_with(name));
        rest = if let Some((inside, after)) =
            link(rest).or_else(|| bold(rest).filter(|_| starts_word))
        {
            inline(layer, text, inside, is_code);
            after
        } else if let Some((name, character)) = entity {
            layer.put(character, text.offset(rest));
            &rest[name.len()..]
        } else {
            let is_escape = rest.starts_with('\\')
                && rest[1..].starts_with(|c: char| c.is_ascii_punctuation() || c == '\n');
            let (start, end) = if rest.starts_with('`') {
                (1, 1)
            } else if is_escape {
                (1, 2)
            } else {
                (0, 1)
            };
            layer.keep(text, &rest[start..end]);
            &rest[end..]
        };
    }
    layer.keep(text, rest);
}

/// `[text](address)`
fn link(input: &str) -> Option<(&str, &str)> {
    let inside = input.strip_prefix('[')?;
    let (inside, rest) = inside.split_at(inside.find(['[', ']'])?);
    Some((inside, rest.strip_prefix("](")?.split_once(')')?.1))
}

/// `**text**`
fn bold(input: &str) -> Option<(&str, &str)> {
    input
        .strip_prefix("**")
        .filter(|inside| inside.starts_with(char::is_alphanumeric))?
        .split_once("**")
}
