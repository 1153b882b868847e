//! Address expressions, as IPCS has them: `10?+4%`.

use std::str::FromStr;

use dsect_values::piece::Piece;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while1};
use nom::character::complete::{char, space0};
use nom::combinator::{all_consuming, map_opt, opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::fetch;
use crate::storage::{Failure, Storage};

/// A number, and the steps that lead on from it.
#[derive(Clone, Debug)]
pub struct Address {
    /// Where it starts.
    pub first: u64,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Add(u64),
    Subtract(u64),
    /// Takes the address that is stored there, in this many bytes and under this mask.
    Follow(u64, u64),
}

fn number(input: &str) -> IResult<&str, u64> {
    let digits = take_while1(|one: char| one.is_ascii_hexdigit() || one == '_');
    let number =
        map_opt(digits, |digits: &str| u64::from_str_radix(&digits.replace('_', ""), 16).ok());
    let opening = alt((tag_no_case("0x"), tag_no_case("X'"), tag_no_case("X")));
    delimited((space0, opt(opening)), number, (opt(alt((char('.'), char('\'')))), space0))
        .parse(input)
}

impl From<u64> for Address {
    fn from(first: u64) -> Self {
        Self { first, steps: Vec::new() }
    }
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let step = alt((
            preceded(char('+'), number).map(Step::Add),
            preceded(char('-'), number).map(Step::Subtract),
            value(Step::Follow(4, 0xFF_FFFF), char('%')),
            value(Step::Follow(4, 0x7FFF_FFFF), char('?')),
            value(Step::Follow(8, u64::MAX), char('!')),
        ));
        match all_consuming((number, many0(delimited(space0, step, space0)))).parse(text) {
            Ok((_, (first, steps))) => Ok(Self { first, steps }),
            Err(_) => Err(
                "expected a hex number, and then +N, -N, or one of % ? ! for the address stored there",
            ),
        }
    }
}

impl Address {
    pub(super) fn resolve(&self, storage: &mut dyn Storage) -> Result<u64, Failure> {
        self.steps.iter().try_fold(self.first, |address, step| {
            let next = match *step {
                Step::Add(number) => address.checked_add(number),
                Step::Subtract(number) => address.checked_sub(number),
                Step::Follow(length, mask) => {
                    let mut piece = Piece::default();
                    storage.read(fetch::addresses(address, length)?, &mut piece)?;
                    match piece.holes().count() as u64 {
                        0 => {}
                        holes if holes == length => {
                            return Err(fetch::not_there(storage, "the pointer", address));
                        }
                        _ => {
                            return Err(Failure::Data(format!(
                                "the pointer at X'{address:X}' is known only in part"
                            )));
                        }
                    }
                    let stored =
                        piece.bytes.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)) & mask;
                    if stored == 0 {
                        return Err(Failure::Data(format!(
                            "the pointer at X'{address:X}' is zero"
                        )));
                    }
                    Some(stored)
                }
            };
            next.ok_or_else(|| {
                Failure::Data(format!("a step from X'{address:X}' leaves the range of addresses"))
            })
        })
    }
}
