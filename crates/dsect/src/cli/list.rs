//! `dsect list`

use std::path::PathBuf;

use dsect_listing::TSV_HEADER;

use super::arguments::List;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::files::Files;
use crate::finding::Findings;
use crate::set::inputs::Inputs;
use crate::set::rows::Reader;

pub(super) fn run(
    arguments: &List,
    macros: &[PathBuf],
    console: &Console,
) -> Result<Status, Error> {
    let mut header = Some(TSV_HEADER);
    let (files, mut findings) = (Files::default(), Findings::default());
    let inputs = Inputs::find(&arguments.inputs, &files, &mut Vec::new())?;
    findings.0.extend(inputs.skipped(&files).into_iter().map(|one| files.locate(one, None)));
    let reader = Reader::new(&inputs, &files, macros);
    for input in &inputs.listings {
        let (rows, faults) = reader.list(input)?;
        if let Some(rows) = rows {
            console.print(format_args!("{}{rows}", header.take().unwrap_or_default()))?;
        }
        findings.0.extend(faults);
    }
    console.warnings(Error::unless_valid(findings)?);
    Ok(Status::Fine)
}
