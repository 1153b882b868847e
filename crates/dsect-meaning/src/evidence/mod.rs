//! Works out, once, what the rows mean. Where two readings remain, the answer is "a constant".
//!
//! Equates are read twice. The first reading goes by their bare values (`pattern.rs`), and fixes
//! the types of getters, so it never changes. The second weighs all the evidence (`rules.rs`), and
//! gives the roles. `kept.rs` reconciles the two.

mod headings;
mod hosts;
mod kept;
mod lists;
mod notes;
mod pattern;
mod roles;
mod rules;
mod run;
mod shapes;

use dsect_ir::{Access, Block, Page, Shape};

pub(crate) use self::roles::Reading;

/// Sets every block's size, every field's shape, and every equate's role.
pub fn work_out_meaning(page: &mut Page) {
    page.blocks.iter_mut().for_each(|block| work_out_block(block, page.source, |_, _| {}));
}

/// `overrule` can change the roles after each reading. Source has no earlier types to keep.
pub(crate) fn work_out_block(
    block: &mut Block,
    is_source: bool,
    mut overrule: impl FnMut(&mut Block, Reading),
) {
    shapes::assign(block);
    kept::clear(block);
    if is_source {
        roles::assign(block, Reading::Full);
        overrule(block, Reading::Full);
        return flatten_described_groups(block);
    }
    roles::assign(block, Reading::Bare);
    overrule(block, Reading::Bare);
    flatten_described_groups(block);
    let types = kept::Types::of(block);
    roles::assign(block, Reading::Full);
    overrule(block, Reading::Full);
    types.keep(block);
}

/// A `(0)` row with bits or codes of its own, or with a corrected type, is wanted as one value.
fn flatten_described_groups(block: &mut Block) {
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
