//! `dsect check`

use dsect_ir::text;
use serde_json::json;

use super::arguments::{Check, Format};
use super::console::{Console, findings_of};
use super::status::Status;
use crate::error::Error;
use crate::set::Loader;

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
        console.json(
            &json!({ "errors": errors, "warnings": all.len() - errors, "diagnostics": all }),
        )?;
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
    console
        .status(format_args!("{} checked, {warnings}\n", text::count(set.pages.len(), "page")))?;
    Ok(Status::Fine)
}
