//! `dsect list`

use dsect_listing::TSV_HEADER;

use super::arguments::List;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::files::Files;
use crate::finding::Findings;
use crate::set::inputs::Inputs;

pub(super) fn run(arguments: &List, console: &Console) -> Result<Status, Error> {
    let mut header = Some(TSV_HEADER);
    let (files, mut findings) = (Files::default(), Findings::default());
    let inputs = Inputs::find(&arguments.inputs)?;
    findings.0.extend(inputs.skipped(&files).into_iter().map(|one| files.locate(one, None)));
    for input in inputs.listings {
        let source = files.page(&input.path)?;
        let outcome = dsect_listing::list(&source);
        if let Some(rows) = outcome.value {
            console.print(format_args!("{}{rows}", header.take().unwrap_or_default()))?;
        }
        findings
            .0
            .extend(outcome.diagnostics.into_iter().map(|one| files.locate(one, Some(&source))));
    }
    console.warnings(Error::unless_valid(findings)?);
    Ok(Status::Fine)
}
