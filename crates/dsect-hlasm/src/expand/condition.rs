//! The expressions of conditional assembly, and substitution. They are evaluated as they are read,
//! because what a parenthesis means depends on the variable before it.

use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;

use dsect_ir::{Code, Label};
use nom::Parser;
use nom::character::complete::{char, one_of, space0};
use nom::sequence::{preceded, terminated};

use super::attributes::Attributes;
use super::functions::{self, ebcdic, length};
use super::variables::{Frame, Globals, Item};
use crate::expression::literal;
use crate::syntax::{is_attribute, symbol};
use crate::trail::Fault;

/// The longest character value, as in the assembler.
const MAX_TEXT: usize = 4064;
const MAX_DEPTH: u32 = 64;

/// What is left of the input, and what was read.
type Read<'t, T> = Result<(&'t str, T), Fault>;

pub(super) struct Evaluator<'s, 'a> {
    pub(super) frame: &'s Frame,
    pub(super) globals: &'s Globals,
    pub(super) attributes: Attributes<'s, 'a>,
    /// `O'` of an operation code.
    pub(super) operation_kind: &'s dyn Fn(&Label) -> char,
    /// Counts the characters that have been made.
    pub(super) work: &'s Cell<usize>,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// Whether AND, OR, XOR and NOT are about truths, and not about bits.
    pub(super) is_logical: bool,
    depth: u32,
}

/// The operators that are words, from the loosest. NOT comes between the third and the fourth.
const LEVELS: [&[&str]; 5] = [
    &["XOR"],
    &["OR"],
    &["AND"],
    &["EQ", "NE", "LT", "GT", "LE", "GE"],
    &["SLA", "SLL", "SRA", "SRL", "FIND", "INDEX"],
];

impl Context {
    pub(super) const LOGICAL: Self = Self { is_logical: true, depth: 0 };

    fn deeper(self, is_logical: bool) -> Result<Self, Fault> {
        let deeper = Self { is_logical, depth: self.depth + 1 };
        (self.depth < MAX_DEPTH).then_some(deeper).ok_or_else(|| {
            Fault::limit(format!("this expression nests more than {MAX_DEPTH} deep"))
        })
    }
}

pub(super) fn unreadable(rest: &str) -> Fault {
    Fault::invalid(if rest.is_empty() {
        "this operand ends too soon".to_owned()
    } else {
        format!("this cannot be read from here on: {rest}")
    })
}

pub(super) fn expect(input: &str, wanted: char) -> Result<&str, Fault> {
    preceded(space0::<_, ()>, char(wanted))
        .parse(input)
        .map(|(rest, _)| rest)
        .map_err(|_| unreadable(input))
}

fn keyword<'t>(input: &'t str, words: &[&'static str]) -> Option<(&'t str, &'static str)> {
    let (rest, word) = preceded(space0, symbol).parse(input).ok()?;
    Some((rest, words.iter().find(|one| word.is(one))?))
}

impl Evaluator<'_, '_> {
    /// `text` with its variables replaced.
    pub(super) fn substitute<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, Fault> {
        if !text.contains('&') {
            return Ok(text.into());
        }
        self.interpolate(text, None, Context::default()).map(|(_, text)| text.into())
    }

