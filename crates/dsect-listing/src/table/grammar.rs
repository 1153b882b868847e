//! The shapes of rows. Matching one makes text a candidate, not yet a row.

use dsect_ir::{Label, ListedType, Value};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, digit0, digit1, multispace0};
use nom::combinator::{consumed, map_opt, not, opt, recognize, value, verify};
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::{FieldRow, Head, Printed};
use crate::frame::Style;
use crate::words::{Number, Parsed, before, decimal, hex, number, whole, word};

/// A Structure row or a field row, up to its comment. `input` starts at a word.
pub(super) fn field_row(input: &str, style: Style) -> Parsed<'_, FieldRow<'_>> {
    let (rest, (hex, decimal_offset)) = offsets(input, style)?;
    let (rest, type_word) = verify(word, is_type_word).parse(rest)?;
    // A monitor record may give a field the type Structure; only one at offset 0 starts a DSECT.
    let is_structure = type_word == "Structure" && (style == Style::ControlBlock || hex.value == 0);
    let (rest, length) = match style {
        Style::ControlBlock if is_structure => (rest, None),
        _ => alt((decimal, whole(at_least), whole(unbounded))).map(Some).parse(rest)?,
    };
    let (rest, ((label_text, label), dup)) = if is_structure {
        (whole(verify(label, |(_, label)| label.is_some())), value(None, tag(""))).parse(rest)?
    } else {
        alt((
            whole((label, preceded(multispace0, dup).map(Some))),
            whole(label).map(|label| (label, None)),
            verify((preceded(multispace0, label), cut_dup.map(Some)), |_| style == Style::Monitor),
        ))
        .parse(rest)?
    };
    let listed_type = (!is_structure).then(|| {
        ListedType::known(type_word).unwrap_or_else(|| ListedType::Other(type_word.into()))
    });
    let head = Head { text: before(input, rest), label, label_text, comment: &rest[..0] };
    Ok((rest, FieldRow { head, hex, decimal: decimal_offset, listed_type, length, dup }))
}

/// The hex offset and the decimal one.
pub(super) fn offsets(input: &str, style: Style) -> Parsed<'_, (Number<'_>, Number<'_>)> {
    match style {
        Style::ControlBlock => {
            // Past six digits it is beyond the limit, and is read so that the error can say so.
            let is_offset = |hex: &Number<'_>| {
                hex.text.len() >= 4 && (hex.text.len() <= 6 || !hex.text.starts_with('0'))
            };
            (verify(hex, is_offset), decimal).parse(input)
        }
        Style::Monitor => (decimal, hex).map(|(decimal, hex)| (hex, decimal)).parse(input),
    }
}

fn is_type_word(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_uppercase())
        && word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-')
}

/// A label or `*`, and its text.
pub(super) fn label(input: &str) -> Parsed<'_, (&str, Option<Label>)> {
    let named = map_opt(take_while1(Label::allows), |text| Label::new(text).map(Some));
    consumed(alt((named, value(None, char('*'))))).parse(input)
}

/// `(4)`. A monitor record may also have a range of subscripts, or `(*)`.
fn dup(input: &str) -> Parsed<'_, Number<'_>> {
    delimited(char('('), alt((count, unbounded)), char(')')).parse(input)
}

/// A dimension that fills the name column, so that the comment follows with no blank. It may have
/// lost its end, which `dups` settles.
fn cut_dup(input: &str) -> Parsed<'_, Number<'_>> {
    let stub = recognize((digit0, opt(char(':')))).map(|text| Number { value: 1, text });
    let whole = terminated(count, not(char(':')));
    delimited(char('('), alt((whole, stub)), opt(char(')'))).parse(input)
}

/// `396+`: the fixed part of a record that goes on.
fn at_least(input: &str) -> Parsed<'_, Number<'_>> {
    map_opt(consumed(terminated(digit1, char('+'))), |(text, digits)| {
        Some(Number { text, ..number(digits, 10)? })
    })
    .parse(input)
}

fn count(input: &str) -> Parsed<'_, Number<'_>> {
    // One that overflows is kept as the largest, and refused with the size of its block.
    let bound = || digit1.map(|text| number(text, 10).unwrap_or(Number { value: u32::MAX, text }));
    let range =
        map_opt(consumed(separated_pair(bound(), char(':'), bound())), |(text, (low, high))| {
            Some(Number { value: high.value.checked_sub(low.value)?.saturating_add(1), text })
        });
    alt((range, bound())).parse(input)
}

/// A length or a dimension that the page does not know.
fn unbounded(input: &str) -> Parsed<'_, Number<'_>> {
    alt((tag("*"), tag("?"))).map(|text| Number { value: 0, text }).parse(input)
}

/// A bit picture, or eight hex digits.
pub(super) fn printed(input: &str) -> Parsed<'_, Printed> {
    let word = verify(hex, |number| number.text.len() == 8)
        .map(|number| Printed::Word(Value(number.value)));
    alt((word, (nibble, nibble).map(|(high, low)| Printed::Picture(high << 4 | low)))).parse(input)
}

fn nibble(input: &str) -> Parsed<'_, u8> {
    let is_nibble =
        |text: &str| text.len() == 4 && text.bytes().all(|byte| matches!(byte, b'1' | b'.'));
    verify(word, is_nibble)
        .map(|text| text.bytes().fold(0, |nibble, byte| nibble << 1 | u8::from(byte == b'1')))
        .parse(input)
}

/// The five digits that some pages print ahead of an operand that has a length.
pub(super) fn length_attribute(input: &str) -> Parsed<'_, ()> {
    let digits = verify(decimal, |number| number.text.len() == 5 && number.text.starts_with('0'));
    let (rest, _) =
        opt((digits, nom::combinator::peek(verify(word, |next: &str| next.contains(',')))))
            .parse(input)?;
    Ok((rest, ()))
}
