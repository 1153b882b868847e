//! From laid-out lines to the rows of the IR.

use std::fmt::Write;

use dsect_ir::{
    About, Block, Code, CodePage, Diagnostic, Equate, Field, FieldId, Form, Label, Length,
    ListedType, Offset, Origin, Page, Row, Span,
};

use crate::directive::{Directive, Line, SectionKind};
use crate::expression::{Expression, Notation, Placement, Section, Symbol};
use crate::layout::{Layout, Piece, Placed};
use crate::trail::{Fault, Trail};

/// A DSECT, while its rows come in.
struct Open<'l, 'a> {
    block: Block,
    /// The line of its last field, unless something has come between that and what comes now.
    anchor: Option<&'l Line<'a>>,
    /// The equates since its last field that have a heading.
    headed: Vec<usize>,
}

/// `lone_macro` is the macro that was called with its defaults, if that is what was read.
pub(crate) fn page(
    layout: &Layout<'_>,
    name: &Label,
    start: Span,
    lone_macro: Option<Label>,
    trail: &mut Trail,
) -> Option<Page> {
    let mut open: Vec<Option<Open<'_, '_>>> = layout.sections.iter().map(|_| None).collect();
    let (mut constants, mut stray) = (Vec::new(), None);
    for (index, (line, placed)) in layout.lines.iter().zip(&layout.placed).enumerate() {
        let slot = &mut open[placed.section.0 as usize];
        let is_dummy = layout.section(placed.section).kind == SectionKind::Dummy;

        let equate = |follows, trail: &mut Trail| {
            let entry = layout.symbols.entries[index].as_ref()?;
            equate(layout, line, entry.symbol?, follows, is_dummy.then_some(trail))
        };
        match (slot.as_mut(), &line.name) {
            (None, Some(label)) if is_dummy => {
                *slot = Some(Open {
                    block: Block::listed(label.clone(), title(line)),
                    anchor: None,
                    headed: Vec::new(),
                })
            }
            (None, _) if matches!(line.directive, Directive::Equate(_)) => {
                constants.extend(equate(None, trail).filter(|one: &Equate| {
                    !matches!(one.form, Form::Address(_)) || !layout.is_code(placed.section)
                }));
            }
            (None, name) => {
                stray = stray.or((name.is_some()
                    && !placed.pieces.is_empty()
                    && !layout.is_code(placed.section))
                .then_some(line))
            }
            (Some(open), _) if !placed.pieces.is_empty() => open.fields(line, placed, layout),
            (Some(open), _) => {
                let row = equate(open.block.fields.len().checked_sub(1).map(FieldId), trail);
                open.other(line, row, layout);
            }
        }
    }
    let sections = open.into_iter().zip((0..).map(Section));
    let mut blocks: Vec<Block> =
        sections.filter_map(|(open, section)| Some(open?.finish(layout.end(section)?))).collect();
    if blocks.is_empty() && (stray.is_some() || constants.is_empty()) {
        trail.diagnostics.push(nothing_mapped(start, stray, name, lone_macro));
        return None;
    }
    if let Some(line) = stray {
        trail.report(
            line.at,
            Fault(
                Code::LeftOut,
                "fields that are in no DSECT are left out, starting with this one".to_owned(),
            ),
        );
    }
    if blocks.is_empty() {
        let about = About { origin: Origin(start), ..About::default() };
        blocks.push(Block {
            only_constants: true,
            ..Block::listed(lone_macro.unwrap_or_else(|| name.clone()), about)
        });
    }
    blocks[0].equates.splice(0..0, constants);
    // What it only brings in, other source may bring in too.
    let own =
        blocks.iter().find(|block| block.about.origin.0.file == start.file).unwrap_or(&blocks[0]);
    let (name, origin) = (own.label.clone(), own.about.origin);
    Some(Page {
        name,
        source: true,
        release: None,
        interface: None,
        prolog: Vec::new(),
        blocks,
        warnings: Vec::new(),
        origin,
    })
}

