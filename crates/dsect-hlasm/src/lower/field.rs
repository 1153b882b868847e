//! The fields of the DSECTs.
//!
//! A field of the IR is four times the size of what source says about it. So only that is kept at
//! first, and the fields are made when the statements and the layout are gone.

use dsect_ir::{About, CodePage, Extent, Field, Label, Length, ListedType, Origin, Span};

use crate::directive::{Directive, Line};
use crate::expression::Section;
use crate::layout::{Layout, Piece};

#[derive(Debug)]
pub(super) struct FieldSketch {
    pub(super) label: Option<Label>,
    pub(super) span: Span,
    piece: Piece,
    comment: Box<str>,
    eye_catcher: Option<Box<str>>,
}

/// The fields of each section that `is_wanted`.
pub(super) fn sketches(
    mut layout: Layout<'_>,
    is_wanted: impl Fn(Section) -> bool,
) -> Vec<Vec<FieldSketch>> {
    layout.forget_symbols();
    let mut counts = vec![0; layout.sections.len()];
    for placed in layout.placed.iter().filter(|placed| is_wanted(placed.section)) {
        counts[placed.section.0 as usize] += placed.pieces().len();
    }
    let mut all: Vec<Vec<FieldSketch>> = counts.iter().map(|_| Vec::new()).collect();
    let mut starts = vec![None; all.len()];
    for (line, placed) in layout
        .lines
        .drain()
        .zip(layout.placed.drain())
        .filter(|(_, placed)| is_wanted(placed.section))
    {
        let section = placed.section.0 as usize;
        if starts[section].is_none() {
            // Room is made only now, so that it is what the lines so far have freed.
            starts[section] = Some(line.at.span);
            all[section].reserve_exact(counts[section]);
        }
        for (index, piece) in layout.pieces[placed.pieces()].iter().enumerate() {
            let (label, comment) =
                if index == 0 { (line.name.clone(), line.remark()) } else { (None, "") };
            let eye_catcher = eye_catcher(&line, piece).filter(|_| index == 0);
            let sketch = FieldSketch {
                label,
                span: line.at.span,
                piece: *piece,
                comment: comment.into(),
                eye_catcher,
            };
            all[section].push(sketch);
        }
    }
    // An ORG may have gone past the last field.
    for ((sketches, start), section) in all.iter_mut().zip(starts).zip((0..).map(Section)) {
        let reached = sketches.iter().map(|one| one.storage().end).max().unwrap_or_default();
        if let Some((span, end)) = start.zip(layout.end(section)).filter(|&(_, end)| reached < end)
        {
            let piece = Piece {
                offset: end,
                length: Some(Length(1)),
                listed_type: &ListedType::Bitstring,
                dup: Some(0),
                is_ascii: false,
                measure: None,
            };
            sketches.push(FieldSketch {
                label: None,
                span,
                piece,
                comment: "".into(),
                eye_catcher: None,
            });
        }
    }
    all
}

/// A DC may only give a first value. It is taken for an eye-catcher if it starts the DSECT, or if its
/// label or its remark says so.
fn eye_catcher(line: &Line<'_>, piece: &Piece) -> Option<Box<str>> {
    let Directive::Storage(constants) = &line.directive else { return None };
    let word = constants.first().filter(|one| one.is_defined)?.word.as_ref()?;
    let (label, remark) = (
        line.name.as_ref().map(Label::to_upper).unwrap_or_default(),
        line.remark().to_ascii_uppercase(),
    );
    let mut words = remark.split(|one: char| !one.is_ascii_alphabetic());
    let is_said =
        label.contains("EYE") || words.any(|word| word.starts_with("EYE") || word == "ACRONYM");
    let is_its_name =
        label.get(..3).is_some_and(|start| word.contains(start)) && label.ends_with("ID");
    let is_first = piece.offset.0 == 0;
    let fits = piece.dup.unwrap_or(1) == 1
        && piece.length.is_some_and(|length| length.bytes() >= word.len());
    (fits && (is_said || is_its_name || is_first)).then(|| word.clone())
}

impl FieldSketch {
    pub(super) fn storage(&self) -> Extent {
        Extent::new(
            self.piece.offset,
            self.piece.length.unwrap_or_default() * self.piece.dup.unwrap_or(1),
        )
    }

    pub(super) fn into_field(self) -> Field {
        let Piece { offset, length, listed_type, dup, is_ascii, measure } = self.piece;
        Field {
            dup,
            listed_measure: measure,
            eye_catcher: self.eye_catcher,
            code_page: if is_ascii { CodePage::Ascii } else { CodePage::Cp037 },
            about: About::new(self.comment.into(), Origin(self.span)),
            ..Field::listed(self.label, offset, listed_type.clone(), length.unwrap_or_default())
        }
    }
}
