//! Which monitor record a page maps. Only the prose of its prolog says so.

use dsect_ir::{Monitor, MonitorKey};
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{space1, u16};
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// Reads the first domain and record under the descriptive name. Later text may cite others.
pub(crate) fn monitor(prolog: &[String]) -> Option<Monitor> {
    let item =
        prolog.iter().find(|item| item.to_ascii_uppercase().starts_with("DESCRIPTIVE NAME"))?;
    let (before, domain, rest) = numbered(item, "Domain")?;
    let (_, record, title) = numbered(rest, "Record")?;
    let kind = before
        .split_once("Monitor")
        .map_or("", |(_, kind)| kind.trim().trim_end_matches("Record").trim());
    Some(Monitor {
        key: MonitorKey { domain: domain.try_into().ok()?, record },
        kind: kind.to_owned(),
        title: title.trim_start_matches([' ', '-', ':']).to_owned(),
    })
}

/// The first `word` that has a number after it, with the text on both sides.
fn numbered<'a>(text: &'a str, word: &str) -> Option<(&'a str, u16, &'a str)> {
    text.char_indices().find_map(|(start, _)| {
        let parsed: IResult<&str, u16> =
            preceded((tag_no_case(word), space1), u16).parse(&text[start..]);
        parsed.ok().map(|(rest, number)| (&text[..start], number, rest))
    })
}
