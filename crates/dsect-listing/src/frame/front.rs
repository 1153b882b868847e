//! What a page says about itself: its name, notice, prolog and release.

use dsect_ir::Interface;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{digit1, multispace0};
use nom::combinator::opt;

use super::{Frame, furniture, heading_name};
use crate::words::{after, before, find_all, phrase, squeeze, trim_filler, word};

const PROLOG_KEYS: &[&str] = &[
    "DSECT NAME",
    "DESCRIPTIVE NAME",
    "NAME",
    "DESCRIPTION",
    "DSECT",
    "FUNCTION",
    "LOCATED BY",
    "CREATED BY",
    "DELETED BY",
    "REFERENCED CONTROL BLOCKS",
    "REFERENCES",
    "SERIALIZED",
    "RELOCATION CONSIDERATIONS",
    "COMPATIBILITY AND MIGRATION CONCERNS",
    "OPERATION",
    "COMMENTS",
    "NOTES",
];

/// The name in the page's headings.
pub(crate) fn title<'a>(frame: &Frame<'a>) -> Option<&'a str> {
    let front = frame.front;
    let ahead_of = |words| heading_name(front, find_all(front, words).last()?);
    ahead_of("Control Block Content").or_else(|| ahead_of("Back to Index page"))
}

pub(crate) fn interface(frame: &Frame<'_>) -> Option<Interface> {
    let notice =
        after(frame.front, find_all(frame.front, "Programming Interface Information").next()?);
    let intended = find_all(notice, "intended").next()?;
    let denied = before(notice, intended).trim_ascii_end().ends_with("NOT");
    Some(if denied { Interface::NotIntended } else { Interface::Intended })
}

/// The release, spelled one way: `V6R2.0` becomes `6.2.0`.
pub(crate) fn release(frame: &Frame<'_>) -> Option<String> {
    let footer = frame.footer?;
    let rest = after(footer, find_all(footer, "based on").next()?);
    let number = (opt(tag("V")), digit1, alt((tag("R"), tag("."))), digit1, tag("."), digit1);
    let (_, (system, _, (_, version, _, release, _, level))) =
        (word, multispace0, number).parse(rest).ok()?;
    Some(format!("{system} {version}.{release}.{level}"))
}

/// The prolog's items. They are parted at the usual keys, since line ends may be gone.
pub(crate) fn prolog(frame: &Frame<'_>) -> Vec<String> {
    let Some(text) = prolog_text(frame.front).map(squeeze) else { return Vec::new() };
    let mut items = Vec::new();
    let (mut start, mut key_end) = (0, 0);
    for word in text.split(' ') {
        let position = before(&text, word).len();
        if let Some(length) = key_length(&text[position..]).filter(|_| position >= key_end) {
            items.push(text[start..position].trim_end().to_owned());
            (start, key_end) = (position, position + length);
        }
    }
    items.push(text[start..].to_owned());
    items.retain(|item| !item.is_empty());
    items
}

fn prolog_text(front: &str) -> Option<&str> {
    let end = heading_name(front, find_all(front, "Control Block Content").last()?)?;
    let front = before(front, end);
    find_all(front, "Prolog").find_map(|heading| {
        heading_name(front, heading).filter(|&name| name == end)?;
        let (text, _) = furniture(after(front, heading)).ok()?;
        let is_contents_entry = phrase("Control Block Content").parse(text).is_ok();
        (!is_contents_entry).then(|| trim_filler(text))
    })
}

fn key_length(text: &str) -> Option<usize> {
    PROLOG_KEYS.iter().find_map(|key| {
        let (start, rest) = text.split_at_checked(key.len())?;
        let is_key = start.eq_ignore_ascii_case(key)
            && !text.starts_with(char::is_lowercase)
            && [":", " :", " - "].iter().any(|separator| rest.starts_with(separator));
        is_key.then_some(key.len())
    })
}
