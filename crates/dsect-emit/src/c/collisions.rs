//! The names that a page makes in C, each in its namespace.

use dsect_ir::{Access, Diagnostic, Page};

use super::names;
use crate::scope::{self, Found, Owner, Scope};
use crate::spelling::stems;

pub(crate) fn within(page: &Page) -> Vec<Diagnostic> {
    if scope::is_plain(page) {
        return Vec::new();
    }
    let [mut macros, mut tags, mut functions] = <[Scope<'_>; 3]>::default();
    let mut found = Found::default();
    for (label, about) in page.symbols() {
        macros.claim([names::constant(label, about)], Owner::of(label, about), &mut found);
    }
    for block in &page.blocks {
        let tag = names::tag(&block.label, &block.about);
        tags.claim([tag.clone()], Owner::of(&block.label, &block.about), &mut found);
        let (accesses, mut members) = (block.accesses(), Scope::default());
        let own = accesses.iter().map(|access| (access, None));
        let of_arrays = block.arrays.iter().flat_map(|array| {
            block.element_of(array).iter().map(|id| (&accesses[id.0], Some(&*array)))
        });
        for (Access { field, bits, .. }, array) in own.chain(of_arrays) {
            let named = field.label.as_ref().map(|label| (label, &field.about));
            if let Some((label, about)) = named.filter(|_| array.is_none()) {
                members.claim([names::member(label, about)], Owner::of(label, about), &mut found);
            }
            let bits = bits.iter().map(|bits| (&bits.equate.label, &bits.equate.about));
            for (label, about) in named.into_iter().chain(bits) {
                let prefix = array.map(|array| format!("{}_", array.name)).unwrap_or_default();
                let owner = array.map_or(Owner::of(label, about), Owner::of_array);
                for stem in stems(label, about) {
                    let pair = ["get", "set"].map(|verb| format!("{tag}_{verb}_{prefix}{stem}"));
                    functions.claim(pair, owner, &mut found);
                }
            }
        }
    }
    found.diagnostics
}
