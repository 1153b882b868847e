//! Rules about which bytes the rows cover.

use crate::{Block, Code, Diagnostic, Equate, Extent, Field, FieldId, Length, ListedType, Offset};

pub(super) fn check(block: &Block, found: &mut Vec<Diagnostic>) {
    let label = &block.label;
    if let Some(field) =
        block.fields.iter().find(|field| field.extent().end > Length::MAX_SECTION.end())
    {
        found.push(too_large(block).at(field.about.origin.0, "this row ends past the limit"));
        return;
    }
    if block.size > Length::MAX_SECTION {
        found.push(too_large(block).at(block.about.origin.0, "this length is past the limit"));
        return;
    }
    if let Some(field) = block.too_deep() {
        let message = format!("the groups of {label} nest more than {} deep", Block::MAX_DEPTH);
        let diagnostic = Diagnostic::new(Code::TooDeep, message)
            .at(field.about.origin.0, "this one is too deep");
        return found
            .push(diagnostic.help("compare the lengths of the `(0)` rows with IBM's page"));
    }
    if let Some(stated) = block.stated_length.filter(|&stated| stated.0 > 0 && stated < block.size)
    {
        let message = format!("{label} is listed as {stated}, and its rows take {}", block.size);
        found.push(
            Diagnostic::new(Code::PastStatedLength, message)
                .at(block.about.origin.0, "the stated length")
                .about([label])
                .help("the generated size is the rows'; check that the record is always that long"),
        );
    }
    gaps(block, found);
    found.extend(block.equates.iter().filter_map(|equate| longer_length(block, equate)));
    for (id, field) in block.fields_by_id() {
        if field.dup == Some(0) && field.label.is_some() {
            found.extend(straddler(block, id));
        }
    }
}

/// `*-BLOCK` is how far the rows have come, so it cannot be past their end.
fn longer_length(block: &Block, equate: &Equate) -> Option<Diagnostic> {
    let operand = equate.operand.trim_matches(['(', ')']);
    let is_length = operand.strip_prefix("*-").is_some_and(|from| block.label.is(from));
    let (label, length) = (&equate.label, equate.effective().0);
    (is_length && length > block.size.0).then(|| {
        Diagnostic::new(
            Code::ShortBlock,
            format!(
                "{label} makes {} {length} bytes long, and its rows take {}",
                block.label, block.size
            ),
        )
        .at(equate.about.origin.0, "the length equate")
        .about([label, &block.label])
        .help("the generated size is the rows'; the table may hide a part of the block")
    })
}

fn too_large(block: &Block) -> Diagnostic {
    let message = format!("{} is longer than {}", block.label, Length::MAX_SECTION);
    Diagnostic::new(Code::TooLarge, message)
        .help("no DSECT can be that long; compare the offset, length and dup with IBM's page")
}

fn gaps(block: &Block, found: &mut Vec<Diagnostic>) {
    let mut fields: Vec<&Field> = block.fields.iter().collect();
    fields.sort_by_key(|field| field.offset);
    let mut covered = Offset(0);
    let mut last = &block.about;
    let gap = |start: Offset, end: Offset, code| {
        let length = Extent { start, end }.length();
        Diagnostic::new(code, format!("no row of {} explains the {length} at {start}", block.label))
    };
    for field in fields {
        if field.offset > covered {
            let (code, help) = if is_padding(covered, field) {
                (Code::Padding, "this looks like alignment; if it is, accept the warning")
            } else {
                (Code::Gap, "compare with IBM's page: a row may be lost, or a length too short")
            };
            found.push(
                gap(covered, field.offset, code)
                    .at(field.about.origin.0, format!("this row starts at {}", field.offset))
                    .at(last.origin.0, format!("the storage before it ends at {covered}"))
                    .about(field.label.as_ref().or(Some(&block.label)))
                    .help(help),
            );
        }
        if field.storage().end >= covered {
            (covered, last) = (field.storage().end, &field.about);
        }
    }
    if covered < block.size.end() {
        found.push(
            gap(covered, block.size.end(), Code::Gap)
                .at(last.origin.0, format!("the rows end at {covered}"))
                .at(block.about.origin.0, format!("the structure has {}", block.size))
                .about([&block.label])
                .help("compare with IBM's page: the table may be incomplete"),
        );
    }
}

fn is_padding(start: Offset, next: &Field) -> bool {
    aligns(next) && start.0.checked_next_multiple_of(next.length.0) == Some(next.offset.0)
}

/// Whether the row could be a plain `H`, `F`, `A` or `D`, which the assembler aligns.
fn aligns(field: &Field) -> bool {
    matches!(field.listed_type, ListedType::Signed | ListedType::Address | ListedType::DblWord)
        && matches!(field.length.0, 2 | 4 | 8)
}

/// The field that runs over the end of a group, on the first pass through it. Later passes are
/// overlays, which may be longer than what they redefine.
fn straddler(block: &Block, id: FieldId) -> Option<Diagnostic> {
    let group = &block[id];
    let extent = group.extent();
    let mut counter = extent.start;
    let (_, field) = block
        .rows_under(id)
        .take_while(|(_, field)| {
            std::mem::replace(&mut counter, field.storage().end) <= field.offset
        })
        .find(|(_, field)| field.storage().end > extent.end)?;
    // `0F` or `0X` ahead of a longer field only labels a place.
    if field.offset == extent.start && (aligns(group) || group.length == Length(1)) {
        return None;
    }
    let (inner, outer) = (field.listed_label(), group.listed_label());
    Some(
        Diagnostic::new(Code::Straddle, format!("{inner} straddles the end of the group {outer}"))
            .at(field.about.origin.0, format!("ends at {}", field.storage().end))
            .at(group.about.origin.0, format!("the group ends at {}", extent.end))
            .about(field.label.iter().chain(&group.label))
            .help(format!("{inner} is left out of the group; check both lengths")),
    )
}
