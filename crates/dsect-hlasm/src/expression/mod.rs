//! Expressions: their grammar, and their value as HLASM computes it.

mod evaluate;

use dsect_ir::{CodePage, Form, Label, Length, Value};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, tag_no_case};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{map_opt, opt, recognize, value};
use nom::multi::{many0, many1_count};
use nom::sequence::{delimited, preceded};

pub use self::evaluate::{Failure, Placement, Places, Scope, Section, Symbol};
use crate::syntax::{Parsed, symbol, undouble};

/// Bounds on nesting and on length, which keep recursion shallow whatever the input.
const MAX_DEPTH: u32 = 32;
const MAX_LENGTH: usize = 1024;

/// The operands of an `EQU` statement that matter to a layout.
#[derive(Clone, Debug, PartialEq)]
pub struct Operand {
    /// The value.
    pub value: Expression,
    /// The length attribute.
    pub length: Option<Expression>,
}

/// An assembler expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// A self-defining term.
    Literal(Value, Notation),
    /// `*`
    Location,
    /// A symbol's value.
    Symbol(Label),
    /// `L'*`
    LengthHere,
    /// `L'SYMBOL`
    LengthOf(Label),
    /// `T'SYMBOL`, `S'SYMBOL` or `I'SYMBOL`
    Attribute(Attribute, Box<Label>),
    /// Two expressions joined by an operator. Unary minus is a subtraction from zero.
    Binary(Box<Self>, Operator, Box<Self>),
}

/// The attributes beside the length that an ordinary expression can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    /// `T'`, as the EBCDIC code of its letter.
    Type,
    /// `S'`: the digits after the point.
    Scale,
    /// `I'`: the digits before it.
    Integer,
}

/// How a self-defining term is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `B'..'`, with this many bytes.
    Binary(Length),
    /// `X'..'`, with this many bytes.
    Hex(Length),
    /// Digits.
    Decimal,
    /// `C'..'`
    Character,
}

/// An arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
}

impl Operand {
    /// Reads the operand that `text` starts with, and returns its text too. As in the assembler,
    /// the first blank outside quotes ends it.
    pub fn parse(text: &str) -> Option<(Self, &str)> {
        let limit = (0..=text.len().min(MAX_LENGTH)).rfind(|&end| text.is_char_boundary(end))?;
        let attribute = || preceded(char(','), opt(|input| sum(input, 0)));
        let (rest, (value, length, _)) =
            (|input| sum(input, 0), opt(attribute()), many0(attribute()))
                .parse(&text[..limit])
                .ok()?;
        let (taken, rest) = text.split_at(limit - rest.len());
        let ends_word = rest.bytes().next().is_none_or(|next| next.is_ascii_whitespace());
        ends_word.then(|| (Self { value, length: length.flatten() }, taken))
    }
}

/// An expression, wherever it ends.
pub(crate) fn expression(input: &str) -> Parsed<'_, Expression> {
    let limit =
        (0..=input.len().min(MAX_LENGTH)).rfind(|&end| input.is_char_boundary(end)).unwrap_or(0);
    let (rest, expression) = sum(&input[..limit], 0)?;
    let is_cut = rest.is_empty() && limit < input.len();
    if is_cut { Err(nom::Err::Error(())) } else { Ok((&input[limit - rest.len()..], expression)) }
}

impl Expression {
    const ZERO: Self = Self::Literal(Value(0), Notation::Decimal);

    /// The terms, from left to right.
    pub fn terms(&self) -> Vec<&Self> {
        match self {
            Self::Binary(left, _, right) => [left.terms(), right.terms()].concat(),
            term => vec![term],
        }
    }

    /// What kind of expression it is. `dsect` gives the name of a section that is a DSECT.
    pub fn form(&self, result: &Symbol, dsect: impl Fn(Section) -> Option<Label>) -> Form {
        let is_decimal = |term: &Self| matches!(term, Self::Literal(_, Notation::Decimal));
        match (self, result.placement) {
            (Self::Literal(_, Notation::Binary(width)), _) => Form::Binary(*width),
            (Self::Literal(_, Notation::Hex(width)), _) => Form::Hex(*width),
            (Self::Literal(_, Notation::Decimal), _) => Form::Decimal,
            (Self::Literal(_, Notation::Character), _) => Form::Character,
            (Self::Binary(zero, Operator::Subtract, number), _)
                if **zero == Self::ZERO && is_decimal(number) =>
            {
                Form::Decimal
            }
            (_, Placement::In(section)) => dsect(section).map_or(Form::Other, Form::Address),
            _ if result.uses_places => Form::Distance,
            (Self::Symbol(label), _) => Form::Alias(label.clone()),
            _ => Form::Other,
        }
    }

