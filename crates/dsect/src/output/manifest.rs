//! The record of what `gen` wrote and from what, which is kept in the output folder.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use dsect_emit::{MARKER, Version};
use dsect_ir::text;
use serde::{Deserialize, Serialize};

use super::folder::read_text;
use crate::digest::{Digest, Stamps};
use crate::error::Error;

pub(super) const FILE_NAME: &str = ".dsect-manifest";
const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Manifest {
    note: String,
    version: u32,
    /// The version of dsect.
    pub(super) dsect: String,
    /// Set while files are being replaced, when `files` holds the old ones and the new.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) unfinished: bool,
    pub(super) crate_version: Option<Version>,
    pub(super) settings: Digest,
    pub(super) pages: BTreeMap<String, Stamps>,
    pub(super) files: BTreeMap<String, Digest>,
}

impl Manifest {
    pub(super) fn new(
        crate_version: Version,
        settings: Digest,
        pages: BTreeMap<String, Stamps>,
        files: BTreeMap<String, Digest>,
    ) -> Self {
        let note = format!("{MARKER}, to know which files are its own. Commit it; do not edit.");
        Self {
            note,
            version: VERSION,
            dsect: env!("CARGO_PKG_VERSION").to_owned(),
            unfinished: false,
            crate_version: Some(crate_version),
            settings,
            pages,
            files,
        }
    }

    /// None if there is none, or a merge has mangled it: each file also says that it is generated.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>, Error> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let path = folder.join(FILE_NAME);
        let Some(json) = read_text(&path)? else { return Ok(None) };
        if serde_json::from_str(&json).is_ok_and(|Header { version }| version > VERSION) {
            return Err(Error::refused(format!(
                "{} was written by a newer dsect: install that one",
                text::path(&path)
            )));
        }
        Ok(serde_json::from_str(&json).ok().map(|mut manifest: Self| {
            // Paths from here are deleted, so none may lead out of the folder.
            manifest.files.retain(|file, _| {
                Path::new(file).components().all(|part| matches!(part, Component::Normal(_)))
            });
            manifest
        }))
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }
}
