//! Turns a file's bytes into lines, for pages, members and dump text alike, and names a file that
//! has none to give.
//!
//! This crate opens no file. It is internal to `dsect` and makes no promise of stability.

mod cards;
mod deck;
mod encoding;
mod foreign;
mod lines;
mod margin;
mod pieces;

pub use crate::cards::cards;
pub use crate::deck::{DeckMember, members};
pub use crate::encoding::decode;
pub use crate::foreign::Foreign;
pub use crate::lines::{columns, plain, prose};
pub use crate::pieces::pieces;
