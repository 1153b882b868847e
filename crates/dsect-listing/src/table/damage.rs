//! Notices rows that are broken or cut off, and so would otherwise pass for comments.

use dsect_ir::{Code, Diagnostic, Label, ListedType, Offset};
use nom::Parser;

use super::{Context, FieldRow, ListedRow, Printed, grammar};
use crate::Source;
use crate::frame::{Section, Style, cut_off};
use crate::words::{decimal, find_all, from, number, squeeze, whole, word};

/// A table starts with its Structure row.
pub(super) fn at_start(
    source: &Source,
    section: &Section<'_>,
    fields: &[FieldRow<'_>],
    is_end: bool,
) -> Option<Diagnostic> {
    match fields.first() {
        Some(first) if first.listed_type.is_none() && first.offset() == Offset(0) => None,
        Some(first) => Some(damaged(
            source,
            first.head.text,
            "the table does not start with a Structure row at offset 0",
        )),
        None if is_end => {
            Some(cut_off(source, section.header, "its table, ahead of the first row"))
        }
        None => Some(
            Diagnostic::new(Code::TableLost, "this table has no rows")
                .at(source.span(section.header), "no row follows this header")
                .help("open the page in a browser and save it again as HTML"),
        ),
    }
}

pub(super) fn between_rows(
    context: &Context<'_, '_>,
    rows: &[ListedRow<'_>],
    is_end: bool,
) -> Vec<Diagnostic> {
    let source = context.source;
    if let Some(place) = is_end.then(|| cut_place(context, rows)).flatten() {
        return vec![cut_off(source, place, "a row of its table")];
    }
    let mut found = Vec::new();
    let mut groups = rows.chunk_by(|_, next| next.as_field().is_none()).peekable();
    while let Some(group) = groups.next() {
        let Some(field) = group[0].as_field() else { continue };
        if context.style == Style::ControlBlock
            && field.head.label.is_none()
            && field.length.is_some_and(|length| length.value == 0 && length.text != "?")
        {
            found.push(damaged(source, field.head.text, "an unnamed row has the length 0"));
        }
        // A lost row leaves the next one out of step with the location counter.
        let location = field.storage().end;
        if groups
            .peek()
            .and_then(|next| next[0].as_field())
            .is_none_or(|next| next.offset() != location)
        {
            let broken =
                group.iter().find_map(|row| broken_row(context, row.head().comment, location));
            found.extend(broken.map(|text| damaged(source, text, "a row cannot be read")));
        }
    }
    found
}

fn damaged(source: &Source, place: &str, message: &str) -> Diagnostic {
    Diagnostic::new(Code::DamagedRow, message)
        .at(source.span(place), "here")
        .help("a row has two offsets, a type, a length and a label; compare with IBM's page, and save it again")
}

/// Text with two of three marks of the row at `location`: its hex offset, its decimal offset, and
/// a length and label after a type.
fn broken_row<'a>(
    context: &Context<'_, 'a>,
    comment: &'a str,
    location: Offset,
) -> Option<&'a str> {
    let words: Vec<&str> = comment.split_ascii_whitespace().collect();
    words.windows(3).find_map(|three| {
        let (hex, dec) = match context.style {
            Style::ControlBlock => (three[0], three[1]),
            Style::Monitor => (three[1], three[0]),
        };
        let is_here =
            |text, radix| number(text, radix).is_some_and(|number| number.value == location.0);
        let has_rest =
            (decimal, whole(grammar::label)).parse(context.source.after(three[2])).is_ok();
        let wide = |text, radix| u128::from_str_radix(text, radix).ok();
        let agree = wide(hex, 16).is_some() && wide(hex, 16) == wide(dec, 10);
        let marks = [is_here(hex, 16), is_here(dec, 10), has_rest, agree && hex.len() > 8];
        let is_row = match ListedType::known(three[2]) {
            Some(_) => marks.into_iter().filter(|&mark| mark).count() >= 2,
            None => marks[..2] == [true; 2] && hex.len() >= 4 && context.can_start_row(three[0]),
        };
        is_row.then(|| context.source.between(three[0], context.source.after(three[2])))
    })
}

