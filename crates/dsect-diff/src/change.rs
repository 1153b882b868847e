//! One change, and the log that records them.

use dsect_ir::{About, Label};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(crate) struct Change {
    pub(crate) page: Label,
    /// None for a whole page.
    pub(crate) block: Option<Label>,
    pub(crate) item: Item,
    pub(crate) kind: Kind,
    pub(crate) impact: Impact,
    /// The labels concerned, as the new side has them where it does. `*` is an unnamed row.
    pub(crate) labels: Vec<String>,
    pub(crate) message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Item {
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
pub(crate) enum Kind {
    Added,
    Removed,
    Renamed,
    Moved,
    Resized,
    Retyped,
    Value,
    Comment,
    Interface,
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
pub(crate) struct Log<'a> {
    pub(crate) page: &'a Label,
    pub(crate) block: Option<&'a Label>,
    /// Whether corrections were taken out of a side, which leaves its corrected words behind.
    pub(crate) is_as_listed: bool,
    pub(crate) changes: &'a mut Vec<Change>,
}

/// The methods that generated types have from traits, which a getter of that name hides.
const TRAIT_METHODS: &[&str] = &[
    "borrow",
    "borrow_mut",
    "contains",
    "insert",
    "intersects",
    "is_empty",
    "parse",
    "parse_mut",
    "remove",
    "serialize",
    "toggle",
    "clone_from",
    "clone_into",
    "default",
    "eq",
    "fmt",
    "from",
    "hash",
    "into",
    "ne",
    "to_owned",
    "try_from",
    "try_into",
    "type_id",
    "zero",
];

impl Log<'_> {
    pub(crate) fn add(
        &mut self,
        item: Item,
        kind: Kind,
        impact: Impact,
        label: &str,
        message: String,
    ) {
        self.add_for(item, kind, impact, vec![label.to_owned()], message);
    }

    pub(crate) fn add_for(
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

    pub(crate) fn label(&mut self, item: Item, old: &Label, new: &Label) {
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

    pub(crate) fn compares_words(&self, old: &About, new: &About) -> bool {
        !self.is_as_listed || (old.corrections.is_empty() && new.corrections.is_empty())
    }

    /// Records an added row, and what else its arrival does to programs.
    pub(crate) fn added(&mut self, item: Item, label: &str, message: String) {
        match TRAIT_METHODS.iter().find(|method| method.eq_ignore_ascii_case(label)) {
            Some(method) if item != Item::Equate => {
                let message = format!(
                    "{message}; in Rust, `.{method}()` now calls its getter, and no longer the trait's method"
                );
                self.add(item, Kind::Added, Impact::Breaking, label, message);
            }
            _ => self.add(item, Kind::Added, Impact::Compatible, label, message),
        }
    }

    /// The comment, and the names that corrections give.
    pub(crate) fn about(&mut self, item: Item, label: &str, old: &About, new: &About) {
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
        if old.comment != new.comment && self.compares_words(old, new) {
            let message = format!("{label}: \"{}\" is now \"{}\"", old.comment, new.comment);
            self.add(item, Kind::Comment, Impact::CommentOnly, label, message);
        }
    }
}
