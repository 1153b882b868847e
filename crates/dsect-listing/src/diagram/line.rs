//! The lines of a diagram. Each starts with an asterisk, which is all that marks it once the
//! line ends are gone.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_a, tag};
use nom::character::complete::multispace0;
use nom::combinator::{eof, map_opt, opt, verify};
use nom::sequence::{preceded, terminated};

use super::Content;
use crate::words::{Number, Parsed, filler, number, phrase, word};

/// A byte is drawn six characters wide, with a seventh for the boundary.
const BYTE_WIDTH: usize = 7;

pub(super) enum Line<'a> {
    /// A title, and the DSECT that it names.
    Title(&'a str),
    Blank,
    Drawn(Drawn<'a>),
}

#[derive(Debug)]
pub(super) struct Drawn<'a> {
    pub(super) text: &'a str,
    /// The offset at the left.
    pub(super) offset: Option<Number<'a>>,
    /// The offset after `...`, where an overlay starts inside the row.
    pub(super) indent: Option<Number<'a>>,
    /// What stands between the boundaries. An end offset on a line of its own has nothing.
    pub(super) segments: Vec<&'a str>,
    /// Whether it stands for any number of rows.
    pub(super) is_elision: bool,
    /// The offset at the right.
    pub(super) end: Option<Number<'a>>,
}

pub(super) fn split(text: &str) -> impl Iterator<Item = &str> {
    let starts_word =
        |&index: &usize| index == 0 || text.as_bytes()[index - 1].is_ascii_whitespace();
    let mut starts = memchr::memchr_iter(b'*', text.as_bytes()).filter(starts_word).peekable();
    std::iter::from_fn(move || {
        let start = starts.next()?;
        Some(text[start..starts.peek().copied().unwrap_or(text.len())].trim_ascii_end())
    })
}

pub(super) fn parse(text: &str) -> Option<Line<'_>> {
    if let Ok((_, dsect)) = title(text) {
        return Some(Line::Title(dsect));
    }
    let (body, (_, offset, indent, _)) =
        (tag("*"), opt(offset), opt(preceded(phrase("..."), offset)), multispace0)
            .parse(text)
            .ok()?;
    if body.is_empty() {
        let end_only = |end| Drawn {
            text,
            offset: None,
            indent,
            segments: Vec::new(),
            is_elision: false,
            end: Some(end),
        };
        return Some(offset.map_or(Line::Blank, |end| Line::Drawn(end_only(end))));
    }
    let is_elision = body.starts_with(['=', ':']);
    let is_boundary = |byte: u8| matches!(byte, b'|' | b'+' | b'=') || (is_elision && byte == b':');
    if !is_boundary(body.as_bytes()[0]) {
        return None;
    }
    let mut segments = Vec::with_capacity(8);
    let mut rest = &body[1..];
    while let Some(end) = rest.bytes().position(is_boundary) {
        segments.push(&rest[..end]);
        rest = &rest[end + 1..];
    }
    let (_, end) = terminated(opt(self::offset), (filler, eof)).parse(rest).ok()?;
    (!segments.is_empty()).then_some(Line::Drawn(Drawn {
        text,
        offset,
        indent,
        segments,
        is_elision,
        end,
    }))
}

/// `*** NAME - title` or `*** Overlay for FIELD in NAME`.
fn title(input: &str) -> Parsed<'_, &str> {
    let overlay = preceded((phrase("Overlay for"), word, phrase("in")), word);
    let dash = verify(word, |dash: &str| dash == "-").map(drop);
    let main = terminated(word, alt((dash, (filler, eof).map(drop))));
    preceded(tag("***"), alt((overlay, main))).parse(input)
}

fn offset(input: &str) -> Parsed<'_, Number<'_>> {
    preceded(multispace0, map_opt(is_a("0123456789ABCDEF"), |digits| number(digits, 16)))
        .parse(input)
}

impl Drawn<'_> {
    pub(super) fn is_border(&self) -> bool {
        self.segments.iter().any(|segment| is_rule(segment))
    }
}

pub(super) fn is_rule(segment: &str) -> bool {
    segment.starts_with("--") && segment.bytes().all(|byte| byte == b'-')
}

/// How many bytes a segment is wide, if its blanks have survived.
pub(super) fn width(segment: &str) -> Option<u32> {
    let characters = segment.len() + 1;
    let is_whole = characters.is_multiple_of(BYTE_WIDTH) && !segment.contains(['\t', '\n']);
    u32::try_from(characters / BYTE_WIDTH)
        .ok()
        .filter(|&bytes| is_whole && bytes <= super::ROW_BYTES)
}

/// What a segment between two upright boundaries says.
pub(super) struct Cell<'a> {
    pub(super) content: Content<'a>,
    /// The offset in `-(014)` or `(087)-`.
    pub(super) stated_start: Option<u32>,
    /// Whether a leading dash makes it the second part of a split box.
    pub(super) continues: bool,
}

pub(super) fn cell(segment: &str) -> Cell<'_> {
    let text = segment.trim_ascii();
    let name = text.trim_matches('-');
    let stated = name.strip_prefix('(').and_then(|rest| number(rest.strip_suffix(')')?, 16));
    let content = match name.as_bytes().first() {
        Some(b'/') => Content::Hatched,
        Some(_) if stated.is_none() => Content::Name(name),
        _ => Content::Blank,
    };
    Cell {
        content,
        stated_start: stated.map(|number| number.value),
        continues: text.starts_with('-'),
    }
}
