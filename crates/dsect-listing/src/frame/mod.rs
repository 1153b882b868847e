//! Divides a page into its sections.

pub(crate) mod front;
pub(crate) mod monitor;

use dsect_ir::{Code, Diagnostic, Label};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::combinator::{opt, verify};

use crate::Source;
use crate::words::{
    Parsed, after, before, decimal, filler, find_all, from, last_word, phrase, rule, squeeze,
    trim_filler, word,
};

/// The two families of page, whose tables and cross references have other columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// CP and CMS control blocks.
    ControlBlock,
    /// Monitor records.
    Monitor,
}

/// The text under one table header.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section<'a> {
    /// The NAME of a heading `NAME DSECT` above the header.
    pub(crate) heading: Option<&'a str>,
    pub(crate) header: &'a str,
    pub(crate) rows: &'a str,
}

#[derive(Debug)]
pub(crate) struct Frame<'a> {
    pub(crate) style: Style,
    /// Everything above the first table header.
    pub(crate) front: &'a str,
    pub(crate) tables: Vec<Section<'a>>,
    pub(crate) diagram: Option<&'a str>,
    /// The entries of the cross reference.
    pub(crate) xref: Option<&'a str>,
    pub(crate) footer: Option<&'a str>,
    /// A heading that the page ends on, with nothing under it.
    pub(crate) last_heading: Option<&'a str>,
}

const CONTROL_BLOCK_HEADER: &str = "Hex Dec Type/Val Lng Label (dup) Comments";
const MAX_TITLE: usize = 120;
const MONITOR_HEADER: &str = "Dec Hex Type Len Name (Dim) Description";

impl<'a> Frame<'a> {
    pub(crate) fn find(source: &'a Source) -> Result<Self, Diagnostic> {
        let text = source.text();
        if let Some(foreign) = source.foreign {
            return Err(foreign.refusal(source.span(text)));
        }
        let (style, headers) =
            [(Style::ControlBlock, CONTROL_BLOCK_HEADER), (Style::Monitor, MONITOR_HEADER)]
                .into_iter()
                .map(|(style, header)| (style, find_all(text, header).collect::<Vec<_>>()))
                .find(|(_, headers)| !headers.is_empty())
                .ok_or_else(|| no_table(source))?;
        let (first, last) = (headers[0], headers[headers.len() - 1]);
        let earlier = &text[before(text, first).len()..before(text, last).len()];
        if let Some(end) = footer(earlier).or_else(|| xref_header(earlier, style)) {
            return Err(Diagnostic::new(Code::SeveralPages, "this file holds more than one page")
                .at(source.span(last), "another table starts here")
                .at(source.span(word(end).map_or(end, |(_, word)| word)), "after the end of a page")
                .help("save each page as a file of its own"));
        }

        let mut rest = after(text, last);
        let mut last_heading = None;
        let footer = footer(rest).inspect(|footer| rest = before(rest, footer));
        let mut split_off =
            |found: Option<(&'a str, Option<&'a str>)>, rest: &mut &'a str, is_last| {
                let (start, body) = found?;
                *rest = before(rest, start);
                if body.is_none() && is_last {
                    last_heading = Some(start);
                }
                body
            };
        let xref = split_off(xref_section(source, rest, style), &mut rest, footer.is_none());
        let is_last = footer.is_none() && source.after(rest).is_empty();
        let diagram = split_off(diagram_section(source, rest), &mut rest, is_last);

