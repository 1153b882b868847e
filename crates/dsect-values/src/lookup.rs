//! Finds the block and the labels that a user names.

use dsect_ir::text::nearest;
use dsect_ir::{Anchor, Block, Page};

/// A name that stands for nothing, or for several things. It holds the message.
#[derive(Debug)]
pub struct NotFound(pub String);

/// The labels and names of arrays that are wanted, spelled as in the IR. The default is all.
#[derive(Clone, Debug, Default)]
pub struct Picks<'a>(Option<Vec<&'a str>>);

/// The DSECT called `name`, or else the first one of the page called `name`. `PAGE.DSECT` names both.
pub fn find_block<'a>(pages: &'a [Page], name: &str) -> Result<(&'a Page, &'a Block), NotFound> {
    let blocks =
        || pages.iter().flat_map(|page| page.blocks.iter().map(move |block| (page, block)));
    let (owner, label) =
        name.split_once('.').map_or((None, name), |(page, label)| (Some(page), label));
    let mut named: Vec<_> = blocks()
        .filter(|(page, block)| {
            block.label.is(label) && owner.is_none_or(|owner| page.name.is(owner))
        })
        .collect();
    // Several members may bring in one DSECT.
    named.dedup_by(|(_, one), (_, other)| one == other);
    if let Some(&own) = named.iter().find(|(page, _)| page.name.is(name)) {
        return Ok(own);
    }
    match (named.as_slice(), blocks().find(|(page, _)| page.name.is(name))) {
        (&[found], _) | ([], Some(found)) => Ok(found),
        ([(one, _), (other, _), ..], _) => Err(NotFound(format!(
            "{} and {} both have a DSECT {name}: give one listing as INPUT, or write {}.{name}",
            one.name, other.name, one.name
        ))),
        ([], None) => {
            let names =
                blocks().flat_map(|(page, block)| [block.label.as_str(), page.name.as_str()]);
            Err(NotFound(format!(
                "there is no block {name:?}; did you mean {}?",
                nearest(name, names).unwrap_or_default()
            )))
        }
    }
}

/// As [`find_block`], where `name` may also be a label inside a DSECT. That comes before a page's name.
pub fn find_anchor<'a>(pages: &'a [Page], name: &str) -> Result<Anchor<'a>, NotFound> {
    let (owner, label) =
        name.split_once('.').map_or((None, name), |(page, label)| (Some(page), label));
    let found = find_block(pages, name);
    let is_searched = |page: &&Page| match &found {
        Ok((own, block)) => !block.label.is(label) && std::ptr::eq(*own, *page),
        Err(_) => owner.is_none_or(|owner| page.name.is(owner)),
    };
    let mut inside: Vec<_> = pages
        .iter()
        .filter(is_searched)
        .flat_map(Anchor::inside)
        .filter(|anchor| anchor.label.is(label))
        .collect();
    inside.dedup_by(|one, other| one.block == other.block);
    let is_dsect = pages.iter().flat_map(Page::dsects).any(|block| block.label.is(label));
    match inside[..] {
        [anchor] if !is_dsect || owner.is_some() => Ok(anchor),
        [one, other, ..] if !is_dsect => Err(NotFound(format!(
            "{0} and {1} both have a label {name}: write {0}.{name} or {1}.{name}",
            one.page.name, other.page.name
        ))),
        _ => found.map(|(page, block)| Anchor::of(page, block)),
    }
}

/// The label of the field, flag, mask or array of `block` that has `wanted` as its label or name.
pub fn find_label<'a>(block: &'a Block, wanted: &str) -> Result<&'a str, NotFound> {
    let fields =
        block.fields.iter().filter_map(|field| Some((field.label.as_ref()?, &field.about)));
    let bits = block
        .equates
        .iter()
        .filter(|equate| equate.role.bits().is_some())
        .map(|equate| (&equate.label, &equate.about));
    // Each spelling that the user may give, and the label that it stands for.
    let spellings: Vec<(&str, &str)> = fields
        .chain(bits)
        .flat_map(|(label, about)| {
            let names = about.name.iter().chain(&about.rename).map(|name| name.as_str());
            std::iter::once(label.as_str()).chain(names).map(|name| (name, label.as_str()))
        })
        .chain(block.arrays.iter().map(|array| (array.name.as_str(), array.name.as_str())))
        .collect();

    let found = spellings.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(wanted));
    found.map(|&(_, label)| label).ok_or_else(|| {
        let near = nearest(wanted, spellings.iter().map(|&(spelling, _)| spelling));
        let hint = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
        NotFound(format!("{} has no field, flag or mask {wanted:?}{hint}", block.label))
    })
}

impl<'a> Picks<'a> {
    /// For each of `blocks`, those of `wanted` that it has. One of them must have each.
    pub fn among(blocks: &[&'a Block], wanted: &[String]) -> Result<Vec<Self>, NotFound> {
        for name in wanted {
            blocks
                .iter()
                .map(|block| find_label(block, name))
                .reduce(|one, other| one.or_else(|error| other.or(Err(error))))
                .transpose()?;
        }
        let own = |block| wanted.iter().filter_map(|name| find_label(block, name).ok()).collect();
        Ok(blocks.iter().map(|block| Self((!wanted.is_empty()).then(|| own(block)))).collect())
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    /// Whether `name` was asked for by name.
    pub fn names(&self, name: &str) -> bool {
        self.0.as_ref().is_some_and(|names| names.contains(&name))
    }
}
