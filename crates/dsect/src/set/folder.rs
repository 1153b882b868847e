//! A folder of inputs: its settings, its corrections, and which of its files it stands for.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use dsect_ir::{Code, Diagnostic, Span};
use dsect_meaning::Corrections;
use dsect_meaning::keys::Keys;
use dsect_text::Foreign;

use super::kinds::Kind;
use super::settings::{self, Settings};
use crate::error::Error;
use crate::files::Files;

pub(crate) const LISTING_EXTENSIONS: &[&str] = &["txt", "text", "html", "htm"];

/// How a file is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Taken {
    AsPage,
    ByContent,
    AsSource,
    /// Source that nobody named, and that may only be there for other source to use.
    AmongSources,
    /// A member of a library.
    AsMember,
    /// The same, where an earlier file has its name.
    Hidden,
}

pub(super) struct Folder {
    pub(super) path: PathBuf,
    /// The deck in it that is the library, if it is not that itself.
    pub(super) deck: Option<PathBuf>,
    /// Whether it was given itself, rather than files in it.
    pub(super) is_given: bool,
    pub(super) is_library: bool,
    pub(super) settings: Settings,
    /// Its TOML files, by their stems in lower case.
    pub(super) tomls: BTreeMap<String, PathBuf>,
    pub(super) listings: Vec<PathBuf>,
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

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Folder {
    /// `faults` takes those of `set.toml`.
    pub(super) fn open(
        path: &Path,
        files: &Files,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let (tomls, rest): (Vec<_>, Vec<_>) =
            files_in(path)?.into_iter().partition(|file| has_extension(file, &["toml"]));
        let (listings, others) =
            rest.into_iter().partition(|file| has_extension(file, LISTING_EXTENSIONS));
        let tomls: BTreeMap<_, _> = tomls.into_iter().map(|file| (stem(&file), file)).collect();
        let settings =
            tomls.get("set").map(|path| settings::read(path, files, faults)).transpose()?;
        let settings = settings.unwrap_or_default();
        let is_library = settings.is_library;
        Ok(Self {
            path: path.to_owned(),
            deck: None,
            is_given: false,
            is_library,
            settings,
            tomls,
            listings,
            others,
        })
    }

    /// Where its members are.
    pub(super) fn place(&self) -> &Path {
        self.deck.as_deref().unwrap_or(&self.path)
    }

    /// Every file is a member.
    pub(super) fn take_all(&mut self) {
        self.listings.append(&mut self.others);
    }

    /// A file to be read only so as to say what it is, and what to do.
    pub(super) fn refused_file(&self) -> Option<PathBuf> {
        let rank = |path: &PathBuf| match Kind::peek(path)? {
            Kind::Prose | Kind::Foreign(Foreign::Binary) => None,
            Kind::Foreign(foreign) if !foreign.is_document() => Some(1),
            _ => Some(0),
        };
        let ranked = self.others.iter().filter_map(|path| Some((rank(path)?, path)));
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, path)| path.clone())
    }

    /// Warns of corrections whose listing was renamed or removed, and which now correct nothing.
    pub(super) fn orphans(&self, files: &Files) -> Result<Vec<Diagnostic>, Error> {
        let mut findings = Vec::new();
        if !self.is_given || self.tomls.is_empty() {
            return Ok(findings);
        }
        let stems: HashSet<String> =
            self.listings.iter().map(|path| stem(path)).chain(["set".to_owned()]).collect();
        for (_, path) in self.tomls.iter().filter(|(stem, _)| !stems.contains(*stem)) {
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
        Ok(findings)
    }

    /// Warns of files that look like pages, and that it does not take.
    pub(super) fn skipped(&self, files: &Files) -> Vec<Diagnostic> {
        if !self.is_given || self.others.is_empty() || self.listings.is_empty() {
            return Vec::new();
        }
        // A page is often kept beside the text that was made from it.
        let stems: HashSet<String> = self.listings.iter().map(|path| stem(path)).collect();
        let warning = |path: &PathBuf| {
            let help = match Kind::peek(path)? {
                Kind::Page => {
                    "give it the ending .txt, or name it on the command line; or move it out of the folder"
                }
                Kind::Foreign(foreign) if foreign.is_document() => {
                    "dsect cannot read this kind of document: save the page as HTML, or move it out of the folder"
                }
                _ => return None,
            };
            let warning =
                Diagnostic::new(Code::SkippedFile, "this file may be a page, and is skipped");
            let place = Span::new(files.unread(path), 0..0);
            Some(warning.at(place, "a folder is searched by the endings of names").help(help))
        };
        self.others.iter().filter(|path| !stems.contains(&stem(path))).filter_map(warning).collect()
    }

    /// Its pages and the sources that `set.toml` lists; or, with neither, all its source.
    pub(super) fn choose(&mut self) -> Vec<(PathBuf, Taken)> {
        let with = |paths: &[PathBuf], taken| {
            paths.iter().map(|path| (path.clone(), taken)).collect::<Vec<_>>()
        };
        self.adopt_pages();
        let looks: Vec<Option<Kind>> = self
            .listings
            .iter()
            .map(|path| Kind::peek(path))
            .take_while(|look| *look != Some(Kind::Page))
            .collect();
        let has_pages = looks.len() < self.listings.len();
        let (mut sources, mut taken) = (self.settings.sources.clone(), Taken::AsSource);
        if sources.is_empty() && !has_pages {
            let looks = looks.into_iter().chain(self.others.iter().map(|path| Kind::peek(path)));
            let files = self.listings.iter().chain(&self.others).zip(looks);
            sources.extend(
                files.filter(|(_, look)| *look == Some(Kind::Source)).map(|(path, _)| path.clone()),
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
                && Kind::peek(path) == Some(Kind::Page)
        };
        self.listings.extend(self.others.extract_if(.., is_page));
    }
}
