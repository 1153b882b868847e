//! Finds the headers that cannot be included together.

use std::collections::hash_map::Entry;

use dsect_ir::{About, Block, Code, Diagnostic, Label, Page, Row};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{block_guard, declare, names};

/// So many pairs of headers are named. The rest are counted.
const SHOWN: usize = 5;

/// For each page, the first earlier one that gives a macro or a struct of the same name another
/// meaning. `value` gives the text of a row's macro, if it has one.
pub(crate) fn between(
    pages: &[Page],
    value: impl Fn(&Page, &Block, Row<'_>) -> Option<String>,
) -> Vec<Diagnostic> {
    // Digests stand for the names and the values, as a large set has millions.
    let (mut macros, mut structs) = (FxHashMap::default(), FxHashMap::default());
    let mut found: Vec<(&Label, &About, &Page, &Page)> = Vec::new();
    for (number, page) in (0_u32..).zip(pages).filter(|_| pages.len() > 1) {
        let mut clash = None;
        for block in &page.blocks {
            for row in block.rows() {
                let Some((label, value)) = row.label().zip(value(page, block, row)) else {
                    continue;
                };
                let value = xxh3_64(value.as_bytes());
                let name = xxh3_64(names::constant(label, row.about()).as_bytes());
                let (earlier, other) = *macros.entry(name).or_insert((number, value));
                clash = clash
                    .or((other != value).then(|| (label, row.about(), &pages[earlier as usize])));
            }
            match structs.entry(names::tag(&block.label, &block.about)) {
                _ if block.only_constants => {}
                Entry::Vacant(slot) => _ = slot.insert((page, block)),
                Entry::Occupied(slot) => {
                    let (earlier, other) = *slot.get();
                    let [one, other] = [block, other].map(|block| {
                        let mut declaration = String::new();
                        declare(&mut declaration, block);
                        block_guard(block, &declaration)
                    });
                    clash =
                        clash.or((one != other).then_some((&block.label, &block.about, earlier)));
                }
            }
        }
        found.extend(clash.map(|(label, about, earlier)| (label, about, earlier, page)));
    }
    let warning = |(index, &(label, about, earlier, page)): (
        usize,
        &(&Label, &About, &Page, &Page),
    )| {
        let more = found.len() - 1 - index;
        let others = if index + 1 == SHOWN && more > 0 {
            format!("; {more} more headers clash with another")
        } else {
            String::new()
        };
        let message = format!(
            "the C headers of {} and {} cannot be included together, as they differ about {label}{others}",
            earlier.name, page.name
        );
        let other = earlier
            .symbols()
            .find(|(own, _)| *own == label)
            .map_or(earlier.origin.0, |(_, about)| about.origin.0);
        Diagnostic::new(Code::HeadersClash, message)
            .at(about.origin.0, "one meaning")
            .at(other, "the other")
            .help("include them in separate files, and accept this in set.toml")
    };
    found.iter().enumerate().take(SHOWN).map(warning).collect()
}
