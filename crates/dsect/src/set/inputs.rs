//! The first step of loading: the inputs that some paths stand for, and the TOML files that go with them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use dsect_ir::{Diagnostic, text};
use dsect_text::Foreign;

use super::folder::{Folder, Taken, stem};
use super::kinds::Kind;
use super::settings::Settings;
use super::shelf::Stored;
use crate::error::Error;
use crate::files::Files;

pub(crate) struct Inputs {
    pub(crate) listings: Vec<Input>,
    pub(super) folders: Vec<Folder>,
}

pub(crate) struct Input {
    pub(super) stored: Stored,
    /// Its position in [`Inputs::folders`].
    pub(super) folder: usize,
    pub(super) taken: Taken,
}

impl Input {
    pub(super) fn path(&self) -> &Path {
        &self.stored.path
    }

    pub(super) fn is_member(&self) -> bool {
        matches!(self.taken, Taken::AsMember | Taken::Hidden)
    }
}

impl Inputs {
    /// `is_library` is the option `--library`. `faults` takes those of `set.toml`, and of files that are skipped.
    pub(crate) fn find(
        paths: &[impl AsRef<Path>],
        is_library: bool,
        files: &Files,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let mut inputs = Self { listings: Vec::new(), folders: Vec::new() };
        for path in paths.iter().map(AsRef::as_ref) {
            let is_folder = fs::metadata(path).map_err(Error::io("read", path))?.is_dir();
            let home = if is_folder { path } else { path.parent().unwrap_or(Path::new("")) };
            let known = inputs
                .folders
                .iter()
                .position(|folder| folder.path == home && folder.deck.is_none());
            let mut folder = match known {
                Some(known) => known,
                None => inputs.add(Folder::open(home, files, faults)?),
            };
            inputs.folders[folder].is_library |= is_library;
            if inputs.folders[folder].is_library
                && !is_folder
                && Kind::peek(path) == Some(Kind::Foreign(Foreign::Deck))
            {
                if known.is_some() {
                    folder = inputs.add(Folder::open(home, files, &mut Vec::new())?);
                }
                (inputs.folders[folder].deck, inputs.folders[folder].is_library) =
                    (Some(path.to_owned()), true);
            }
            let found = inputs.folders[folder].stands_for(path, is_folder)?;
            inputs.listings.extend(found.into_iter().map(|(stored, taken)| Input {
                stored,
                folder,
                taken,
            }));
        }
        inputs.drop_repeats();
        faults.extend(inputs.folders.iter().flat_map(|folder| folder.skipped(files)));
        Ok(inputs)
    }

    pub(super) fn settings(&self) -> Vec<&Settings> {
        self.folders.iter().map(|folder| &folder.settings).collect()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn has_library(&self) -> bool {
        self.folders.iter().any(|folder| folder.is_library)
    }

    fn add(&mut self, folder: Folder) -> usize {
        self.folders.push(folder);
        self.folders.len() - 1
    }

    /// A file counts once. Of two members with one name the first counts, as in a concatenation.
    fn drop_repeats(&mut self) {
        let (mut seen, mut names) = (HashSet::new(), HashSet::new());
        self.listings
            .retain(|input| seen.insert((input.path().to_owned(), input.stored.name.clone())));
        for input in self.listings.iter_mut().filter(|input| input.is_member()) {
            if !names.insert(input.stored.name.clone()) {
                input.taken = Taken::Hidden;
            }
        }
    }

    /// Whether they are all the listings of their folders.
    pub(super) fn are_whole(&self) -> bool {
        let has_named_source = |input: &Input| {
            (input.taken == Taken::ByContent
                || (input.is_member()
                    && !self.folders[input.folder].is_given
                    && self.folders[input.folder].deck.is_none()))
                && !self.folders[input.folder].listings.contains(&input.stored.path)
                && self.folders[input.folder].tomls.len() > 1
        };
        self.folders
            .iter()
            .map(|folder| if folder.deck.is_some() { 0 } else { folder.listings.len() })
            .sum::<usize>()
            <= self.listings.len()
            && !self.listings.iter().any(has_named_source)
    }

    /// The folder or the deck that was given, if there is no other.
    pub(super) fn lone_place(&self) -> Option<PathBuf> {
        match self.folders.as_slice() {
            [Folder { deck: Some(deck), .. }] => Some(deck.with_extension("")),
            [folder] if folder.is_given => Some(folder.path.clone()),
            _ => None,
        }
    }

    /// The corrections file of a listing.
    pub(super) fn corrections(&self, input: &Input) -> Option<&Path> {
        let Folder { tomls, deck, .. } = &self.folders[input.folder];
        let own = || if deck.is_some() { input.stored.name.to_lower() } else { stem(input.path()) };
        let stem = (!tomls.is_empty()).then(own).filter(|stem| stem != "set")?;
        tomls.get(&stem).map(PathBuf::as_path)
    }

    /// What a build must watch. A folder covers files yet to be added, but Cargo searches it
    /// recursively, so the package's own folder, which holds `target/`, is watched file by file.
    pub(super) fn watched(&self) -> Vec<PathBuf> {
        let is_own = |folder: &&Folder| folder.path.join("Cargo.toml").exists();
        let folders =
            self.folders.iter().filter(|folder| !is_own(folder)).map(|folder| &folder.path);
        let tomls = self.folders.iter().flat_map(|folder| folder.tomls.values());
        let mut watched: Vec<PathBuf> = folders
            .chain(self.listings.iter().map(|input| &input.stored.path))
            .chain(tomls)
            .cloned()
            .collect();
        watched.dedup();
        watched
    }
}

impl Folder {
    /// The inputs that `path`, which is this folder or a file in it, stands for.
    fn stands_for(&mut self, path: &Path, is_folder: bool) -> Result<Vec<(Stored, Taken)>, Error> {
        let file = |(path, taken)| (Stored::file(path), taken);
        self.is_given |= is_folder;
        let found: Vec<_> = match (self.is_library, is_folder || self.deck.is_some()) {
            (true, true) => {
                self.take_all();
                let mut members = Stored::all_in(path)?;
                members.sort_by_cached_key(|member| member.name.to_upper());
                members.into_iter().map(|member| (member, Taken::AsMember)).collect()
            }
            (true, false) if Kind::peek(path) == Some(Kind::Source) => {
                vec![file((path.to_owned(), Taken::AsMember))]
            }
            (_, false) => vec![file((path.to_owned(), Taken::ByContent))],
            (false, true) => {
                let chosen = self.choose();
                let refused = chosen.is_empty().then(|| self.refused_file()).flatten();
                chosen
                    .into_iter()
                    .chain(refused.map(|path| (path, Taken::ByContent)))
                    .map(file)
                    .collect()
            }
        };
        if found.is_empty() {
            return Err(Error::refused(format!(
                "{} holds no listing: no file in it ends in .txt or .html or is assembler source, and folders inside it are not searched",
                text::path(path)
            )));
        }
        Ok(found)
    }
}