    /// Copies and substitutes up to `end`, which is doubled to stand for itself if it is a quote.
    fn interpolate<'t>(
        &self,
        mut input: &'t str,
        end: Option<char>,
        context: Context,
    ) -> Read<'t, String> {
        let mut text = String::new();
        loop {
            let at = input.find(|c| c == '&' || Some(c) == end).unwrap_or(input.len());
            text.push_str(&input[..at]);
            input = &input[at..];
            if input.starts_with("&&") || input.starts_with("''") {
                text.push_str(if input.starts_with('&') { "&&" } else { "'" });
                input = &input[2..];
            } else if input.starts_with('&') {
                let (rest, (name, subscripts)) = self.reference(input, false, context)?;
                text.push_str(&self.frame.get(&name, &subscripts, self.globals)?.into_text());
                input = rest.strip_prefix('.').unwrap_or(rest);
            } else {
                return Ok((end.map_or(Ok(input), |end| expect(input, end))?, self.checked(text)?));
            }
            text = self.checked_length(text)?;
        }
    }

    fn checked_length(&self, text: String) -> Result<String, Fault> {
        let is_short = text.len() <= MAX_TEXT || text.chars().count() <= MAX_TEXT;
        is_short
            .then_some(text)
            .ok_or_else(|| Fault::limit(format!("a value has more than {MAX_TEXT} characters")))
    }

    fn checked(&self, text: String) -> Result<String, Fault> {
        self.work.set(self.work.get() + text.len());
        self.checked_length(text)
    }

    /// `&NAME` or `&(...)`, and its subscripts. A variable that is being set or declared can always have them.
    pub(super) fn reference<'t>(
        &self,
        input: &'t str,
        is_target: bool,
        context: Context,
    ) -> Read<'t, (Label, Vec<i32>)> {
        let context = context.deeper(false)?;
        let (mut rest, name) = match input.strip_prefix("&(") {
            Some(inside) => {
                let (rest, text) = self.interpolate(inside, Some(')'), context)?;
                (
                    rest,
                    Label::new(&text).ok_or_else(|| {
                        Fault::invalid(format!("{text:?} cannot name a variable"))
                    })?,
                )
            }
            None => preceded(char('&'), symbol).parse(input).map_err(|_| unreadable(input))?,
        };
        let mut subscripts = Vec::new();
        if rest.starts_with('(') && (is_target || self.frame.takes_subscripts(&name, self.globals))
        {
            while subscripts.is_empty() || rest.starts_with(',') {
                let (after, subscript) = self.number(&rest[1..], context)?;
                subscripts.push(subscript);
                rest = after;
            }
            rest = expect(rest, ')')?;
        }
        // Taking a sublist apart costs as much as reading it.
        self.work.set(
            self.work.get()
                + subscripts.len()
                    * self.frame.list.iter().take(64).map(String::len).sum::<usize>()
                    / 4,
        );
        Ok((rest, (name, subscripts)))
    }

    pub(super) fn number<'t>(&self, input: &'t str, context: Context) -> Read<'t, i32> {
        let (rest, item) = self.expression(input, context)?;
        Ok((rest, self.as_number(&item)?))
    }

    fn as_number(&self, item: &Item) -> Result<i32, Fault> {
        let named = || self.attributes.value(&Label::new(&item.clone().into_text())?);
        item.to_number().or_else(named).ok_or_else(|| {
            Fault::invalid(format!("'{}' is not a number", item.clone().into_text()))
        })
    }

    pub(super) fn expression<'t>(&self, input: &'t str, context: Context) -> Read<'t, Item> {
        self.level(input, 0, context).map(|(rest, (item, _))| (rest, item))
    }

    /// An expression of operators from `level` on, and whether it is written as a string.
    fn level<'t>(&self, input: &'t str, level: usize, context: Context) -> Read<'t, (Item, bool)> {
        let (mut rest, mut left) = match keyword(input, &["NOT"]).filter(|_| level <= 3) {
            Some((rest, _)) => {
                let (rest, (item, _)) = self.level(rest, 3, context.deeper(context.is_logical)?)?;
                let number = self.as_number(&item)?;
                (
                    rest,
                    (
                        if context.is_logical {
                            Item::Truth(number == 0)
                        } else {
                            Item::Number(!number)
                        },
                        false,
                    ),
                )
            }
            None => self.sum(input, context)?,
        };
        while let Some((found, (after, operator))) =
            (level..LEVELS.len()).find_map(|found| Some((found, keyword(rest, LEVELS[found])?)))
        {
            let (after, right) = self.level(after, found + 1, context)?;
            (rest, left) = (after, (self.apply(operator, left, right, context)?, false));
        }
        Ok((rest, left))
    }

    fn apply(
        &self,
        operator: &str,
        (left, is_string): (Item, bool),
        (right, is_other): (Item, bool),
        context: Context,
    ) -> Result<Item, Fault> {
        if LEVELS[3].contains(&operator) {
            let order = if is_string || is_other {
                let (left, right) = (left.into_text(), right.into_text());
                // The shorter is the lesser.
                let by_bytes = || {
                    if left == right || matches!(operator, "EQ" | "NE") {
                        left.cmp(&right)
                    } else {
                        ebcdic(&left).cmp(&ebcdic(&right))
                    }
                };
                length(&left).cmp(&length(&right)).then_with(by_bytes)
            } else {
                self.as_number(&left)?.cmp(&self.as_number(&right)?)
            };
            return Ok(Item::Truth(match order {
                Ordering::Less => matches!(operator, "LT" | "LE" | "NE"),
                Ordering::Equal => matches!(operator, "EQ" | "LE" | "GE"),
                Ordering::Greater => matches!(operator, "GT" | "GE" | "NE"),
            }));
        }
        if matches!(operator, "FIND" | "INDEX") {
            return functions::call(operator, &[left, right])
                .unwrap_or_else(|| Err(Fault::invalid(format!("{operator} needs two strings"))));
        }
        let (left, right) = (self.as_number(&left)?, self.as_number(&right)?);
        let (bits, shift) = (left.cast_unsigned(), right.cast_unsigned() & 63);
        Ok(match (operator, context.is_logical) {
            ("AND", true) => Item::Truth(left != 0 && right != 0),
            ("OR", true) => Item::Truth(left != 0 || right != 0),
            ("XOR", true) => Item::Truth((left != 0) != (right != 0)),
            ("AND", _) => Item::Number(left & right),
            ("OR", _) => Item::Number(left | right),
            ("XOR", _) => Item::Number(left ^ right),
            ("SLL", _) => Item::Number(bits.unbounded_shl(shift).cast_signed()),
            ("SRL", _) => Item::Number(bits.unbounded_shr(shift).cast_signed()),
            ("SLA", _) => Item::Number(left & i32::MIN | left.unbounded_shl(shift) & i32::MAX),
            _ => Item::Number(left.unbounded_shr(shift)),
        })
    }

    fn sum<'t>(&self, input: &'t str, context: Context) -> Read<'t, (Item, bool)> {
        self.chain(input, "+-", |input| self.chain(input, "*/", |input| self.term(input, context)))
    }

    fn chain<'t>(
        &self,
        input: &'t str,
        operators: &str,
        operand: impl Fn(&'t str) -> Read<'t, (Item, bool)>,
    ) -> Read<'t, (Item, bool)> {
        let (mut rest, mut left) = operand(input)?;
        while let Ok((after, operator)) = preceded(space0::<_, ()>, one_of(operators)).parse(rest) {
            let (after, (right, _)) = operand(after)?;
            let (one, other) = (self.as_number(&left.0)?, self.as_number(&right)?);
            let result = match operator {
                '+' => one.checked_add(other),
                '-' => one.checked_sub(other),
                '*' => one.checked_mul(other),
                _ if other == 0 => Some(0),
                _ => one.checked_div(other),
            };
            (rest, left) = (
                after,
                (
                    Item::Number(
                        result.ok_or_else(|| Fault::invalid("the result does not fit 32 bits"))?,
                    ),
                    false,
                ),
            );
        }
        Ok((rest, left))
    }

    /// A term, or strings joined together.
    fn term<'t>(&self, input: &'t str, context: Context) -> Read<'t, (Item, bool)> {
        let (mut rest, (mut item, is_string)) =
            self.primary(input.trim_ascii_start(), context.deeper(context.is_logical)?)?;
        while let Some(next) = rest
            .strip_prefix('.')
            .or(Some(rest).filter(|rest| rest.starts_with('\'')))
            .filter(|_| is_string)
        {
            let (after, (more, _)) =
                self.primary(next.trim_ascii_start(), context.deeper(false)?)?;
            (rest, item) = (after, Item::Text(self.checked(item.into_text() + &more.into_text())?));
        }
        Ok((rest, (item, is_string)))
    }

    fn primary<'t>(&self, input: &'t str, context: Context) -> Read<'t, (Item, bool)> {
        let plain = |(rest, item)| (rest, (item, false));
        let string = |(rest, text)| (rest, (Item::Text(text), true));
        match input.as_bytes() {
            [b'\'', ..] => self.string(input, context).map(string),
            [b'&', ..] => {
                let (rest, (name, subscripts)) = self.reference(input, false, context)?;
                Ok(plain((rest, self.frame.get(&name, &subscripts, self.globals)?)))
            }
            [sign @ (b'+' | b'-'), ..] => {
                let (rest, (item, _)) = self.term(&input[1..], context)?;
                let number = self.as_number(&item)?;
                Ok(plain((
                    rest,
                    Item::Number(if *sign == b'-' { number.wrapping_neg() } else { number }),
                )))
            }
            [b'(', ..] => {
                let (rest, inside) = self.level(&input[1..], 0, context)?;
                let rest = expect(rest, ')')?;
                if !rest.starts_with('\'') {
                    return Ok((rest, inside));
                }
                let times = usize::try_from(self.as_number(&inside.0)?)
                    .map_err(|_| Fault::invalid("the duplication factor is negative"))?;
                let (rest, text) = self.string(rest, context)?;
                Ok(string((
                    rest,
                    self.checked(text.repeat(times.min(MAX_TEXT / text.len().max(1) * 4 + 1)))?,
                )))
            }
            [letter, b'\'', ..] if is_attribute(input.as_bytes(), 1) => {
                self.attribute(letter.to_ascii_uppercase(), &input[2..], context)
            }
            _ => match literal(input) {
                Ok((rest, (value, _))) => Ok(plain((rest, Item::Number(value.0.cast_signed())))),
                Err(_) => self.named(input, context),
            },
        }
    }

    /// `'text'` or `'text'(start,length)`
    fn string<'t>(&self, input: &'t str, context: Context) -> Read<'t, String> {
        let (rest, text) = self.interpolate(&input[1..], Some('\''), context)?;
        let Some(inside) = rest.strip_prefix('(') else { return Ok((rest, text)) };
        let context = context.deeper(false)?;
        let (rest, start) = self.number(inside, context)?;
        let rest = expect(rest, ',')?;
        let (rest, count) = terminated(char::<_, ()>('*'), space0)
            .map(|_| i32::MAX)
            .parse(rest)
            .or_else(|_| self.number(rest, context))?;
        let skipped = usize::try_from(start.saturating_sub(1))
            .map_err(|_| Fault::invalid(format!("a substring cannot start at {start}")))?;
        Ok((
            expect(rest, ')')?,
            text.chars().skip(skipped).take(usize::try_from(count).unwrap_or(0)).collect(),
        ))
    }

    /// A function, or an ordinary symbol.
    fn named<'t>(&self, input: &'t str, context: Context) -> Read<'t, (Item, bool)> {
        let (mut rest, name) = symbol(input).map_err(|_| unreadable(input))?;
        let (upper, mut arguments) = (name.to_upper(), Vec::new());
        if rest.starts_with('(') {
            while arguments.is_empty() || rest.starts_with(',') {
                let (after, argument) = self.expression(&rest[1..], context.deeper(false)?)?;
                arguments.push(argument);
                rest = after;
            }
            rest = expect(rest, ')')?;
        } else if ["UPPER", "LOWER", "DOUBLE", "BYTE", "SIGNED"].contains(&upper.as_str())
            && rest.starts_with(' ')
            && self.attributes.value(&name).is_none()
        {
            let (after, (argument, _)) = self.sum(rest, context.deeper(false)?)?;
            (rest, arguments) = (after, vec![argument]);
        } else {
            let value = self.attributes.value(&name).ok_or_else(|| {
                Fault(Code::Unresolved, format!("{name} has no absolute value here"))
            })?;
            return Ok((rest, (Item::Number(value), false)));
        }
        let unknown = || {
            Err(Fault(
                Code::Unsupported,
                format!("the function {name} is not supported with these operands"),
            ))
        };
        Ok((
            rest,
            match functions::call(&upper, &arguments).unwrap_or_else(unknown)? {
                Item::Text(text) => {
                    // Conversions are slow for their length.
                    self.work.set(self.work.get() + 8 * text.len());
                    (Item::Text(self.checked(text)?), true)
                }
                other => (other, false),
            },
        ))
    }

    fn attribute<'t>(
        &self,
        letter: u8,
        input: &'t str,
        context: Context,
    ) -> Read<'t, (Item, bool)> {
        let (rest, item) = if input.starts_with('&') {
            let (rest, (name, subscripts)) = self.reference(input, false, context)?;
            if letter == b'N' {
                return Ok((
                    rest,
                    (Item::Number(self.frame.number_of(&name, &subscripts, self.globals)?), false),
                ));
            }
            (rest, self.frame.get(&name, &subscripts, self.globals)?)
        } else {
            symbol(input)
                .map(|(rest, name)| (rest, Item::Text(name.to_string())))
                .map_err(|_| unreadable(input))?
        };
        let text = item.into_text();
        let item = match letter {
            b'K' => Item::Number(length(&text)),
            b'D' => Item::Truth(self.attributes.is_defined(&text)),
            b'T' => Item::Text(self.attributes.kind(&text).into()),
            b'O' => Item::Text(
                Label::new(&text).map_or('U', |name| (self.operation_kind)(&name)).into(),
            ),
            b'L' => {
                let length = self.attributes.length(&text).ok_or_else(|| {
                    Fault(Code::Unresolved, format!("the length of {text} is not known here"))
                })?;
                Item::Number(length.0.cast_signed())
            }
            _ => {
                return Err(Fault(
                    Code::Unsupported,
                    format!("the attribute {}' is not supported here", char::from(letter)),
                ));
            }
        };
        Ok((rest, (item, matches!(letter, b'T' | b'O'))))
    }
}
