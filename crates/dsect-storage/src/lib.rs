//! Turns bytes into values, straight from the IR.
//!
//! This crate knows no input of layouts, and opens no file. It is internal to `dsect` and makes no
//! promise of stability.

mod digits;
pub mod hex_text;
mod lookup;
mod plan;
mod print;
pub mod records;
mod value;

pub use crate::lookup::{NotFound, Picks, find_block};
pub use crate::plan::Plan;
pub use crate::value::hex;
