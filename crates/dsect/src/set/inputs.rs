//! Finds the listings that some paths stand for, and the TOML files that go with them.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use dsect_ir::{Code, Diagnostic, Span, text};
use dsect_meaning::Corrections;
use dsect_meaning::keys::Keys;

use super::peek::{Look, peek};
use super::settings::{self, Settings};
use crate::error::Error;
use crate::files::Files;

pub(crate) const LISTING_EXTENSIONS: &[&str] = &["txt", "text", "html", "htm"];

pub(crate) struct Inputs {
    pub(crate) listings: Vec<Input>,
    pub(super) folders: Vec<Folder>,
}

pub(crate) struct Input {
    pub(crate) path: PathBuf,
    /// Its position in [`Inputs::folders`].
    pub(super) folder: usize,
    pub(super) taken: Taken,
}

/// How a file is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Taken {
    AsPage,
    ByContent,
    AsSource,
    /// Source that nobody named, and that may only be there for other source to use.
    AmongSources,
}

impl Input {
    /// Turns the error of a helper macro that maps nothing into a warning.
    pub(super) fn excuse(&self, fault: &mut Diagnostic) {
        if self.taken == Taken::AmongSources && fault.code == Code::NothingMapped {
            fault.code = Code::SkippedFile;
            fault.message += ", and is skipped";
        }
    }
}

