//! Words, and the nom parsers that every view shares.
//!
//! Flattening keeps a page's words and their order, and nothing else, so no parser may depend on
//! how many blanks or line ends part two words.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{multispace0, multispace1};
use nom::combinator::{eof, map_opt, peek, recognize, verify};
use nom::sequence::{delimited, terminated};
use nom::{IResult, Offset as _, Parser};

/// A parser's result. Failure carries no detail: text that is not one thing is usually another.
pub(crate) type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// A number, with the text that it was read from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number<'a> {
    pub(crate) value: u32,
    pub(crate) text: &'a str,
}

/// The next word.
pub(crate) fn word(input: &str) -> Parsed<'_, &str> {
    let input = input.trim_ascii_start();
    match input.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(input.len()) {
        0 => Err(nom::Err::Error(())),
        end => Ok((&input[end..], &input[..end])),
    }
}

/// Makes `parser` match a whole word.
pub(crate) fn whole<'a, T>(
    parser: impl Parser<&'a str, Output = T, Error = ()>,
) -> impl Parser<&'a str, Output = T, Error = ()> {
    delimited(multispace0, parser, peek(alt((multispace1, eof))))
}

/// A word that is a decimal number.
pub(crate) fn decimal(input: &str) -> Parsed<'_, Number<'_>> {
    map_opt(word, |text| number(text, 10)).parse(input)
}

/// A word that is a number in upper-case hex.
pub(crate) fn hex(input: &str) -> Parsed<'_, Number<'_>> {
    map_opt(word, |text| number(text, 16)).parse(input)
}

pub(crate) fn number(text: &str, radix: u32) -> Option<Number<'_>> {
    let is_digits = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'));
    let value = is_digits.then(|| u32::from_str_radix(text, radix).ok())??;
    Some(Number { value, text })
}

/// Blanks, and the bars that are left of HTML tables.
pub(crate) fn filler(input: &str) -> Parsed<'_, &str> {
    take_while(is_filler).parse(input)
}

pub(crate) fn trim_filler(text: &str) -> &str {
    text.trim_matches(is_filler)
}

fn is_filler(character: char) -> bool {
    character.is_ascii_whitespace() || character == '|'
}

/// The words of `text`, however they are parted or glued.
pub(crate) fn phrase<'a>(text: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    recognize(move |input: &'a str| {
        let words = &mut text.split(' ');
        words.try_fold((input, ""), |(rest, _), word| {
            (filler, tag(word)).map(|both| both.1).parse(rest)
        })
    })
}

/// A row of dashes under a header, in as many pieces as it has.
pub(crate) fn rule(input: &str) -> Parsed<'_, &str> {
    let piece = terminated(take_while1(|c| c == '-'), multispace0);
    recognize((
        multispace0,
        nom::multi::many1_count(verify(piece, |dashes: &str| dashes.len() > 1)),
    ))
    .parse(input)
}

/// Every occurrence of a phrase.
pub(crate) fn find_all<'a>(text: &'a str, wanted: &'static str) -> impl Iterator<Item = &'a str> {
    let first = wanted.split(' ').next().unwrap_or(wanted);
    memchr::memmem::find_iter(text.as_bytes(), first)
        .filter_map(move |start| Some(phrase(wanted).parse(&text[start..]).ok()?.1))
}

/// The part of `text` ahead of `part`, which is a slice of it.
pub(crate) fn before<'a>(text: &'a str, part: &str) -> &'a str {
    &text[..text.offset(part)]
}

/// The part of `text` that starts with `part`, which is a slice of it.
pub(crate) fn from<'a>(text: &'a str, part: &str) -> &'a str {
    &text[text.offset(part)..]
}

/// The part of `text` after `part`, which is a slice of it.
pub(crate) fn after<'a>(text: &'a str, part: &str) -> &'a str {
    &text[text.offset(part) + part.len()..]
}

/// The last word of `text`, passing over bars.
pub(crate) fn last_word(text: &str) -> Option<&str> {
    text.rsplit(is_filler).find(|word| !word.is_empty())
}

/// The words of `text`, parted by single blanks.
pub(crate) fn squeeze(text: &str) -> String {
    let text = text.trim_ascii();
    if !text.contains("  ") && memchr::memchr2(b'\n', b'\t', text.as_bytes()).is_none() {
        return text.to_owned();
    }
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}
