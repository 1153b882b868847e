//! The size of a block, and which of its rows are arrays, groups and markers.

use crate::{Block, Field, FieldId, Offset, Shape};

pub(super) fn assign(block: &mut Block) {
    // A `(0)` row reserves nothing, but the location counter has reached it.
    let reached = block.fields.iter().map(|field| field.storage().end).max().unwrap_or_default();
    block.size = (reached - Offset(0)).max(block.stated_length.unwrap_or_default());
    for index in 0..block.fields.len() {
        block.fields[index].shape = shape(block, FieldId(index));
    }
}

fn shape(block: &Block, id: FieldId) -> Shape {
    let field = &block[id];
    let extent = field.extent();
    if extent.is_empty() || extent.end > block.size.end() {
        return Shape::Marker;
    }
    match field.dup {
        None | Some(1) => Shape::Scalar,
        Some(0) if field.label.is_none() => Shape::Marker,
        Some(0) => {
            let members: Vec<FieldId> = rows_under(block, id)
                .filter(|(_, member)| {
                    !member.extent().is_empty() && extent.contains(member.extent())
                })
                .map(|(id, _)| id)
                .collect();
            let names_storage =
                |&id: &FieldId| block[id].label.is_some() && block[id].dup != Some(0);
            if members.iter().any(names_storage) { Shape::Group(members) } else { Shape::Scalar }
        }
        Some(_) => Shape::Array,
    }
}

/// The rows after a `(0)` row, for as long as they start inside it.
pub(crate) fn rows_under(block: &Block, group: FieldId) -> impl Iterator<Item = (FieldId, &Field)> {
    let extent = block[group].extent();
    let later = block.fields[group.0 + 1..].iter().zip(group.0 + 1..);
    later
        .map(|(field, index)| (FieldId(index), field))
        .take_while(move |(_, row)| extent.holds(row.offset))
}
