//! Which reading of a line is storage, if any is. The lines around it decide.
//!
//! A column that grows by the bytes in a line is an address or an offset, and characters that match
//! the hex prove the data. Letters before an address prove a line by themselves.

use std::cell::OnceCell;

use super::characters::{self, Fit, Order};
use super::log::{Fault, Line};
use super::repeats;
use super::row::{self, Mark, Row};
use super::words::{self, HOLE};

/// How many lines ahead are looked at.
pub(super) const AHEAD: usize = 64;

/// With fewer bytes than this, and no characters, a line may be a row of a table of numbers.
const LEAST: u64 = 8;

/// What the lines of one display have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    mark: Mark,
    digits: usize,
    lead: usize,
    chosen: usize,
    has_prefix: bool,
}

/// What is kept of the last line of storage.
#[derive(Clone, Copy)]
pub(super) struct Above {
    pub(super) shape: Shape,
    pub(super) radix: u32,
    /// Where it starts, and where the storage so far ends.
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) gap: usize,
    pub(super) has_characters: bool,
}

/// Some lines, each of which is parsed when it is first needed.
pub(super) struct Window<'a> {
    lines: Vec<(usize, &'a str, OnceCell<Box<Parsed<'a>>>)>,
}

pub(super) struct Parsed<'a> {
    pub(super) line: Line<'a>,
    pub(super) rows: Result<Vec<Row<'a>>, Fault>,
}

impl Row<'_> {
    pub(super) fn shape(&self) -> Shape {
        // An offset with a sign may have no leading zeros.
        let digits = if self.place.mark == Mark::Plus { 0 } else { self.place.digits.len() };
        Shape {
            mark: self.place.mark,
            digits,
            lead: self.lead.len(),
            chosen: self.chosen,
            has_prefix: self.has_prefix,
        }
    }

    pub(super) fn address(&self, radix: u32) -> Option<u64> {
        if radix == 16 {
            Some(self.place.value)
        } else {
            u64::from_str_radix(self.place.digits, radix).ok()
        }
    }

    /// The radices that its address may be in. Only `od` has octal offsets.
    fn radices(&self) -> &'static [u32] {
        match self.place.mark {
            _ if self.is_of_od() && self.place.digits.len() >= 7 && self.frame != Some('|') => {
                &[16, 8, 10]
            }
            Mark::Colon if self.characters.is_some() || self.length().is_multiple_of(16) => {
                &[16, 10]
            }
            Mark::Bare | Mark::Plus
                if self.characters.is_some() && !self.is_of_od() && self.length() >= 16 =>
            {
                &[16, 10]
            }
            _ => &[16],
        }
    }

    /// Whether its characters show that the words before its data are none of the data.
    fn is_shown_whole(&self) -> bool {
        let has_words = self
            .characters
            .is_some_and(|column| column.contains(|one: char| one.is_ascii_alphanumeric()));
        let stands_apart = self.lead.iter().skip(1).all(|word| word.text.len() != self.width());
        self.fit == Fit::Exact && (stands_apart || has_words || matches!(self.length(), 16 | 32))
    }
}

