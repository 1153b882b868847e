//! Looks into a file whose name does not say what it is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use dsect_ir::FileId;
use dsect_listing::{Foreign, Source};

/// A table starts well within this many bytes, and a dump beside it may have billions.
const ENOUGH: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Page,
    /// A document that may hold one.
    Foreign,
}

pub(super) fn peek(path: &Path) -> Option<Look> {
    let mut start = Vec::new();
    // Opening a pipe would wait for its writer.
    path.is_file().then(|| File::open(path)?.take(ENOUGH).read_to_end(&mut start))?.ok()?;
    match Foreign::of(&start) {
        Some(_) => Some(Look::Foreign),
        None => {
            dsect_listing::has_table(&Source::new(FileId::default(), &start)).then_some(Look::Page)
        }
    }
}
