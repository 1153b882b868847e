//! Compares layouts, and judges each change. `docs/upgrading.md` states the rules.
//!
//! This crate is internal to `dsect` and makes no promise of stability.

mod change;
mod compare;
mod equates;
mod fields;
mod mixed;
mod pairing;
mod report;

pub use crate::change::Impact;
pub use crate::compare::Diff;
pub use crate::mixed::match_source;
