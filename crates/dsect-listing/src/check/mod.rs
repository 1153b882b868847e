//! The cross-check: the page against itself.

mod diagram;
mod operands;
mod settle;
mod xref;

use dsect_ir::{Code, Diagnostic, Label, Length, Offset, Value, Verdict, View};

use crate::Source;
use crate::diagram::{Diagram, Ending};
use crate::frame::{Frame, Style, cut_off};
use crate::table::{Dsect, FieldRow, ListedRow, Table};
use crate::xref::CrossReference;

/// Everything that the table is checked against.
pub(crate) struct Views<'v, 'a> {
    pub(crate) source: &'v Source,
    pub(crate) frame: &'v Frame<'a>,
    pub(crate) diagram: Option<&'v Diagram<'a>>,
    pub(crate) xref: Option<&'v CrossReference<'a>>,
}

/// What the checks find.
#[derive(Default)]
struct Findings {
    /// Faults that no choice of view can mend, and warnings.
    plain: Vec<Diagnostic>,
    conflicts: Vec<Conflict>,
}

/// A place where two views disagree. A verdict on its subject settles it.
struct Conflict {
    diagnostic: Diagnostic,
    /// The symbol, or the DSECT if the row has no label.
    subject: Label,
    /// The other view, and how the row changes if that one is believed.
    remedy: Option<(View, Position, Fix)>,
}

/// A row of the table. A Structure row has no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    dsect: usize,
    row: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Fix {
    Offset(Offset),
    Length(Length),
    Place(Offset, Length),
    Value(Value),
    Drop,
}

pub(crate) fn run(
    views: &Views<'_, '_>,
    table: &mut Table<'_>,
    verdicts: &[Verdict],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut findings = compare(views, table);
    if settle::apply(table, &findings.conflicts, verdicts, diagnostics) {
        findings = compare(views, table);
    }
    diagnostics.extend(settle::unsettled(findings.conflicts, verdicts));
    diagnostics.extend(findings.plain);
    if !diagnostics.iter().any(|diagnostic| diagnostic.code == Code::CutOff) {
        diagnostics.extend(missing_views(views, table));
    }
}

fn compare(views: &Views<'_, '_>, table: &mut Table<'_>) -> Findings {
    let mut findings = Findings::default();
    for (index, dsect) in table.dsects.iter().enumerate() {
        heading(views.source, dsect, &mut findings);
        for (position, field) in fields(index, dsect) {
            offsets(views.source, dsect, position, field, &mut findings);
        }
    }
    crate::operands::work_out(table);
    operands::check(views.source, table, &mut findings);
    if let Some(xref) = views.xref {
        xref::check(views, xref, table, &mut findings);
    }
    if let Some(diagram) = views.diagram {
        diagram::check(views.source, diagram, table, &mut findings);
    }
    if let Some(heading) = views.frame.last_heading {
        let view = if views.source.after(heading).contains("Cross") {
            "the cross reference"
        } else {
            "the diagram"
        };
        findings.plain.push(cut_off(views.source, heading, view));
    }
    findings
}

/// The Structure row and the field rows of a DSECT.
fn fields<'t, 'a>(
    dsect: usize,
    of: &'t Dsect<'a>,
) -> impl Iterator<Item = (Position, &'t FieldRow<'a>)> {
    let rows = of
        .rows
        .iter()
        .enumerate()
        .filter_map(|(row, field)| Some((Some(row), ListedRow::as_field(field)?)));
    std::iter::once((None, &of.structure))
        .chain(rows)
        .map(move |(row, field)| (Position { dsect, row }, field))
}

fn heading(source: &Source, dsect: &Dsect<'_>, findings: &mut Findings) {
    if let Some(heading) = dsect.heading.filter(|heading| !dsect.label.is(heading)) {
        let diagnostic = Diagnostic::new(
            Code::HeadingDiffers,
            format!("{} is under the heading of {heading}", dsect.label),
        )
        .at(source.span(dsect.structure.head.label_text), "the Structure row")
        .at(source.span(heading), "the heading");
        findings.conflict(diagnostic, &dsect.label, None);
    }
}

fn offsets(
    source: &Source,
    dsect: &Dsect<'_>,
    position: Position,
    field: &FieldRow<'_>,
    findings: &mut Findings,
) {
    let FieldRow { head, hex, decimal, .. } = field;
    if hex.value != decimal.value {
        let message = format!("the hex and decimal offsets of {} differ", head.label_text);
        let diagnostic = Diagnostic::new(Code::OffsetsDiffer, message)
            .at(source.span(hex.text), format!("this is {} in decimal", hex.value))
            .at(source.span(decimal.text), format!("this is {}", Offset(decimal.value)));
        let remedy = (View::Decimal, position, Fix::Offset(Offset(decimal.value)));
        findings.conflict(diagnostic, head.label.as_ref().unwrap_or(&dsect.label), Some(remedy));
    }
}

fn missing_views(views: &Views<'_, '_>, table: &Table<'_>) -> Option<Diagnostic> {
    let mut place = table
        .dsects
        .last()
        .map(|last| last.rows.last().map_or(&last.structure.head, ListedRow::head).text)?;
    let diagram = match views.diagram.map(|diagram| diagram.ending) {
        None if views.frame.style == Style::ControlBlock => {
            Some(("diagram", "offsets, lengths and size"))
        }
        Some(Ending::BetweenDrawings(title)) => {
            place = title;
            Some(("last drawings of its diagram", "the rows in them"))
        }
        _ => None,
    };
    let xref =
        views.xref.is_none().then_some(("cross reference", "labels, displacements and values"));
    let (lacks, unchecked): (Vec<&str>, Vec<&str>) = diagram.into_iter().chain(xref).unzip();
    (!lacks.is_empty()).then(|| {
        let message = format!(
            "this page lacks the {}: the checks of {} could not run, and its table may be incomplete",
            lacks.join(" and the "),
            unchecked.join(" and of "),
        );
        Diagnostic::new(Code::ViewMissing, message)
            .at(views.source.span(place), "the last that was read")
            .help("save the whole page again, down to its copyright line")
    })
}

impl Findings {
    fn conflict(
        &mut self,
        diagnostic: Diagnostic,
        subject: &Label,
        remedy: Option<(View, Position, Fix)>,
    ) {
        self.conflicts.push(Conflict {
            diagnostic: diagnostic.about([subject]),
            subject: subject.clone(),
            remedy,
        });
    }
}
