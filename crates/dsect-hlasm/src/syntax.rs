//! The nom parsers that every kind of operand shares.

use dsect_ir::Label;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::char;
use nom::combinator::{map_opt, recognize};
use nom::multi::many0_count;
use nom::sequence::delimited;
use nom::{IResult, Parser};

/// A parser's result. The caller knows what was expected, so failure carries no detail.
pub(crate) type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// The characters of a symbol, wherever they end.
pub(crate) fn symbol(input: &str) -> Parsed<'_, Label> {
    map_opt(take_while1(Label::allows), Label::new).parse(input)
}

/// The inside of `'...'`, in which a quote is doubled.
pub(crate) fn quoted(input: &str) -> Parsed<'_, &str> {
    delimited(char('\''), recognize(many0_count(alt((is_not("'"), tag("''"))))), char('\''))
        .parse(input)
}

/// Whether the quote at `at` follows the letter of an attribute, as in `L'NAME`, and opens no string.
pub(crate) fn is_attribute(text: &[u8], at: usize) -> bool {
    let is_in_symbol = |byte: &u8| Label::allows(char::from(*byte)) || *byte == b'&';
    let (before, next) = (&text[..at], text.get(at + 1));
    before.last().is_some_and(|letter| b"LTKNDIOS".contains(&letter.to_ascii_uppercase()))
        && !before[..at - 1].last().is_some_and(is_in_symbol)
        && next.is_some_and(|next| {
            (is_in_symbol(next) && !next.is_ascii_digit()) || b"*=".contains(next)
        })
}

/// Where the quotes and parentheses of an operand field are open.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    pub(crate) is_quoted: bool,
    pub(crate) depth: u32,
}

impl Nesting {
    /// Takes in the byte at `at`. In a constant, only parentheses can hold an attribute.
    pub(crate) fn step(&mut self, text: &[u8], at: usize, is_constant: bool) {
        match (text[at], self.is_quoted) {
            (b'\'', true) => {
                // The subscript of a variable in a string can hold an attribute: '&A(N'&A)'.
                let is_subscript = || {
                    at > 1
                        && b"(,+-*/".contains(&text[at - 2])
                        && text.get(at + 1) == Some(&b'&')
                        && has_open_subscript(&text[..at])
                };
                self.is_quoted = is_attribute(text, at) && is_subscript();
            }
            (b'\'', false) => {
                self.is_quoted = (is_constant && self.depth == 0) || !is_attribute(text, at)
            }
            (b'(', false) => self.depth += 1,
            (b')', false) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }
}

/// Whether `text` ends inside the parentheses of `&NAME(`.
fn has_open_subscript(text: &[u8]) -> bool {
    let Some(open) =
        text.iter().rposition(|byte| b"() ".contains(byte)).filter(|&at| text[at] == b'(')
    else {
        return false;
    };
    text[..open].iter().rev().find(|&&byte| !Label::allows(char::from(byte))) == Some(&b'&')
}

/// The parts of `text` between the commas that are outside quotes and parentheses.
pub(crate) fn operands(text: &str) -> Vec<&str> {
    let (mut nesting, mut start, mut parts) = (Nesting::default(), 0, Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        if byte == b',' && !nesting.is_quoted && nesting.depth == 0 {
            parts.push(&text[start..at]);
            start = at + 1;
        }
        nesting.step(text.as_bytes(), at, false);
    }
    parts.extend((!text.is_empty()).then(|| &text[start..]));
    parts
}

/// The inside of `(...)`, up to the parenthesis that matches.
pub(crate) fn parenthesized(input: &str) -> Parsed<'_, &str> {
    let (mut nesting, _) = (Nesting::default(), char('(').parse(input)?);
    let closes = |&at: &usize| {
        nesting.step(input.as_bytes(), at, false);
        nesting.depth == 0
    };
    let end = (0..input.len()).find(closes).ok_or(nom::Err::Error(()))?;
    Ok((&input[end + 1..], &input[1..end]))
}

/// `text` with its doubled quotes and ampersands made single.
pub(crate) fn undouble(text: &str) -> String {
    text.replace("''", "'").replace("&&", "&")
}
