//! What an editor or a job puts around cards. Each line keeps its number.

use std::borrow::Cow;

/// `text` without the margin that all its lines have, and without the end of a job.
pub(crate) fn remove(mut text: Cow<'_, str>) -> Cow<'_, str> {
    let is_job_end =
        |line: &str| matches!(line.get(..72).unwrap_or(line).trim_end(), "" | "/*" | "//");
    let tail: usize =
        text.split_inclusive('\n').rev().take_while(|line| is_job_end(line)).map(str::len).sum();
    match &mut text {
        Cow::Borrowed(text) => *text = &text[..text.len() - tail],
        Cow::Owned(text) => text.truncate(text.len() - tail),
    }
    let Some(width) = prefix_area(&text).or_else(|| indent(&text)) else { return text };
    text.lines().flat_map(|line| [line.get(width..).unwrap_or_default(), "\n"]).collect()
}

fn filled(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_ascii().is_empty())
}

fn blanks(line: &str) -> usize {
    line.len() - line.trim_ascii_start().len()
}

/// The width of ISPF's line numbers or XEDIT's `=====`, with the blank after them.
fn prefix_area(text: &str) -> Option<usize> {
    let end = |line: &str| {
        let area = line.split_ascii_whitespace().next()?;
        let is_number = matches!(area.len(), 5 | 6) && area.bytes().all(|one| one.is_ascii_digit());
        (blanks(line) <= 1 && (is_number || area == "=====")).then(|| blanks(line) + area.len() + 1)
    };
    let width = end(filled(text).next()?)?;
    filled(text).all(|line| end(line) == Some(width)).then_some(width)
}

/// The blanks before each line, as mail and Markdown add them. Source that has no labels is indented
/// too, so some line must be a labelled DS, DC or EQU that could be read in no other way.
fn indent(text: &str) -> Option<usize> {
    let width = filled(text).try_fold(usize::MAX, |least, line| {
        Some(least.min(blanks(line))).filter(|&least| least > 0)
    })?;
    let is_labelled = |line: &str| {
        let mut words = line.split_ascii_whitespace().skip(1);
        let is_row =
            |word: &str| ["DS", "DC", "EQU"].iter().any(|one| one.eq_ignore_ascii_case(word));
        blanks(line) == width && words.next().is_some_and(is_row) && words.next().is_some()
    };
    filled(text).any(is_labelled).then_some(width)
}
