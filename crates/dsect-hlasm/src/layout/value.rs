//! Operands that must come to a number in some range.

use std::ops::RangeInclusive;

use dsect_ir::Label;

use crate::expression::{Expression, Failure, Placement, Scope, Symbol};

/// Why a line cannot be laid out. A later pass may yet be able to.
#[derive(Clone, Debug)]
pub(crate) enum Stuck {
    Waits(Label),
    Invalid(String),
}

pub(super) fn evaluate(expression: &Expression, scope: &impl Scope) -> Result<Symbol, Stuck> {
    expression.evaluate(scope).map_err(|failure| match failure {
        Failure::Unknown(label) => Stuck::Waits(label),
        Failure::Overflow => Stuck::Invalid("the result does not fit 32 bits".to_owned()),
    })
}

pub(super) fn number(
    expression: &Expression,
    scope: &impl Scope,
    what: &str,
    range: RangeInclusive<u32>,
) -> Result<u32, Stuck> {
    match evaluate(expression, scope)? {
        Symbol { placement: Placement::Absolute, value, .. } => within(value.0, what, range),
        _ => Err(Stuck::Invalid(format!("the {what} is no plain number, or depends on itself"))),
    }
}

pub(super) fn within(value: u32, what: &str, range: RangeInclusive<u32>) -> Result<u32, Stuck> {
    let (shown, least, most) = (value.cast_signed(), range.start(), range.end());
    let cause = || format!("the {what} is {shown}, and must be from {least} to {most}");
    range.contains(&value).then_some(value).ok_or_else(|| Stuck::Invalid(cause()))
}