        let mut tables: Vec<Section<'a>> = Vec::with_capacity(headers.len());
        let mut above = before(text, first);
        for (index, &header) in headers.iter().enumerate() {
            let rows = match headers.get(index + 1) {
                Some(next) => source.between(after(text, header), next),
                None => rest,
            };
            let rows = rule(rows).map_or(rows, |(rows, _)| rows);
            let (kept, heading) = split_heading(source, above, rows);
            if let Some(previous) = tables.last_mut() {
                previous.rows = kept;
            }
            tables.push(Section { heading, header, rows });
            above = rows;
        }
        Ok(Self { style, front: before(text, first), tables, diagram, xref, footer, last_heading })
    }

    /// Whether nothing follows the table.
    pub(crate) fn ends_in_table(&self) -> bool {
        self.ends_in_diagram() && self.diagram.is_none()
    }

    /// Whether nothing follows the place of the diagram.
    pub(crate) fn ends_in_diagram(&self) -> bool {
        self.footer.is_none() && self.xref.is_none() && self.last_heading.is_none()
    }
}

pub(crate) fn has_table(text: &str) -> bool {
    [CONTROL_BLOCK_HEADER, MONITOR_HEADER]
        .into_iter()
        .any(|header| find_all(text, header).next().is_some())
}

fn no_table(source: &Source) -> Diagnostic {
    let text = source.text();
    let last = |wanted| find_all(text, wanted).last();
    let Some(heading) =
        last("Control Block Content").or_else(|| last("Programming Interface Information"))
    else {
        return Diagnostic::new(Code::NotAListing, "this is not a z/VM control block page")
            .at(source.span(word(text).map_or(text, |(_, first)| first)), "no field table follows")
            .help(format!(
                "a listing has the header `{CONTROL_BLOCK_HEADER}`, or a monitor record's \
                 `{MONITOR_HEADER}`; move other text and HTML files out of the folder"
            ));
    };
    let tail = after(text, heading).trim_ascii_end();
    let is_header_start =
        |&start: &&str| CONTROL_BLOCK_HEADER.starts_with(&squeeze(from(tail, start)));
    if let Some(start) = find_all(tail, "Hex Dec").find(is_header_start) {
        return cut_off(source, start, "the header of its table");
    }
    Diagnostic::new(Code::TableLost, "this page has no field table")
        .at(source.span(heading), "no table follows")
        .help(
            "tools that extract text often drop the table: open the page in a browser and save it \
             again as HTML. If IBM's page has no table either, the block is withdrawn: remove the file",
        )
}

/// The error for a page that stops at `place`, inside `what`.
pub(crate) fn cut_off(source: &Source, place: &str, what: &str) -> Diagnostic {
    Diagnostic::new(Code::CutOff, format!("this page is cut off inside {what}"))
        .at(source.span(place), "it ends here")
        .help("save the whole page again, down to its copyright line")
}

/// The footer: from its first sentence to the end of `text`.
fn footer(text: &str) -> Option<&str> {
    let names_system = |rest| word(rest).is_ok_and(|(_, system)| system.contains("VM"));
    let is_date = |rest| (decimal, word, decimal, phrase("at")).parse(rest).is_ok();
    let sentences = [
        find_all(text, "This information is based on")
            .find(|found| names_system(after(text, found))),
        find_all(text, "Last updated on").filter(|found| is_date(after(text, found))).last(),
        find_all(text, "Copyright IBM Corp").last(),
    ];
    // A comment may have the same words; the footer's sentences have no view after them.
    let is_last = |footer: &&str| !footer.contains("Dspl") && !footer.contains("+------");
    sentences
        .into_iter()
        .flatten()
        .map(|found| from(text, found))
        .filter(is_last)
        .max_by_key(|footer| footer.len())
}

fn xref_header(text: &str, style: Style) -> Option<&str> {
    match style {
        Style::ControlBlock => find_all(text, "Symbol Dspl Value").last(),
        Style::Monitor => find_all(text, "Hex Hex Name Offset Length Value")
            .last()
            .or_else(|| find_all(text, "Name Offset Length Value").last()),
    }
}

