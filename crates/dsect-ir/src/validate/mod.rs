//! The rules that a layout obeys, whether it is as listed or corrected.

mod bits;
mod storage;

use rustc_hash::FxHashMap;

use crate::{Code, Diagnostic, Page};

/// Every broken rule, and everything that looks wrong.
pub fn validate(page: &Page) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    labels_are_unique(page, &mut found);
    for block in &page.blocks {
        storage::check(block, &mut found);
        bits::check(block, &mut found);
    }
    found
}

fn labels_are_unique(page: &Page, found: &mut Vec<Diagnostic>) {
    let rows = page.blocks.iter().map(|block| block.fields.len() + block.equates.len()).sum();
    let mut seen = FxHashMap::with_capacity_and_hasher(rows, Default::default());
    for (label, about) in page.symbols() {
        if let Some(first) = seen.insert(label, about) {
            found.push(
                Diagnostic::new(Code::DuplicateLabel, format!("{label} is defined twice"))
                    .at(about.origin.0, "defined again here")
                    .at(first.origin.0, "first defined here")
                    .about([label])
                    .help("the assembler ignores case; compare both rows with IBM's page"),
            );
        }
    }
}
