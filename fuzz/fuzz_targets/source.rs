//! What the targets for assembler source share.

use dsect_emit::{CrateName, Package, Target, Version};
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
    let Some(mut page) = assembly.page else {
        return assert!(assembly.diagnostics.iter().any(Diagnostic::is_error));
    };
    dsect_hlasm::list(&page);
    dsect_meaning::work_out_meaning(&mut page);
    let mut diagnostics = assembly.diagnostics;
    let targets = Target::ALL.iter().copied().collect();
    diagnostics.extend(dsect_ir::validate(&page));
    diagnostics.extend(dsect_emit::check_page(&page, &targets));
    if diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    assert_eq!(dsect_ir::json::from_str(&dsect_ir::json::to_string(&page, "")).unwrap(), page);
    let package = Package {
        name: CrateName::for_set("fuzz"),
        version: Version::new(0, 1, 0),
        metadata: Default::default(),
        has_one_feature: false,
    };
    for artifact in dsect_emit::artifacts(&[page], &package, &targets) {
        assert!(artifact.render().contains(dsect_emit::MARKER));
    }
}
