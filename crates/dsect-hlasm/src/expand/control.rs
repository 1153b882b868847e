//! The statements that only compute: SET symbols, branches and messages.

use dsect_ir::{Code, Label};

use super::body::sequence;
use super::condition::{Context, Evaluator, expect, unreadable};
use super::variables::Item;
use crate::operation::SetKind;
use crate::syntax::{operands, undouble};
use crate::trail::Fault;

/// A variable, its subscripts, and what it is set to.
pub(super) type Assignment = (Label, Vec<i32>, Item);

fn finished(rest: &str) -> Result<(), Fault> {
    if rest.trim_ascii().is_empty() { Ok(()) } else { Err(unreadable(rest)) }
}

impl Evaluator<'_, '_> {
    /// SETA, SETB or SETC. Several operands go to the elements of an array in turn.
    pub(super) fn assignments(
        &self,
        kind: SetKind,
        target: &str,
        mut rest: &str,
    ) -> Result<Vec<Assignment>, Fault> {
        let (after, (name, mut subscripts)) = self.reference(target, true, Context::default())?;
        finished(after)?;
        let mut all = Vec::with_capacity(1);
        loop {
            if !rest.starts_with(',') {
                let (after, item) = match kind {
                    SetKind::Arithmetic => self
                        .number(rest, Context::default())
                        .map(|(rest, number)| (rest, Item::Number(number))),
                    SetKind::Binary => self
                        .number(rest, Context::LOGICAL)
                        .map(|(rest, number)| (rest, Item::Truth(number != 0))),
                    SetKind::Character => self
                        .expression(rest, Context::default())
                        .map(|(rest, item)| (rest, Item::Text(item.into_text()))),
                }?;
                all.push((name.clone(), subscripts.clone(), item));
                rest = after;
            }
            match (rest.strip_prefix(','), subscripts.first_mut()) {
                (Some(next), Some(subscript)) if !next.is_empty() => {
                    (rest, *subscript) = (next, subscript.saturating_add(1))
                }
                _ => return finished(rest).map(|()| all),
            }
        }
    }

    /// The operands of LCLx or GBLx: each name, and whether it is an array.
    pub(super) fn declarations(&self, text: &str) -> Result<Vec<(Label, bool)>, Fault> {
        let declaration = |text: &str| {
            let text = if text.starts_with('&') { text.to_owned() } else { format!("&{text}") };
            let (rest, (name, subscripts)) = self.reference(&text, true, Context::default())?;
            finished(rest).map(|()| (name, !subscripts.is_empty()))
        };
        operands(text).into_iter().filter(|text| !text.is_empty()).map(declaration).collect()
    }

    /// Where AIF leads, if anywhere.
    pub(super) fn conditional_branch(&self, mut rest: &str) -> Result<Option<Label>, Fault> {
        loop {
            let (after, truth) = self.number(expect(rest, '(')?, Context::LOGICAL)?;
            let after = expect(after, ')')?;
            let (target, more) = after.split_once(',').unwrap_or((after, ""));
            if truth != 0 || more.is_empty() {
                return self.target(target).map(|target| Some(target).filter(|_| truth != 0));
            }
            rest = more;
        }
    }

    /// Where AGO leads. A computed one may lead nowhere.
    pub(super) fn branch(&self, text: &str) -> Result<Option<Label>, Fault> {
        let Some(inside) = text.strip_prefix('(') else { return self.target(text).map(Some) };
        let (rest, number) = self.number(inside, Context::default())?;
        let index = usize::try_from(number).ok().and_then(|number| number.checked_sub(1));
        let targets = expect(rest, ')')?;
        index
            .and_then(|index| targets.split(',').nth(index))
            .map(|target| self.target(target))
            .transpose()
    }

    fn target(&self, text: &str) -> Result<Label, Fault> {
        text.trim_ascii().strip_prefix('.').and_then(sequence).ok_or_else(|| unreadable(text))
    }

    /// The severity of an MNOTE, and what it has to say if that is high enough.
    pub(super) fn note(&self, text: &str) -> Result<(i32, Option<Fault>), Fault> {
        let Some((severity, message)) =
            text.split_once(",'").filter(|_| !text.starts_with(['\'', '*']))
        else {
            return Ok((0, None));
        };
        let severity =
            if severity.is_empty() { 1 } else { self.number(severity, Context::default())?.1 };
        let code = match severity {
            ..4 => return Ok((severity, None)),
            4..8 => Code::MacroWarns,
            _ => Code::MacroRefuses,
        };
        let message = undouble(&self.substitute(message.strip_suffix('\'').unwrap_or(message))?);
        let message =
            format!("MNOTE {severity}: {}", message.replace(char::is_control, " ").trim());
        Ok((severity, Some(Fault::new(code, message))))
    }
}
