//! The size of a block, and which of its rows are arrays, groups and markers.

use dsect_ir::{Block, FieldId, Offset, Shape};

pub(super) fn assign(block: &mut Block) {
    // A `(0)` row reserves nothing, but the location counter has reached it.
    let reached = block.fields.iter().map(|field| field.storage().end).max().unwrap_or_default();
    block.size = (reached - Offset(0)).max(block.stated_length.unwrap_or_default());
    if block.too_deep().is_some() {
        return;
    }
    let crowded: Vec<bool> = block.nesting().map(|(_, is_crowded)| is_crowded).collect();
    for (index, is_crowded) in crowded.into_iter().enumerate() {
        block.fields[index].shape = shape(block, FieldId(index), is_crowded);
    }
}

fn shape(block: &Block, id: FieldId, is_crowded: bool) -> Shape {
    let field = &block[id];
    let extent = field.extent();
    if extent.is_empty() || extent.end > block.size.end() {
        return Shape::Marker;
    }
    match field.dup {
        None | Some(1) => Shape::Scalar,
        Some(0) if field.label.is_none() => Shape::Marker,
        Some(0) if is_crowded => Shape::Scalar,
        Some(0) => {
            let members: Vec<FieldId> = block
                .rows_under(id)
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
