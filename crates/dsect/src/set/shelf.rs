//! The folders and decks in which assembler source finds its macros and COPY members.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use dsect_hlasm::{Given, Member};
use dsect_ir::{Label, text};
use rustc_hash::FxHashMap;

use super::folder::{files_in, has_extension};
use super::kinds::{ENOUGH, Kind};
use crate::digest::Digest;
use crate::error::Error;
use crate::files::{self, Files};

/// Of two files with one stem, the member is the one whose ending comes first here. A driver often
/// has the name of the macro that it calls.
const ENDINGS: [&str; 9] = ["mac", "macro", "copy", "cpy", "", "inc", "asm", "assemble", "txt"];
/// The endings that COPY prefers.
const COPIED: &[&str] = &["copy", "cpy"];

/// A file of a folder, or a member of a deck.
#[derive(Clone)]
pub(super) struct Stored {
    pub(super) name: Label,
    pub(super) path: PathBuf,
    /// In a deck, the lines ahead of it and its own.
    in_deck: Option<(usize, Vec<u8>)>,
}

pub(super) struct Shelf<'a> {
    files: &'a Files,
    given: &'a HashMap<Label, Given>,
    shelved: Vec<Shelved>,
    /// For each name, the file that a call takes and the file that COPY takes.
    by_name: HashMap<Label, [usize; 2]>,
    definers: OnceLock<FxHashMap<Label, Vec<Label>>>,
    /// The next member to be read for those. Threads that wait for them help.
    next: AtomicUsize,
}

/// A member is parsed once, however many sources open it.
struct Shelved {
    stored: Stored,
    read: OnceLock<Result<(Member, Digest), String>>,
}

/// A member that a source has used.
pub(super) struct Opened {
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) digest: Digest,
}

/// The member's name that a file has: its stem.
pub(super) fn member_name(path: &Path) -> Option<Label> {
    Label::new(&path.file_stem()?.to_str()?.to_ascii_uppercase())
}

/// A label for a name that is none.
fn as_label(name: &str) -> Label {
    let lead = if name.starts_with(|first: char| first.is_ascii_digit()) || name.is_empty() {
        "_"
    } else {
        ""
    };
    let legal =
        name.chars().map(|one| if Label::allows(one) { one.to_ascii_uppercase() } else { '_' });
    let text: String = lead.chars().chain(legal).take(Label::MAX_LENGTH).collect();
    Label::new(&text).expect("each character is allowed")
}

impl Stored {
    pub(super) fn file(path: PathBuf) -> Self {
        let whole = || {
            let name =
                if has_extension(&path, &ENDINGS) { path.file_stem() } else { path.file_name() };
            as_label(&name.unwrap_or_default().to_string_lossy())
        };
        Self { name: member_name(&path).unwrap_or_else(whole), path, in_deck: None }
    }

    /// The members of a folder or a deck. Of two with one name, the one that counts is first.
    pub(super) fn all_in(place: &Path) -> Result<Vec<Self>, Error> {
        if place.is_file() {
            let refuse = |(line, cause): (usize, String)| {
                Error::refused(format!("{}:{line}: {}", text::path(place), text::printable(&cause)))
            };
            let members = dsect_text::members(&files::read(place)?).map_err(refuse)?;
            if members.is_empty() {
                return Err(Error::refused(format!(
                    "{} is no folder, and no deck with `./ ADD` cards",
                    text::path(place)
                )));
            }
            let stored = members.into_iter().map(|member| Self {
                name: as_label(&member.name),
                path: place.to_owned(),
                in_deck: Some((member.lines_before, member.bytes)),
            });
            return Ok(stored.collect());
        }
        let mut paths = files_in(place)?;
        paths.retain(|path| !has_extension(path, &["toml"]));
        paths.sort_by_key(|path| {
            let ending = path.extension().unwrap_or_default();
            ENDINGS.iter().position(|one| ending.eq_ignore_ascii_case(one)).unwrap_or(ENDINGS.len())
        });
        Ok(paths.into_iter().map(Self::file).collect())
    }