impl<'a> Window<'a> {
    pub(super) fn new(lines: impl Iterator<Item = (usize, &'a str)>) -> Self {
        Self { lines: lines.map(|(number, text)| (number, text, OnceCell::new())).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    /// A line's number, and all its text.
    pub(super) fn raw(&self, index: usize) -> (usize, &'a str) {
        (self.lines[index].0, self.lines[index].1)
    }

    pub(super) fn get(&self, index: usize) -> Option<&Parsed<'a>> {
        let (number, text, parsed) = self.lines.get(index)?;
        Some(parsed.get_or_init(|| {
            let line = Line::new(*number, text);
            Box::new(Parsed { line, rows: row::readings(line) })
        }))
    }

    pub(super) fn line(&self, index: usize) -> Option<Line<'a>> {
        self.get(index).map(|parsed| parsed.line)
    }

    fn rows(&self, index: usize) -> &[Row<'a>] {
        self.get(index).and_then(|parsed| parsed.rows.as_deref().ok()).unwrap_or_default()
    }

    /// The reading of the line at `index` that has the columns of `row`.
    pub(super) fn like(&self, index: usize, row: &Row<'_>) -> Option<&Row<'a>> {
        self.rows(index).iter().find(|other| other.shape() == row.shape())
    }

    /// The digits that start a line: an address, or the offset with which `od` ends.
    pub(super) fn first_number(&self, index: usize, radix: u32) -> Option<u64> {
        let word = words::words(self.line(index)?.message).next()?.text;
        u64::from_str_radix(word.trim_end_matches(':'), radix).ok().filter(|_| word.len() >= 4)
    }

    /// How far the next line's address is from that of `row`, and whether a `*` stands between them.
    fn step(&self, index: usize, row: &Row<'_>, radix: u32) -> Option<(u64, bool)> {
        let has_star = self.line(index + 1)?.message == "*";
        let next = index + 1 + usize::from(has_star);
        let is_closing = self.line(next)?.message.len() == row.place.digits.len() && row.is_of_od();
        let address = if is_closing {
            self.first_number(next, radix)
        } else {
            self.like(next, row)?.address(radix)
        };
        Some((address?.checked_sub(row.address(radix)?)?, has_star))
    }

    /// Whether the next line starts where `row` ends, or some whole lines later after a `*`.
    fn grows(&self, index: usize, row: &Row<'_>, radix: u32) -> bool {
        self.step(index, row, radix).is_some_and(|(step, has_star)| {
            if has_star {
                step > row.length() && step.is_multiple_of(row.length())
            } else {
                step == row.length()
            }
        })
    }

    /// The radix in which the addresses from `row` on grow.
    pub(super) fn radix(&self, index: usize, row: &Row<'_>) -> Result<u32, Fault> {
        let (mut radices, mut last) = (row.radices().to_vec(), row.place.digits);
        for (index, next) in
            (index..index + AHEAD).filter_map(|index| Some((index, self.like(index, row)?)))
        {
            radices.retain(|&radix| next.address(radix).is_some());
            let growing: Vec<u32> =
                radices.iter().copied().filter(|&radix| self.grows(index, next, radix)).collect();
            (radices, last) =
                (if growing.is_empty() { radices } else { growing }, next.place.digits);
            if radices.len() < 2 {
                break;
            }
        }
        let value = |&radix: &u32| u64::from_str_radix(last, radix).ok();
        if row.is_of_od() && radices.iter().any(|radix| value(radix) != value(&radices[0])) {
            let advice = "use `od -Ax -tx1` or `hexdump -C`";
            return Err(row.line.fault(format!(
                "ambiguous: the offset {} may be octal, decimal or hex; {advice}",
                words::quoted(last)
            )));
        }
        Ok(radices.first().copied().unwrap_or(16))
    }

    /// The likeliest reading of the line at `index`, and whether it is storage beyond doubt.
    pub(super) fn choose(&self, index: usize, above: Option<Above>) -> Option<(&Row<'a>, bool)> {
        let follows = |row: &Row<'_>| {
            above.is_some_and(|above| {
                // The line above may have been cut off at the right.
                let is_next = |address| {
                    address == above.end
                        || (above.end - above.start >= LEAST
                            && address > above.end
                            && matches!(address - above.start, 16 | 32))
                };
                above.shape == row.shape() && row.address(above.radix).is_some_and(is_next)
            })
        };
        let is_set_off = |row: &Row<'_>| row.is_marked() && row.length() >= 16 && row.stands_out();
        let leads = |row: &Row<'_>| {
            (row.is_of_od() || row.length().is_multiple_of(16) || row.place.mark == Mark::Colon)
                && row.radices().iter().any(|&radix| self.grows(index, row, radix))
        };
        let row =
            self.rows(index).iter().rev().max_by_key(|row| {
                (follows(row), row.is_shown_whole(), leads(row), is_set_off(row))
            })?;
        Some((
            row,
            self.is_proven(index, row, follows(row), leads(row))
                || self.is_like_others(index, row, above),
        ))
    }

