//! What both members write alike: their opening, the shared header, and equates.

use std::borrow::Cow;

use dsect_ir::{Block, Equate, Label, Length, Page, Row};

use super::source::{Source, portable};
use crate::prose;

/// The largest length attribute, and the largest length modifier of `X` and `C`.
pub(super) const MAX_LENGTH: Length = Length(65535);

pub(super) fn start_member(page: &Page, usage: &str) -> Source {
    let mut source = Source::default();
    source.comment(&prose::provenance(page));
    source.comment(usage);
    if page.name.as_str().len() > 8 || page.name.as_str().contains('_') {
        source.comment("The page's name is no legal member name: store this member under another.");
    }
    prose::notices(page).for_each(|warning| source.comment(&warning));
    for (block, monitor) in
        page.blocks.iter().filter_map(|block| Some((block, block.monitor.as_ref()?)))
    {
        source.comment(&monitor.to_string());
        for (suffix, number) in [("#DM", monitor.key.domain.into()), ("#RC", monitor.key.record)] {
            // A page may have any label, so the name grows until it is one that the page has not.
            let name = (0..)
                .map_while(|more| {
                    Label::new(&format!("{}{suffix}{}", block.label, "#".repeat(more)))
                })
                .find(|name| page.symbols().all(|(label, _)| label != name));
            name.iter()
                .for_each(|name| source.statement(name.as_str(), "EQU", &number.to_string(), ""));
        }
    }
    source
}

/// Writes the rows of a block, each with `row`. The header that monitor records share is skipped
/// if an earlier member has defined it, and `row` is told when it is the first after that.
pub(super) fn each_row(
    source: &mut Source,
    block: &Block,
    sequence_prefix: char,
    mut row: impl FnMut(&mut Source, Row<'_>, bool),
) {
    let header = block.common_header();
    // Sequence symbols are shared by all copied text, and have 62 characters at most.
    let label = block.label.as_str();
    let target = format!(".{sequence_prefix}{}", &label[label.len().saturating_sub(60)..]);
    let mut is_skipping = false;
    for next in block.rows() {
        let mut rejoins = false;
        if let Row::Field(id, field) = next {
            if id.0 == header.start && !header.is_empty() {
                source.statement(
                    "",
                    "AIF",
                    &format!("(D'{}){target}", field.listed_label()),
                    "Defined by another record?",
                );
                is_skipping = true;
            } else if id.0 == header.end && is_skipping {
                source.statement(&target, "ANOP", ",", "");
                (is_skipping, rejoins) = (false, true);
            }
        }
        row(source, next, rejoins);
    }
    if is_skipping {
        source.statement(&target, "ANOP", ",", "");
    }
}

/// The value of an equate as a self-defining term, as listed if it is listed as one.
pub(super) fn term(equate: &Equate) -> Cow<'_, str> {
    if literal(&equate.operand) == Some(equate.value.0) {
        equate.operand.as_str().into()
    } else {
        equate.value.to_string().into()
    }
}

fn literal(operand: &str) -> Option<u32> {
    let quoted = |prefix, limit| {
        operand.strip_prefix(prefix)?.strip_suffix('\'').filter(|digits| digits.len() <= limit)
    };
    match (quoted("X'", 8), quoted("B'", 32)) {
        (Some(digits), _) => u32::from_str_radix(digits, 16).ok(),
        (_, Some(digits)) => u32::from_str_radix(digits, 2).ok(),
        _ => operand.parse().ok().filter(|_| operand.len() <= 10),
    }
}

pub(super) fn with_length(value: &str, length: Option<Length>) -> String {
    match length.filter(|&length| length <= MAX_LENGTH) {
        Some(length) => format!("{value},{}", length.0),
        None => value.to_owned(),
    }
}

pub(super) fn write_equate(source: &mut Source, equate: &Equate, value: &str) {
    let (comment, heading) = (&equate.about.comment, &equate.about.heading);
    // It may be all that ties the equate to its field.
    if !heading.is_empty() {
        source.comment("");
        source.comment(heading);
    }
    // An expression is given as its value, since `*` would depend on an ORG that no page shows.
    // With a character replaced, it would be another operand.
    let remark = if value == equate.operand
        || equate.operand.is_empty()
        || portable(&equate.operand) != equate.operand
    {
        Cow::from(comment)
    } else {
        format!("{} {comment}", equate.operand).into()
    };
    source.statement(equate.label.as_str(), "EQU", &with_length(value, equate.length), &remark);
    if let Some(disagreement) = prose::disagreement(equate) {
        let reasons = equate.about.corrections.iter().map(|correction| correction.reason.as_str());
        source.comment(
            &reasons.fold(format!("{}: {disagreement}", equate.label), |text, reason| {
                text + " " + reason
            }),
        );
    }
}
