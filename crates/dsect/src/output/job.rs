//! What a run is to leave in the output folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use dsect_emit::{Artifact, Package, Target};
use serde::Serialize;

use super::folder::read_text;
use super::manifest::Manifest;
use crate::digest::Digest;
use crate::error::Error;
use crate::finding::Findings;
use crate::set::{Progress, Set};

pub(super) struct Job<'a> {
    /// None for the output of a set that no longer exists.
    pub(super) set: Option<&'a Set>,
    pub(super) targets: BTreeSet<Target>,
    pub(super) progress: Progress<'a>,
}

/// What the manifest's digest of the settings covers.
#[derive(Serialize)]
struct Chosen<'a> {
    #[serde(flatten)]
    package: &'a Package,
    targets: &'a BTreeSet<Target>,
}

impl Job<'_> {
    pub(super) fn artifacts(&self, folder: &Path) -> Result<Vec<Artifact<'_>>, Error> {
        let Some(set) = self.set else { return Ok(Vec::new()) };
        set.check_for(&self.targets)?;
        let mut artifacts = dsect_emit::artifacts(&set.pages, &set.package, &self.targets);
        for artifact in &mut artifacts {
            let Some(page) = artifact.page.filter(|page| set.frozen.contains(&page.name)) else {
                continue;
            };
            let text = read_text(&folder.join(&artifact.path))?.ok_or_else(|| {
                Error::refused(format!(
                    "{} fails, and neither its {} nor its IR is there to be kept",
                    page.name, artifact.path
                ))
            })?;
            artifact.replace(text);
        }
        Ok(artifacts)
    }

    /// A member that an earlier run generated does not go away because it has stopped assembling.
    pub(super) fn refuse_losses(&self, old: &Manifest) -> Result<(), Error> {
        let lost = self.set.map(|set| set.lost(old)).unwrap_or_default();
        Error::unless_valid(Findings(lost.into_iter().map(|(_, error)| error).collect())).map(drop)
    }

    /// The manifest that goes with these files.
    pub(super) fn manifest(&self, files: BTreeMap<String, Digest>) -> Manifest {
        let Some(set) = self.set else { return Manifest::default() };
        let pages = set
            .pages
            .iter()
            .zip(&set.stamps)
            .map(|(page, stamps)| (page.name.to_upper(), stamps.clone()));
        let chosen = Chosen { package: &set.package, targets: &self.targets };
        let settings = Digest::of_json(&(chosen, set.settings));
        Manifest::new(set.package.version.clone(), settings, pages.collect(), files)
    }
}
