//! Compares an output folder with what would be generated, and works out why they differ.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anstyle::AnsiColor;
use dsect_emit::Artifact;
use dsect_ir::text;
use rayon::prelude::*;
use similar::TextDiff;

use super::cause::{self, Cause};
use super::folder::{lock, read_text};
use super::job::Job;
use super::manifest::{self, Manifest};
use super::summary::{self, Summary};
use crate::annotation::annotation;
use crate::digest::Digest;
use crate::error::Error;
use crate::set::folder::files_in;

/// Bounds on the diff: past them, it would bury the causes above it.
const MAX_DIFFS: usize = 20;
const MAX_DIFF_LINES: usize = 200;

/// How an output folder differs from what would be generated.
///
/// It prints the causes and then a diff. The alternate format `{:#}` adds terminal colours.
#[derive(Debug)]
#[must_use]
pub struct Drift {
    folder: PathBuf,
    files: BTreeMap<Cause, Vec<String>>,
    summary: Summary,
    diffs: Vec<String>,
}

pub(super) fn check(job: &Job<'_>, folder: &Path) -> Result<Drift, Error> {
    let _lock = (folder.is_dir() && !cfg!(windows)).then(|| lock(folder)).transpose()?;
    let old = Manifest::read(folder)?;
    old.iter().try_for_each(|old| job.refuse_losses(old))?;
    let artifacts = job.artifacts(folder)?;
    let digests = |artifact: &Artifact<'_>| {
        let there = read_text(&folder.join(&artifact.path))?;
        (job.progress)(artifacts.len());
        Ok((Digest::of(&artifact.render()), there.as_deref().map(Digest::of)))
    };
    let digests: Vec<(Digest, Option<Digest>)> =
        artifacts.par_iter().map(digests).collect::<Result<_, Error>>()?;
    let new = job.manifest(
        artifacts
            .iter()
            .zip(&digests)
            .map(|(artifact, (fresh, _))| (artifact.path.clone(), *fresh))
            .collect(),
    );

    let summary = old
        .as_ref()
        .map(|old| summary::against(job, folder, old, &new))
        .transpose()?
        .unwrap_or_default();
    let mut drift =
        Drift { folder: folder.to_owned(), files: BTreeMap::new(), summary, diffs: Vec::new() };
    for (artifact, &(fresh, there)) in
        artifacts.iter().zip(&digests).filter(|(_, (fresh, there))| Some(fresh) != there.as_ref())
    {
        for cause in cause::of(artifact, fresh, there, old.as_ref(), &new) {
            drift.add(cause, &artifact.path);
        }
        if there.is_some() && drift.diffs.len() < MAX_DIFFS {
            drift.diffs.push(diff(&folder.join(&artifact.path), &artifact.render())?);
        }
    }
    match &old {
        Some(old) if old.unfinished => drift.add(cause::INTERRUPTED, manifest::FILE_NAME),
        None if !new.files.is_empty() && drift.is_clean() => {
            drift.add(cause::MISSING, manifest::FILE_NAME)
        }
        _ => {}
    }
    let known = old.map(|old| old.files).unwrap_or_default();
    for file in
        known.keys().filter(|file| !new.files.contains_key(*file) && folder.join(file).exists())
    {
        drift.add(cause::LEFT_OVER, file);
    }
    for file in lookalikes(folder, &new)?.iter().filter(|file| !known.contains_key(*file)) {
        drift.add(cause::STRAY, file);
    }
    Ok(drift)
}

/// Files that are not generated, and stand among generated ones of their kind.
fn lookalikes(folder: &Path, new: &Manifest) -> Result<Vec<String>, Error> {
    let kinds: BTreeSet<(&str, &str)> = new
        .files
        .keys()
        .filter_map(|file| Some((file.rsplit_once('/')?.0, file.rsplit_once('.')?.1)))
        .collect();
    let mut found = Vec::new();
    for (parent, extension) in kinds.into_iter().filter(|(parent, _)| {
        !matches!(*parent, "rust" | "html" | "python") && folder.join(parent).is_dir()
    }) {
        let files = files_in(&folder.join(parent))?;
        let alike =
            files.iter().filter(|file| file.extension().is_some_and(|own| own == extension));
        let names = alike
            .filter_map(|file| Some(format!("{parent}/{}", file.file_name()?.to_string_lossy())));
        found.extend(names.filter(|name| !new.files.contains_key(name)));
    }
    Ok(found)
}

fn diff(path: &Path, fresh: &str) -> Result<String, Error> {
    let there = read_text(path)?.unwrap_or_default();
    let name = text::path(path);
    let diff =
        TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(there.as_str(), fresh);
    Ok(diff.unified_diff().header(&name, &format!("{name} (generated)")).to_string())
}

impl Drift {
    /// Whether the folder is up to date.
    pub fn is_clean(&self) -> bool {
        self.files.is_empty()
    }

    /// Each cause of drift as a GitHub Actions annotation on the first of its files, one a line.
    pub fn annotations(&self) -> String {
        let line = |(cause, files): (&Cause, &Vec<String>)| {
            let path = text::path(&self.folder.join(&files[0]));
            let more = match files.len() - 1 {
                0 => String::new(),
                more => format!(" (and {})", text::count(more, "more file")),
            };
            annotation(
                "error",
                &[("file", &path), ("title", "Generated file is out of date")],
                &format!("{cause}{more}"),
            )
        };
        self.files.iter().map(line).collect()
    }

    /// Whether running `gen` would change anything.
    #[cfg(feature = "cli")]
    pub(crate) fn needs_gen(&self) -> bool {
        self.files.keys().any(|cause| *cause != cause::STRAY)
    }

    fn add(&mut self, cause: Cause, file: &str) {
        self.files.entry(cause).or_default().push(file.to_owned());
    }
}

impl fmt::Display for Drift {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let folder = text::path(&self.folder);
        if self.is_clean() {
            return writeln!(formatter, "{folder} is up to date");
        }
        writeln!(formatter, "{folder} has drifted:")?;
        for (cause, files) in &self.files {
            writeln!(formatter, "  {cause}:")?;
            files
                .iter()
                .take(MAX_DIFFS)
                .try_for_each(|file| writeln!(formatter, "    {}", text::printable(file)))?;
            if files.len() > MAX_DIFFS {
                writeln!(formatter, "    and {} more", files.len() - MAX_DIFFS)?;
            }
        }
        self.summary.fmt(formatter)?;
        for diff in &self.diffs {
            writeln!(formatter)?;
            for line in diff.lines().take(MAX_DIFF_LINES) {
                let colour = match line.as_bytes().first() {
                    Some(b'+') => AnsiColor::Green.on_default(),
                    Some(b'-') => AnsiColor::Red.on_default(),
                    Some(b'@') => AnsiColor::Cyan.on_default(),
                    _ => anstyle::Style::new(),
                };
                let style = text::style(formatter, colour);
                writeln!(
                    formatter,
                    "{style}{}{style:#}",
                    text::printable(&line.replace('\t', "    "))
                )?;
            }
            if let Some(more) =
                diff.lines().count().checked_sub(MAX_DIFF_LINES).filter(|&more| more > 0)
            {
                writeln!(formatter, "... and {}", text::count(more, "more line"))?;
            }
        }
        Ok(())
    }
}
