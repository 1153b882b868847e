//! Makes a page and assembler source comparable.

use dsect_ir::{About, Label, Page};

/// Gives each source the name of the page on the other side that has one of its DSECTs, and takes out
/// of both what only differs by their kind. `renamed` is told each old and new name. Returns whether
/// there was such a pair.
pub fn match_source(
    old: &mut [Page],
    new: &mut [Page],
    mut renamed: impl FnMut(&Label, &Label),
) -> bool {
    let has_source = |pages: &[Page]| pages.iter().any(|page| page.source);
    if !has_source(old) && !has_source(new) {
        return false;
    }
    let mut is_mixed = false;
    for one in old {
        let is_partner = |other: &&mut Page| {
            other.source != one.source
                && other
                    .blocks
                    .iter()
                    .any(|block| one.blocks.iter().any(|own| own.label == block.label))
        };
        let Some(other) = new.iter_mut().find(is_partner) else { continue };
        let (source, page) = if one.source { (one, other) } else { (other, one) };
        renamed(&source.name, &page.name);
        source.name = page.name.clone();
        [source, page].into_iter().for_each(strip);
        is_mixed = true;
    }
    is_mixed
}

fn strip(page: &mut Page) {
    let clear =
        |about: &mut About| (about.comment, about.notes, about.heading) = Default::default();
    for block in &mut page.blocks {
        clear(&mut block.about);
        block.fields.iter_mut().for_each(|field| clear(&mut field.about));
        for equate in &mut block.equates {
            clear(&mut equate.about);
            equate.keeps = None;
        }
    }
}
