//! Works out, once, what the rows mean.
//!
//! The equates of a block fall into `lists`. Two questions are asked of each: which field or byte it
//! is about (`place`), and how it is read (`reading`, and `group` for values that share bits). Each
//! question has its candidates. They are scored against the evidence in `weights`, and the best is
//! taken only if it leads by a margin. Otherwise the equates stay constants.

mod equated;
mod group;
mod lists;
mod notes;
mod place;
mod reading;
mod released;
mod scale;
mod shapes;
mod values;
mod weights;
mod words;

use dsect_ir::{Block, Form, Ground, Page, Role};

use self::lists::Fields;
pub(crate) use self::released::Was;

/// Sets every block's size, every field's shape, and every equate's role.
pub fn work_out_meaning(page: &mut Page) {
    place::move_far_lists(page);
    page.blocks.iter_mut().for_each(|block| work_out_block(block, page.source, |_, _| {}));
}

/// `overrule` can change the roles. It is told what earlier releases made of each equate.
pub(crate) fn work_out_block(
    block: &mut Block,
    is_source: bool,
    overrule: impl FnOnce(&mut Block, &[Was]),
) {
    shapes::assign(block);
    block.doubts.clear();
    for equate in &mut block.equates {
        (equate.role, equate.ground) = match equate.form {
            // `EQU FIELD,X'80'` is worth its mask for as long as it is not taken for a place.
            Form::Address(_) if !equate.mask_in_length => (Role::Place, Some(Ground::Operand)),
            Form::Distance => (Role::Size, Some(Ground::Operand)),
            _ => (Role::Constant, Some(Ground::NoField)),
        };
        (equate.declared, equate.keeps) = (false, None);
    }
    let (fields, mut verdicts) = (Fields::of(block), scale::Verdicts::default());
    let lists = lists::of(&fields);
    let placed = place::of(&fields, &lists, &mut verdicts);
    for lists in placed.chunk_by(|one, next| one.0 == next.0) {
        reading::read(block, lists, &mut verdicts);
    }
    let was = released::readings(block, &placed, &lists, &verdicts.roles, is_source);
    block.doubts = verdicts.doubts;
    for (index, role, ground) in verdicts.roles {
        (block.equates[index].role, block.equates[index].ground) = (role, Some(ground));
    }
    for equate in
        block.equates.iter_mut().filter(|one| one.mask_in_length && !one.role.has_accessor())
    {
        (equate.role, equate.ground) = (Role::Place, Some(Ground::Operand));
    }
    overrule(block, &was);
    released::keep_types(block, &was, is_source);
    block.equated = equated::of(block);
}
