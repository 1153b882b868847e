//! The input files of a run, so that a place in a diagnostic can be in any of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dsect_hlasm::Member;
use dsect_ir::{Diagnostic, FileId, Mark};
use dsect_listing::{Source, decode_text};

use crate::error::Error;
use crate::finding::{File, Finding, Place};

/// Pages are too many to keep, so their text is read again in the rare case that a fault spans two.
#[derive(Debug, Default)]
pub(crate) struct Files(Mutex<Vec<Entry>>);

#[derive(Clone, Debug)]
struct Entry {
    path: PathBuf,
    text: Option<Arc<str>>,
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(Error::io("read", path))
}

/// The text of assembler source, in whatever way it was transferred.
pub(crate) fn cards(bytes: &[u8]) -> String {
    dsect_hlasm::to_lines(
        &dsect_hlasm::from_ebcdic(bytes).map_or_else(|| decode_text(bytes), Into::into),
    )
}

impl Files {
    pub(crate) fn page(&self, path: &Path, bytes: &[u8]) -> Source {
        Source::new(self.add(path, None), bytes)
    }

    /// Parses assembler source, whose text is from [`cards`].
    pub(crate) fn member(&self, path: &Path, cards: String) -> Member {
        let cards: Arc<str> = cards.into();
        Member::new(self.add(path, Some(cards.clone())), &cards)
    }

    /// Reads a TOML file.
    pub(crate) fn toml(&self, path: &Path) -> Result<(FileId, Arc<str>), Error> {
        let text: Arc<str> = decode_text(&read(path)?).replace("\r\n", "\n").into();
        Ok((self.add(path, Some(text.clone())), text))
    }

    /// A file that is spoken of, and not shown.
    pub(crate) fn unread(&self, path: &Path) -> FileId {
        self.add(path, Some("".into()))
    }

    /// Turns the places of a diagnostic into lines and columns. `at_hand` need not be read again.
    pub(crate) fn locate(&self, diagnostic: Diagnostic, at_hand: Option<&Source>) -> Finding {
        let place = |mark: Mark| {
            let id = mark.span.file;
            let Entry { path, text } = self.entries()[id.0 as usize].clone();
            let again;
            let text = match (&text, at_hand.filter(|source| source.id() == id)) {
                (Some(text), _) => text,
                (None, Some(source)) => source.file_text(),
                (None, None) => {
                    again = Source::new(id, &read(&path).unwrap_or_default());
                    again.file_text()
                }
            };
            Place::new(File { path: &path, text }, mark)
        };
        let Diagnostic { code, message, marks, help, .. } = diagnostic;
        Finding::new(code, message, marks.into_iter().map(place).collect(), help)
    }

    fn add(&self, path: &Path, text: Option<Arc<str>>) -> FileId {
        let mut entries = self.entries();
        entries.push(Entry { path: path.to_owned(), text });
        FileId(u32::try_from(entries.len() - 1).expect("no run reads four billion files"))
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
