//! Which bits of a field are an address.

use dsect_ir::{Access, Block, Length};

use crate::piece::Piece;
use crate::value::{self, Cell};

/// How many of a pointer's low bits are its address: 1 to 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AddressBits(pub u32);

/// A field that leads to a block.
#[derive(Clone, Copy)]
pub(crate) struct Pointer<'a> {
    pub(crate) target: &'a Block,
    pub(crate) cell: Cell,
    pub(crate) bits: AddressBits,
}

/// What a pointer holds.
#[derive(Clone, Copy)]
pub(crate) struct Lead {
    pub(crate) address: u64,
    /// The bits above the address, in place.
    pub(crate) flags: u64,
}

impl AddressBits {
    pub(crate) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.0.clamp(1, 64))
    }
}

impl<'a> Pointer<'a> {
    /// Unless `bits` says otherwise, a fullword has 31, and so its top bit is a flag. So is the top
    /// bit of a longer field, if the page names it.
    pub(crate) fn new(access: &Access<'_>, target: &'a Block, bits: Option<AddressBits>) -> Self {
        let (length, all) = (access.field.length, 8 * access.field.length.0.clamp(1, 8));
        let has_flag =
            length == Length(4) || access.bits.iter().any(|bits| bits.mask.0 == 1 << (all - 1));
        let bits = bits.map_or(all - u32::from(has_flag), |bits| bits.0.min(all));
        Self { target, cell: Cell::of_number(access.field), bits: AddressBits(bits) }
    }

    /// None if the field is absent or unknown. `shift` chooses an element.
    pub(crate) fn read(self, piece: &Piece, shift: Length) -> Option<Lead> {
        let range = self.cell.shifted(shift).extent.range();
        let bytes = piece.bytes.get(range.clone()).filter(|_| piece.knows(range))?;
        let word = value::word(self.cell.element.integer()?, bytes);
        Some(Lead { address: word & self.bits.mask(), flags: word & !self.bits.mask() })
    }
}
