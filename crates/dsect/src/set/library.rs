//! The folders in which assembler source finds its macros and COPY members.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use dsect_hlasm::Member;
use dsect_ir::Label;

use super::inputs::{files_in, has_extension};
use crate::digest::Digest;
use crate::error::Error;
use crate::files::{self, Files};

/// Of two files with one stem, the member is the one whose ending comes first here. A driver often
/// has the name of the macro that it calls.
const ENDINGS: [&str; 9] = ["mac", "macro", "copy", "cpy", "", "inc", "asm", "assemble", "txt"];

pub(super) struct Library<'a> {
    files: &'a Files,
    members: HashMap<Label, Shelved>,
}

/// A member is parsed once, however many sources open it.
struct Shelved {
    path: PathBuf,
    read: OnceLock<Result<(Member, Digest), String>>,
}

/// A member that a source has used.
pub(super) struct Opened {
    pub(super) name: Label,
    pub(super) path: PathBuf,
    pub(super) digest: Digest,
}

/// The member's name that a file has: its stem.
pub(super) fn member_name(path: &Path) -> Option<Label> {
    Label::new(&path.file_stem()?.to_str()?.to_ascii_uppercase())
}

impl<'a> Library<'a> {
    /// The first folder to have a member is the one that counts.
    pub(super) fn of<'p>(
        folders: impl Iterator<Item = &'p Path>,
        files: &'a Files,
    ) -> Result<Self, Error> {
        let rank = |path: &PathBuf| {
            let ending = path.extension().unwrap_or_default();
            ENDINGS.iter().position(|one| ending.eq_ignore_ascii_case(one)).unwrap_or(ENDINGS.len())
        };
        let mut members = HashMap::new();
        for folder in folders {
            let mut paths = files_in(folder)?;
            paths.retain(|path| !has_extension(path, &["toml"]));
            paths.sort_by_key(rank);
            for (name, path) in
                paths.into_iter().filter_map(|path| Some((member_name(&path)?, path)))
            {
                members.entry(name).or_insert(Shelved { path, read: OnceLock::new() });
            }
        }
        Ok(Self { files, members })
    }

    pub(super) fn opened(&self, name: Label) -> Option<Opened> {
        let Shelved { path, read } = self.members.get(&name)?;
        Some(Opened { name, path: path.clone(), digest: read.get()?.as_ref().ok()?.1 })
    }
}

impl dsect_hlasm::Library for Library<'_> {
    fn member(&self, name: &Label) -> Result<Option<&Member>, String> {
        let Some(Shelved { path, read }) = self.members.get(name) else { return Ok(None) };
        let read = read.get_or_init(|| {
            let text = files::cards(
                &files::read(path).map_err(|error| error.to_string().replacen("error: ", "", 1))?,
            );
            let digest = Digest::of(&text);
            Ok((self.files.member(path, text), digest))
        });
        read.as_ref().map(|(member, _)| Some(member)).map_err(String::clone)
    }
}
