//! What the targets that make a page share.

use dsect_emit::{CrateName, Package, Target, Version};
use dsect_ir::{Diagnostic, Page};

/// A page with no error survives its JSON, and renders in every target.
pub fn render(mut page: Page, mut diagnostics: Vec<Diagnostic>) {
    dsect_meaning::work_out_meaning(&mut page);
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
