//! The row of an equate.

use dsect_ir::{
    About, Code, CodePage, Equate, Extras, FieldId, Form, Label, Length, Origin, Span, Value,
};

use super::Lowering;
use crate::directive::Directive;
use crate::expression::{Expression, Notation, Placement};
use crate::layout::Layout;
use crate::trail::{Fault, Trail};

/// What source says about an equate. It is smaller than the IR's row, which is made last.
#[derive(Debug)]
pub(super) struct EquateSketch {
    pub(super) label: Label,
    pub(super) value: Value,
    pub(super) span: Span,
    pub(super) heading: Box<str>,
    pub(super) apart: bool,
    follows: Option<FieldId>,
    form: Form,
    operand: Box<str>,
    comment: Box<str>,
    length: Option<Length>,
    mask_in_length: bool,
}

impl EquateSketch {
    pub(super) fn into_equate(self) -> Equate {
        let Self {
            label,
            value,
            span,
            heading,
            apart,
            follows,
            form,
            operand,
            comment,
            length,
            mask_in_length,
        } = self;
        let about = About::new(comment.into(), Origin(span))
            .with(Extras { heading: heading.into(), ..Extras::default() });
        Equate {
            operand: operand.into(),
            length,
            mask_in_length,
            apart,
            about,
            ..Equate::listed(label, value, form, follows)
        }
    }
}

impl Lowering<'_, '_> {
    /// The row of an EQU, or of the name of an ORG or a LOCTR. One that is left out is reported,
    /// unless it is a label of code or of storage that is reported as a whole.
    pub(super) fn equate(
        &self,
        index: usize,
        follows: Option<FieldId>,
        trail: &mut Trail,
    ) -> Option<EquateSketch> {
        let (layout, line) = (self.layout, &self.layout.lines[index]);
        let (label, symbol) = (line.name.clone()?, layout.symbols.entries[index].as_ref()?.symbol?);
        let dsect = |section| self.dsect(section).cloned();
        let is_in_dsect = self.dsect(layout.placed[index].section).is_some();
        match symbol.placement {
            Placement::Absolute => {}
            Placement::In(section) if self.dsect(section).is_some() => {}
            Placement::In(_) if !is_in_dsect => return None,
            _ if line.is_borrowed => return None,
            _ => {
                let cause =
                    format!("{label} is left out: it is neither a number nor a place in a DSECT");
                trail.report(line.at, Fault::new(Code::LeftOut, cause));
                return None;
            }
        }
        let plain = |label, form| EquateSketch {
            label,
            value: symbol.value,
            span: line.at.span,
            heading: line.heading().unwrap_or_default().into(),
            apart: false,
            follows,
            form,
            operand: Box::default(),
            comment: line.remark().into(),
            length: None,
            mask_in_length: false,
        };
        let Directive::Equate(operands) = &line.directive else {
            return Some(plain(label, Expression::Location.form(&symbol, dsect)));
        };
        if let Some(doubt) = code_page_doubt(&label, &operands.text, self.code_page) {
            trail.report(line.at, doubt);
        }
        // `BIT0` and the like are as good as the pattern that they stand for.
        let is_pattern = |expression: &Expression| {
            matches!(
                original(layout, expression),
                Expression::Literal(_, Notation::Binary(Length(1)) | Notation::Hex(Length(1)))
            )
        };
        let stands_for = original(layout, &operands.value);
        let is_in_block = |of: &Label| {
            layout.symbols.line(of).is_some_and(|other| {
                layout.lines[other].at.call == line.at.call
                    && layout.lines[other].is_borrowed == line.is_borrowed
                    && layout.placed[other].section == layout.placed[index].section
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
            matches!(form, Form::Address(_)) && operands.length.as_deref().is_some_and(is_pattern);
        let (operand, length) = (operands.text.as_str().into(), symbol.length);
        Some(EquateSketch { operand, length, mask_in_length, ..plain(label, form) })
    }
}

/// A character term is read in code page 037. A few characters have other bytes in others.
fn code_page_doubt(label: &Label, operand: &str, code_page: CodePage) -> Option<Fault> {
    if matches!(code_page, CodePage::Cp037 | CodePage::Ascii) {
        return None;
    }
    let is_ebcdic =
        |before: &str| ["C", "CE"].iter().any(|kind| before.to_ascii_uppercase().ends_with(kind));
    let parts: Vec<&str> = operand.split('\'').collect();
    let texts = parts.windows(2).filter(|pair| is_ebcdic(pair[0])).flat_map(|pair| pair[1].chars());
    let (character, read, wanted) = texts
        .filter_map(|one| Some((one, CodePage::Cp037.encode(one)?, code_page.encode(one)?)))
        .find(|(_, read, wanted)| read != wanted)?;
    let cause = format!(
        "{label} has {character} as X'{read:02X}', from code page 037, and the set's code page {} has it as X'{wanted:02X}'",
        code_page.name()
    );
    Some(Fault::new(Code::OtherCodePage, cause))
}

/// What a chain of aliases comes to.
fn original<'l>(layout: &'l Layout<'_>, expression: &'l Expression) -> &'l Expression {
    let next = |expression: &&'l Expression| {
        let Expression::Symbol(label) = expression else { return None };
        let Directive::Equate(equate) = &layout.lines[layout.symbols.line(label)?].directive else {
            return None;
        };
        Some(&equate.value)
    };
    std::iter::successors(Some(expression), next).take(8).last().unwrap_or(expression)
}
