//! Reads a formula, such as `12+2*ENUSER`.

use dsect_ir::{Formula, Label, Operator};
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while1};
use nom::character::complete::{char, hex_digit1, i64, space0};
use nom::combinator::{all_consuming, map_opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use serde::Deserialize;

/// It also limits how deeply the parser, and whatever walks the result, recurse.
const MAX_LENGTH: usize = 200;

/// The value of a key that takes a formula.
#[derive(Debug, Deserialize)]
#[serde(try_from = "Given")]
pub(super) struct Written(pub(super) Formula);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a formula in quotes")]
enum Given {
    Number(i64),
    Text(String),
}

impl TryFrom<Given> for Written {
    type Error = String;

    fn try_from(given: Given) -> Result<Self, String> {
        match given {
            Given::Number(number) => Ok(Self(Formula::Number { number })),
            Given::Text(text) if text.len() > MAX_LENGTH => {
                Err(format!("a formula has at most {MAX_LENGTH} characters"))
            }
            Given::Text(text) => match all_consuming(sum).parse(&text) {
                Ok((_, formula)) => Ok(Self(formula)),
                Err(_) => {
                    Err("a formula is numbers and labels, with + - * / and parentheses".to_owned())
                }
            },
        }
    }
}

fn joined((first, rest): (Formula, Vec<(Operator, Formula)>)) -> Formula {
    rest.into_iter().fold(first, |left, (operator, right)| Formula::Operation {
        operator,
        operands: Box::new([left, right]),
    })
}

fn sum(input: &str) -> IResult<&str, Formula> {
    let operator = alt((value(Operator::Add, char('+')), value(Operator::Subtract, char('-'))));
    (product, many0((operator, product))).map(joined).parse(input)
}

fn product(input: &str) -> IResult<&str, Formula> {
    let operator = alt((value(Operator::Multiply, char('*')), value(Operator::Divide, char('/'))));
    (term, many0((operator, term))).map(joined).parse(input)
}

fn term(input: &str) -> IResult<&str, Formula> {
    let digits = alt((
        delimited(tag_no_case("X'"), hex_digit1, char('\'')),
        preceded(tag_no_case("0x"), hex_digit1),
    ));
    let hex = map_opt(digits, |digits| i64::from_str_radix(digits, 16).ok());
    let number = alt((hex, i64)).map(|number| Formula::Number { number });
    let label = map_opt(take_while1(Label::allows), Label::new).map(Formula::Label);
    delimited(space0, alt((number, label, delimited(char('('), sum, char(')')))), space0)
        .parse(input)
}
