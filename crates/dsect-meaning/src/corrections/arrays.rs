//! Arrays over rows that the page leaves unnamed.

use dsect_ir::{
    Array, Block, Code, Diagnostic, Field, Label, Name, Origin, Page, Shape, Span, unknown_label,
};

use crate::keys::Located;

/// An `[array.NAME]` table.
#[derive(Debug)]
pub(super) struct Declaration {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) first: Located<Label>,
    pub(super) count: Located<u32>,
    pub(super) reason: String,
}

impl Declaration {
    pub(super) fn apply(&self, page: &mut Page) -> Result<(), Diagnostic> {
        let find = |block: &Block| block.field_named(&self.first.value);
        let Some((index, first)) =
            page.blocks.iter().enumerate().find_map(|(index, block)| Some((index, find(block)?)))
        else {
            let fields = page.blocks.iter().flat_map(|block| &block.fields);
            return Err(unknown_label(
                &self.first.value,
                self.first.span,
                fields.filter_map(|field| field.label.as_ref()),
            ));
        };
        let (name, reason) = (self.name.clone(), self.reason.clone());
        let array =
            Array { name, first, count: self.count.value, reason, origin: Origin(self.span) };
        self.check(&page.blocks[index], &array)?;
        page.blocks[index].arrays.push(array);
        Ok(())
    }

    /// The array must end where a row ends, and cover no named row but whole elements.
    fn check(&self, block: &Block, array: &Array) -> Result<(), Diagnostic> {
        let (first, extent) = (&block[array.first], block.extent_of(array));
        let misfit = |row: &Field, cause: &str| {
            Diagnostic::new(
                Code::PageChanged,
                format!("the array {} does not fit the page", self.name),
            )
            .at(
                self.count.span,
                format!("{} elements of {} end at {}", array.count, first.length, extent.end),
            )
            .at(row.about.origin.0, cause)
            .help("if it fitted an earlier release, the page has changed: update the entry")
        };
        if first.dup == Some(array.count) && first.shape == Shape::Array {
            return Err(Diagnostic::new(
                Code::PageNowAgrees,
                format!("the page now agrees with the array {}", self.name),
            )
            .at(self.span, "declared here")
            .at(first.about.origin.0, "the page has the same array")
            .help("remove the entry, or give the field a `name` instead"));
        }
        if matches!(first.shape, Shape::Array | Shape::Marker) {
            return Err(misfit(first, "this is not one field or group"));
        }
        let rows =
            || block.fields[array.first.0..].iter().take_while(|row| extent.holds(row.offset));
        let is_element = |row: &Field| {
            row.length == first.length
                && (row.offset - first.offset).0.is_multiple_of(first.length.0)
        };
        let is_intruder = |row: &&Field| {
            row.label.is_some() && row.offset >= first.extent().end && !is_element(row)
        };
        if let Some(row) = rows().find(is_intruder) {
            return Err(misfit(row, "this named row is inside it, and is no element"));
        }
        if rows().any(|row| row.storage().end == extent.end) {
            Ok(())
        } else {
            Err(misfit(rows().last().unwrap_or(first), "no row ends there"))
        }
    }
}