/// The start of an unfinished row at the very end of the page.
fn cut_place<'a>(context: &Context<'_, 'a>, rows: &[ListedRow<'a>]) -> Option<&'a str> {
    let last = rows.last()?;
    let head = last.head();
    let source = context.source;
    let is_at_edge = source.after(head.text).is_empty();
    let is_unfinished = match last {
        ListedRow::Field(field) => is_at_edge && field.dup.is_none() && head.label.is_some(),
        ListedRow::Equate(_) if context.style == Style::Monitor => {
            is_at_edge && head.label.is_some()
        }
        ListedRow::Equate(equate) => {
            let may_go_on =
                |text: &str| source.after(text).is_empty() && text.ends_with(Label::allows);
            let is_unread =
                head.label.is_some() && head.comment.is_empty() && equate.operand.is_none();
            is_unread || equate.operand_text.is_some_and(may_go_on)
        }
    };
    let is_open_dup = head
        .comment
        .trim_ascii()
        .strip_prefix('(')
        .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
    if is_unfinished || is_open_dup {
        return Some(head.text);
    }
    let location = rows.iter().rev().find_map(ListedRow::as_field)?.storage().end;
    let has_line_end = source.after(head.comment).contains('\n');
    let starts_row = |first: &&'a str| {
        let rest = from(head.comment, first);
        context.can_start_row(first)
            && (starts_field(rest, context.style, location, has_line_end)
                || starts_equate(rest, has_line_end))
    };
    let next_heading = || find_all(head.comment, "DSECT Top of page").next();
    head.comment.split_ascii_whitespace().rev().take(4).find(starts_row).or_else(next_heading)
}

fn starts_field(text: &str, style: Style, location: Offset, has_line_end: bool) -> bool {
    let expected = match style {
        Style::ControlBlock => format!("{0:04X} {0}", location.0),
        Style::Monitor => format!("{0} {0:X}", location.0),
    };
    let Ok((rest, (hex, dec))) =
        grammar::offsets(text, style).map(|(rest, both)| (rest.trim_ascii(), both))
    else {
        // One number is a row's start only if it is the offset due, or the file stops inside it.
        let is_whole = style == Style::ControlBlock && text.len() >= 4;
        return expected.starts_with(&squeeze(text)) && (is_whole || !has_line_end);
    };
    let is_type = |start: &str| {
        "Structure".starts_with(start)
            || ListedType::KNOWN.iter().any(|known| known.as_str().starts_with(start))
    };
    match word(rest) {
        Ok((length, start)) => {
            hex.value == dec.value
                && is_type(start)
                && length.trim_ascii().bytes().all(|byte| byte.is_ascii_digit())
        }
        Err(_) if style == Style::Monitor => expected.starts_with(&squeeze(text)),
        Err(_) => hex.value.to_string().starts_with(dec.text),
    }
}

fn starts_equate(text: &str, has_line_end: bool) -> bool {
    // A label, and if the file stops there, perhaps the start of an operand.
    let ends_early = |rest: &str| {
        whole(grammar::label).parse(rest).is_ok_and(|(rest, _)| {
            rest.is_empty() || (!has_line_end && rest.split_ascii_whitespace().count() == 1)
        })
    };
    match grammar::printed(text) {
        Ok(("", printed)) => matches!(printed, Printed::Picture(_)) || !has_line_end,
        Ok((rest, _)) => ends_early(rest) && !rest.contains(char::is_lowercase),
        Err(_) if has_line_end => false,
        Err(_) => {
            let is_picture =
                text.len() < 9 && text.bytes().all(|byte| matches!(byte, b'1' | b'.' | b' '));
            (is_picture && text.len() > 1 && text.contains('.') && text != "...")
                || (text.starts_with("00") && number(text, 16).is_some())
        }
    }
}
