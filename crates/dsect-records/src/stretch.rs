//! The short ways to write the usual columns of CSV, which is most of the work.
//!
//! A stretch is some columns that follow each other and are written in one way. What has no short
//! way, or turns out to need quotes, is left to `lines.rs`, which gives the same text.

use std::ops::Range;
use std::sync::LazyLock;

use dsect_ir::{ByteOrder, CodePage, Element, numbers};
use dsect_values::digits::hex_into;

use crate::columns::{Column, Source};
use crate::word::Word;

/// The most numbers in a stretch, and the most bytes of one text. Either takes under [`ROOM`] bytes.
const RUN: usize = 64;
const LONGEST: usize = 512;
const ROOM: usize = 2048;

pub(crate) struct Stretch {
    pub(crate) columns: Range<usize>,
    /// The bytes that it reads.
    bytes: Range<usize>,
    way: Way,
}

enum Way {
    /// Numbers that lie end to end, and are all like this one.
    Fullwords(Word),
    Doublewords(Word),
    Numbers(Vec<Word>),
    Text(&'static Letters),
    Hex,
    Clock,
    Other,
}

/// For each byte of a code page: its ASCII character, or [`SPECIAL`] or [`CONTROL`].
type Letters = [u16; 256];
const SPECIAL: u16 = 0x100;
const CONTROL: u16 = 0x200;

/// A line, while it is put together. An index that is cut to twice [`ROOM`] needs no other check.
pub(crate) struct Line {
    bytes: [u8; 2 * ROOM + 32],
    end: usize,
}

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

fn letters(code_page: CodePage) -> Option<&'static Letters> {
    static ALL: LazyLock<[Letters; CodePage::EBCDIC.len()]> = LazyLock::new(|| {
        let letter = |character: char| match character {
            ',' | ';' | '"' | '\'' => SPECIAL,
            ' '..='~' => character as u16,
            _ if character.is_control() => CONTROL,
            _ => SPECIAL,
        };
        CodePage::EBCDIC.map(|page| page.table().map(letter))
    });
    Some(&ALL[CodePage::EBCDIC.iter().position(|&page| page == code_page)?])
}

impl Stretch {
    pub(crate) fn all(columns: &[Column]) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for next in columns.iter().enumerate().map(Self::of) {
            if !all.last_mut().is_some_and(|last| last.join(&next)) {
                all.push(next);
            }
        }
        all
    }

    fn of((index, column): (usize, &Column)) -> Self {
        let columns = index..index + 1;
        let cell = match column.source {
            Source::Fixed(cell) if column.names.is_none() && cell.meter.is_none() => cell,
            _ => return Self { columns, bytes: 0..0, way: Way::Other },
        };
        let mut bytes = cell.extent.range();
        let way = match (Word::of_number(cell), cell.element, bytes.len()) {
            (Some(word), _, 4) if cell.mask.is_none() => Way::Fullwords(word),
            (Some(word), _, 8) if cell.mask.is_none() => Way::Doublewords(word),
            (Some(word), ..) => {
                bytes = 0..word.reach();
                Way::Numbers(vec![word])
            }
            (_, Element::Text(page), ..=LONGEST) if !cell.is_tidy => {
                letters(page).map_or(Way::Other, Way::Text)
            }
            (_, Element::Bytes, ..=LONGEST) => Way::Hex,
            (_, Element::Clock(integer), 8) if !cell.is_tidy && integer.order == ByteOrder::Big => {
                Way::Clock
            }
            _ => Way::Other,
        };
        Self { columns, bytes, way }
    }

    /// Takes in the next column, if it is written in the same way.
    fn join(&mut self, next: &Self) -> bool {
        match (&mut self.way, &next.way) {
            _ if self.columns.len() == RUN => return false,
            (Way::Numbers(words), Way::Numbers(more)) => words.extend(more),
            (Way::Fullwords(one), Way::Fullwords(other))
            | (Way::Doublewords(one), Way::Doublewords(other))
                if self.bytes.end == next.bytes.start && one.sign == other.sign => {}
            _ => return false,
        }
        (self.columns.end, self.bytes.end) = (next.columns.end, self.bytes.end.max(next.bytes.end));
        true
    }
}