fn nothing_mapped(
    start: Span,
    stray: Option<&Line<'_>>,
    file: &Label,
    lone_macro: Option<Label>,
) -> Diagnostic {
    let (message, call) = match &lone_macro {
        Some(name) => (
            format!("with its defaults, the macro {name} maps no DSECT"),
            format!("         {name}"),
        ),
        None => ("this source has no DSECT".to_owned(), format!("         COPY  {file}")),
    };
    let mut diagnostic = Diagnostic::new(Code::NothingMapped, message).at(start, "it starts here");
    if let Some(line) = stray {
        diagnostic = diagnostic.at(line.at.span, "this field is in no DSECT");
    }
    let driver = match (stray, lone_macro) {
        (Some(_), None) => format!("MAP      DSECT\n{call}"),
        (Some(_), Some(_)) => format!(
            "MAP      DSECT\n{call}\nor, if an operand asks the macro for its DSECT:\n{call} DSECT=YES\n         END"
        ),
        (None, _) => format!("{call} OPERANDS\n         END"),
    };
    diagnostic.help(format!(
        "write a driver like this, and give that as INPUT, with -I for this folder:\n{driver}"
    ))
}

fn about(line: &Line<'_>) -> About {
    About { comment: line.remark.to_owned(), origin: Origin(line.at.span), ..About::default() }
}

fn title(line: &Line<'_>) -> About {
    let comment =
        if line.remark.is_empty() { line.heading.unwrap_or_default() } else { line.remark };
    About { comment: comment.trim_start_matches(['-', ' ']).to_owned(), ..about(line) }
}

/// The row of an EQU, or of the name of an ORG or a LOCTR. With a `trail`, one that is left out is reported.
fn equate(
    layout: &Layout<'_>,
    line: &Line<'_>,
    symbol: Symbol,
    follows: Option<FieldId>,
    trail: Option<&mut Trail>,
) -> Option<Equate> {
    let label = line.name.clone()?;
    let dsect = |section: Section| {
        layout
            .sections
            .get(section.0 as usize)
            .filter(|one| one.kind == SectionKind::Dummy)?
            .label
            .clone()
    };
    let is_usable = match symbol.placement {
        Placement::In(section) => dsect(section).is_some(),
        placement => placement == Placement::Absolute,
    };
    if !is_usable {
        let cause = format!("{label} is left out: it is neither a number nor a place in a DSECT");
        trail
            .into_iter()
            .for_each(|trail| trail.report(line.at, Fault(Code::LeftOut, cause.clone())));
        return None;
    }
    let about = About { heading: line.heading.unwrap_or_default().to_owned(), ..about(line) };
    let Directive::Equate(operands) = &line.directive else {
        return Some(Equate {
            about,
            ..Equate::listed(
                label,
                symbol.value,
                Expression::Location.form(&symbol, dsect),
                follows,
            )
        });
    };
    // `BIT0` and the like are as good as the pattern that they stand for.
    let is_pattern = |expression: &Expression| {
        matches!(
            original(layout, expression),
            Expression::Literal(_, Notation::Binary(Length(1)) | Notation::Hex(Length(1)))
        )
    };
    let stands_for = original(layout, &operands.value);
    let is_in_block = |of: &Label| {
        layout.symbols.get(of).is_some_and(|entry| {
            layout.lines[entry.line].at.call == line.at.call
                && layout.placed[entry.line].section
                    == layout.placed[layout.symbols.get(&label).map_or(0, |own| own.line)].section
        })
    };
    let form = match (&operands.value, stands_for) {
        (
            Expression::Symbol(of),
            Expression::Literal(_, Notation::Binary(_) | Notation::Hex(_)),
        ) if !is_in_block(of) => stands_for.form(&symbol, dsect),
        (value, _) => value.form(&symbol, dsect),
    };
    let mask_in_length =
        matches!(form, Form::Address(_)) && operands.length.as_ref().is_some_and(is_pattern);
    let (operand, length) = (operands.text.to_string(), symbol.length);
    Some(Equate {
        operand,
        length,
        mask_in_length,
        about,
        ..Equate::listed(label, symbol.value, form, follows)
    })
}

