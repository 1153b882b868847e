//! Reads bytes against a block, straight from the IR.

pub(crate) mod data;
mod hex_text;
mod json;
mod table;
mod value;

use dsect_ir::keys::nearest;
use dsect_ir::{Block, Label, Page, Parts};

use crate::Error;

/// A block, and which of its labels are wanted.
pub(crate) struct Decoder<'a> {
    block: &'a Block,
    parts: Vec<Parts<'a>>,
    /// Labels and names of arrays, spelled as in the IR. Empty for all.
    picked: Vec<&'a str>,
}

/// The DSECT called `name`, or else the first one of the page called `name`.
pub(crate) fn find_block<'a>(
    pages: &'a [Page],
    name: &str,
) -> Result<(&'a Page, &'a Block), Error> {
    let blocks =
        || pages.iter().flat_map(|page| page.blocks.iter().map(move |block| (page, block)));
    let named: Vec<_> = blocks().filter(|(_, block)| block.label.is(name)).collect();
    match (named.as_slice(), blocks().find(|(page, _)| page.name.is(name))) {
        (&[found], _) | ([], Some(found)) => Ok(found),
        ([(one, _), (other, _), ..], _) => Err(Error::refused(format!(
            "the pages {} and {} both have a DSECT {name}: give one listing as INPUT",
            one.name, other.name
        ))),
        ([], None) => {
            let names =
                blocks().flat_map(|(page, block)| [block.label.as_str(), page.name.as_str()]);
            Err(Error::refused(format!(
                "there is no block {name:?}; did you mean {}?",
                nearest(name, names).unwrap_or_default()
            )))
        }
    }
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(block: &'a Block, wanted: &[String]) -> Result<Self, Error> {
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
        let pick = |wanted: &String| {
            let found =
                spellings.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(wanted));
            found.map(|&(_, label)| label).ok_or_else(|| {
                let near = nearest(wanted, spellings.iter().map(|&(spelling, _)| spelling));
                let hint = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
                Error::refused(format!(
                    "{} has no field, flag or mask {wanted:?}{hint}",
                    block.label
                ))
            })
        };
        Ok(Self {
            block,
            parts: block.parts(),
            picked: wanted.iter().map(pick).collect::<Result<_, _>>()?,
        })
    }

    fn wants(&self, label: &str) -> bool {
        self.picked.is_empty() || self.picked.contains(&label)
    }

    /// Whether `label` was asked for by name.
    fn picks(&self, label: Option<&Label>) -> bool {
        label.is_some_and(|label| self.picked.contains(&label.as_str()))
    }
}
