//! Variable symbols in text.

use std::borrow::Cow;

use dsect_ir::Label;
use nom::Parser;
use nom::character::complete::char;
use nom::sequence::preceded;

use super::{Context, Evaluator, MAX_TEXT, Read, expect, unreadable};
use crate::syntax::symbol;
use crate::trail::Fault;

impl Evaluator<'_, '_> {
    /// `text` with its variables replaced.
    pub(in crate::expand) fn substitute<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, Fault> {
        if !text.contains('&') {
            return Ok(text.into());
        }
        self.interpolate(text, None, Context::default()).map(|(_, text)| text.into())
    }

    /// Copies and substitutes up to `end`, which is doubled to stand for itself if it is a quote.
    pub(super) fn interpolate<'t>(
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
                text.push_str(&self.variable(&name, &subscripts)?.into_text());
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

    pub(super) fn checked(&self, text: String) -> Result<String, Fault> {
        self.work.set(self.work.get() + text.len());
        self.checked_length(text)
    }

    /// `&NAME` or `&(...)`, and its subscripts. A variable that is being set or declared can always have them.
    pub(in crate::expand) fn reference<'t>(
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
}
