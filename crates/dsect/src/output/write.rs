//! Brings an output folder up to date.
//!
//! Changed files are first written to a staging folder, so a full disk or a kill leaves the tree as
//! it was. They are then renamed into place, under a manifest that says so until the last is done.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use dsect_emit::Artifact;
use dsect_ir::text;
use rayon::prelude::*;

use super::folder::{lock, read_text, says_it_is_generated};
use super::job::Job;
use super::manifest::{self, Manifest};
use super::summary::{self, Summary};
use crate::digest::Digest;
use crate::error::Error;

const STAGING: &str = ".dsect-staging";

/// More files than this are counted and not named.
const MAX_NAMED: usize = 40;

/// What [`Output::write`](crate::Output::write) did. It prints as the command prints it.
#[derive(Debug)]
pub struct Written {
    folder: PathBuf,
    written: Vec<String>,
    removed: Vec<String>,
    /// Files that are no longer produced, and whose content is now someone else's.
    kept: Vec<String>,
    unchanged: usize,
    summary: Summary,
    /// What has become of the members of a library.
    census: String,
}

/// Removes the staging folder however the run ends.
struct Staging(PathBuf);

enum State {
    Current,
    Staged(PathBuf),
    Foreign,
}

pub(super) fn write(job: &Job<'_>, folder: &Path) -> Result<Written, Error> {
    let artifacts = job.artifacts(folder)?;
    fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
    let _lock = lock(folder)?;
    let old = Manifest::read(folder)?.unwrap_or_default();
    job.refuse_losses(&old)?;
    let staging = Staging::new(folder)?;
    let stage = |(index, artifact): (usize, &Artifact<'_>)| {
        let text = artifact.render();
        let path = folder.join(&artifact.path);
        let state = match read_text(&path)? {
            Some(there) if there == text => State::Current,
            Some(there)
                if !old.files.contains_key(&artifact.path) && !says_it_is_generated(&there) =>
            {
                State::Foreign
            }
            _ => State::Staged(staging.put(&index.to_string(), &text, &path)?),
        };
        (job.progress)(artifacts.len());
        Ok((Digest::of(&text), state))
    };
    let states: Vec<(Digest, State)> =
        artifacts.par_iter().enumerate().map(stage).collect::<Result<_, Error>>()?;
    let files = || artifacts.iter().map(|artifact| artifact.path.as_str()).zip(&states);
    refuse_foreign(
        folder,
        files().filter(|(_, (_, state))| matches!(state, State::Foreign)).map(|(path, _)| path),
    )?;

    let new = job.manifest(files().map(|(path, (digest, _))| (path.to_owned(), *digest)).collect());
    let staged: Vec<(&str, &Path)> = files()
        .filter_map(|(path, (_, state))| match state {
            State::Staged(staged) => Some((path, staged.as_path())),
            _ => None,
        })
        .collect();
    let stale: BTreeMap<&String, &Digest> =
        old.files.iter().filter(|(path, _)| !new.files.contains_key(*path)).collect();
    let mut report = Written {
        folder: folder.to_owned(),
        written: staged.iter().map(|(path, _)| (*path).to_owned()).collect(),
        removed: Vec::new(),
        kept: Vec::new(),
        summary: summary::against(job, folder, &old, &new)?,
        census: job.set.map(|set| set.census.summary("generated")).unwrap_or_default(),
        unchanged: artifacts.len() - staged.len(),
    };
    if staged.is_empty() && old == new {
        return Ok(report);
    }

    let manifest_path = folder.join(manifest::FILE_NAME);
    let mut during = new.clone();
    during.unfinished = true;
    during.files.extend(old.files.clone());
    let during = staging.put("during", &during.to_json(), &manifest_path)?;
    let after = staging.put("after", &new.to_json(), &manifest_path)?;
    let parents: BTreeSet<&Path> =
        staged.iter().filter_map(|(path, _)| Path::new(path).parent()).collect();
    for parent in parents.into_iter().map(|parent| folder.join(parent)) {
        fs::create_dir_all(&parent).map_err(Error::io("create", &parent))?;
    }
    rename(&during, &manifest_path)?;
    staged.iter().try_for_each(|(path, staged)| rename(staged, &folder.join(path)))?;
    stale.into_iter().try_for_each(|(path, digest)| report.remove(path, *digest))?;
    if new.files.is_empty() {
        fs::remove_file(&manifest_path).map_err(Error::io("remove", &manifest_path))?;
    } else {
        rename(&after, &manifest_path)?;
    }
    Ok(report)
}

fn rename(from: &Path, to: &Path) -> Result<(), Error> {
    fs::rename(from, to).map_err(Error::io("write", to))
}

fn refuse_foreign<'a>(folder: &Path, paths: impl Iterator<Item = &'a str>) -> Result<(), Error> {
    let names: String =
        paths.map(|path| format!("\n  {}", text::path(&folder.join(path)))).collect();
    if names.is_empty() {
        return Ok(());
    }
    Err(Error::refused(format!(
        "refusing to overwrite what dsect did not write; move it, or choose another folder:{names}"
    )))
}

impl Staging {
    fn new(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(STAGING);
        // One that is there is from a run that was killed.
        drop(Self(path.clone()));
        fs::create_dir(&path).map_err(Error::io("write in", folder))?;
        Ok(Self(path))
    }

    fn put(&self, name: &str, text: &str, destination: &Path) -> Result<PathBuf, Error> {
        let path = self.0.join(name);
        fs::write(&path, text).map_err(Error::io("write", destination))?;
        Ok(path)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // The next run tries again, and reports it if the folder is then in its way.
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl Written {
    fn remove(&mut self, file: &str, digest: Digest) -> Result<(), Error> {
        let path = self.folder.join(file);
        match read_text(&path)? {
            Some(text) if Digest::of(&text) == digest || says_it_is_generated(&text) => {
                fs::remove_file(&path).map_err(Error::io("remove", &path))?;
                self.removed.push(file.to_owned());
            }
            Some(_) => self.kept.push(file.to_owned()),
            None => {}
        }
        // Removing a folder fails, as it should, while anything is left in it.
        for parent in
            Path::new(file).ancestors().skip(1).filter(|parent| !parent.as_os_str().is_empty())
        {
            let _ = fs::remove_dir(self.folder.join(parent));
        }
        Ok(())
    }
}

impl fmt::Display for Written {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { folder, written, removed, kept, unchanged, summary, census } = self;
        for (verb, files) in [("wrote", written), ("removed", removed)] {
            for file in files.iter().filter(|_| files.len() <= MAX_NAMED) {
                writeln!(formatter, "{verb} {}", text::path(&folder.join(file)))?;
            }
        }
        for file in kept {
            writeln!(
                formatter,
                "kept {}: it is no longer generated, and holds other text",
                text::path(&folder.join(file))
            )?;
        }
        formatter.write_str(census)?;
        let (folder, written) = (text::path(folder), text::count(written.len(), "file"));
        writeln!(
            formatter,
            "{folder}: {written} written, {} removed, {unchanged} unchanged",
            removed.len()
        )?;
        summary.fmt(formatter)
    }
}
