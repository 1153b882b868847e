//! What a printer is given.

use dsect_ir::Length;
use dsect_values::piece::Piece;
use dsect_values::plan::Plan;
use dsect_values::pointer::{Lead, Pointer};

use crate::storage::{Share, Storage};

/// One block, and the storage around it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) piece: &'a Piece,
    pub(crate) storage: &'a dyn Storage,
    /// Where the block is in `storage`.
    pub(crate) place: u64,
    /// Whether places are addresses, and so whether pointers lead anywhere.
    pub(crate) has_addresses: bool,
}

impl Scene<'_> {
    /// None if the block lies below the first byte shown.
    pub(super) fn offset(self) -> Option<u64> {
        self.place.checked_sub(self.storage.first())
    }

    /// What a pointer holds, and how much of its target is there, if that can be said.
    pub(super) fn lead(self, pointer: Pointer<'_>, shift: Length) -> Option<(Lead, Option<Share>)> {
        let lead = pointer.read(self.piece, shift)?;
        let target = lead.address..lead.address.saturating_add(pointer.target.size.0.max(1).into());
        Some((lead, (self.has_addresses && lead.address != 0).then(|| self.storage.share(target))))
    }
}
