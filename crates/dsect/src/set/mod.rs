//! A set: the pages that are generated together.
//!
//! `loader` takes the steps in a row: it finds the `inputs`, tells their `kinds`, has each `read`
//! into a corrected `page`, and `link`s those.

mod census;
pub(crate) mod folder;
pub(crate) mod inputs;
mod kinds;
mod link;
mod loader;
mod page;
pub(crate) mod read;
mod settings;
mod shelf;
mod wanted;
mod whole;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dsect_emit::{Package, Target};
use dsect_ir::{Label, Page};

use self::census::Census;
pub(crate) use self::loader::{Loader, Progress};

#[cfg(feature = "cli")]
pub(crate) use self::wanted::Wanted;
use crate::digest::{Digest, Stamps};
use crate::error::Error;
use crate::files::Files;
use crate::finding::Findings;

/// Pages that have been read, cross-checked and corrected.
#[derive(Debug)]
pub struct Set {
    /// In the order of their names.
    pub(crate) pages: Vec<Page>,
    /// For each page, if it was loaded for generation.
    pub(crate) stamps: Vec<Stamps>,
    pub(crate) package: Package,
    /// The targets whose names have been checked.
    pub(crate) targets: BTreeSet<Target>,
    /// Of the settings that change pages.
    pub(crate) settings: Digest,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) stale: Findings,
    /// The files and folders that it depends on.
    pub(crate) watched: Vec<PathBuf>,
    pub(crate) census: Census,
    /// The pages whose earlier files stay as they are.
    pub(crate) frozen: Vec<Label>,
    /// With the errors of the inputs that are left out, if the loader goes on past them.
    warnings: Findings,
    files: Files,
}

impl Set {
    /// Loads a listing or a folder of listings or members, with any corrections and `set.toml` beside them.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or any page has an error. The error then holds every finding.
    pub fn load(input: impl AsRef<Path>) -> Result<Self, Error> {
        Loader { takes_stamps: true, ..Loader::PLAIN }.load(&[input])
    }

    /// What looks wrong, and has not been accepted.
    pub fn warnings(&self) -> &Findings {
        &self.warnings
    }

    /// Checks the names of those of `targets` that the set was not loaded for.
    pub(crate) fn check_for(&self, targets: &BTreeSet<Target>) -> Result<(), Error> {
        let further = targets - &self.targets;
        let within = self.pages.iter().flat_map(|page| dsect_emit::check_page(page, &further));
        let faults = within.chain(dsect_emit::check_set(&self.pages, &further));
        Error::unless_valid(Findings(faults.map(|fault| self.files.locate(fault, None)).collect()))
            .map(drop)
    }
}
