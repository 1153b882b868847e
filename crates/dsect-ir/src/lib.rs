//! The model of a layout: its rows, what they mean, the rules that they obey, and how each field
//! is accessed.
//!
//! This crate parses no text but its own JSON. It is internal to `dsect` and makes no promise of
//! stability.

mod access;
mod code;
mod code_page;
mod diagnostic;
pub mod json;
mod label;
mod links;
mod model;
pub mod numbers;
pub mod outline;
pub mod text;
pub mod tsv;
mod units;
mod validate;
mod verdict;
mod view;

pub use access::{Access, Arrangement, Bits, Element, Integer, NamedValue};
pub use code::{Code, Severity};
pub use code_page::CodePage;
pub use diagnostic::{Diagnostic, FileId, Mark, Origin, Span};
pub use label::{Label, Name};
pub use links::{Anchor, Links};
pub use model::*;
pub use units::{Extent, Length, Mask, Offset, Value};
pub use validate::validate;
pub use verdict::{Verdict, View, unknown_label};
pub use view::Row;
