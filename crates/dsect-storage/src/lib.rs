//! Turns bytes into values, straight from the IR.
//!
//! This crate knows no input of layouts, and opens no file. It is internal to `dsect` and makes no
//! promise of stability.

pub mod decode;
mod digits;
pub mod dump;
mod lookup;
mod piece;
mod plan;
mod pointer;
mod print;
pub mod records;
pub mod storage;
mod value;

pub use crate::lookup::{NotFound, find_block};
pub use crate::piece::Piece;
pub use crate::pointer::AddressBits;
pub use crate::print::json::Strings;
pub use crate::print::text::Look;
