//! The assembler language: from source to the rows of its DSECTs.
//!
//! `statement` parts the cards into fields, `call` decides how a member is called, `expand` runs macros
//! and conditional assembly, `layout` gives what comes out its places, and `lower` makes rows of it.
//! This crate knows no page format and no output, and opens no file. It is internal to `dsect` and
//! makes no promise of stability.

mod call;
mod cards;
mod constant;
mod directive;
mod expand;
pub mod expression;
mod layout;
mod library;
mod lower;
mod operation;
mod remark;
mod statement;
mod syntax;
mod trail;

pub use crate::call::{Assembly, Call, Cure, Given, Nature, Request, assemble, assemble_member};
pub use crate::library::Library;
pub use crate::lower::Rows;
pub use crate::statement::{Member, is_source};
