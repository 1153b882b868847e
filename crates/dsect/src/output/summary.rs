//! What regenerating changes in the layouts, and the version that the crate then needs.

use std::fmt;
use std::path::Path;

use dsect_diff::{Diff, Impact};
use dsect_emit::{Package, Target, Version, ir_path};

use super::folder::read_text;
use super::job::Job;
use super::manifest::Manifest;
use crate::error::Error;

#[derive(Debug, Default)]
pub(super) enum Summary {
    #[default]
    Unchanged,
    /// Inputs changed, and the folder has no IR to compare with.
    Unknown,
    Changed {
        diff: Diff,
        advice: Option<String>,
    },
}

/// Compares the pages with the IR that the last finished run left in `folder`.
pub(super) fn against(
    job: &Job<'_>,
    folder: &Path,
    old: &Manifest,
    new: &Manifest,
) -> Result<Summary, Error> {
    let Some(set) = job.set.filter(|_| !old.files.is_empty()) else {
        return Ok(Summary::Unchanged);
    };
    let is_ir = |file: &&String| file.starts_with("ir/");
    if !old.files.keys().any(|file| is_ir(&file)) || !job.targets.contains(&Target::Ir) {
        return Ok(if old.pages == new.pages { Summary::Unchanged } else { Summary::Unknown });
    }
    let differs = |file: &String| old.files.get(file) != new.files.get(file);
    let mut before = Vec::new();
    for file in old.files.keys().filter(is_ir).filter(|file| differs(file)) {
        match read_text(&folder.join(file))?.and_then(|json| dsect_ir::json::from_str(&json).ok()) {
            Some(page) => before.push(page),
            None => return Ok(Summary::Unknown),
        }
    }
    let after = set.pages.iter().filter(|page| differs(&ir_path(page)));
    let diff = Diff::between(&before, after);
    let Some(impact) = diff.impact() else { return Ok(Summary::Unchanged) };
    let version = old.crate_version.as_ref().unwrap_or(&set.package.version);
    let advice = job.targets.contains(&Target::Rust).then(|| advise(&set.package, version, impact));
    Ok(Summary::Changed { diff, advice })
}

/// As Cargo reads versions, the first number that is not zero is the major one.
fn advise(package: &Package, old: &Version, impact: Impact) -> String {
    let Version { major, minor, patch, .. } = *old;
    let (bump, needed) = match impact {
        Impact::Breaking if major > 0 => ("major", Version::new(major.saturating_add(1), 0, 0)),
        Impact::Breaking if minor > 0 => ("major", Version::new(0, minor.saturating_add(1), 0)),
        Impact::Breaking => ("major", Version::new(0, 0, patch.saturating_add(1))),
        Impact::Compatible if major > 0 => {
            ("minor", Version::new(major, minor.saturating_add(1), 0))
        }
        Impact::Compatible => ("minor", Version::new(0, minor, patch.saturating_add(1))),
        Impact::CommentOnly => ("patch", Version::new(major, minor, patch.saturating_add(1))),
    };
    let step = if package.version >= needed {
        format!("which {} is", package.version)
    } else {
        format!("so set crate-version = \"{needed}\" in set.toml")
    };
    format!("{} needs a {bump} version bump from {old}, {step}", package.name)
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchanged => Ok(()),
            Self::Unknown => writeln!(
                formatter,
                "inputs changed, and there is no earlier IR to tell how: generate the ir target, and commit it"
            ),
            Self::Changed { diff, advice } => {
                diff.fmt(formatter)?;
                advice.iter().try_for_each(|advice| writeln!(formatter, "{advice}"))
            }
        }
    }
}
