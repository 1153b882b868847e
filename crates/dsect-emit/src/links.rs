//! Where the DSECTs that addresses point to are.

use std::sync::Arc;

use dsect_ir::{Block, Field, Label, Page};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(crate) struct Links<'a>(Arc<FxHashMap<&'a Label, (&'a Page, &'a Block)>>);

impl<'a> Links<'a> {
    pub(crate) fn of(pages: &'a [Page]) -> Self {
        let blocks = pages
            .iter()
            .rev()
            .flat_map(|page| page.blocks.iter().map(move |block| (&block.label, (page, block))));
        Self(Arc::new(blocks.collect()))
    }

    /// Where a field of `page` leads. A DSECT of its own page comes first.
    pub(crate) fn target<'p>(&self, page: &'p Page, field: &Field) -> Option<(&'p Page, &'p Block)>
    where
        'a: 'p,
    {
        let label = field.points_to.as_ref()?;
        let own = page.blocks.iter().find(|block| block.label == *label);
        own.map(|block| (page, block)).or_else(|| self.0.get(label).copied())
    }
}
