//! Where the blocks that addresses point to are.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{About, Block, Field, Form, Label, Offset, Page};

/// The place that the address of a block is that of: the start of a DSECT, or a label inside one.
/// The bytes before such a label are the block's prefix.
#[derive(Clone, Copy, Debug)]
pub struct Anchor<'a> {
    /// The page that has it.
    pub page: &'a Page,
    /// The DSECT.
    pub block: &'a Block,
    /// The DSECT's label, or the one inside it.
    pub label: &'a Label,
    /// Where that is in the DSECT.
    pub offset: Offset,
}

/// The DSECTs of a set, and the labels that its pointers lead to.
#[derive(Clone)]
pub struct Links<'a>(Arc<FxHashMap<&'a Label, Anchor<'a>>>);

impl<'a> Anchor<'a> {
    /// The start of a DSECT.
    pub fn of(page: &'a Page, block: &'a Block) -> Self {
        Self { page, block, label: &block.label, offset: Offset(0) }
    }

    /// The labels in the same DSECT that name a place, each with whether it has no bytes of its own.
    fn labels(self) -> impl Iterator<Item = (Self, bool)> {
        let Self { block, .. } = self;
        let fields = block.fields.iter().filter_map(|field| {
            Some((field.label.as_ref()?, field.offset, field.storage().is_empty()))
        });
        let places = block
            .equates
            .iter()
            .filter(|equate| matches!(&equate.form, Form::Address(dsect) if *dsect == block.label));
        let all = places.map(|equate| (&equate.label, Offset(equate.value.0), true)).chain(fields);
        all.filter(|(_, offset, _)| *offset < block.size.end())
            .map(move |(label, offset, is_mark)| (Self { label, offset, ..self }, is_mark))
    }

    /// The labels of a page that name a place inside a DSECT.
    pub fn inside(page: &'a Page) -> impl Iterator<Item = Self> {
        page.dsects()
            .flat_map(move |block| Self::of(page, block).labels().map(|(anchor, _)| anchor))
    }

    /// For the start of a DSECT that seems to have a prefix, the label after that prefix.
    pub fn past_prefix(self, pages: &[Page]) -> Option<Self> {
        let dsect = self.block.label.to_upper();
        let fields = pages.iter().flat_map(|page| &page.blocks).flat_map(|block| &block.fields);
        let targets: FxHashSet<&Label> =
            fields.filter_map(|field| field.points_to.as_ref()).collect();
        let later = || {
            self.labels()
                .filter(|(anchor, _)| anchor.offset > self.offset && self.offset == Offset(0))
        };
        let is_named = |(anchor, is_mark): &(Self, bool)| {
            let is_stem = *is_mark
                && anchor.label.as_str().len() > 1
                && dsect.starts_with(&anchor.label.to_upper());
            targets.contains(anchor.label) || is_stem || *anchor.label == self.page.name && *is_mark
        };
        // Otherwise it is the first `EQU *` after whatever is called a prefix.
        let says_prefix = |about: &About| about.comment.to_ascii_uppercase().contains("PREFIX");
        let is_prefix = ["FIX", "PFX", "PRFX"].iter().any(|end| dsect.ends_with(end))
            || says_prefix(&self.block.about);
        let group = || {
            self.block.fields.iter().find(|field| {
                field.dup == Some(0) && says_prefix(&field.about) && field.length.0 > 1
            })
        };
        let start = is_prefix.then_some(self.offset).or_else(|| Some(group()?.offset));
        let is_after = |(anchor, _): &(Self, bool)| {
            let equate = self.block.equates.iter().find(|equate| equate.label == *anchor.label);
            start.is_some_and(|start| start < anchor.offset)
                && equate.is_some_and(|equate| equate.operand == "*" && !says_prefix(&equate.about))
        };
        let first = || later().filter(is_after).min_by_key(|(anchor, _)| anchor.offset);
        later().find(is_named).or_else(first).map(|(anchor, _)| anchor)
    }
}

impl PartialEq for Anchor<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.block, other.block) && self.label == other.label
    }
}

impl<'a> Links<'a> {
    /// Of two with one label, a DSECT counts before a label inside one, and then the first.
    pub fn of(pages: &'a [Page]) -> Self {
        let blocks = || {
            pages
                .iter()
                .rev()
                .flat_map(|page| page.blocks.iter().map(move |block| Anchor::of(page, block)))
        };
        let mut all: FxHashMap<&Label, Anchor<'_>> =
            blocks().map(|anchor| (anchor.label, anchor)).collect();
        let targets = blocks()
            .flat_map(|anchor| &anchor.block.fields)
            .filter_map(|field| field.points_to.as_ref());
        let others: FxHashSet<&Label> = targets.filter(|label| !all.contains_key(label)).collect();
        let inside = pages.iter().rev().filter(|_| !others.is_empty()).flat_map(Anchor::inside);
        all.extend(
            inside
                .filter(|anchor| others.contains(anchor.label))
                .map(|anchor| (anchor.label, anchor)),
        );
        Self(Arc::new(all))
    }

    /// Whether a pointer can lead to this label.
    pub fn has(&self, label: &Label) -> bool {
        self.0.contains_key(label)
    }

    /// Where a field of `page` leads. A place on its own page comes first.
    pub fn target<'p>(&self, page: &'p Page, field: &Field) -> Option<Anchor<'p>>
    where
        'a: 'p,
    {
        let (label, dsects) =
            (field.points_to.as_ref()?, page.blocks.iter().map(|block| Anchor::of(page, block)));
        let known = *self.0.get(label)?;
        let inside = Anchor::inside(page).filter(|_| known.block.label != *label);
        dsects.chain(inside).find(|anchor| anchor.label == label).or(Some(known))
    }
}