    pub(crate) fn negated(self) -> Self {
        Self::ZERO.join(Operator::Subtract, self)
    }

    fn join(self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }
}

fn sum(input: &str, depth: u32) -> Parsed<'_, Expression> {
    let operator = alt((value(Operator::Add, char('+')), value(Operator::Subtract, char('-'))));
    chain(input, operator, |input| product(input, depth))
}

fn product(input: &str, depth: u32) -> Parsed<'_, Expression> {
    let operator = alt((value(Operator::Multiply, char('*')), value(Operator::Divide, char('/'))));
    chain(input, operator, |input| term(input, depth))
}

/// Operands joined from left to right.
fn chain<'a>(
    input: &'a str,
    operator: impl Parser<&'a str, Output = Operator, Error = ()>,
    operand: impl Fn(&'a str) -> Parsed<'a, Expression>,
) -> Parsed<'a, Expression> {
    let (mut rest, mut left) = operand(input)?;
    let mut next = (operator, &operand);
    while let Ok((after, (operator, right))) = next.parse(rest) {
        (rest, left) = (after, left.join(operator, right));
    }
    Ok((rest, left))
}

fn term(input: &str, depth: u32) -> Parsed<'_, Expression> {
    if depth > MAX_DEPTH {
        return Err(nom::Err::Error(()));
    }
    let signed = (one_of("+-"), |input| term(input, depth + 1)).map(|(sign, term)| match sign {
        '-' => term.negated(),
        _ => term,
    });
    // Most terms are plain numbers and symbols.
    if let Ok((rest, label)) = symbol(input)
        && !rest.starts_with('\'')
    {
        return Ok((rest, Expression::Symbol(label)));
    }
    alt((
        literal.map(|(value, notation)| Expression::Literal(value, notation)),
        preceded(tag_no_case("L'"), symbol).map(Expression::LengthOf),
        value(Expression::LengthHere, tag_no_case("L'*")),
        (attribute, symbol)
            .map(|(attribute, label)| Expression::Attribute(attribute, label.into())),
        symbol.map(Expression::Symbol),
        value(Expression::Location, char('*')),
        delimited(char('('), |input| sum(input, depth + 1), char(')')),
        signed,
    ))
    .parse(input)
}

fn attribute(input: &str) -> Parsed<'_, Attribute> {
    let letter = |text, attribute| value(attribute, tag_no_case(text));
    alt((
        letter("T'", Attribute::Type),
        letter("S'", Attribute::Scale),
        letter("I'", Attribute::Integer),
    ))
    .parse(input)
}

/// A self-defining term.
pub(crate) fn literal(input: &str) -> Parsed<'_, (Value, Notation)> {
    let quoted = |prefix| delimited(tag_no_case(prefix), is_not("' \n"), char('\''));
    let text = |prefix| {
        let characters = recognize(many1_count(alt((is_not("'"), tag("''")))));
        delimited(tag_no_case(prefix), characters, char('\''))
    };
    alt((
        map_opt(digit1, |digits: &str| {
            Some((Value(digits.parse::<i32>().ok()?.cast_unsigned()), Notation::Decimal))
        }),
        map_opt(quoted("X'"), |digits| radix(digits, 16, Notation::Hex)),
        map_opt(quoted("B'"), |digits| radix(digits, 2, Notation::Binary)),
        map_opt(alt((text("C'"), text("CE'"))), |text| characters(text, CodePage::Cp037)),
        map_opt(text("CA'"), |text| characters(text, CodePage::Ascii)),
        map_opt(text("CU'"), |text| {
            let units: Vec<u16> = undouble(text).encode_utf16().collect();
            let value = units.iter().fold(0, |value, &unit| value << 16 | u32::from(unit));
            (units.len() <= 2).then_some((Value(value), Notation::Character))
        }),
    ))
    .parse(input)
}

fn radix(digits: &str, radix: u32, notation: fn(Length) -> Notation) -> Option<(Value, Notation)> {
    let value = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    let bits = u32::try_from(digits.len()).ok()? * radix.ilog2();
    Some((Value(value), notation(Length(bits.div_ceil(8)))))
}

fn characters(text: &str, code_page: CodePage) -> Option<(Value, Notation)> {
    let text = undouble(text).replace(['\n', '\t'], " ");
    let bytes: Vec<u8> = text.chars().map(|c| code_page.encode(c)).collect::<Option<_>>()?;
    let value = bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
    (bytes.len() <= 4).then_some((Value(value), Notation::Character))
}