/// A folder that holds some of the listings.
pub(super) struct Folder {
    pub(super) path: PathBuf,
    /// Whether it was given itself, rather than files in it.
    pub(super) is_given: bool,
    pub(super) settings: Settings,
    /// Its TOML files, by their stems in lower case.
    tomls: BTreeMap<String, PathBuf>,
    /// Its listings.
    listings: Vec<PathBuf>,
    /// Its other files.
    others: Vec<PathBuf>,
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

/// The files of a folder, in order, without the hidden ones.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let here = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let mut names = Vec::new();
    for entry in fs::read_dir(here).map_err(Error::io("read", here))? {
        let entry = entry.map_err(Error::io("read", here))?;
        let name = entry.file_name();
        if !name.as_encoded_bytes().starts_with(b".")
            && !entry.file_type().is_ok_and(|kind| kind.is_dir())
        {
            names.push(name);
        }
    }
    names.sort_unstable();
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Inputs {
    /// `faults` takes those of `set.toml`.
    pub(crate) fn find(
        paths: &[impl AsRef<Path>],
        files: &Files,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let mut inputs = Self { listings: Vec::new(), folders: Vec::new() };
        for path in paths.iter().map(AsRef::as_ref) {
            let is_folder = fs::metadata(path).map_err(Error::io("read", path))?.is_dir();
            let home = if is_folder { path } else { path.parent().unwrap_or(Path::new("")) };
            let folder = inputs.folder(home, files, faults)?;
            let mut found = if is_folder {
                inputs.folders[folder].choose()
            } else {
                vec![(path.to_owned(), Taken::ByContent)]
            };
            if found.is_empty() {
                // Reading one of them says what it is, and what to do.
                found.extend(
                    inputs.folders[folder]
                        .others
                        .iter()
                        .find(|path| peek(path).is_some())
                        .map(|path| (path.clone(), Taken::AsPage)),
                );
            }
            if found.is_empty() {
                return Err(Error::refused(format!(
                    "{} holds no listing: no file in it ends in .txt or .html or is assembler source, and folders inside it are not searched",
                    text::path(path)
                )));
            }
            inputs.folders[folder].is_given |= is_folder;
            inputs.listings.extend(found.into_iter().map(|(path, taken)| Input {
                path,
                folder,
                taken,
            }));
        }
        if paths.len() > 1 {
            let mut seen = HashSet::new();
            inputs.listings.retain(|input| seen.insert(input.path.clone()));
        }
        Ok(inputs)
    }

    /// Whether they are all the listings of their folders.
    pub(super) fn are_whole(&self) -> bool {
        let has_named_source = |input: &Input| {
            input.taken == Taken::ByContent
                && !self.folders[input.folder].listings.contains(&input.path)
                && self.folders[input.folder].tomls.len() > 1
        };
        self.folders.iter().map(|folder| folder.listings.len()).sum::<usize>()
            <= self.listings.len()
            && !self.listings.iter().any(has_named_source)
    }

    /// The folder that was given, if there is no other.
    pub(super) fn lone_folder(&self) -> Option<&Path> {
        match self.folders.as_slice() {
            [folder] if folder.is_given => Some(&folder.path),
            _ => None,
        }
    }

    /// The corrections file of a listing.
    pub(super) fn corrections(&self, input: &Input) -> Option<&Path> {
        let tomls = &self.folders[input.folder].tomls;
        let stem = (!tomls.is_empty()).then(|| stem(&input.path)).filter(|stem| stem != "set")?;
        tomls.get(&stem).map(PathBuf::as_path)
    }

    /// Warns of corrections whose listing was renamed or removed, and which now correct nothing.
    pub(super) fn orphans(&self, files: &Files) -> Result<Vec<Diagnostic>, Error> {
        let mut findings = Vec::new();
        for folder in
            self.folders.iter().filter(|folder| folder.is_given && !folder.tomls.is_empty())
        {
            let stems: HashSet<String> =
                folder.listings.iter().map(|path| stem(path)).chain(["set".to_owned()]).collect();
            for (_, path) in folder.tomls.iter().filter(|(stem, _)| !stems.contains(*stem)) {
                let (file, text) = files.toml(path)?;
                // Other tools' files, such as Cargo.toml, have no such version.
                if Keys::open(file, &text, Corrections::VERSION, &mut Vec::new()).is_some() {
                    let warning = Diagnostic::new(
                        Code::OrphanCorrections,
                        "these corrections have no listing, and are not applied",
                    )
                    .at(Span::new(file, 0..0), "no listing has this file's name")
                    .help("give the listing and its corrections one name, or remove this file");
                    findings.push(warning);
                }
            }
        }
        Ok(findings)
    }

    /// Warns of files that look like pages, and that their folder does not take.
    pub(crate) fn skipped(&self, files: &Files) -> Vec<Diagnostic> {
        let others = self.folders.iter().filter(|folder| folder.is_given).flat_map(|folder| {
            // A page is often kept beside the text that was made from it.
            let stems: HashSet<String> = folder
                .listings
                .iter()
                .filter(|_| !folder.others.is_empty())
                .map(|path| stem(path))
                .collect();
            folder
                .others
                .iter()
                .filter(move |path| !stems.is_empty() && !stems.contains(&stem(path)))
        });
        let warning = |path: &PathBuf| {
            let help = match peek(path)? {
                Look::Page => {
                    "give it the ending .txt, or name it on the command line; or move it out of the folder"
                }
                Look::Source => return None,
                Look::Foreign => {
                    "dsect cannot read this kind of document: save the page as HTML, or move it out of the folder"
                }
            };
            let warning =
                Diagnostic::new(Code::SkippedFile, "this file may be a page, and is skipped");
            Some(
                warning
                    .at(
                        Span::new(files.unread(path), 0..0),
                        "a folder is searched by the endings of names",
                    )
                    .help(help),
            )
        };
        others.filter_map(warning).collect()
    }

    /// What a build must watch. A folder covers files yet to be added, but Cargo searches it
    /// recursively, so the package's own folder, which holds `target/`, is watched file by file.
    pub(super) fn watched(&self) -> Vec<PathBuf> {
        let is_own = |folder: &&Folder| folder.path.join("Cargo.toml").exists();
        let folders =
            self.folders.iter().filter(|folder| !is_own(folder)).map(|folder| &folder.path);
        let tomls = self.folders.iter().flat_map(|folder| folder.tomls.values());
        folders.chain(self.listings.iter().map(|input| &input.path)).chain(tomls).cloned().collect()
    }

    fn folder(
        &mut self,
        path: &Path,
        files: &Files,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<usize, Error> {
        if let Some(known) = self.folders.iter().position(|folder| folder.path == path) {
            return Ok(known);
        }
        let (tomls, rest): (Vec<_>, Vec<_>) =
            files_in(path)?.into_iter().partition(|file| has_extension(file, &["toml"]));
        let (listings, others) =
            rest.into_iter().partition(|file| has_extension(file, LISTING_EXTENSIONS));
        let tomls: BTreeMap<_, _> = tomls.into_iter().map(|file| (stem(&file), file)).collect();
        let settings =
            tomls.get("set").map(|path| settings::read(path, files, faults)).transpose()?;
        self.folders.push(Folder {
            path: path.to_owned(),
            is_given: false,
            settings: settings.unwrap_or_default(),
            tomls,
            listings,
            others,
        });
        Ok(self.folders.len() - 1)
    }
}

impl Folder {
    /// Its pages and the sources that `set.toml` lists; or, with neither, all its source.
    fn choose(&mut self) -> Vec<(PathBuf, Taken)> {
        let with = |paths: &[PathBuf], taken| {
            paths.iter().map(|path| (path.clone(), taken)).collect::<Vec<_>>()
        };
        self.adopt_pages();
        let looks: Vec<Option<Look>> = self
            .listings
            .iter()
            .map(|path| peek(path))
            .take_while(|look| *look != Some(Look::Page))
            .collect();
        let has_pages = looks.len() < self.listings.len();
        let (mut sources, mut taken) = (self.settings.sources.clone(), Taken::AsSource);
        if sources.is_empty() && !has_pages {
            let looks = looks.into_iter().chain(self.others.iter().map(|path| peek(path)));
            let files = self.listings.iter().chain(&self.others).zip(looks);
            sources.extend(
                files.filter(|(_, look)| *look == Some(Look::Source)).map(|(path, _)| path.clone()),
            );
            taken = Taken::AmongSources;
        }
        if !sources.is_empty() {
            self.listings.retain(|path| has_pages && !sources.contains(path));
        }
        let chosen = [with(&self.listings, Taken::AsPage), with(&sources, taken)].concat();
        self.listings.extend(sources);
        chosen
    }

    /// Takes in the pages that were saved in other ways. Markdown beside other listings is more
    /// likely to be about them, and a second file of one name to be a copy.
    fn adopt_pages(&mut self) {
        if self.others.is_empty() {
            return;
        }
        let kinds: &[&str] = if self.listings.is_empty() {
            &["mhtml", "mht", "md", "markdown"]
        } else {
            &["mhtml", "mht"]
        };
        let stems: HashSet<String> = self.listings.iter().map(|path| stem(path)).collect();
        let is_page = |path: &mut PathBuf| {
            has_extension(path, kinds)
                && !stems.contains(&stem(path))
                && peek(path) == Some(Look::Page)
        };
        self.listings.extend(self.others.extract_if(.., is_page));
    }
}
