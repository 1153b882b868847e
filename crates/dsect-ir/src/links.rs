//! Where the DSECTs that addresses point to are.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Block, Field, Label, Page};

/// The DSECTs of a set, by label.
#[derive(Clone)]
pub struct Links<'a>(Arc<FxHashMap<&'a Label, (&'a Page, &'a Block)>>);

impl<'a> Links<'a> {
    /// Of two DSECTs with one label, the first counts.
    pub fn of(pages: &'a [Page]) -> Self {
        let blocks = pages
            .iter()
            .rev()
            .flat_map(|page| page.blocks.iter().map(move |block| (&block.label, (page, block))));
        Self(Arc::new(blocks.collect()))
    }

    /// Where a field of `page` leads. A DSECT of its own page comes first.
    pub fn target<'p>(&self, page: &'p Page, field: &Field) -> Option<(&'p Page, &'p Block)>
    where
        'a: 'p,
    {
        let label = field.points_to.as_ref()?;
        let own = page.blocks.iter().find(|block| block.label == *label);
        own.map(|block| (page, block)).or_else(|| self.0.get(label).copied())
    }
}
