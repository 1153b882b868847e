//! `dsect diff`

use std::path::{Path, PathBuf};

use dsect_diff::{Diff, Impact};
use dsect_ir::Page;
use dsect_ir::text;
use dsect_listing::decode_text;

use super::arguments::{Compare, ReportFormat};
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::set::Loader;
use crate::set::inputs::{LISTING_EXTENSIONS, files_in, has_extension};

pub(super) fn run(
    arguments: &Compare,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let (old, new) =
        (side(&arguments.old, loader, console)?, side(&arguments.new, loader, console)?);
    let diff = Diff::between(&old, &new);
    match arguments.format {
        ReportFormat::Text => console.verdict(&diff)?,
        ReportFormat::Json => console.json(&diff.json())?,
        ReportFormat::Markdown => console.verdict(diff.markdown())?,
    }
    Ok(Status::finding_if(diff.impact() == Some(Impact::Breaking)))
}

fn side(path: &Path, loader: Loader<'_>, console: &Console) -> Result<Vec<Page>, Error> {
    let files = ir_files(path)?;
    if files.is_empty() {
        let set = Loader { targets: Some(&[]), ..loader }.load(&[path])?;
        console.warnings(set.warnings());
        return Ok(set.pages);
    }
    let read = |file: &PathBuf| {
        let page = dsect_ir::json::from_str(&decode_text(&crate::files::read(file)?));
        page.map_err(|cause| {
            Error::refused(format!(
                "{} is not dsect's IR: {}",
                text::path(file),
                text::printable(&cause.to_string())
            ))
        })
    };
    files.iter().map(read).collect()
}

/// The IR that `path` stands for: a JSON file, a folder of them, or an output folder.
fn ir_files(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_json = |file: &PathBuf| has_extension(file, &["json"]);
    if !path.is_dir() {
        return Ok(Some(path.to_owned()).filter(is_json).into_iter().collect());
    }
    let mut files = files_in(path)?;
    if files.iter().any(|file| has_extension(file, LISTING_EXTENSIONS)) {
        return Ok(Vec::new());
    }
    if path.join("ir").is_dir() {
        files = files_in(&path.join("ir"))?;
    }
    Ok(files.into_iter().filter(is_json).collect())
}
