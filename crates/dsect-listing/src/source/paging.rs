//! The headers and footers that printing puts on each sheet, in text from a PDF.

use super::layer::Layer;
use crate::words::squeeze;

/// How many lines at each edge of a sheet can be such furniture.
const EDGE: usize = 4;

pub(super) fn join(text: &str) -> Option<Layer> {
    let has_feeds = text.contains('\x0C');
    let has_footers = || text.contains("://") && text.lines().any(is_footer);
    if !has_feeds && !has_footers() {
        return None;
    }
    // Text that was copied out of a viewer has no form feeds.
    let mut sheets: Vec<Vec<&str>> = vec![Vec::new()];
    for line in text.split_inclusive(['\n', '\x0C']) {
        let last = sheets.len() - 1;
        sheets[last].push(line);
        if line.ends_with('\x0C') || (!has_feeds && is_footer(line)) {
            sheets.push(Vec::new());
        }
    }
    sheets.retain(|lines| lines.iter().any(|line| !line.trim_ascii().is_empty()));
    let edges: Vec<Vec<String>> =
        sheets.iter().map(|lines| edge(lines).map(|at| pattern(lines[at])).collect()).collect();
    let mut layer = Layer::default();
    for (lines, number) in sheets.iter().zip(1_usize..) {
        let is_running = |line: &str| {
            let is_prose = !line.trim_ascii().starts_with(|first: char| !first.is_alphabetic())
                && line.contains(char::is_lowercase);
            let is_number = line.trim_matches(['-', ' ', '\n', '\x0C']) == number.to_string();
            let pattern = pattern(line);
            (is_prose || is_number)
                && edges.len() > 1
                && edges.iter().all(|edge| edge.contains(&pattern))
        };
        let is_furniture = |&at: &usize| is_stamp(lines[at]) || is_running(lines[at]);
        let written = || (0..lines.len()).filter(|&at| !lines[at].trim_ascii().is_empty());
        let first = written().take(EDGE).take_while(is_furniture).last().map_or(0, |at| at + 1);
        let end = written().rev().take(EDGE).take_while(is_furniture).last().unwrap_or(lines.len());
        for line in &lines[first.min(end)..end] {
            layer.keep(text, line.trim_end_matches('\x0C'));
            layer.text.extend(line.ends_with('\x0C').then_some('\n'));
        }
    }
    Some(layer)
}

fn edge(lines: &[&str]) -> impl Iterator<Item = usize> {
    let written = || (0..lines.len()).filter(|&at| !lines[at].trim_ascii().is_empty());
    written().take(EDGE).chain(written().rev().take(EDGE))
}

/// What a running title has alike on every sheet.
fn pattern(line: &str) -> String {
    squeeze(&line.replace(|c: char| c.is_ascii_digit(), ""))
}

fn is_numbers(word: &str, count: usize, between: char) -> bool {
    let parts = || word.trim_end_matches(',').split(between);
    parts().count() == count && parts().all(|part| part.parse::<u16>().is_ok())
}

/// `https://example.org/page.html  2/5`
fn is_footer(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    words.next().is_some_and(|first| first.contains("://"))
        && words.next_back().is_some_and(|last| is_numbers(last, 2, '/'))
}

/// A line with the page's address, the time of printing, or the sheet's number.
fn is_stamp(line: &str) -> bool {
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    let is_time = |pair: &[&str]| {
        "/.-".chars().any(|between| is_numbers(pair[0], 3, between)) && is_numbers(pair[1], 2, ':')
    };
    match words[..] {
        [first, ..] if first.contains("://") => true,
        [only] => is_numbers(only, 2, '/'),
        ["Page", number] | ["Page", number, "of", _] | [number, "of", _] => {
            is_numbers(number, 1, ' ')
        }
        _ => words.windows(2).any(is_time),
    }
}