/// Where the cross reference starts, and its entries if it has a header.
fn xref_section<'a>(
    source: &Source,
    text: &'a str,
    style: Style,
) -> Option<(&'a str, Option<&'a str>)> {
    let header = xref_header(text, style);
    let above = header.map_or(text, |header| before(text, header));
    let heading = find_all(above, "Cross Reference").last().and_then(|words| {
        let (rest, _) = furniture(after(above, words)).ok()?;
        let name = heading_name(above, words)?;
        let is_cut = header.is_none() && rest.len() < 60 && starts_line(source, name);
        (rest.is_empty() || is_cut).then_some(name)
    });
    let entries = header.map(|header| after(text, header));
    Some((
        heading.or(header)?,
        entries.map(|entries| rule(entries).map_or(entries, |(rest, _)| rest)),
    ))
}

/// Where the diagram starts, and its lines if it has any.
fn diagram_section<'a>(source: &Source, text: &'a str) -> Option<(&'a str, Option<&'a str>)> {
    let headed = find_all(text, "Storage Layout").find_map(|words| {
        let (rest, _) = furniture(after(text, words)).ok()?;
        let name = heading_name(text, words)?;
        let is_cut = "Top of page".starts_with(rest.trim_ascii_end()) && starts_line(source, name);
        if rest.starts_with('*') {
            Some((name, Some(rest)))
        } else {
            is_cut.then_some((name, None))
        }
    });
    // Without its heading, a diagram is known by a title that stands again below the drawing.
    headed.or_else(|| {
        find_all(text, "***").find_map(|stars| {
            let (rest, (name, _)) =
                (word, verify(word, |dash: &str| dash == "-")).parse(after(text, stars)).ok()?;
            let drawing = &rest[rest.find("+------")?..];
            let closes = |stars| word(after(drawing, stars)).is_ok_and(|(_, again)| again == name);
            find_all(drawing, "***").any(closes).then(|| (stars, Some(from(text, stars))))
        })
    })
}

/// What stands between a heading and its section.
fn furniture(input: &str) -> Parsed<'_, ()> {
    let hint = (filler, tag_no_case("(contains"), phrase("links to field and bit definitions)"));
    let item = alt((phrase("Top of page").map(drop), hint.map(drop)));
    (nom::multi::many0_count(item), filler).map(drop).parse(input)
}

/// The page's name ahead of `words`, which makes them a heading.
pub(crate) fn heading_name<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    last_word(before(text, words)).filter(|name| is_upper_label(name))
}

fn is_upper_label(word: &str) -> bool {
    Label::new(word).is_some() && !word.bytes().any(|byte| byte.is_ascii_lowercase())
}

fn starts_line(source: &Source, word: &str) -> bool {
    let line = before(source.text(), word).rsplit('\n').next().unwrap_or_default();
    trim_filler(line).is_empty()
}

/// Takes `NAME DSECT` off the end of `above`, unless those are the last words of a comment.
fn split_heading<'a>(source: &Source, above: &'a str, rows: &str) -> (&'a str, Option<&'a str>) {
    let above = match last_word(above) {
        Some(last @ "Offsets") => before(above, last),
        _ => above,
    };
    let is_structure = |name: &str| rows.split_ascii_whitespace().take(5).any(|word| word == name);
    let heading = find_all(above, "DSECT").last().and_then(|dsect| {
        let (rest, link) = opt(phrase("Top of page")).parse(after(above, dsect)).ok()?;
        let name = last_word(before(above, dsect)).filter(|_| trim_filler(rest).is_empty())?;
        let is_heading = link.is_some()
            || is_structure(name)
            || (is_upper_label(name) && starts_line(source, name));
        is_heading.then_some(name)
    });
    // `NAME DSECT - title`, which only the Structure row of that name can vouch for.
    let titled = || {
        let names = find_all(above, "DSECT").filter(|dsect| {
            let title = after(above, dsect).trim_ascii();
            word(title).is_ok_and(|(_, dash)| dash == "-")
                && title.len() < MAX_TITLE
                && !title.contains("\n\n")
        });
        names
            .filter_map(|dsect| last_word(before(above, dsect)))
            .filter(|name| is_structure(name))
            .last()
    };
    let heading = heading.or_else(titled);
    (heading.map_or(above, |name| before(above, name)), heading)
}