/// What a chain of aliases comes to.
fn original<'l>(layout: &'l Layout<'_>, expression: &'l Expression) -> &'l Expression {
    let next = |expression: &&'l Expression| {
        let Expression::Symbol(label) = expression else { return None };
        let Directive::Equate(equate) = &layout.lines[layout.symbols.get(label)?.line].directive
        else {
            return None;
        };
        Some(&equate.value)
    };
    std::iter::successors(Some(expression), next).take(8).last().unwrap_or(expression)
}

impl<'l, 'a> Open<'l, 'a> {
    fn fields(&mut self, line: &'l Line<'a>, placed: &Placed, layout: &Layout<'_>) {
        for (index, Piece { place, listed_type, dup, is_ascii }) in
            layout.pieces[placed.pieces.clone()].iter().enumerate()
        {
            let label = line.name.clone().filter(|_| index == 0);
            let mut field = Field::listed(
                label,
                Offset(place.value.0),
                listed_type.clone(),
                place.length.unwrap_or_default(),
            );
            field.dup = *dup;
            field.code_page = if *is_ascii { CodePage::Ascii } else { field.code_page };
            field.about = if index == 0 {
                about(line)
            } else {
                About { origin: Origin(line.at.span), ..About::default() }
            };
            self.block.fields.push(field);
        }
        self.anchor = Some(line);
        self.headed.clear();
    }

    /// Nothing in the language ties an equate to a field, so it is set apart at any sign of a break.
    fn other(&mut self, line: &Line<'_>, row: Option<Equate>, layout: &Layout<'_>) {
        let Some(mut row) = row.filter(|_| !matches!(line.directive, Directive::Section(_))) else {
            self.anchor = self.anchor.filter(|_| matches!(line.directive, Directive::Equate(_)));
            return;
        };
        let is_with = |anchor: &Line<'_>| {
            line.is_generated
                || (anchor.at.call, anchor.at.span.file) == (line.at.call, line.at.span.file)
        };
        let is_far_field = |label: Label| {
            let placed = layout.symbols.get(&label).map(|entry| &layout.placed[entry.line]);
            placed.is_some_and(|placed| {
                !placed.pieces.is_empty()
                    && layout.section(placed.section).label.as_ref() != Some(&self.block.label)
            })
        };
        let mut words = row
            .about
            .heading
            .split(|c| !Label::allows(c))
            .filter(|word| word.len() > 4)
            .filter_map(Label::new);
        if words.any(is_far_field) {
            self.anchor = None;
        }
        row.apart = !self.anchor.is_some_and(is_with);
        self.headed.extend(line.heading.map(|_| self.block.equates.len()));
        self.block.equates.push(row);
    }

    fn finish(mut self, end: Offset) -> Block {
        // Equates that are gathered after the whole block are not about its last field.
        let first = self.headed.first().copied().unwrap_or(self.block.equates.len());
        self.block.equates[first..].iter_mut().for_each(|equate| equate.apart = true);
        if self.block.fields.iter().map(|field| field.storage().end).max().unwrap_or_default() < end
        {
            let about = About { origin: self.block.about.origin, ..About::default() };
            self.block.fields.push(Field {
                dup: Some(0),
                about,
                ..Field::listed(None, end, ListedType::Bitstring, Length(1))
            });
        }
        self.block
    }
}

/// The rows as tab-separated values, in the columns that a page's have.
pub fn list(page: &Page) -> String {
    let mut tsv = String::new();
    for block in &page.blocks {
        let name = if block.only_constants { "" } else { block.label.as_str() };
        if !block.only_constants {
            let _ = writeln!(tsv, "{name}\tstructure\t{name}\t0\t\t\t\t");
        }
        for row in block.rows() {
            let _ = match row {
                Row::Field(_, field @ Field { offset, listed_type, length, dup, .. }) => {
                    let dup = dup.map(|dup| dup.to_string()).unwrap_or_default();
                    writeln!(
                        tsv,
                        "{name}\tfield\t{}\t{}\t{listed_type}\t{}\t{dup}\t",
                        field.listed_label(),
                        offset.0,
                        length.0
                    )
                }
                Row::Equate(Equate { label, value, .. }) => {
                    writeln!(tsv, "{name}\tequate\t{label}\t\t\t\t\t{:08X}", value.0)
                }
            };
        }
    }
    tsv
}
