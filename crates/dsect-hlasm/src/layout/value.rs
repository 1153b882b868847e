//! Operands that must come to a number in some range.

use dsect_ir::{Code, Label};

use crate::expression::{Expression, Failure, Placement, Scope, Symbol};
use crate::trail::Fault;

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
    most: u32,
) -> Result<u32, Stuck> {
    match evaluate(expression, scope)? {
        Symbol { placement: Placement::Absolute, value, .. } if value.0 <= most => Ok(value.0),
        Symbol { placement: Placement::Absolute, value, .. } => Err(Stuck::Invalid(format!(
            "the {what} is {}, and must be from 0 to {most}",
            value.0.cast_signed()
        ))),
        _ => Err(Stuck::Invalid(format!("the {what} is no plain number, or depends on itself"))),
    }
}

impl Stuck {
    pub(super) fn fault(&self, is_defined: impl Fn(&Label) -> bool) -> Fault {
        match self {
            Self::Waits(label) if is_defined(label) => Fault(
                Code::Unresolved,
                format!("{label} has no value: it depends on itself, or on what has none"),
            ),
            Self::Waits(label) => Fault(Code::Unresolved, format!("{label} is not defined")),
            Self::Invalid(cause) => Fault::invalid(cause.clone()),
        }
    }
}
