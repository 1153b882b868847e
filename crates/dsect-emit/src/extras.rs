//! The accessors that stand beside a field's plain ones.

use dsect_ir::numbers::{Meter, Sort};
use dsect_ir::{Access, Arrangement, Block, Element, Page};

use crate::spelling::stems;

/// The suffix of the getter of what a field measures, and how that is read.
pub(crate) fn measure(block: &Block, access: &Access<'_>) -> Option<(&'static str, Meter)> {
    let meter = access.field.meter().filter(|_| access.arrangement != Arrangement::Tail)?;
    let suffix = match meter.sort {
        Sort::Date => "date",
        Sort::Time => "time",
        Sort::Duration => "duration",
        Sort::Scaled => "scaled",
        Sort::Float => "float",
    };
    Some((free(block, access, suffix).or_else(|| free(block, access, "value"))?, meter))
}

/// The suffix of the setter that gives a decimal number the sign X'F'.
pub(crate) fn unsigned(block: &Block, access: &Access<'_>) -> Option<&'static str> {
    matches!(access.element, Element::Decimal(_)).then(|| free(block, access, "unsigned"))?
}

/// A row's own accessors come first.
fn free(block: &Block, access: &Access<'_>, suffix: &'static str) -> Option<&'static str> {
    let own: Vec<String> = stems(access.field.label.as_ref()?, &access.field.about).collect();
    let has_suffix = |name: &str| {
        name.len() > suffix.len() && name[name.len() - suffix.len()..].eq_ignore_ascii_case(suffix)
    };
    let rows = block.rows().filter_map(|row| Some((row.label()?, row.about())));
    let mut rivals = rows
        .filter(|(label, about)| {
            has_suffix(label.as_str()) || about.name.is_some() || about.rename.is_some()
        })
        .flat_map(|(label, about)| stems(label, about));
    let is_taken = |name: String| {
        name.strip_suffix(suffix)
            .and_then(|name| name.strip_suffix('_'))
            .is_some_and(|name| own.iter().any(|one| one == name))
    };
    (!rivals.any(is_taken)).then_some(suffix)
}

/// How each field of `pages` that measures something is read.
pub(crate) fn meters(pages: &[Page]) -> impl Iterator<Item = Meter> {
    let blocks = pages.iter().flat_map(|page| &page.blocks);
    blocks.flat_map(|block| &block.fields).filter_map(|field| field.meter())
}

/// Whether a field is a date, a time or a duration.
pub(crate) fn has_times(pages: &[Page]) -> bool {
    meters(pages).any(|meter| matches!(meter.sort, Sort::Date | Sort::Time | Sort::Duration))
}

/// The letters of a picture.
pub(crate) fn picture(meter: &Meter) -> String {
    meter.picture().map(|(_, letter)| char::from(letter)).collect()
}
