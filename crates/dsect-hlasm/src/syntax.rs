//! The nom parsers that every kind of operand shares.

use dsect_ir::Label;
use nom::bytes::complete::take_while1;
use nom::combinator::map_opt;
use nom::{IResult, Parser};

/// A parser's result. The caller knows what was expected, so failure carries no detail.
pub(crate) type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// The characters of a symbol, wherever they end.
pub(crate) fn symbol(input: &str) -> Parsed<'_, Label> {
    map_opt(take_while1(Label::allows), Label::new).parse(input)
}
