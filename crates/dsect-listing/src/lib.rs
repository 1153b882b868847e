//! Reads a z/VM page into the IR, and proves that its three views agree.
//!
//! This crate knows no output format. It is internal to `dsect` and makes no promise of stability.

mod check;
mod diagram;
mod frame;
mod lower;
mod operands;
mod source;
mod table;
mod tsv;
mod words;
mod xref;

use dsect_ir::tsv::Tsv;
use dsect_ir::{Diagnostic, Page, Verdict};

use crate::check::Views;
use crate::diagram::Ending;
use crate::frame::Frame;
pub use crate::source::Source;
use crate::table::Table;
use crate::xref::CrossReference;

const PDF_HELP: &str = "text from a PDF is often out of order: make it with `pdftotext -layout`, \
                        or save IBM's page from a browser as HTML";

/// What was read, and everything that was wrong with it.
#[derive(Debug)]
pub struct Outcome<T> {
    /// The result, if the table could be found. It is to be trusted only if no error came with it.
    pub value: Option<T>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a whole diagram shows that no named row is missing from a gap.
    pub confirms_gaps: bool,
}

/// Reads a page's rows, not yet their meaning, and checks the page against itself.
/// `verdicts` settle the places where it disagrees.
pub fn read(source: &Source, verdicts: &[Verdict]) -> Outcome<Page> {
    with_table(source, |views, mut table, diagnostics| {
        check::run(views, &mut table, verdicts, diagnostics);
        lower::page(source, views.frame, &table)
    })
}

/// Whether a file has the header of a field table.
pub fn has_table(source: &Source) -> bool {
    frame::has_table(source.text())
}

/// The table's rows as TSV, as listed, whether or not the other views agree.
pub fn list(source: &Source) -> Outcome<Tsv> {
    with_table(source, |_, table, _| tsv::rows(&table))
}

fn with_table<T>(
    source: &Source,
    finish: impl for<'a> FnOnce(&Views<'_, 'a>, Table<'a>, &mut Vec<Diagnostic>) -> T,
) -> Outcome<T> {
    let frame = match Frame::find(source) {
        Ok(frame) => frame,
        Err(diagnostic) => {
            return Outcome { value: None, diagnostics: vec![diagnostic], confirms_gaps: false };
        }
    };
    let mut diagnostics = Vec::new();
    let xref = frame.xref.map(|text| CrossReference::read(text, frame.style));
    let diagram = frame.diagram.map(|text| diagram::read(&frame, text));
    let mut table = table::read(source, &frame, xref.as_ref(), &mut diagnostics);
    table::dups::settle(source, &mut table, diagram.as_ref(), &mut diagnostics);
    let views = Views { source, frame: &frame, diagram: diagram.as_ref(), xref: xref.as_ref() };
    let value = (!table.dsects.is_empty()).then(|| finish(&views, table, &mut diagnostics));
    if source.is_paged() {
        // Without `-layout`, pdftotext puts a table's words in another order.
        for error in diagnostics.iter_mut().filter(|one| one.is_error() && one.code.id() < "E03") {
            error.help = Some(PDF_HELP.to_owned());
        }
    }
    let confirms_gaps = diagram.is_some_and(|diagram| matches!(diagram.ending, Ending::Whole));
    Outcome { value, diagnostics, confirms_gaps }
}
