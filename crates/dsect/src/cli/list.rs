//! `dsect list`

use dsect_ir::tsv::Tsv;

use super::arguments::List;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::files::Files;
use crate::finding::Findings;
use crate::set::Loader;
use crate::set::inputs::Inputs;
use crate::set::read::Reader;

pub(super) fn run(
    arguments: &List,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let mut header = Some(Tsv::HEADER);
    let (files, mut faults) = (Files::default(), Vec::new());
    let inputs = Inputs::find(&arguments.inputs, loader.is_library, &files, &mut faults)?;
    // A fault in set.toml matters to rows only if it may be about how members are called.
    faults.retain(|fault| !fault.is_error() || inputs.has_library());
    let mut findings = Findings(faults.into_iter().map(|one| files.locate(one, None)).collect());
    let reader = Reader::new(&inputs, &files, loader.macros);
    for input in &inputs.listings {
        let (rows, faults) = reader.list(input)?;
        if let Some(Tsv(rows)) = rows {
            console.print(format_args!("{}{rows}", header.take().unwrap_or_default()))?;
        }
        findings.0.extend(faults);
    }
    console.warnings(Error::unless_valid(findings)?);
    Ok(Status::Fine)
}
