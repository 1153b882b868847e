//! Finds the headers that cannot be included together.

use std::collections::hash_map::Entry;

use dsect_ir::{About, Code, Diagnostic, Label, Page, Row};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{block_guard, declare, names};
use crate::spelling;

/// So many pairs of headers are named. The rest are counted.
const SHOWN: usize = 5;

/// For each page, the first earlier one that gives a macro or a struct of the same name another
/// meaning. `is_macro` says whether a row has a macro.
pub(crate) fn between(pages: &[Page], is_macro: impl Fn(Row<'_>) -> bool) -> Vec<Diagnostic> {
    // A digest of the name stands for it, as a large set has millions.
    let (mut macros, mut structs) = (FxHashMap::default(), FxHashMap::default());
    let mut found: Vec<(&Label, &About, &Page, &Page)> = Vec::new();
    for (number, page) in (0_u32..).zip(pages).filter(|_| pages.len() > 1) {
        let mut clash = None;
        for block in &page.blocks {
            for (row, label) in block
                .rows()
                .filter(|&row| is_macro(row))
                .filter_map(|row| Some((row, row.label()?)))
            {
                let value = match row {
                    Row::Field(_, field) => i64::from(field.offset.0),
                    Row::Equate(equate) => {
                        spelling::negative(page, equate).map_or(equate.value.0.into(), i64::from)
                    }
                };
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
