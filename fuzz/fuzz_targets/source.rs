//! What the targets for assembler source share.

#[path = "output.rs"]
mod output;

use dsect_hlasm::{Library, Member, to_lines};
use dsect_ir::{Diagnostic, FileId, Label};

/// A library whose one member is M.
struct One(Member);

impl Library for One {
    fn member(&self, name: &Label) -> Result<Option<&Member>, String> {
        Ok(name.is("M").then_some(&self.0))
    }
}

pub fn assemble(source: &str, member: &str) {
    let library = One(Member::new(FileId(1), &to_lines(member)));
    let source = Member::new(FileId(0), &to_lines(source));
    let assembly = dsect_hlasm::assemble(&source, &Label::new("FUZZ").unwrap(), &library);
    let Some(page) = assembly.page else {
        return assert!(assembly.diagnostics.iter().any(Diagnostic::is_error));
    };
    dsect_hlasm::list(&page);
    output::render(page, assembly.diagnostics);
}
