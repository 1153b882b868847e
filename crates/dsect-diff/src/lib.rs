//! Compares layouts, and judges each change. `docs/upgrading.md` states the rules.
//!
//! This crate is internal to `dsect` and makes no promise of stability.

mod equates;
mod fields;
mod pairing;
mod report;

use dsect_ir::{About, Block, Label, Page};
use serde::Serialize;

use self::pairing::Pairing;

/// The changes from one set of pages to another.
#[derive(Debug, Default)]
pub struct Diff(Vec<Change>);

#[derive(Debug, Serialize)]
struct Change {
    page: Label,
    /// None for a whole page.
    block: Option<Label>,
    item: Item,
    kind: Kind,
    impact: Impact,
    /// The labels concerned, as the new side has them where it does. `*` is an unnamed row.
    labels: Vec<String>,
    message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Item {
    Page,
    Block,
    Field,
    /// A flag or a mask.
    Bit,
    Equate,
    Array,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Added,
    Removed,
    Renamed,
    Moved,
    Resized,
    Retyped,
    Value,
    Comment,
}

/// What a change means to those who use the old layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Impact {
    /// Only words change.
    CommentOnly,
    /// Their code and data stay right.
    Compatible,
    /// Their code or data goes wrong, or no longer compiles.
    Breaking,
}

/// Records the changes of one page or DSECT.
struct Log<'a> {
    page: &'a Label,
    block: Option<&'a Label>,
    changes: &'a mut Vec<Change>,
}

impl Diff {
    /// Pairs the pages off, and compares each pair.
    pub fn between<'a>(old: &'a [Page], new: impl IntoIterator<Item = &'a Page>) -> Self {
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
            let mut log = Log { page: &page.name, block: None, changes: &mut changes };
            log.add(
                Item::Page,
                Kind::Removed,
                Impact::Breaking,
                page.name.as_str(),
                format!("the page {} is removed", page.name),
            );
        }
        for (old, new) in pages.in_new_order() {
            let mut log = Log { page: &new.name, block: None, changes: &mut changes };
            match old {
                Some(old) => {
                    log.label(Item::Page, &old.name, &new.name);
                    blocks(old, new, &mut changes);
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
        Self(changes)
    }

    /// The gravest impact; none if nothing changed.
    pub fn impact(&self) -> Option<Impact> {
        self.0.iter().map(|change| change.impact).max()
    }
}

fn blocks(old: &Page, new: &Page, changes: &mut Vec<Change>) {
    let mut blocks = Pairing::new(&old.blocks, &new.blocks);
    blocks.by_key(|block| Some(&block.label));
    blocks.by_key(|block| {
        Some((block.size, block.fields.iter().map(|field| field.storage()).collect::<Vec<_>>()))
    });
    for Block { label, .. } in blocks.removed() {
        let mut log = Log { page: &new.name, block: Some(label), changes };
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
        let mut log = Log { page: &new.name, block: Some(label), changes };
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
        equates::compare(was, is, &fields, &mut log);
    }
}

impl Log<'_> {
    fn add(&mut self, item: Item, kind: Kind, impact: Impact, label: &str, message: String) {
        self.add_for(item, kind, impact, vec![label.to_owned()], message);
    }

    fn add_for(
        &mut self,
        item: Item,
        kind: Kind,
        impact: Impact,
        labels: Vec<String>,
        message: String,
    ) {
        self.changes.push(Change {
            page: self.page.clone(),
            block: self.block.cloned(),
            item,
            kind,
            impact,
            labels,
            message,
        });
    }

    fn label(&mut self, item: Item, old: &Label, new: &Label) {
        if old != new {
            self.add_for(
                item,
                Kind::Renamed,
                Impact::Breaking,
                vec![old.to_string(), new.to_string()],
                format!("{old} is renamed {new}"),
            );
        }
    }

    /// The comment, and the names that corrections give.
    fn about(&mut self, item: Item, label: &str, old: &About, new: &About) {
        for (was, is, is_extra) in [(&old.name, &new.name, true), (&old.rename, &new.rename, false)]
        {
            let (impact, message) = match (was, is) {
                _ if was == is => continue,
                (None, Some(is)) if is_extra => {
                    (Impact::Compatible, format!("{label} is also named {is}"))
                }
                (_, Some(is)) => (Impact::Breaking, format!("{label} is now generated as {is}")),
                (Some(was), None) => {
                    (Impact::Breaking, format!("{label} is no longer generated as {was}"))
                }
                (None, None) => continue,
            };
            self.add(item, Kind::Renamed, impact, label, message);
        }
        if old.comment != new.comment {
            let message = format!("{label}: \"{}\" is now \"{}\"", old.comment, new.comment);
            self.add(item, Kind::Comment, Impact::CommentOnly, label, message);
        }
    }
}
