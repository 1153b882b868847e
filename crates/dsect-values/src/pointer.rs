//! Which bits of a field are an address.

use dsect_ir::{Access, Anchor, ByteOrder, Length, Mask};

use crate::piece::Piece;
use crate::value::{self, Cell};

/// How many of a pointer's low bits are its address: 1 to 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AddressBits(pub u32);

/// A field that leads to a block.
#[derive(Clone, Copy)]
pub struct Pointer<'a> {
    pub target: Anchor<'a>,
    pub cell: Cell,
    /// The bits of its address.
    pub mask: u64,
}

/// What a pointer holds.
#[derive(Clone, Copy)]
pub struct Lead {
    pub address: u64,
    /// Its other bits, in place.
    pub flags: u64,
}

impl AddressBits {
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.0.clamp(1, 64))
    }
}

impl<'a> Pointer<'a> {
    /// Unless `bits` says otherwise, a fullword has 31, and so its top bit is a flag. So is the top
    /// bit of a longer field if one of `others` names it, and each flag of its own.
    pub fn new(
        access: &Access<'_>,
        others: &[Access<'_>],
        target: Anchor<'a>,
        bits: Option<AddressBits>,
    ) -> Self {
        let (field, all) = (access.field, 8 * access.field.length.0.clamp(1, 8));
        let flags = |access: &Access<'_>| -> Mask {
            access.bits.iter().filter(|bits| bits.is_flag()).map(|bits| bits.mask).collect()
        };
        let names_top = |other: &Access<'_>| {
            (other.field.offset, other.field.length, field.byte_order)
                == (field.offset, Length(1), ByteOrder::Big)
                && flags(other).overlaps(Mask(0x80))
        };
        let usual =
            AddressBits(all - u32::from(field.length == Length(4) || others.iter().any(names_top)));
        let mask = bits.map_or(usual.mask() & !flags(access).0, AddressBits::mask);
        Self { target, cell: Cell::of_number(field), mask }
    }

    /// None if the field is absent or unknown. `shift` chooses an element.
    pub fn read(self, piece: &Piece, shift: Length) -> Option<Lead> {
        let range = self.cell.shifted(shift).extent.range();
        let bytes = piece.bytes.get(range.clone()).filter(|_| piece.knows(range))?;
        let word = value::word(self.cell.element.integer()?, bytes);
        Some(Lead { address: word & self.mask, flags: word & !self.mask })
    }
}
