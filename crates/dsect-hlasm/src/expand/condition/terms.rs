//! The terms of conditional assembly: numbers, strings, variables, symbols and functions.

use dsect_ir::Code;
use nom::Parser;
use nom::character::complete::{char, space0};
use nom::sequence::terminated;

use super::operators::Term;
use super::{Context, Evaluator, MAX_TEXT, Read, expect, functions, unreadable};
use crate::expand::variables::Item;
use crate::expression::literal;
use crate::syntax::{is_attribute, symbol};
use crate::trail::Fault;

/// The functions that may stand before their operand, with no parentheses.
const PREFIXES: [&str; 5] = ["UPPER", "LOWER", "DOUBLE", "BYTE", "SIGNED"];

impl Evaluator<'_, '_> {
    /// A term, or strings joined together.
    pub(super) fn term<'t>(&self, input: &'t str, context: Context) -> Read<'t, Term> {
        let (mut rest, mut term) =
            self.primary(input.trim_ascii_start(), context.deeper(context.is_logical)?)?;
        while let Some(next) = rest
            .strip_prefix('.')
            .or(Some(rest).filter(|rest| rest.starts_with('\'')))
            .filter(|_| term.is_string)
        {
            let (after, more) = self.primary(next.trim_ascii_start(), context.deeper(false)?)?;
            let joined = term.item.into_text() + &more.item.into_text();
            (rest, term) = (after, Term::string(self.checked(joined)?));
        }
        Ok((rest, term))
    }

    fn primary<'t>(&self, input: &'t str, context: Context) -> Read<'t, Term> {
        let number = |rest, number| Ok((rest, Term::plain(Item::Number(number))));
        match input.as_bytes() {
            [b'\'', ..] => {
                self.string(input, context).map(|(rest, text)| (rest, Term::string(text)))
            }
            [b'&', ..] => {
                let (rest, (name, subscripts)) = self.reference(input, false, context)?;
                Ok((rest, Term::plain(self.variable(&name, &subscripts)?)))
            }
            [sign @ (b'+' | b'-'), ..] => {
                let (rest, term) = self.term(&input[1..], context)?;
                let value = self.as_number(&term.item)?;
                number(rest, if *sign == b'-' { value.wrapping_neg() } else { value })
            }
            [b'(', ..] => {
                let (rest, inside) = self.level(&input[1..], 0, context)?;
                let rest = expect(rest, ')')?;
                if !rest.starts_with('\'') {
                    return Ok((rest, inside));
                }
                let times = usize::try_from(self.as_number(&inside.item)?)
                    .map_err(|_| Fault::invalid("the duplication factor is negative"))?;
                let (rest, text) = self.string(rest, context)?;
                let repeated = text.repeat(times.min(MAX_TEXT / text.len().max(1) * 4 + 1));
                Ok((rest, Term::string(self.checked(repeated)?)))
            }
            [letter, b'\'', ..] if is_attribute(input.as_bytes(), 1) => {
                self.attribute(letter.to_ascii_uppercase(), &input[2..], context)
            }
            _ => match literal(input) {
                Ok((rest, (value, _))) => number(rest, value.0.cast_signed()),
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
    fn named<'t>(&self, input: &'t str, context: Context) -> Read<'t, Term> {
        let (mut rest, name) = symbol(input).map_err(|_| unreadable(input))?;
        let (upper, mut arguments) = (name.to_upper(), Vec::new());
        if rest.starts_with('(') {
            while arguments.is_empty() || rest.starts_with(',') {
                let (after, argument) = self.expression(&rest[1..], context.deeper(false)?)?;
                arguments.push(argument);
                rest = after;
            }
            rest = expect(rest, ')')?;
        } else if let Some(value) = self.attributes.value(&name) {
            return Ok((rest, Term::plain(Item::Number(value))));
        } else if PREFIXES.contains(&upper.as_str()) && rest.starts_with(' ') {
            let (after, argument) = self.sum(rest, context.deeper(false)?)?;
            (rest, arguments) = (after, vec![argument.item]);
        } else {
            return Err(Fault::unresolved(&name, format!("{name} has no absolute value here")));
        }
        let unknown = || {
            let cause = format!("the function {name} is not supported with these operands");
            Err(Fault::new(Code::Unsupported, cause))
        };
        let term = match functions::call(&upper, &arguments).unwrap_or_else(unknown)? {
            Item::Text(text) => {
                // Conversions are slow for their length.
                self.work.set(self.work.get() + 8 * text.len());
                Term::string(self.checked(text)?)
            }
            other => Term::plain(other),
        };
        Ok((rest, term))
    }
}