    /// Its bytes. The error in the result is the kind of a large file that is no source.
    pub(super) fn bytes(&self) -> Result<Result<Cow<'_, [u8]>, Kind>, Error> {
        if let Some((_, bytes)) = &self.in_deck {
            return Ok(Ok(bytes.into()));
        }
        let metadata = self.path.metadata().map_err(Error::io("read", &self.path))?;
        let kind = (metadata.len() > ENOUGH || !metadata.is_file())
            .then(|| Kind::peek(&self.path).unwrap_or(Kind::Prose));
        Ok(match kind {
            None | Some(Kind::Source) => Ok(files::read(&self.path)?.into()),
            Some(kind) => Err(kind),
        })
    }

    pub(super) fn parse(&self, cards: &str, files: &Files) -> Member {
        files.member(&self.path, self.in_deck.as_ref().map_or(0, |(lines, _)| *lines), cards)
    }

    fn read(&self, files: &Files) -> Result<(Member, Digest), String> {
        let bytes = self.bytes().map_err(|error| error.to_string().replacen("error: ", "", 1))?;
        let unreadable = |what: String| format!("the member {} is {what}", self.name);
        let bytes = bytes.map_err(|_| unreadable("no assembler source".to_owned()))?;
        let cards = dsect_text::cards(&bytes).map_err(|foreign| unreadable(foreign.to_string()))?;
        let digest = Digest::of(&cards);
        Ok((self.parse(&cards, files), digest))
    }
}

impl<'a> Shelf<'a> {
    /// The first place to have a member is the one that counts.
    pub(super) fn of<'p>(
        places: impl Iterator<Item = &'p Path>,
        given: &'a HashMap<Label, Given>,
        files: &'a Files,
    ) -> Result<Self, Error> {
        let (mut shelved, mut by_name) = (Vec::<Shelved>::new(), HashMap::new());
        for place in places {
            let first = shelved.len();
            for stored in Stored::all_in(place)? {
                let [called, copied] =
                    by_name.entry(stored.name.clone()).or_insert([shelved.len(); 2]);
                if *called >= first && *copied == *called && has_extension(&stored.path, COPIED) {
                    *copied = shelved.len();
                }
                shelved.push(Shelved { stored, read: OnceLock::new() });
            }
        }
        Ok(Self {
            files,
            given,
            shelved,
            by_name,
            definers: OnceLock::new(),
            next: AtomicUsize::new(0),
        })
    }

    fn read(&self, index: usize) -> &Result<(Member, Digest), String> {
        let Shelved { stored, read } = &self.shelved[index];
        read.get_or_init(|| stored.read(self.files))
    }

    fn take(&self, name: &Label, which: usize) -> Result<Option<&Member>, String> {
        let read = self.by_name.get(name).map(|files| self.read(files[which]));
        read.map(|read| read.as_ref().map(|(member, _)| member).map_err(String::clone)).transpose()
    }

    /// The files that have this name.
    pub(super) fn opened(&self, name: &Label) -> Vec<Opened> {
        let Some(&[called, copied]) = self.by_name.get(name) else { return Vec::new() };
        let files = [(called, ""), (copied, ".COPY")].into_iter().take(if called == copied {
            1
        } else {
            2
        });
        let opened = |(index, ending): (usize, &str)| {
            let (path, digest) =
                (self.shelved[index].stored.path.clone(), self.read(index).as_ref().ok()?.1);
            Some(Opened { name: name.to_upper() + ending, path, digest })
        };
        files.filter_map(opened).collect()
    }
}

impl dsect_hlasm::Library for Shelf<'_> {
    fn member(&self, name: &Label) -> Result<Option<&Member>, String> {
        self.take(name, 0)
    }

    fn copied(&self, name: &Label) -> Result<Option<&Member>, String> {
        self.take(name, 1)
    }

    fn definers(&self, symbol: &Label) -> &[Label] {
        let claims = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        claims.take_while(|&file| file < self.shelved.len()).for_each(|file| _ = self.read(file));
        let index = self.definers.get_or_init(|| {
            let mut index: FxHashMap<Label, Vec<Label>> = FxHashMap::default();
            let names = self.shelved.iter().map(|one| &one.stored.name).enumerate();
            for (file, name) in names.filter(|(file, name)| self.by_name[*name][0] == *file) {
                for symbol in self.read(file).iter().flat_map(|(member, _)| member.symbols()) {
                    let definers = index.entry(symbol).or_insert_with(|| Vec::with_capacity(1));
                    definers.extend((definers.last() != Some(name)).then(|| name.clone()));
                }
            }
            index
        });
        index.get(symbol).map_or(&[], Vec::as_slice)
    }

    fn given(&self, name: &Label) -> Option<&Given> {
        self.given.get(name)
    }
}
