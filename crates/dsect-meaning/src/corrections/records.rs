//! `[record.DSECT]`, `[part.DSECT]` and `length-from`: how a DSECT lies in a file of records.

use dsect_ir::{
    Block, Code, Condition, Correction, Diagnostic, FieldId, Label, Mask, Page, Part, Reading,
    Shape, Span, Wanted, unknown_label,
};

use super::entry::Key;
use crate::keys::Located;

/// A `[record.DSECT]` table.
#[derive(Debug)]
pub(super) struct Record {
    pub(super) dsect: Located<Label>,
    pub(super) when: Vec<(Located<Label>, Wanted)>,
    pub(super) reason: String,
}

/// A `[part.DSECT]` table.
#[derive(Debug)]
pub(super) struct Locator {
    pub(super) dsect: Located<Label>,
    pub(super) offset: Located<Label>,
    pub(super) length: Key<Label>,
    pub(super) count: Key<Label>,
    pub(super) reason: String,
}

fn misfit(span: Span, label: &Label, cause: &str) -> Diagnostic {
    Diagnostic::new(Code::DoesNotApply, format!("this correction does not fit {label}"))
        .at(span, cause)
}

fn field(
    block: &Block,
    Located { value: label, span }: &Located<Label>,
) -> Result<FieldId, Diagnostic> {
    let labels = block.fields.iter().filter_map(|field| field.label.as_ref());
    block.field_named(label).ok_or_else(|| Diagnostic {
        message: format!("{} has no field {label}", block.label),
        ..unknown_label(label, *span, labels)
    })
}

/// A field that holds one binary number.
pub(super) fn number(block: &Block, label: &Located<Label>) -> Result<FieldId, Diagnostic> {
    let id = field(block, label)?;
    let is_integer =
        matches!(block[id].reading, Reading::Signed | Reading::Unsigned | Reading::Bits);
    if is_integer
        && (1..=8).contains(&block[id].length.0)
        && !matches!(block[id].shape, Shape::Array | Shape::Marker)
    {
        return Ok(id);
    }
    Err(misfit(
        label.span,
        &label.value,
        "it is not read as one number of up to 8 bytes: give its `type` too",
    ))
}

impl Record {
    pub(super) fn apply(&self, page: &mut Page) -> Result<(), Diagnostic> {
        let Located { value: label, span } = &self.dsect;
        let Some(block) = page.blocks.iter_mut().find(|block| block.label == *label) else {
            return Err(unknown_label(label, *span, page.blocks.iter().map(|block| &block.label)));
        };
        let condition = |(label, value): &(Located<Label>, Wanted)| {
            let field = if let Wanted::Number(_) = value {
                number(block, label)?
            } else {
                field(block, label)?
            };
            let own = &block[field];
            let can_hold = match value {
                Wanted::Number(number) if own.reading == Reading::Signed => {
                    matches!(number >> (8 * own.length.0 - 1), 0 | -1)
                }
                Wanted::Number(number) => u64::try_from(*number)
                    .is_ok_and(|number| Mask::all(own.length).contains(Mask(number))),
                Wanted::Text(text) => {
                    own.reading == Reading::Text && text.chars().count() <= own.length.bytes()
                }
            };
            let fault = || misfit(label.span, &label.value, "the field cannot have this value");
            can_hold.then(|| Condition { field, value: value.clone() }).ok_or_else(fault)
        };
        block.when = Some(self.when.iter().map(condition).collect::<Result<_, _>>()?);
        block
            .about
            .corrections
            .push(Correction { change: "Maps records.".to_owned(), reason: self.reason.clone() });
        Ok(())
    }
}

impl Locator {
    pub(super) fn apply(&self, page: &mut Page) -> Result<(), Diagnostic> {
        let Located { value: label, span } = &self.offset;
        let Some(block) = page.blocks.iter_mut().find(|block| block.field_named(label).is_some())
        else {
            return Err(unknown_label(label, *span, page.symbols().map(|(label, _)| label)));
        };
        let optional =
            |key: &Key<Label>| key.as_ref().map(|label| number(block, label)).transpose();
        let (dsect, offset) = (self.dsect.value.clone(), number(block, &self.offset)?);
        let part =
            Part { dsect, offset, length: optional(&self.length)?, count: optional(&self.count)? };
        let correction =
            Correction { change: format!("Locates {}.", part.dsect), reason: self.reason.clone() };
        block.fields[offset.0].about.corrections.push(correction);
        block.parts.push(part);
        Ok(())
    }
}
