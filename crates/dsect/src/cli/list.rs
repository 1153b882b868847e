//! `dsect list`

use dsect_listing::{Source, TSV_HEADER};

use super::Status;
use super::arguments::List;
use super::console::Console;
use crate::finding::{File, Finding};
use crate::set::inputs::{self, Inputs};
use crate::{Error, Findings};

pub(super) fn run(arguments: &List, console: &Console) -> Result<Status, Error> {
    let mut header = Some(TSV_HEADER);
    let mut findings = Findings::default();
    for input in Inputs::find(&arguments.inputs)?.listings {
        let source = Source::new(&inputs::read(&input.path)?);
        let outcome = dsect_listing::list(&source);
        if let Some(rows) = outcome.value {
            console.print(format_args!("{}{rows}", header.take().unwrap_or_default()))?;
        }
        let file = File { path: &input.path, text: source.file_text() };
        findings.0.extend(
            outcome.diagnostics.into_iter().map(|diagnostic| Finding::new(diagnostic, |_, _| file)),
        );
    }
    if findings.errors() > 0 {
        return Err(Error::invalid(findings));
    }
    console.warnings(&findings);
    Ok(Status::Fine)
}
