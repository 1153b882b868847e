//! The only stage that touches the output folder: it writes the files, or compares them.

mod cause;
mod drift;
mod earlier;
mod folder;
mod job;
mod manifest;
mod summary;
mod write;

use std::collections::BTreeSet;
use std::path::Path;

use dsect_emit::Target;

pub use self::drift::Drift;
use self::job::Job;
pub use self::write::Written;
use crate::error::Error;
use crate::set::Set;

/// The files of a set. Each is rendered when it is written or checked.
#[must_use]
pub struct Output<'a>(Job<'a>);

impl Set {
    /// The files of the set, to be written or checked.
    pub fn generate(&self) -> Output<'_> {
        Output(Job { set: Some(self), targets: self.targets.clone(), progress: &|_| {} })
    }
}

impl<'a> Output<'a> {
    /// No files at all: writing this removes what dsect wrote for a set that has been deleted.
    pub fn empty() -> Self {
        Self(Job { set: None, targets: BTreeSet::new(), progress: &|_| {} })
    }

    /// Generates these targets, in place of those in `set.toml`.
    pub fn targets(mut self, targets: impl IntoIterator<Item = Target>) -> Self {
        self.0.targets = targets.into_iter().collect();
        self
    }

    /// Brings `folder` up to date. A file is replaced whole or not at all, an unchanged one is not
    /// touched, and one that dsect wrote earlier and no longer produces is removed.
    ///
    /// # Errors
    ///
    /// If writing fails, or would overwrite a file that dsect did not write.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Written, Error> {
        write::write(&self.0, folder.as_ref())
    }

    /// Compares `folder` with what [`write`](Self::write) would leave, and changes nothing.
    ///
    /// # Errors
    ///
    /// If the folder cannot be read. Drift is not an error.
    pub fn check(&self, folder: impl AsRef<Path>) -> Result<Drift, Error> {
        drift::check(&self.0, folder.as_ref())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn reporting(self, progress: crate::set::Progress<'a>) -> Self {
        Self(Job { progress, ..self.0 })
    }
}
