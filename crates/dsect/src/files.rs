//! The input files of a run, so that a place in a diagnostic can be in any of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dsect_hlasm::Member;
use dsect_ir::{Diagnostic, FileId, Mark};
use dsect_listing::Source;
use dsect_text::decode;

use crate::error::Error;
use crate::finding::{File, Finding, Place};

/// Inputs are too many to keep, so the text of one is read again if a fault is in it.
#[derive(Debug, Default)]
pub(crate) struct Files(Mutex<Vec<Known>>);

#[derive(Clone, Debug)]
struct Known {
    path: PathBuf,
    text: Text,
    /// For a member of a deck, the lines of the file ahead of it.
    lines_before: usize,
}

#[derive(Clone, Debug)]
enum Text {
    Kept(Arc<str>),
    OfPage,
    /// Source that is a whole file.
    OfCards,
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(Error::io("read", path))
}

impl Files {
    pub(crate) fn page(&self, path: &Path, bytes: &[u8]) -> Source {
        Source::new(self.add(path, Text::OfPage, 0), bytes)
    }

    /// Parses assembler source, whose text has one card to a line.
    pub(crate) fn member(&self, path: &Path, lines_before: usize, cards: &str) -> Member {
        // A pipe cannot be read again, and a deck should not be for each member.
        let text = if lines_before == 0 && path.is_file() {
            Text::OfCards
        } else {
            Text::Kept(cards.into())
        };
        Member::new(self.add(path, text, lines_before), cards)
    }

    /// Reads a TOML file.
    pub(crate) fn toml(&self, path: &Path) -> Result<(FileId, Arc<str>), Error> {
        let text: Arc<str> = decode(&read(path)?).replace("\r\n", "\n").into();
        Ok((self.add(path, Text::Kept(text.clone()), 0), text))
    }

    /// A file that is spoken of, and not shown.
    pub(crate) fn unread(&self, path: &Path) -> FileId {
        self.add(path, Text::Kept("".into()), 0)
    }

    /// Turns the places of a diagnostic into lines and columns. `at_hand` need not be read again.
    pub(crate) fn locate(&self, diagnostic: Diagnostic, at_hand: Option<&Source>) -> Finding {
        let place = |mark: Mark| {
            let id = mark.span.file;
            let Known { path, text, lines_before } = self.entries()[id.0 as usize].clone();
            let place = |text: &str| Place::new(File { path: &path, text, lines_before }, mark);
            let again = || read(&path).unwrap_or_default();
            match (text, at_hand.filter(|source| source.id() == id)) {
                (Text::Kept(text), _) => place(&text),
                (_, Some(source)) => place(source.file_text()),
                (Text::OfPage, None) => place(Source::new(id, &again()).file_text()),
                (Text::OfCards, None) => {
                    let text: Arc<str> = dsect_text::cards(&again()).unwrap_or_default().into();
                    self.entries()[id.0 as usize].text = Text::Kept(text.clone());
                    place(&text)
                }
            }
        };
        let Diagnostic { code, message, marks, help, .. } = diagnostic;
        Finding::new(code, message, marks.into_iter().map(place).collect(), help)
    }

    fn add(&self, path: &Path, text: Text, lines_before: usize) -> FileId {
        let mut entries = self.entries();
        entries.push(Known { path: path.to_owned(), text, lines_before });
        FileId(u32::try_from(entries.len() - 1).expect("no run reads four billion files"))
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Known>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
