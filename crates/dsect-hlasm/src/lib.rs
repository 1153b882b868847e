//! The assembler language: from source to the rows of its DSECTs.
//!
//! `statement` parts the cards into fields, `expand` runs macros and conditional assembly, `layout`
//! gives what comes out its places, and `lower` makes rows of it. This crate knows no page format
//! and no output, and opens no file. It is internal to `dsect` and makes no promise of stability.

mod cards;
mod constant;
mod directive;
mod expand;
pub mod expression;
mod layout;
mod lower;
mod operation;
mod remark;
mod statement;
mod syntax;
mod trail;

use dsect_ir::{Diagnostic, Label, Page};

pub use crate::cards::{from_ebcdic, to_lines};
pub use crate::expand::Library;
pub use crate::lower::list;
pub use crate::statement::{Member, is_source};

/// What was read, and everything that was wrong with it.
#[derive(Debug)]
pub struct Assembly {
    /// The rows, not yet their meaning; none after an error.
    pub page: Option<Page>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The members of the library that were opened.
    pub opened: Vec<Label>,
}

/// Assembles `source`. A macro that is alone in it is called with its defaults. `name` names the
/// page if there is no DSECT to do so.
pub fn assemble(source: &Member, name: &Label, library: &dyn Library) -> Assembly {
    let expand::Expanded { mut layout, mut trail, opened, lone_macro } =
        expand::run(source, library);
    if !trail.has_errors() {
        layout.finish(&mut trail);
    }
    let start = source.start();
    let page =
        (!trail.has_errors()).then(|| lower::page(&layout, name, start, lone_macro, &mut trail));
    Assembly { page: page.flatten(), diagnostics: trail.diagnostics, opened }
}
