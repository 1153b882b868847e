//! Turns bytes into values, straight from the IR: once, for dumps and for records.
//!
//! This crate knows no input of layouts, and opens no file. It is internal to `dsect` and makes no
//! promise of stability.

#![allow(missing_docs, reason = "its items are public only to the crates beside it")]

mod damage;
pub mod digits;
mod header;
mod invalid;
pub mod lookup;
pub mod piece;
pub mod plan;
pub mod pointer;
pub mod value;

pub use crate::damage::Damage;
pub use crate::header::Header;
pub use crate::invalid::Invalid;
