//! A set: the pages that are generated together.

pub(crate) mod inputs;
mod page;
mod settings;

use std::path::Path;

use dsect_emit::{Clash, Package};
use dsect_ir::Page;
use dsect_listing::Source;
use rayon::prelude::*;

use self::inputs::{Input, Inputs};
use self::page::Loaded;
use crate::digest::{Digest, Stamps};
use crate::finding::{File, Finding};
use crate::{Error, Findings};

/// Pages that have been read, cross-checked and corrected.
#[derive(Debug)]
pub struct Set {
    /// In the order of their names.
    pub(crate) pages: Vec<Page>,
    /// For each page, if it was loaded for generation.
    pub(crate) stamps: Vec<Stamps>,
    pub(crate) package: Package,
    /// Of the settings that change pages.
    pub(crate) settings: Digest,
    warnings: Findings,
}

/// Told of each unit of work as it ends, and of how many there are.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize) + Sync);

/// How to load a set.
#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    pub(crate) for_generation: bool,
    pub(crate) applies_corrections: bool,
    pub(crate) progress: Progress<'a>,
}

impl Set {
    /// Loads a listing or a folder of listings, with any corrections and `set.toml` beside them.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or any page has an error. The error then holds every finding.
    pub fn load(input: impl AsRef<Path>) -> Result<Self, Error> {
        Loader { for_generation: true, applies_corrections: true, progress: &|_| {} }.load(&[input])
    }

    /// What looks wrong, and has not been accepted.
    pub fn warnings(&self) -> &Findings {
        &self.warnings
    }
}

impl Loader<'_> {
    pub(crate) fn load(self, paths: &[impl AsRef<Path>]) -> Result<Set, Error> {
        let inputs = Inputs::find(paths)?;
        let mut findings = Vec::new();
        let settings = settings::read_all(&inputs, &mut findings)?;
        if self.applies_corrections {
            findings.extend(inputs.orphans()?);
        }
        let load = |input: &Input| {
            let loaded =
                page::load(input, inputs.corrections(input), &settings[input.folder], self);
            (self.progress)(inputs.listings.len());
            loaded
        };
        let results: Vec<Result<Loaded, Error>> = inputs.listings.par_iter().map(load).collect();
        let mut read = Vec::with_capacity(results.len());
        for (input, result) in inputs.listings.iter().zip(results) {
            let loaded = result?;
            findings.extend(loaded.findings);
            read.extend(loaded.page.map(|page| (page, (loaded.stamps, input))));
        }
        read.sort_by_cached_key(|(page, _)| page.name.to_upper());
        let (pages, (stamps, sources)): (Vec<Page>, (Vec<Stamps>, Vec<&Input>)) =
            read.into_iter().unzip();
        for clash in dsect_emit::check_set(&pages) {
            findings.push(locate(clash, &sources)?);
        }
        let findings = Findings(findings);
        if findings.errors() > 0 {
            return Err(Error::invalid(findings));
        }
        let package = settings::package(&inputs, &settings, &pages);
        Ok(Set {
            pages,
            stamps,
            package,
            settings: settings::digest(&settings),
            warnings: findings,
        })
    }
}

/// The text of a page is dropped once it is read, and read again for this rare fault.
fn locate(clash: Clash, sources: &[&Input]) -> Result<Finding, Error> {
    let paths = clash.pages.map(|index| &sources[index].path);
    let texts = [Source::new(&inputs::read(paths[0])?), Source::new(&inputs::read(paths[1])?)];
    Ok(Finding::new(clash.diagnostic, |index, _| File {
        path: paths[index],
        text: texts[index].file_text(),
    }))
}
