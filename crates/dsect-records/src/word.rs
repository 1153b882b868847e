//! The short way to read a number, and to write a run of them in CSV, which is most of the work.

use dsect_ir::{ByteOrder, Element};
use dsect_values::value::Cell;

/// How many numbers are written at once. Each takes up to 22 bytes, and its copy overshoots by 8.
pub(crate) const RUN: usize = 64;
const ROOM: usize = 2048;

/// Where a run is put together. An index that is cut to [`ROOM`] needs no other check.
pub(crate) type Scratch = [u8; ROOM + 32];

/// For each number below 10,000: a comma and its digits, and in the last byte how many those are.
static SMALL: [[u8; 8]; 10_000] = {
    let (mut table, mut number) = ([[b','; 8]; 10_000], 0);
    while number < table.len() {
        let length = (number | 1).ilog10() as usize + 1;
        let (mut rest, mut place) = (number, length);
        while place > 0 {
            table[number][place] = b"0123456789"[rest % 10];
            (rest, place) = (rest / 10, place - 1);
        }
        table[number][7] = length.to_le_bytes()[0] + 1;
        number += 1;
    }
    table
};

/// Bits that one load, a shift and a mask give.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// Where eight bytes start that hold them.
    start: usize,
    shift: u32,
    mask: u64,
    /// The sign bit, or zero.
    sign: u64,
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

    /// None if `record` is too short for the load.
    #[inline(always)]
    pub(crate) fn bits(&self, record: &[u8]) -> Option<u64> {
        let bytes = record.get(self.start..self.start + 8)?.try_into().ok()?;
        Some((u64::from_be_bytes(bytes) >> self.shift) & self.mask)
    }
}

/// Adds the first of up to [`RUN`] `words` to `out`, each after a comma. Returns how many it could.
#[inline]
pub(crate) fn write_run(
    words: &[Word],
    record: &[u8],
    scratch: &mut Scratch,
    out: &mut Vec<u8>,
) -> usize {
    let (mut end, mut count) = (0, 0);
    for word in words {
        let Some(bits) = word.bits(record) else { break };
        let room = &mut scratch[end % ROOM..][..32];
        end += match usize::try_from(bits).ok().and_then(|number| SMALL.get(number)) {
            Some(small) if bits & word.sign == 0 => {
                room[..8].copy_from_slice(small);
                usize::from(small[7])
            }
            _ => write_large(word, bits, room),
        };
        count += 1;
    }
    out.extend_from_slice(&scratch[..end]);
    count
}

/// Returns how many bytes it took.
#[inline]
fn write_large(word: &Word, bits: u64, room: &mut [u8]) -> usize {
    const EIGHT: u64 = 100_000_000;
    let is_negative = bits & word.sign != 0;
    let number = if is_negative { bits.wrapping_neg() & word.mask } else { bits };
    room[..2].copy_from_slice(b",-");
    let mut end = 1 + usize::from(is_negative);
    let mut put = |digits: u64, is_first: bool| {
        // The first digit is in the lowest byte.
        let zeros = if is_first { (digits | 1 << 56).trailing_zeros() / 8 } else { 0 };
        room[end..end + 8]
            .copy_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        end += 8 - zeros as usize;
    };
    if number >= EIGHT * EIGHT {
        put(eight_digits(number / (EIGHT * EIGHT)), true);
    }
    if number >= EIGHT {
        put(eight_digits(number / EIGHT % EIGHT), number < EIGHT * EIGHT);
    }
    put(eight_digits(number % EIGHT), number < EIGHT);
    end
}

/// A digit in each byte. Each step divides all the lanes of the word with one multiplication.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((twos - 10 * tens) << 8)
}
