//! Any bytes give diagnostics or a page, and a page with no error renders in every target.

#![no_main]

use dsect_emit::{CrateName, Package, Target, Version};
use dsect_ir::{Diagnostic, FileId};
use dsect_listing::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new(FileId(0), bytes);
    dsect_listing::list(&source);
    let outcome = dsect_listing::read(&source, &[]);
    let mut diagnostics = outcome.diagnostics;
    let Some(mut page) = outcome.value else {
        return assert!(diagnostics.iter().any(Diagnostic::is_error));
    };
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
});
