//! The cross reference: every symbol, with its displacement and value.

use dsect_ir::Label;
use nom::Parser;
use nom::combinator::{consumed, map_opt, not, opt, verify};
use nom::sequence::terminated;
use rustc_hash::FxHashMap;

use crate::frame::Style;
use crate::words::{Number, Parsed, filler, hex, word};

#[derive(Debug)]
pub(crate) struct Reference<'a> {
    pub(crate) label: Label,
    pub(crate) text: &'a str,
    pub(crate) displacement: Number<'a>,
    /// The value of a bit or equate. In a monitor record it may be a field's decimal length, and
    /// only the table tells which.
    pub(crate) value: Option<&'a str>,
}

#[derive(Debug)]
pub(crate) struct CrossReference<'a> {
    pub(crate) text: &'a str,
    pub(crate) entries: Vec<Reference<'a>>,
    /// The first word of each stretch of text that stands between entries and is none.
    pub(crate) damage: Vec<&'a str>,
    /// The first word of such text after the last entry.
    pub(crate) trailer: Option<&'a str>,
    by_label: FxHashMap<Label, usize>,
}

impl<'a> CrossReference<'a> {
    pub(crate) fn read(text: &'a str, style: Style) -> Self {
        let (mut entries, mut damage, mut trailer) = (Vec::new(), Vec::new(), None);
        let mut rest = text;
        while let Ok((start, _)) = filler(rest) {
            if let Ok((after, entry)) = entry(start, style) {
                damage.extend(trailer.take());
                entries.push(entry);
                rest = after;
            } else if let Ok((after, stray)) = word(start) {
                trailer = trailer.or(Some(stray));
                rest = after;
            } else {
                break;
            }
        }
        let by_label: FxHashMap<Label, usize> =
            entries.iter().enumerate().map(|(index, entry)| (entry.label.clone(), index)).collect();
        // A word after the last entry is its value only if it names a symbol.
        if let Some(last) = entries.last_mut() {
            let is_stray = |text: &mut &str| {
                hex(text).is_err()
                    && Label::new(text).is_some_and(|label| !by_label.contains_key(&label))
            };
            trailer = last.value.take_if(is_stray).or(trailer);
        }
        Self { text, entries, damage, trailer, by_label }
    }

    pub(crate) fn get(&self, label: &Label) -> Option<&Reference<'a>> {
        self.by_label.get(label).map(|&index| &self.entries[index])
    }
}

fn entry(input: &str, style: Style) -> Parsed<'_, Reference<'_>> {
    let label = map_opt(word, Label::new);
    let (rest, (text, (label, displacement, value))) = match style {
        Style::ControlBlock => consumed((label, displacement, opt(value))).parse(input)?,
        Style::Monitor => consumed((label, hex, monitor_value.map(Some))).parse(input)?,
    };
    Ok((rest, Reference { label, text, displacement, value }))
}

fn displacement(input: &str) -> Parsed<'_, Number<'_>> {
    verify(hex, |number| (4..=6).contains(&number.text.len())).parse(input)
}

/// Two or eight hex digits, or a label. On one line, the next entry's label is told from a value
/// by the displacement after it, unless that is itself a label such as `FACE`.
fn value(input: &str) -> Parsed<'_, &str> {
    let numeral = || verify(displacement, |number| !number.text.starts_with(char::is_alphabetic));
    let is_value = |text: &str| {
        (matches!(text.len(), 2 | 8) && hex(text).is_ok())
            || Label::new(text.trim_start_matches('0'))
                .is_some_and(|label| text.len() == 8 || label.is(text))
    };
    let (rest, text) = verify(word, is_value).parse(input)?;
    let is_numeric = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    let is_next_label = !is_numeric(text)
        && (verify(word, is_numeric).parse(rest).is_ok()
            || terminated(displacement, not(numeral())).parse(rest).is_ok());
    if is_next_label { Err(nom::Err::Error(())) } else { Ok((rest, text)) }
}

fn monitor_value(input: &str) -> Parsed<'_, &str> {
    verify(word, |text: &str| text == "*" || hex(text.trim_end_matches('+')).is_ok()).parse(input)
}
