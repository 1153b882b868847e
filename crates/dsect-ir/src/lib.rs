//! The model of a z/VM page: its layout, what the layout means, and the rules it obeys.
//!
//! This crate knows no input format and no output format but its own JSON. It is internal to
//! `dsect` and makes no promise of stability.

mod code;
mod code_page;
mod corrections;
mod diagnostic;
pub mod json;
pub mod keys;
mod label;
mod meaning;
mod model;
mod units;
mod validate;
mod view;

pub use code::{Code, Severity};
pub use code_page::CodePage;
pub use corrections::{Acceptance, Corrections, Verdict, View, unknown_label};
pub use diagnostic::{Diagnostic, FileKind, Mark, Origin, Span};
pub use label::{Label, Name};
pub use meaning::work_out_meaning;
pub use model::*;
pub use units::{Extent, Length, Mask, Offset, Value};
pub use validate::validate;
pub use view::{Bits, NamedValue, Parts, Row};
