//! Takes corrections out of a page again, so that it can be held against one that has none.

use dsect_ir::{About, CodePage, Equate, Extras, Field, Page};

use crate::evidence::work_out_meaning;

/// Whether corrections or settings have changed anything.
pub fn is_corrected(page: &Page) -> bool {
    let recoded = |field: &Field| field.code_page != CodePage::default();
    page.symbols().any(|(_, about)| !about.corrections.is_empty())
        || page
            .blocks
            .iter()
            .any(|block| !block.arrays.is_empty() || block.fields.iter().any(recoded))
}

/// Makes the layout that of the listing. Corrected comments and reserved bits cannot be had back,
/// so the record of each correction stays, to say which words are not the listing's.
pub fn undo_corrections(page: &mut Page) {
    let unnamed = |about: &mut About| {
        let extras = Extras { name: None, rename: None, ..Extras::clone(about) };
        std::mem::take(about).with(extras)
    };
    for block in &mut page.blocks {
        block.arrays.clear();
        (block.when, block.parts) = (None, Vec::new());
        block.about = unnamed(&mut block.about);
        for field in &mut block.fields {
            let listed = Field::listed(
                field.label.take(),
                field.offset,
                field.listed_type.clone(),
                field.length,
            );
            *field = Field {
                dup: field.dup,
                listed_measure: field.listed_measure,
                reserved: field.reserved,
                eye_catcher: field.eye_catcher.take(),
                about: unnamed(&mut field.about),
                ..listed
            };
        }
        for Equate { corrected, about, .. } in &mut block.equates {
            (*corrected, *about) = (None, unnamed(about));
        }
    }
    work_out_meaning(page);
}
