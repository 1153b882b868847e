//! What a printer is given.

use dsect_ir::{Anchor, Length};
use dsect_values::piece::Piece;
use dsect_values::plan::Plan;
use dsect_values::pointer::{Lead, Pointer};

use crate::storage::{Share, Storage};

/// One block, and the storage around it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) anchor: Anchor<'a>,
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) piece: &'a Piece,
    pub(crate) storage: &'a dyn Storage,
    /// Where the anchor is in `storage`. The piece starts with the prefix.
    pub(crate) place: u64,
    /// Whether places are addresses, and so whether pointers lead anywhere.
    pub(crate) has_addresses: bool,
    /// Whether fields of zeros are left out.
    pub(crate) is_brief: bool,
}

impl Scene<'_> {
    /// None if the block lies below the first byte shown.
    pub(super) fn offset(self) -> Option<u64> {
        self.place.checked_sub(self.storage.first())
    }

    /// Where a byte of the piece is in `storage`.
    pub(crate) fn address_of(self, index: usize) -> u64 {
        self.place.saturating_add(index as u64).saturating_sub(self.anchor.offset.0.into())
    }

    /// What a pointer holds, and how much of its target is there, if that can be said.
    pub(super) fn lead(self, pointer: Pointer<'_>, shift: Length) -> Option<(Lead, Option<Share>)> {
        let lead = pointer.read(self.piece, shift)?;
        let target = lead.address
            ..lead.address.saturating_add(
                (pointer.target.block.size.end() - pointer.target.offset).0.max(1).into(),
            );
        Some((lead, (self.has_addresses && lead.address != 0).then(|| self.storage.share(target))))
    }
}
