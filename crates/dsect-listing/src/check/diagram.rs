//! The table against the diagram: every box is a row, and every row that reserves storage is a box.

use dsect_ir::{Code, Diagnostic, Extent, Length, Offset, View};

use super::{Findings, Fix, Position, fields};
use crate::Source;
use crate::diagram::{Content, Diagram, Drawing, DrawnBox, Edge, Ending, shows};
use crate::frame::cut_off;
use crate::table::{Dsect, FieldRow, Table};

/// One DSECT, and what its drawings have shown so far.
struct Comparison<'t, 'a> {
    source: &'t Source,
    dsect: &'t Dsect<'a>,
    /// Its field rows, in the table's order.
    rows: Vec<(Position, &'t FieldRow<'a>)>,
    /// Indexes into `rows`, in the order of their offsets.
    by_offset: Vec<usize>,
    is_drawn: Vec<bool>,
    /// The edges of each run of hatched boxes.
    hatched: Vec<(Vec<Edge>, &'a str)>,
    /// The furthest that a drawing reaches, and the text that says so.
    end: Option<(Offset, &'a str)>,
    /// Whether a drawing ends at an offset that it does not tell.
    is_open_ended: bool,
}

pub(super) fn check<'a>(
    source: &Source,
    diagram: &Diagram<'a>,
    table: &Table<'a>,
    findings: &mut Findings,
) {
    if let Ending::Cut(place) = diagram.ending {
        return findings.plain.push(cut_off(source, place, "the diagram"));
    }
    for damage in &diagram.damage {
        let diagnostic = Diagnostic::new(Code::DamagedDiagram, "the diagram cannot be read")
            .at(source.span(damage.line), damage.reason);
        findings.conflict(diagnostic, &table.dsects[0].label, None);
    }
    let mut comparisons: Vec<Comparison<'_, 'a>> = table
        .dsects
        .iter()
        .enumerate()
        .map(|(index, dsect)| Comparison::new(source, index, dsect))
        .collect();
    let mut is_whole = diagram.damage.is_empty() && matches!(diagram.ending, Ending::Whole);
    for drawing in &diagram.drawings {
        let is_named = |comparison: &&mut Comparison<'_, '_>| {
            drawing.dsect.is_none_or(|name| comparison.dsect.label.is(name))
        };
        if let Some(comparison) = comparisons.iter_mut().find(is_named) {
            comparison.compare(drawing, findings);
        } else if let Some(name) = drawing.dsect {
            is_whole = false;
            let first = &table.dsects[0];
            let diagnostic = Diagnostic::new(
                Code::DiagramDiffers,
                format!("the diagram draws {name}, which has no Structure row"),
            )
            .at(source.span(name), "in the diagram")
            .at(source.span(first.structure.head.label_text), "the table starts with this one");
            findings.conflict(diagnostic, &first.label, None);
        }
    }
    let lacks_drawing = |one: &Comparison<'_, '_>| {
        let is_wanted = |row: &FieldRow<'_>| row.head.label.is_some() && !row.storage().is_empty();
        one.rows.iter().zip(&one.is_drawn).any(|((_, row), is_drawn)| is_wanted(row) && !is_drawn)
    };
    if let Some(place) =
        diagram.last_word.filter(|_| is_whole && comparisons.iter().any(lacks_drawing))
    {
        findings.plain.push(cut_off(source, place, "the diagram"));
    } else if is_whole {
        comparisons.iter().for_each(|comparison| comparison.finish(findings));
    }
}

impl<'t, 'a> Comparison<'t, 'a> {
    fn new(source: &'t Source, index: usize, dsect: &'t Dsect<'a>) -> Self {
        let rows: Vec<_> = fields(index, dsect).skip(1).collect();
        let mut by_offset: Vec<usize> = (0..rows.len()).collect();
        by_offset.sort_by_key(|&index| rows[index].1.offset());
        let is_drawn = vec![false; rows.len()];
        Self {
            source,
            dsect,
            rows,
            by_offset,
            is_drawn,
            hatched: Vec::new(),
            end: None,
            is_open_ended: false,
        }
    }

