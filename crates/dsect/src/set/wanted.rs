//! Which members of a library a command needs. The others are searched as text, and never assembled.

use std::collections::HashSet;

use dsect_ir::Label;
use rayon::prelude::*;

use super::census::Fate;
use super::inputs::{Input, Inputs};
use super::page::Loaded;
use crate::error::Error;

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) enum Wanted<'a> {
    All,
    /// This DSECT or member, and the DSECTs that it leads to.
    Block(&'a str),
    /// These, and the members that have corrections, which say what a record is.
    Records(&'a [String]),
}

type Gathered<'i> = Vec<(&'i Input, Loaded)>;

impl Wanted<'_> {
    /// Has `read` read the inputs, in as many rounds as it takes.
    pub(super) fn gather<'i>(
        self,
        inputs: &'i Inputs,
        read: impl Fn(&[&'i Input]) -> Result<Gathered<'i>, Error>,
    ) -> Result<Gathered<'i>, Error> {
        let names: Vec<&str> = match self {
            Self::All => return read(&inputs.listings.iter().collect::<Vec<_>>()),
            Self::Block(name) => vec![name],
            Self::Records(names) => names.iter().map(String::as_str).collect(),
        };
        // In MEMBER.DSECT, the member is all that counts.
        let mut names: Vec<Label> =
            names.iter().filter_map(|name| Label::new(name.split('.').next()?)).collect();
        let is_sure = |input: &&Input| {
            !input.is_member()
                || (matches!(self, Self::Records(_)) && inputs.corrections(input).is_some())
        };
        let (sure, mut rest): (Vec<&Input>, Vec<&Input>) =
            inputs.listings.iter().partition(is_sure);
        let (mut gathered, mut asked) = (read(&sure)?, HashSet::new());
        loop {
            names.extend(leads(&gathered));
            names.retain(|name| asked.insert(name.clone()));
            if rest.is_empty() || (names.is_empty() && !gathered.is_empty()) {
                return Ok(gathered);
            }
            let (some, others): (Vec<&Input>, Vec<&Input>) =
                rest.par_iter().partition(|input| mentions(input, &names));
            gathered.extend(read(&some)?);
            rest = others;
            let has_failed =
                gathered.iter().any(|(_, loaded)| matches!(loaded.fate, Some(Fate::Failed(_))));
            // A macro may make the name out of a variable.
            if gathered.is_empty()
                || (!has_failed && !names.iter().all(|name| has(&gathered, name)))
            {
                let all = read(&std::mem::take(&mut rest))?;
                gathered.extend(all.into_iter().filter(|(_, loaded)| loaded.page.is_some()));
            }
            names.clear();
        }
    }
}

fn has(gathered: &Gathered<'_>, name: &Label) -> bool {
    let mut pages = gathered.iter().filter_map(|(_, loaded)| loaded.page.as_ref());
    pages.any(|page| page.name == *name || page.symbols().any(|(label, _)| label == name))
}

/// The DSECTs and labels that corrections lead to, and that are not there yet.
fn leads(gathered: &Gathered<'_>) -> Vec<Label> {
    let blocks = gathered.iter().flat_map(|(_, loaded)| &loaded.page).flat_map(|page| &page.blocks);
    let leads = blocks.flat_map(|block| {
        let pointed = block.fields.iter().filter_map(|field| field.points_to.as_ref());
        pointed.chain(block.parts.iter().map(|part| &part.dsect)).chain(block.other_labels())
    });
    leads.filter(|name| !has(gathered, name)).cloned().collect()
}

/// Whether a member has one of the names, or a line that defines it. One that cannot be read may.
fn mentions(input: &Input, names: &[Label]) -> bool {
    let defines = |line: &str| {
        names.iter().any(|name| {
            line.split_at_checked(name.as_str().len())
                .is_some_and(|(start, rest)| rest.starts_with(' ') && name.is(start))
        })
    };
    names.contains(&input.stored.name)
        || input.stored.bytes().map_or(true, |bytes| {
            bytes.is_ok_and(|bytes| {
                dsect_text::cards(&bytes).is_ok_and(|cards| cards.lines().any(defines))
            })
        })
}
