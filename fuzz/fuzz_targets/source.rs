//! What the targets for assembler source share.

#[path = "output.rs"]
mod output;

use dsect_hlasm::{Assembly, Library, Member, Nature, Request, Rows};
use dsect_ir::{CodePage, Diagnostic, FileId, Label};

/// A library whose one member is M.
struct One(Member, [Label; 1]);

impl Library for One {
    fn member(&self, name: &Label) -> Result<Option<&Member>, String> {
        Ok(name.is("M").then_some(&self.0))
    }

    fn definers(&self, _: &Label) -> &[Label] {
        &self.1
    }
}

pub fn assemble(source: &str, member: &str) {
    let library =
        One(Member::new(FileId(1), &dsect_text::columns(member)), [Label::new("M").unwrap()]);
    let source = Member::new(FileId(0), &dsect_text::columns(source));
    let name = Label::new("FUZZ").unwrap();
    let request =
        Request { member: &source, name: &name, library: &library, code_page: CodePage::Cp1047 };
    render(dsect_hlasm::assemble(request));
    if let Nature::Mapping(assembly) = dsect_hlasm::assemble_member(request) {
        render(*assembly);
    }
}

fn render(assembly: Assembly) {
    let Some(page) = assembly.rows.map(Rows::into_page) else {
        return assert!(assembly.diagnostics.iter().any(Diagnostic::is_error));
    };
    dsect_ir::tsv::Tsv::of(&page);
    output::render(page, assembly.diagnostics);
}