    fn compare(&mut self, drawing: &Drawing<'a>, findings: &mut Findings) {
        // Each box that matches a row settles its two edges for its neighbours.
        let mut edges = drawing.edges.clone();
        let mut ends_in_tail = false;
        for (index, drawn) in drawing.boxes.iter().enumerate() {
            ends_in_tail = false;
            if drawn.content == Content::Hatched {
                continue;
            }
            let Some(row) = self.row_for(drawn, edges[index], edges[index + 1]) else {
                self.report_box(drawn, edges[index], edges[index + 1], findings);
                continue;
            };
            self.is_drawn[row] = true;
            let storage = self.rows[row].1.storage();
            edges[index] = Edge::at(storage.start);
            ends_in_tail = storage.is_empty();
            if !ends_in_tail {
                edges[index + 1] = Edge::at(storage.end);
            }
        }
        let mut first = 0;
        for run in drawing.boxes.chunk_by(|one, next| one.content == next.content) {
            if run[0].content == Content::Hatched {
                self.hatched.push((edges[first..=first + run.len()].to_vec(), run[0].text));
            }
            first += run.len();
        }
        match edges[edges.len() - 1 - usize::from(ends_in_tail)].exact() {
            Some(end) if self.end.is_none_or(|(furthest, _)| end > furthest) => {
                self.end = Some((end, drawing.end_text))
            }
            Some(_) => {}
            None => self.is_open_ended = true,
        }
    }

    fn row_for(&self, drawn: &DrawnBox<'_>, start: Edge, end: Edge) -> Option<usize> {
        let offset_of = |&index: &usize| self.rows[index].1.offset();
        let first = start
            .row
            .map_or(0, |row| self.by_offset.partition_point(|index| offset_of(index) < row));
        let near = self.by_offset[first..]
            .iter()
            .take_while(|index| start.row.is_none_or(|row| offset_of(index) <= row + Length(8)));
        let fits = |&index: &usize| {
            let field = self.rows[index].1;
            // Some pages draw variable data, which has a dup of 0, as a box of no set length.
            let is_tail = field.dup.is_some_and(|dup| dup.value == 0) && end.exact().is_none();
            let is_named = match drawn.content {
                Content::Name(name) => shows(name, field.head.label_text),
                _ => !is_tail,
            };
            is_named
                && start.admits(field.offset())
                && (is_tail || (!field.storage().is_empty() && end.admits(field.storage().end)))
                && drawn.other_start(field.offset()).is_none()
        };
        near.copied()
            .filter(fits)
            .min_by_key(|&index| (self.is_drawn[index], self.rows[index].1.storage().is_empty()))
    }

    fn report_box(
        &mut self,
        drawn: &DrawnBox<'_>,
        start: Edge,
        end: Edge,
        findings: &mut Findings,
    ) {
        let name = match drawn.content {
            Content::Name(name) => name,
            _ => "a box",
        };
        let span = self.source.span(drawn.text);
        let named =
            (0..self.rows.len()).filter(|&index| shows(name, self.rows[index].1.head.label_text));
        let Some(index) = named.min_by_key(|&index| {
            (self.is_drawn[index], !start.admits(self.rows[index].1.offset()))
        }) else {
            let mut diagnostic = Diagnostic::new(
                Code::DiagramDiffers,
                format!("the diagram draws {name}, which is no field of the table"),
            )
            .at(span, "in the diagram");
            let there = (0..self.rows.len()).find(|&index| {
                let storage = self.rows[index].1.storage();
                !self.is_drawn[index] && !storage.is_empty() && start.exact() == Some(storage.start)
            });
            let mut subject = &self.dsect.label;
            if let Some(index) = there {
                let head = &self.rows[index].1.head;
                self.is_drawn[index] = true;
                diagnostic =
                    diagnostic.at(self.source.span(head.text), "the table has this row there");
                subject = head.label.as_ref().unwrap_or(subject);
            }
            return findings.conflict(diagnostic, subject, None);
        };
        self.is_drawn[index] = true;
        let (position, field) = self.rows[index];
        let shown = start.exact().zip(end.exact()).map(|(start, end)| Extent { start, end });
        let stated = drawn.other_start(field.offset());
        let what =
            if start.admits(field.offset()) && stated.is_none() { "length" } else { "offset" };
        let in_diagram = match (shown, stated) {
            (Some(shown), Some(stated)) if shown.start == field.offset() => {
                format!("the other part of this box says {stated}")
            }
            (Some(shown), _) => format!("the diagram has {} at {}", shown.length(), shown.start),
            (None, _) => "the diagram has it here".to_owned(),
        };
        let message =
            format!("the diagram gives {} another {what} than the table", field.head.label_text);
        let diagnostic = Diagnostic::new(Code::DiagramDiffers, message)
            .at(
                self.source.span(field.head.text),
                format!("the table has {} at {}", field.storage().length(), field.offset()),
            )
            .at(span, in_diagram);
        let remedy = shown
            .filter(|shown| !shown.is_empty())
            .map(|shown| (View::Diagram, position, Fix::Place(shown.start, shown.length())));
        findings.conflict(
            diagnostic,
            field.head.label.as_ref().unwrap_or(&self.dsect.label),
            remedy,
        );
    }

