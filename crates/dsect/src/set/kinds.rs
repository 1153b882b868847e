//! The second step of loading: what kind a file is, by its content.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use dsect_ir::FileId;
use dsect_listing::Source;
use dsect_text::Foreign;

/// A table starts well within this many bytes, and a dump beside it may have billions.
pub(super) const ENOUGH: u64 = 1 << 20;
/// Two hundred cards tell whether a file is source.
const CARDS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Page,
    Source,
    Foreign(Foreign),
    /// Any other text.
    Prose,
}

impl Kind {
    pub(super) fn of(bytes: &[u8]) -> Self {
        let start = &bytes[..bytes.len().min(CARDS)];
        let cards = dsect_text::cards(start);
        match &cards {
            Ok(cards) if dsect_hlasm::is_source(cards) && !may_have_table(cards, start) => {
                Self::Source
            }
            _ if has_table(bytes) => Self::Page,
            Ok(cards) => Foreign::of_language(cards).map_or(Self::Prose, Self::Foreign),
            &Err(foreign) => Self::Foreign(foreign),
        }
    }

    /// Looks only into the start of a file. None if it cannot be read.
    pub(super) fn peek(path: &Path) -> Option<Self> {
        let mut start = Vec::new();
        // Opening a pipe would wait for its writer.
        path.is_file().then(|| File::open(path)?.take(ENOUGH).read_to_end(&mut start))?.ok()?;
        Some(Self::of(&start))
    }
}

/// Every table's header has this word, and little source has.
fn may_have_table(cards: &str, bytes: &[u8]) -> bool {
    cards.contains("Hex") && has_table(bytes)
}

fn has_table(bytes: &[u8]) -> bool {
    dsect_listing::has_table(&Source::new(FileId::default(), bytes))
}
