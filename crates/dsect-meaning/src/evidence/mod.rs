//! Works out, once, what the rows mean. Where the page is ambiguous, the answer is "a constant".

mod pattern;
mod roles;
mod shapes;

use dsect_ir::{Access, Block, Page, Shape};

/// Sets every block's size, every field's shape, and every equate's role.
pub fn work_out_meaning(page: &mut Page) {
    page.blocks.iter_mut().for_each(work_out_block);
}

pub(crate) fn work_out_block(block: &mut Block) {
    shapes::assign(block);
    roles::assign(block);
    flatten_described_groups(block);
}

/// A `(0)` row with bits or codes of its own, or with a corrected type, is wanted as one value.
pub(crate) fn flatten_described_groups(block: &mut Block) {
    if !block.fields.iter().any(|field| matches!(field.shape, Shape::Group(_))) {
        return;
    }
    let described: Vec<bool> = block.accesses().iter().map(Access::has_parts).collect();
    for (field, described) in block.fields.iter_mut().zip(described) {
        if matches!(field.shape, Shape::Group(_)) && (described || field.retyped) {
            field.shape = Shape::Scalar;
        }
    }
}
