//! Reads dump text and files as storage, and shows the blocks and chains in it.
//!
//! This crate knows no input of layouts, and opens no file. It is internal to `dsect` and makes no
//! promise of stability.

pub mod decode;
pub mod dump;
mod print;
pub mod storage;

pub use crate::print::json::Strings;
pub use crate::print::text::Look;