impl Line {
    pub(crate) fn new() -> Self {
        Self { bytes: [0; _], end: 0 }
    }

    /// Moves what it has to `out`.
    #[inline]
    pub(crate) fn flush(&mut self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.bytes[..std::mem::take(&mut self.end)]);
    }

    /// Adds the cells of a stretch, each after a comma. Returns None, and adds none, if it cannot.
    #[inline]
    pub(crate) fn write(&mut self, stretch: &Stretch, row: &[u8], out: &mut Vec<u8>) -> Option<()> {
        if self.end >= ROOM {
            self.flush(out);
        }
        let bytes = row.get(stretch.bytes.clone())?;
        match &stretch.way {
            Way::Fullwords(word) => self.numbers(
                bytes.as_chunks().0.iter().map(|&one| (word, u32::from_be_bytes(one).into())),
            ),
            Way::Doublewords(word) => {
                self.numbers(bytes.as_chunks().0.iter().map(|&one| (word, u64::from_be_bytes(one))))
            }
            Way::Numbers(words) => {
                self.numbers(words.iter().map(|word| (word, word.bits(row).unwrap_or(0))))
            }
            Way::Text(letters) => self.text(bytes, letters)?,
            Way::Hex => hex_into(bytes, self.cell(2 * bytes.len())),
            Way::Clock => {
                let (clock, mut buffer) = (u64::from_be_bytes(bytes.try_into().ok()?), [0; 30]);
                // Such a clock has a year of four digits.
                let length = numbers::iso_8601(clock >> 12, &mut buffer).len();
                self.cell(27).copy_from_slice(buffer.last_chunk::<27>().filter(|_| length == 27)?);
            }
            Way::Other => return None,
        }
        Some(())
    }

    /// Adds a comma, and room for a cell.
    #[inline]
    fn cell(&mut self, length: usize) -> &mut [u8] {
        let start = self.end;
        (self.bytes[start], self.end) = (b',', start + 1 + length);
        &mut self.bytes[start + 1..self.end]
    }

    #[inline(always)]
    fn numbers<'a>(&mut self, numbers: impl Iterator<Item = (&'a Word, u64)>) {
        let mut end = self.end;
        for (word, bits) in numbers {
            let room = &mut self.bytes[end % (2 * ROOM)..][..32];
            end += match usize::try_from(bits).ok().and_then(|number| SMALL.get(number)) {
                Some(small) if bits & word.sign == 0 => {
                    room[..8].copy_from_slice(small);
                    usize::from(small[7])
                }
                _ => write_large(word, bits, room),
            };
        }
        self.end = end;
    }

    #[inline]
    fn text(&mut self, bytes: &[u8], letters: &Letters) -> Option<()> {
        let (start, mut kinds) = (self.end, 0);
        // Text that was never set is zeros, and most other text ends in blanks.
        if bytes.last() == Some(&0) {
            kinds = CONTROL;
        } else {
            let blanks = 8 * bytes
                .as_rchunks()
                .1
                .iter()
                .rev()
                .take_while(|&&eight| eight == [0x40; 8])
                .count();
            let last = bytes[..bytes.len() - blanks].iter().rposition(|&byte| byte != 0x40);
            for (slot, &byte) in self.cell(last.map_or(0, |last| last + 1)).iter_mut().zip(bytes) {
                let letter = letters[usize::from(byte)];
                (*slot, kinds) = (letter.to_le_bytes()[0], kinds | letter);
            }
            let first = last.map(|_| self.bytes[start + 1]);
            if kinds < SPECIAL && !matches!(first, Some(b' ' | b'=' | b'+' | b'-' | b'@')) {
                return Some(());
            }
            self.end = start;
        }
        if kinds < CONTROL {
            return None;
        }
        let [x, open, digits @ .., close] = self.cell(2 * bytes.len() + 3) else { return None };
        (*x, *open, *close) = (b'X', b'\'', b'\'');
        hex_into(bytes, digits);
        Some(())
    }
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