    fn is_proven(&self, index: usize, row: &Row<'_>, follows: bool, leads: bool) -> bool {
        let has_characters = row.characters.is_some() && !row.has_too_many_characters();
        // Any hex fits dots, unless they are as many as its bytes.
        let is_shown = has_characters
            && row.fit != Fit::No
            && row.characters.is_some_and(|column| {
                row.fit == Fit::Exact || column.chars().count() >= row.bytes.len().min(16)
            });
        let (digits, is_upper_case) = (row.place.digits, row.is_upper_case());
        let is_near = || matches!(self.step(index, row, 16), Some((step @ (16 | 32), false)) if row.length() <= step);
        match row.place.mark {
            Mark::Letters | Mark::LetterAndColon => {
                !row.has_prefix
                    || has_characters
                    || follows
                    || leads
                    || row.length() >= 16
                    || row.place.mark == Mark::LetterAndColon
            }
            // A formatted block has such offsets too, and no characters.
            Mark::Plus => is_shown || (has_characters && (follows || leads)),
            Mark::Colon => {
                is_shown
                    || follows
                    || leads
                    || (!row.has_prefix
                        && !row.has_remark
                        && digits.len() >= 4
                        && digits.starts_with('0'))
            }
            _ if follows => !row.has_remark || row.length() >= 16,
            _ if row.characters.is_some() && !has_characters && !row.is_marked() => false,
            _ if row.is_of_od() => {
                !row.has_remark
                    && ((is_shown && digits.len() >= 6)
                        || ((leads
                            || (row.width() == 2
                                && row.length() >= LEAST
                                && digits.len() >= 6
                                && is_near()))
                            && !row.has_prefix))
            }
            _ if row.has_prefix || row.has_remark || digits.len() < 6 || !is_upper_case => {
                let is_straight = |column| characters::order(&row.hex, column) == Order::Straight;
                (is_shown && (is_upper_case || leads || row.characters.is_some_and(is_straight)))
                    || (leads && row.stands_out() && digits.len() >= 6)
            }
            _ if row.characters.is_some() => true,
            _ if row.is_marked() => row.hex.iter().any(|word| word.is_fullword()),
            _ if !matches!(digits.len(), 6 | 8 | 16) || !matches!(row.width(), 4 | 8 | 16) => false,
            _ if row.has_halves() && row.place.value.is_multiple_of(16) => true,
            _ => {
                // It may lack its first words, or its last.
                let is_long = row.length() >= LEAST || row.hex[0].gap >= HOLE;
                let next = self
                    .like(index + 1, row)
                    .filter(|next| next.is_upper_case() && (is_long || next.length() >= 16));
                next.is_some_and(|next| is_near() && (row.stands_out() || next.stands_out()))
                    || (is_long && self.line(index + 1).is_some_and(repeats::says_same))
            }
        }
    }

    /// A display of one line has nothing of its own to show. It counts if it is laid out as the lines
    /// before it were, and is no row of a table of numbers.
    fn is_like_others(&self, index: usize, row: &Row<'_>, above: Option<Above>) -> bool {
        let is_short = |index: usize| {
            self.like(index, row).is_some_and(|other| {
                other.length() < LEAST && above.is_none_or(|above| above.start != other.place.value)
            })
        };
        let is_in_table = row.length() < LEAST
            && (is_short(index + 1) || index.checked_sub(1).is_some_and(is_short));
        let is_like = |shape: Shape, gap: usize, has_characters: bool| {
            (shape, gap) == (row.shape(), row.hex[0].gap)
                && match row.characters {
                    Some(_) => has_characters && !row.has_too_many_characters(),
                    None if row.is_of_od() => true,
                    None => {
                        row.stands_out() && !is_in_table && (row.length() >= 16 || !has_characters)
                    }
                }
        };
        let is_model = |index: usize| {
            self.like(index, row).is_some_and(|other| {
                is_like(other.shape(), other.hex[0].gap, other.characters.is_some())
                    && self.is_proven(index, other, false, self.grows(index, other, 16))
            })
        };
        let is_plain =
            matches!(row.place.mark, Mark::Bare | Mark::Stop) && !row.has_prefix && !row.has_remark;
        is_plain
            && match above {
                Some(above) => is_like(above.shape, above.gap, above.has_characters),
                None => {
                    row.stands_out() && !is_in_table && (index + 1..index + AHEAD).any(is_model)
                }
            }
    }
}
