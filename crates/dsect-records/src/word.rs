//! The short way to write a run of numbers in CSV, which is most of the work on monitor data.
//!
//! Counters have every length, so nothing here branches on one. And the place of a number waits for
//! the length of the one before, so a first pass makes all the digits, and a second joins them.

use dsect_ir::{ByteOrder, Element};
use dsect_values::value::Cell;

/// How many numbers are written at once, and the most digits that one may have.
const RUN: usize = 16;
const DIGITS: usize = 12;
/// Room for the digits, a sign and a comma.
const CELL: usize = DIGITS + 2;

/// The four digits of each number below 10,000.
static FOURS: [[u8; 4]; 10_000] = {
    let (mut table, mut number) = ([[0; 4]; 10_000], 0);
    while number < table.len() {
        let digit = b"0123456789";
        table[number] = [
            digit[number / 1000],
            digit[number / 100 % 10],
            digit[number / 10 % 10],
            digit[number % 10],
        ];
        number += 1;
    }
    table
};

/// For each place of a number's highest bit: its least count of digits, and where it has one more.
static LENGTHS: [(u8, u64); 40] = {
    let (mut table, mut bit) = ([(0, 0); 40], 0);
    while bit < table.len() {
        let least = (1_u64 << bit).ilog10() + 1;
        table[bit] = (least.to_le_bytes()[0], 10_u64.pow(least));
        bit += 1;
    }
    table
};

/// A number that one load, a shift and a mask give, whatever its length.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// Where eight bytes start that hold the number.
    start: usize,
    shift: u32,
    mask: u64,
    /// Its sign bit, or zero.
    sign: u64,
}

#[derive(Clone, Copy, Default)]
struct Digits {
    /// With leading zeros.
    fours: [[u8; 4]; DIGITS / 4],
    length: u8,
    is_negative: bool,
}

impl Word {
    /// None unless `cell` is a big-endian integer of up to eight bytes, or bits of one.
    pub(crate) fn of(cell: Cell) -> Option<Self> {
        let (Element::Number(integer) | Element::Flags(integer)) = cell.element else {
            return None;
        };
        let length = integer.length.0;
        if !(1..=8).contains(&length)
            || (integer.order == ByteOrder::Little && length > 1)
            || cell.choice.is_some()
        {
            return None;
        }
        let (end, all) = (cell.extent.end.0, u64::MAX >> (64 - 8 * length));
        let (shift, mask) = cell.mask.map_or((0, all), |mask| (mask.shift(), mask.extract(all)));
        Some(Self {
            start: end.saturating_sub(8) as usize,
            shift: 8 * 8_u32.saturating_sub(end) + shift,
            mask,
            sign: if integer.is_signed && cell.mask.is_none() { all ^ (all >> 1) } else { 0 },
        })
    }

    /// None if `record` is too short for the load, or the number is too long.
    #[inline(always)]
    fn digits(&self, record: &[u8]) -> Option<Digits> {
        let bytes = record.get(self.start..)?.first_chunk()?;
        let bits = (u64::from_be_bytes(*bytes) >> self.shift) & self.mask;
        let is_negative = bits & self.sign != 0;
        let number = if is_negative { bits.wrapping_neg() & self.mask } else { bits };
        let four = |part: u64| FOURS.get(usize::try_from(part).ok()?).copied();
        let (high, low) = (number / 100_000_000, number % 100_000_000);
        let fours = [four(high)?, four(low / 10_000)?, four(low % 10_000)?];
        let (least, more) = LENGTHS.get((number | 1).ilog2() as usize)?;
        Some(Digits { fours, length: least + u8::from(number >= *more), is_negative })
    }
}

/// Adds the first of `words` to `out`, each after a comma. Returns how many it could.
#[inline]
pub(crate) fn write_run(words: &[Option<Word>], record: &[u8], out: &mut Vec<u8>) -> usize {
    let (mut run, mut count) = ([Digits::default(); RUN], 0);
    for (word, slot) in words.iter().zip(&mut run) {
        let Some(word) = word else { break };
        let Some(digits) = word.digits(record) else { break };
        (*slot, count) = (digits, count + 1);
    }
    // From the right, so that each number covers the leading zeros of the next.
    let (mut line, mut start) = ([0; RUN * CELL], RUN * CELL);
    for Digits { fours, length, is_negative } in run[..count].iter().rev() {
        line[start - DIGITS..start].copy_from_slice(fours.as_flattened());
        start -= usize::from(*length) + 1;
        line[start] = b'-';
        start -= usize::from(*is_negative);
        line[start] = b',';
    }
    out.extend_from_slice(&line[start..]);
    count
}
