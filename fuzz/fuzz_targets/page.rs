//! Any bytes give diagnostics or a page, and a page with no error renders in every target.

#![no_main]

mod output;

use dsect_ir::{Diagnostic, FileId};
use dsect_listing::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new(FileId(0), bytes);
    dsect_listing::list(&source);
    let outcome = dsect_listing::read(&source, &[]);
    match outcome.value {
        Some(page) => output::render(page, outcome.diagnostics),
        None => assert!(outcome.diagnostics.iter().any(Diagnostic::is_error)),
    }
});
