//! Loads a set, step by step.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dsect_emit::Target;
use rayon::prelude::*;

use super::inputs::{Input, Inputs};
use super::link::Linker;
use super::page::{Context, Loaded};
use super::read::Reader;
use super::wanted::Wanted;
use super::{Set, settings};
use crate::error::Error;
use crate::files::Files;

/// Told of each unit of work as it ends, and of how many there are.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    /// Whether to take the digests that a manifest needs.
    pub(crate) takes_stamps: bool,
    pub(crate) applies_corrections: bool,
    /// Whether a correction that no longer fits is passed over, and kept in `Set::stale`.
    pub(crate) tolerates_stale: bool,
    /// Whether every folder is a library, whatever its `set.toml` says.
    pub(crate) is_library: bool,
    /// Whether an input that has an error is left out, and stops no other.
    pub(crate) keeps_going: bool,
    pub(crate) wanted: Wanted<'a>,
    /// The targets whose names are checked; none for those of `set.toml`.
    pub(crate) targets: Option<&'a [Target]>,
    /// Where source looks first for its macros.
    pub(crate) macros: &'a [PathBuf],
    pub(crate) progress: Progress<'a>,
}

impl Loader<'_> {
    pub(crate) const PLAIN: Self = Self {
        takes_stamps: false,
        applies_corrections: true,
        tolerates_stale: false,
        is_library: false,
        keeps_going: false,
        wanted: Wanted::All,
        targets: None,
        macros: &[],
        progress: &|_| {},
    };

    pub(crate) fn load(self, paths: &[impl AsRef<Path>]) -> Result<Set, Error> {
        let (files, mut faults) = (Files::default(), Vec::new());
        let inputs = Inputs::find(paths, self.is_library, &files, &mut faults)?;
        for folder in inputs.folders.iter().filter(|_| self.applies_corrections) {
            faults.extend(folder.orphans(&files)?);
        }
        let targets = match self.targets {
            Some(chosen) => chosen.iter().copied().collect(),
            None => settings::targets(&inputs.settings()),
        };
        let loaded = self.read(&inputs, &files, &targets)?;
        Linker { loader: self, inputs: &inputs, targets }.link(loaded, faults, files)
    }

    /// Reads the inputs that are wanted, side by side.
    fn read<'i>(
        self,
        inputs: &'i Inputs,
        files: &Files,
        targets: &BTreeSet<Target>,
    ) -> Result<Vec<(&'i Input, Loaded)>, Error> {
        let reader = Reader::new(inputs, files, self.macros);
        self.wanted.gather(inputs, |some| {
            let load = |&input: &&'i Input| {
                let settings = &inputs.folders[input.folder].settings;
                let context = Context { loader: self, files, reader: &reader, settings, targets };
                let loaded = context.load(input, inputs.corrections(input));
                (self.progress)(some.len());
                Ok((input, loaded?))
            };
            // The first error in the inputs' order is the one that is told.
            some.par_iter().map(load).collect::<Vec<_>>().into_iter().collect()
        })
    }
}
