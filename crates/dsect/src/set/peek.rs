//! Looks into a file whose name does not say what it is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use dsect_ir::FileId;
use dsect_listing::{Foreign, Source};

use crate::files::cards;

/// A table starts well within this many bytes, and a dump beside it may have billions.
const ENOUGH: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Page,
    Source,
    /// A document that may hold one.
    Foreign,
}

pub(super) fn peek(path: &Path) -> Option<Look> {
    let mut start = Vec::new();
    // Opening a pipe would wait for its writer.
    path.is_file().then(|| File::open(path)?.take(ENOUGH).read_to_end(&mut start))?.ok()?;
    if Foreign::of(&start).is_some() {
        return Some(Look::Foreign);
    }
    is_source(&start).then_some(Look::Source).or_else(|| has_table(&start).then_some(Look::Page))
}

pub(super) fn is_source(bytes: &[u8]) -> bool {
    // Two hundred cards tell.
    let start = &bytes[..bytes.len().min(1 << 16)];
    !start.contains(&0)
        && Foreign::of(start).is_none()
        && dsect_hlasm::is_source(&cards(start))
        && !has_table(start)
}

fn has_table(bytes: &[u8]) -> bool {
    dsect_listing::has_table(&Source::new(FileId::default(), bytes))
}
