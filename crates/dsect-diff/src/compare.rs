//! The changes to pages and DSECTs.

use dsect_ir::{Block, Interface, Label, Page};

use crate::change::{Change, Impact, Item, Kind, Log};
use crate::pairing::Pairing;
use crate::{equates, fields};

/// The changes from one set of pages to another.
#[derive(Debug, Default)]
pub struct Diff {
    pub(crate) changes: Vec<Change>,
    /// The pages that corrections were taken out of.
    pub(crate) as_listed: Vec<Label>,
}

impl Diff {
    /// Pairs the pages off, and compares each pair.
    pub fn between<'a>(old: &'a [Page], new: impl IntoIterator<Item = &'a Page>) -> Self {
        Self::between_listed(old, new, Vec::new())
    }

    /// The same, where corrections have been taken out of the pages `as_listed`.
    pub fn between_listed<'a>(
        old: &'a [Page],
        new: impl IntoIterator<Item = &'a Page>,
        as_listed: Vec<Label>,
    ) -> Self {
        let (old, new): (Vec<&Page>, Vec<&Page>) =
            (old.iter().collect(), new.into_iter().collect());
        let mut changes = Vec::new();
        let mut pages = Pairing::new(&old, &new);
        pages.by_key(|page| Some(&page.name));
        // A page with another title and the same fields is renamed.
        pages.by_key(|page| {
            let fields = page.blocks.iter().flat_map(|block| &block.fields);
            Some(fields.filter_map(|field| field.label.as_ref()).collect::<Vec<_>>())
                .filter(|labels| !labels.is_empty())
        });
        for page in pages.removed() {
            let mut log =
                Log { page: &page.name, block: None, is_as_listed: false, changes: &mut changes };
            log.add(
                Item::Page,
                Kind::Removed,
                Impact::Breaking,
                page.name.as_str(),
                format!("the page {} is removed", page.name),
            );
        }
        for (old, new) in pages.in_new_order() {
            let mut log =
                Log { page: &new.name, block: None, is_as_listed: false, changes: &mut changes };
            match old {
                Some(old) => {
                    log.label(Item::Page, &old.name, &new.name);
                    interface(old, new, &mut log);
                    blocks(old, new, as_listed.contains(&new.name), &mut changes);
                }
                None => log.add(
                    Item::Page,
                    Kind::Added,
                    Impact::Compatible,
                    new.name.as_str(),
                    format!("the page {} is added", new.name),
                ),
            }
        }
        Self { changes, as_listed }
    }

    /// Whether corrections were taken out of `page`.
    pub fn is_as_listed(&self, page: &Page) -> bool {
        self.as_listed.contains(&page.name)
    }

    /// The gravest impact; none if nothing changed.
    pub fn impact(&self) -> Option<Impact> {
        self.changes.iter().map(|change| change.impact).max()
    }
}

fn interface(old: &Page, new: &Page, log: &mut Log<'_>) {
    let now = match old.interface.zip(new.interface) {
        Some((Interface::Intended, Interface::NotIntended)) => {
            "no longer a programming interface, so IBM may change it at will"
        }
        Some((Interface::NotIntended, Interface::Intended)) => "now a programming interface",
        _ => return,
    };
    log.add(
        Item::Page,
        Kind::Interface,
        Impact::Compatible,
        new.name.as_str(),
        format!("{} is {now}", new.name),
    );
}

fn blocks(old: &Page, new: &Page, is_as_listed: bool, changes: &mut Vec<Change>) {
    let mut blocks = Pairing::new(&old.blocks, &new.blocks);
    blocks.by_key(|block| Some(&block.label));
    blocks.by_key(|block| {
        Some((block.size, block.fields.iter().map(|field| field.storage()).collect::<Vec<_>>()))
    });
    for Block { label, .. } in blocks.removed() {
        let mut log = Log { page: &new.name, block: Some(label), is_as_listed, changes };
        log.add(
            Item::Block,
            Kind::Removed,
            Impact::Breaking,
            label.as_str(),
            format!("the DSECT {label} is removed"),
        );
    }
    for (was, is) in blocks.in_new_order() {
        let Block { label, size, .. } = is;
        let mut log = Log { page: &new.name, block: Some(label), is_as_listed, changes };
        let Some(was) = was else {
            log.add(
                Item::Block,
                Kind::Added,
                Impact::Compatible,
                label.as_str(),
                format!("the DSECT {label} is added: {size}"),
            );
            continue;
        };
        log.label(Item::Block, &was.label, label);
        if was.size != *size {
            let verb = if was.size < *size { "grows" } else { "shrinks" };
            log.add(
                Item::Block,
                Kind::Resized,
                Impact::Breaking,
                label.as_str(),
                format!("{label} {verb} from {} to {size}", was.size.0),
            );
        }
        log.about(Item::Block, label.as_str(), &was.about, &is.about);
        let fields = fields::compare(was, is, &mut log);
        let has_scales = [old, new].iter().all(|page| page.has_scales || !page.source);
        fields::measures(was, is, &fields, has_scales, &mut log);
        equates::compare(was, is, &fields, &mut log);
    }
}
