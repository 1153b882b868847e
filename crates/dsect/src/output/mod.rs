//! The only stage that touches the output folder: it writes the files, or compares them.

mod drift;
mod folder;
mod manifest;
mod summary;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

use dsect_emit::{Artifact, Package, Target};

pub use self::drift::Drift;
use self::manifest::Manifest;
pub use self::write::Written;
use crate::digest::Digest;
use crate::set::Progress;
use crate::{Error, Set};

/// The files of a set. Each is rendered when it is written or checked.
#[must_use]
pub struct Output<'a> {
    /// None for the output of a set that no longer exists.
    set: Option<(&'a Set, Package)>,
    pub(crate) progress: Progress<'a>,
}

impl Set {
    /// The files of the set, to be written or checked.
    pub fn generate(&self) -> Output<'_> {
        Output { set: Some((self, self.package.clone())), progress: &|_| {} }
    }
}

impl Output<'_> {
    /// No files at all: writing this removes what dsect wrote for a set that has been deleted.
    pub fn empty() -> Self {
        Self { set: None, progress: &|_| {} }
    }

    /// Generates these targets, in place of those in `set.toml`.
    pub fn targets(mut self, targets: impl IntoIterator<Item = Target>) -> Self {
        if let Some((_, package)) = &mut self.set {
            package.targets = targets.into_iter().collect();
        }
        self
    }

    /// Brings `folder` up to date. A file is replaced whole or not at all, an unchanged one is not
    /// touched, and one that dsect wrote earlier and no longer produces is removed.
    ///
    /// # Errors
    ///
    /// If writing fails, or would overwrite a file that dsect did not write.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Written, Error> {
        write::write(self, folder.as_ref())
    }

    /// Compares `folder` with what [`write`](Self::write) would leave, and changes nothing.
    ///
    /// # Errors
    ///
    /// If the folder cannot be read. Drift is not an error.
    pub fn check(&self, folder: impl AsRef<Path>) -> Result<Drift, Error> {
        drift::check(self, folder.as_ref())
    }

    fn artifacts(&self) -> Vec<Artifact<'_>> {
        self.set
            .as_ref()
            .map(|(set, package)| dsect_emit::artifacts(&set.pages, package))
            .unwrap_or_default()
    }

    /// The manifest that goes with these files.
    fn manifest(&self, files: BTreeMap<String, Digest>) -> Manifest {
        let Some((set, package)) = &self.set else { return Manifest::default() };
        let pages =
            set.pages.iter().zip(&set.stamps).map(|(page, stamps)| (page.name.to_upper(), *stamps));
        let settings = Digest::of_json(&(package, set.settings));
        Manifest::new(package.version.clone(), settings, pages.collect(), files)
    }
}
