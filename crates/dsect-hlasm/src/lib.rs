//! The assembler language.
//!
//! This crate knows no page format and no output. It is internal to `dsect` and makes no promise
//! of stability.

pub mod expression;
mod syntax;
