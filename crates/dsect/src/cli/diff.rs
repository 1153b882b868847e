//! `dsect diff`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use dsect_diff::{Diff, Impact};
use dsect_ir::Label;
use dsect_ir::Page;
use dsect_ir::text;
use dsect_meaning::{is_corrected, undo_corrections};
use dsect_text::decode;

use super::arguments::{Compare, ReportFormat};
use super::console::Console;
use super::status::Status;
use crate::digest::Digest;
use crate::error::Error;
use crate::finding::Findings;
use crate::set::Loader;
use crate::set::folder::{LISTING_EXTENSIONS, files_in, has_extension};

pub(super) fn run(
    arguments: &Compare,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let mut stale = Findings::default();
    let mut read = |path: &Path, own: &[PathBuf]| {
        side(path, Loader { macros: &[own, loader.macros].concat(), ..loader }, console, &mut stale)
    };
    let mut old = read(&arguments.old, &arguments.old_include)?;
    let mut new = read(&arguments.new, &arguments.new_include)?;
    let is_mixed = dsect_diff::match_source(&mut old.pages, &mut new.pages, |was, is| {
        for bare in [&mut old.bare, &mut new.bare] {
            bare.extend(bare.contains(was).then(|| is.clone()));
        }
    });
    if is_mixed {
        console.warnings("note: a page is compared with source, so comments are left out\n");
    }
    let as_listed = make_alike(&mut old, &mut new, loader.applies_corrections);
    let diff = Diff::between_listed(&old.pages, &new.pages, as_listed);
    console.diagnostic(&stale);
    match arguments.format {
        ReportFormat::Text => console.verdict(&diff)?,
        ReportFormat::Json => {
            let mut report = diff.json();
            report["stale"] = serde_json::json!(stale.0);
            console.json(&report)?;
        }
        ReportFormat::Markdown => console.verdict(diff.markdown())?,
    }
    if !stale.is_empty() {
        let entries = text::count(stale.0.len(), "stale correction");
        console.diagnostic(format_args!("error: the comparison leaves out {entries}\n"));
    } else if old
        .pages
        .iter()
        .chain(&new.pages)
        .any(|page| is_corrected(page) && !diff.is_as_listed(page))
    {
        console.warnings("note: corrections are applied on both sides\n");
    }
    Ok(Status::finding_if(diff.impact() == Some(Impact::Breaking) || !stale.is_empty()))
}

struct Side {
    pages: Vec<Page>,
    /// The listings that have no corrections file beside them.
    bare: HashSet<Label>,
}

/// Takes the corrections out of each pair of pages that has a bare listing, and returns their names.
/// IR with no corrections is not bare: it is what was generated.
fn make_alike(old: &mut Side, new: &mut Side, applies_corrections: bool) -> Vec<Label> {
    let is_unlike = |name: &Label| old.bare.contains(name) != new.bare.contains(name);
    let mut undone = Vec::new();
    for page in old.pages.iter_mut().chain(&mut new.pages) {
        if is_corrected(page) && (!applies_corrections || is_unlike(&page.name)) {
            undo_corrections(page);
            undone.push(page.name.clone());
        }
    }
    undone.sort_by_key(Label::to_upper);
    undone.dedup();
    undone
}

fn side(
    path: &Path,
    loader: Loader<'_>,
    console: &Console,
    stale: &mut Findings,
) -> Result<Side, Error> {
    let is_output = path.is_file() || path.join("ir").is_dir();
    let files = if loader.is_library && !is_output { Vec::new() } else { ir_files(path)? };
    if files.is_empty() {
        let set =
            Loader { targets: Some(&[]), takes_stamps: true, tolerates_stale: true, ..loader }
                .load(&[path])?;
        console.warnings(set.warnings());
        let census = set.census.summary("compared");
        console.warnings(
            census
                .lines()
                .next()
                .map(|counts| format!("note: {}: {counts}\n", text::path(path)))
                .unwrap_or_default(),
        );
        stale.0.extend(set.stale.0);
        let pages = set.pages.iter().zip(&set.stamps);
        let bare = pages.filter(|(page, stamps)| {
            stamps.corrections == Digest::default() && !is_corrected(page)
        });
        let bare = bare.map(|(page, _)| page.name.clone()).collect();
        return Ok(Side { pages: set.pages, bare });
    }
    let read = |file: &PathBuf| {
        let page = dsect_ir::json::from_str(&decode(&crate::files::read(file)?));
        page.map_err(|cause| {
            Error::refused(format!(
                "{} is not dsect's IR: {}",
                text::path(file),
                text::printable(&cause.to_string())
            ))
        })
    };
    Ok(Side { pages: files.iter().map(read).collect::<Result<_, _>>()?, bare: HashSet::new() })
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
