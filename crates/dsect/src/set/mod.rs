//! A set: the pages that are generated together.

pub(crate) mod inputs;
mod library;
mod loader;
mod page;
mod peek;
pub(crate) mod rows;
mod settings;
mod whole;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dsect_emit::{Package, Target};
use dsect_ir::{Code, Page, text};
use rayon::prelude::*;

use self::inputs::{Input, Inputs, Taken};
pub(crate) use self::loader::{Loader, Progress};
use self::page::{Context, Loaded};
use self::rows::Reader;
use self::settings::Settings;
use crate::digest::{Digest, Stamps};
use crate::error::Error;
use crate::files::Files;
use crate::finding::{Finding, Findings};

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
    warnings: Findings,
    files: Files,
}

impl Set {
    /// Loads a listing or a folder of listings, with any corrections and `set.toml` beside them.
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

impl Loader<'_> {
    pub(crate) fn load(self, paths: &[impl AsRef<Path>]) -> Result<Set, Error> {
        let (files, mut faults) = (Files::default(), Vec::new());
        let inputs = Inputs::find(paths, &files, &mut faults)?;
        let settings: Vec<&Settings> =
            inputs.folders.iter().map(|folder| &folder.settings).collect();
        let reader = Reader::new(&inputs, &files, self.macros);
        faults.extend(inputs.skipped(&files));
        if self.applies_corrections {
            faults.extend(inputs.orphans(&files)?);
        }
        let locate = |fault| files.locate(fault, None);
        let mut findings: Vec<Finding> = faults.into_iter().map(locate).collect();
        let targets = match self.targets {
            Some(chosen) => chosen.iter().copied().collect(),
            None => settings::targets(&settings),
        };
        let load = |input: &Input| {
            let context = Context {
                loader: self,
                files: &files,
                reader: &reader,
                settings: settings[input.folder],
                targets: &targets,
            };
            let loaded = context.load(input, inputs.corrections(input));
            (self.progress)(inputs.listings.len());
            loaded
        };
        let results: Vec<Result<Loaded, Error>> = inputs.listings.par_iter().map(load).collect();
        let mut results = results.into_iter().collect::<Result<Vec<Loaded>, Error>>()?;
        let mut watched = inputs.watched();
        watched.extend(
            results
                .iter()
                .flat_map(|loaded| &loaded.opened)
                .map(|one| one.path.clone())
                .collect::<BTreeSet<_>>(),
        );
        drop_helpers(&inputs, &mut results);
        let is_all_read = results.iter().all(|loaded| loaded.page.is_some());
        let (mut stale, mut pointed) = (Findings::default(), Vec::new());
        let mut read = Vec::with_capacity(results.len());
        for loaded in results {
            findings.extend(loaded.findings);
            stale.0.extend(loaded.stale);
            pointed.extend(loaded.targets);
            read.extend(loaded.page.map(|page| (page, loaded.stamps)));
        }
        read.sort_by_cached_key(|(page, _)| page.name.to_upper());
        let (pages, stamps): (Vec<Page>, Vec<Stamps>) = read.into_iter().unzip();
        if pages.is_empty() && !findings.iter().any(Finding::is_error) {
            let first = paths.first().map(|path| text::path(path.as_ref())).unwrap_or_default();
            return Err(Error::refused(format!(
                "no source in {first} maps a DSECT: name one of its files to be told why"
            )));
        }
        let mut clashes = whole::namesakes(&pages);
        if clashes.is_empty() {
            clashes = dsect_emit::check_set(&pages, &targets);
        }
        let shared = || settings.iter().filter(|_| self.applies_corrections).map(|one| &one.shared);
        // A page that could not be read may be the one that is missed.
        if is_all_read {
            pointed.extend(shared().flat_map(|shared| shared.targets()).cloned());
            let mut misfits = whole::lost_targets(&pages, &pointed, inputs.are_whole());
            misfits.extend(whole::unused(
                &pages,
                shared().filter(|_| inputs.are_whole()).flat_map(|shared| shared.labels()),
            ));
            stale.0.extend(
                misfits.extract_if(.., |one| self.tolerates_stale && one.is_error()).map(locate),
            );
            clashes.extend(misfits);
        }
        let package = settings::package(inputs.lone_folder(), &settings, &pages);
        let is_accepted = shared()
            .flat_map(|shared| &shared.acceptances)
            .any(|one| one.code.value == Code::TooManyFeatures);
        if self.takes_stamps && targets.contains(&Target::Rust) && !is_accepted {
            clashes.extend(whole::too_many_features(&pages, &package));
        }
        findings.extend(clashes.into_iter().map(locate));
        Ok(Set {
            warnings: Error::unless_valid(Findings(findings))?,
            package,
            settings: settings::digest(&settings),
            pages,
            stamps,
            targets,
            stale,
            watched,
            files,
        })
    }
}

/// Takes out the members of a folder that its other source brings in, unless they have corrections.
fn drop_helpers(inputs: &Inputs, results: &mut Vec<Loaded>) {
    let opened_by = |is_counted: &dyn Fn(&Input) -> bool| -> BTreeSet<PathBuf> {
        let counted = inputs.listings.iter().zip(&*results).filter(|(input, _)| is_counted(input));
        let others = counted
            .flat_map(|(input, loaded)| loaded.opened.iter().filter(|one| one.path != input.path));
        others.map(|one| one.path.clone()).collect()
    };
    // Two that open each other both stay.
    let opened = opened_by(&|_| true);
    let helpers = opened_by(&|input| !opened.contains(&input.path));
    let mut stays = inputs.listings.iter().map(|input| {
        input.taken != Taken::AmongSources
            || !helpers.contains(&input.path)
            || inputs.corrections(input).is_some()
    });
    results.retain(|_| stays.next().unwrap_or(true));
}
