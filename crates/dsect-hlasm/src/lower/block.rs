//! The equates of one DSECT, and which field each follows.

use dsect_ir::{About, Block, FieldId, Label, Origin};

use super::equate::EquateSketch;
use crate::directive::{Directive, Line};
use crate::layout::{Layout, Placed};

/// A DSECT, while its rows come in.
pub(super) struct Open<'l, 'a> {
    block: Block,
    equates: Vec<EquateSketch>,
    /// How many fields it has so far.
    fields: usize,
    /// The line of its last field, unless something has come between that and what comes now.
    anchor: Option<&'l Line<'a>>,
    /// The equates since its last field that have a heading.
    headed: Vec<usize>,
}

impl<'l, 'a> Open<'l, 'a> {
    pub(super) fn new(label: Label, line: &Line<'_>) -> Self {
        let comment = if line.remark().is_empty() {
            line.heading().unwrap_or_default()
        } else {
            line.remark()
        };
        let title =
            About::new(comment.trim_start_matches(['-', ' ']).to_owned(), Origin(line.at.span));
        Self {
            block: Block::listed(label, title),
            equates: Vec::new(),
            fields: 0,
            anchor: None,
            headed: Vec::new(),
        }
    }

    pub(super) fn last_field(&self) -> Option<FieldId> {
        self.fields.checked_sub(1).map(FieldId)
    }

    pub(super) fn count_fields(&mut self, line: &'l Line<'a>, placed: &Placed) {
        self.fields += placed.pieces().len();
        self.anchor = Some(line);
        self.headed.clear();
    }

    /// Nothing in the language ties an equate to a field, so it is set apart at any sign of a break.
    pub(super) fn other(
        &mut self,
        line: &Line<'_>,
        row: Option<EquateSketch>,
        layout: &Layout<'_>,
    ) {
        let Some(mut row) = row.filter(|_| !matches!(line.directive, Directive::Section(_))) else {
            self.anchor = self.anchor.filter(|_| matches!(line.directive, Directive::Equate(_)));
            return;
        };
        let is_with = |anchor: &Line<'_>| {
            line.is_generated
                || (anchor.at.call, anchor.at.span.file) == (line.at.call, line.at.span.file)
        };
        let is_far_field = |label: Label| {
            let placed = layout.symbols.line(&label).map(|line| &layout.placed[line]);
            placed.is_some_and(|placed| {
                !placed.pieces().is_empty()
                    && layout.section(placed.section).label.as_ref() != Some(&self.block.label)
            })
        };
        let mut words = row
            .heading
            .split(|c| !Label::allows(c))
            .filter(|word| word.len() > 4)
            .filter_map(Label::new);
        if words.any(is_far_field) {
            self.anchor = None;
        }
        row.apart = !self.anchor.is_some_and(is_with);
        self.headed.extend(line.heading().map(|_| self.equates.len()));
        self.equates.push(row);
    }

    /// The block with no rows yet, and its equates.
    pub(super) fn finish(mut self) -> (Block, Vec<EquateSketch>) {
        // Equates that are gathered after the whole block are not about its last field.
        let first = self.headed.first().copied().unwrap_or(self.equates.len());
        self.equates[first..].iter_mut().for_each(|equate| equate.apart = true);
        self.equates.shrink_to_fit();
        (self.block, self.equates)
    }
}
