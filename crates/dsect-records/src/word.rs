//! The short way to read a number.

use dsect_ir::{ByteOrder, Element};
use dsect_values::value::Cell;

/// Bits that one load, a shift and a mask give.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// Where eight bytes start that hold them.
    start: usize,
    shift: u32,
    pub(crate) mask: u64,
    /// The sign bit, or zero.
    pub(crate) sign: u64,
}

impl Word {
    /// All the bytes of `cell`, if they are at most eight.
    pub(crate) fn of_bytes(cell: Cell) -> Option<Self> {
        let (length, end) = (cell.extent.length().0, cell.extent.end.0);
        (1..=8).contains(&length).then(|| Self {
            start: end.saturating_sub(8) as usize,
            shift: 8 * 8_u32.saturating_sub(end),
            mask: u64::MAX >> (64 - 8 * length),
            sign: 0,
        })
    }

    /// None unless the value of `cell` is a big-endian integer of up to eight bytes, or bits of one.
    pub(crate) fn of_number(cell: Cell) -> Option<Self> {
        let (Element::Number(integer) | Element::Flags(integer)) = cell.element else {
            return None;
        };
        let is_little = integer.order == ByteOrder::Little && integer.length.0 > 1;
        let all = Self::of_bytes(cell)
            .filter(|_| !is_little && cell.choice.is_none() && cell.meter.is_none())?;
        Some(match cell.mask {
            Some(mask) => {
                Self { shift: all.shift + mask.shift(), mask: mask.extract(all.mask), ..all }
            }
            None => {
                Self { sign: if integer.is_signed { all.mask ^ (all.mask >> 1) } else { 0 }, ..all }
            }
        })
    }

    /// How many bytes a record needs for the load.
    pub(crate) fn reach(&self) -> usize {
        self.start + 8
    }

    /// None if `record` is too short for the load.
    #[inline(always)]
    pub(crate) fn bits(&self, record: &[u8]) -> Option<u64> {
        let bytes = record.get(self.start..self.start + 8)?.try_into().ok()?;
        Some((u64::from_be_bytes(bytes) >> self.shift) & self.mask)
    }
}