    /// Checks what no single box can: the size, and the rows that were never drawn.
    fn finish(&self, findings: &mut Findings) {
        let storage = |index: usize| self.rows[index].1.storage();
        let reserving: Vec<usize> =
            (0..self.rows.len()).filter(|&index| !storage(index).is_empty()).collect();
        let mut excused = None;
        if let Some(&last) = reserving.iter().max_by_key(|&&index| storage(index).end) {
            let reached =
                (0..self.rows.len()).map(|index| storage(index).end).max().unwrap_or_default();
            // Padding ahead of an end mark may be drawn or not.
            let differs =
                |end: Offset| end > reached || (end < storage(last).end && !self.is_open_ended);
            if let Some((end, text)) = self.end.filter(|&(end, _)| differs(end)) {
                self.report_size(last, end, text, findings);
                excused = Some(last);
            }
        }
        let is_unnamed = |index: usize| self.rows[index].1.head.label.is_none();
        let is_one_run = |&one: &usize, &next: &usize| {
            is_unnamed(one) && is_unnamed(next) && storage(one).end == storage(next).start
        };
        for run in reserving
            .chunk_by(is_one_run)
            .filter(|run| excused.is_none_or(|last| !run.contains(&last)))
        {
            // Adjacent unnamed rows may be hatched as one box, or fall in two drawings.
            let whole =
                Extent { start: storage(run[0]).start, end: storage(run[run.len() - 1]).end };
            if is_unnamed(run[0]) && self.is_hatched(whole) {
                continue;
            }
            let is_missing = |&&index: &&usize| {
                !(self.is_drawn[index] || (is_unnamed(index) && self.is_hatched(storage(index))))
            };
            run.iter().filter(is_missing).for_each(|&index| self.report_row(index, findings));
        }
    }

    fn is_hatched(&self, extent: Extent) -> bool {
        self.hatched.iter().any(|(edges, _)| {
            let first = edges.iter().position(|edge| edge.admits(extent.start));
            first.is_some_and(|first| edges[first + 1..].iter().any(|edge| edge.admits(extent.end)))
        })
    }

    fn report_size(&self, last: usize, end: Offset, text: &str, findings: &mut Findings) {
        let (position, field) = self.rows[last];
        let message = format!("the diagram gives {} another size than the table", self.dsect.label);
        let diagnostic = Diagnostic::new(Code::SizeDiffers, message)
            .at(
                self.source.span(field.head.text),
                format!("the table ends at {}", field.storage().end),
            )
            .at(self.source.span(text), format!("the diagram ends at {end}"));
        let can_stretch = field.head.label.is_none() && end > field.offset();
        let remedy = can_stretch
            .then(|| (View::Diagram, position, Fix::Place(field.offset(), end - field.offset())));
        // A named last row has a conflict of its own, and one verdict should settle both.
        let is_at_fault =
            field.head.label.as_ref().filter(|&label| {
                findings.conflicts.iter().any(|conflict| conflict.subject == *label)
            });
        findings.conflict(diagnostic, is_at_fault.unwrap_or(&self.dsect.label), remedy);
    }

    fn report_row(&self, index: usize, findings: &mut Findings) {
        let (position, field) = self.rows[index];
        let (label, storage) = (field.head.label.as_ref(), field.storage());
        let name = label.map_or("an unnamed row", |label| label.as_str());
        let mut diagnostic = Diagnostic::new(
            Code::DiagramDiffers,
            format!("the diagram does not draw {name} as the table has it"),
        )
        .at(
            self.source.span(field.head.text),
            format!("the table has {} at {}", storage.length(), storage.start),
        );
        let hatched_there = self.hatched.iter().find_map(|(edges, text)| {
            let pair = edges.windows(2).find(|pair| pair[0].admits(storage.start))?;
            Some((pair[1].exact()? - storage.start, *text))
        });
        let mut fix = Fix::Drop;
        if let Some((length, text)) = hatched_there {
            diagnostic = diagnostic
                .at(self.source.span(text), format!("the diagram hatches {length} there"));
            if label.is_none() {
                fix = Fix::Place(storage.start, length);
            }
        } else if let Some((_, text)) = self.end {
            diagnostic =
                diagnostic.at(self.source.span(text), "the drawing that ends here has no such box");
        }
        findings.conflict(
            diagnostic,
            label.unwrap_or(&self.dsect.label),
            Some((View::Diagram, position, fix)),
        );
    }
}
