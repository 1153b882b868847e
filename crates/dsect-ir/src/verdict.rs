//! The user's ruling on a place where a page disagrees with itself.

use std::fmt;

use serde::Deserialize;

use crate::text::nearest;
use crate::{Code, Diagnostic, Label, Span};

/// One of the places in which a page states a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    /// The table: its hex offset, length and value columns.
    Table,
    /// The table's decimal offset column.
    Decimal,
    /// An equate's operand.
    Operand,
    /// The storage diagram.
    Diagram,
    /// The cross reference.
    CrossReference,
}

/// Which view to believe about a symbol, or about a DSECT's size and unnamed rows.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The symbol or DSECT.
    pub subject: Label,
    /// The view to believe.
    pub view: View,
    /// Where the corrections file says so.
    pub span: Span,
}

/// The error for a label that a corrections file has and the page has not.
pub fn unknown_label<'a>(
    label: &Label,
    span: Span,
    known: impl Iterator<Item = &'a Label>,
) -> Diagnostic {
    let near = nearest(label.as_str(), known.map(Label::as_str)).unwrap_or_default();
    Diagnostic::new(Code::UnknownLabel, format!("the page has no {label}"))
        .at(span, "unknown label")
        .help(format!(
            "did you mean {near}? If the page has changed and {label} is gone, remove the entry"
        ))
}

impl fmt::Display for View {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Table => "table",
            Self::Decimal => "decimal",
            Self::Operand => "operand",
            Self::Diagram => "diagram",
            Self::CrossReference => "cross-reference",
        })
    }
}
