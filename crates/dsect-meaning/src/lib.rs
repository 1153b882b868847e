//! Decides what rows mean: from the evidence among them, and then from corrections.
//!
//! This crate knows no syntax of a page or of assembler source. It is internal to `dsect` and makes
//! no promise of stability.

mod corrections;
mod evidence;
pub mod keys;

pub use corrections::undo::{is_corrected, undo_corrections};
pub use corrections::{Acceptance, Corrections};
pub use evidence::work_out_meaning;
