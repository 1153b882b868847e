//! `dsect check`

use dsect_ir::text;
use serde_json::json;

use super::arguments::{Check, Format};
use super::console::{Console, findings_of};
use super::status::Status;
use crate::error::Error;
use crate::set::{Loader, Set};

pub(super) fn run(
    arguments: &Check,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let loaded = loader.load(&arguments.inputs);
    if arguments.format == Format::Json {
        let Some(findings) = findings_of(&loaded) else {
            return loaded.map(|_| Status::Fine);
        };
        let (errors, all) = (findings.errors(), &findings.0);
        let mut report =
            json!({ "errors": errors, "warnings": all.len() - errors, "diagnostics": all });
        if let Some(set) = loaded.as_ref().ok().filter(|set| !set.census.0.is_empty()) {
            report["members"] = set.census.json();
        }
        console.json(&report)?;
        return Ok(Status::finding_if(errors > 0 || (arguments.deny_warnings && !all.is_empty())));
    }
    console.annotate_load(&loaded)?;
    let set = loaded?;
    let warnings = text::count(set.warnings().0.len(), "warning");
    if arguments.deny_warnings && !set.warnings().is_empty() {
        console.diagnostic(set.warnings());
        console.diagnostic(format_args!("error: {warnings}, and --deny-warnings is given\n"));
        return Ok(Status::Finding);
    }
    console.warnings(set.warnings());
    if let Some(label) = &arguments.explain {
        return console.print(explain(&set, label)?).map(|()| Status::Fine);
    }
    console.status(format_args!(
        "{}{} checked, {warnings}\n",
        set.census.summary("read"),
        text::count(set.pages.len(), "page")
    ))?;
    Ok(Status::Fine)
}

/// Of each equate with that label.
fn explain(set: &Set, label: &str) -> Result<String, Error> {
    let blocks =
        || set.pages.iter().flat_map(|page| page.blocks.iter().map(move |block| (page, block)));
    let equates = || {
        blocks().flat_map(|(page, block)| block.equates.iter().map(move |one| (page, block, one)))
    };
    let found =
        equates().filter(|(.., equate)| equate.label.is(label)).map(|(page, block, equate)| {
            let text = format!(
                "{} in {}: {}",
                equate.label,
                page.name,
                dsect_emit::explain(block, equate)
            );
            text.lines().map(|line| text::printable(line) + "\n").collect::<String>()
        });
    let found: Vec<String> = found.collect();
    if found.is_empty() {
        let near = text::nearest(label, equates().map(|(.., equate)| equate.label.as_str()));
        let hint = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
        return Err(Error::refused(format!(
            "no equate has the label {}{hint}",
            text::printable(label)
        )));
    }
    Ok(found.join("\n"))
}
