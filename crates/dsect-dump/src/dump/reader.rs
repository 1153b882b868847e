//! Goes through a text piece by piece, and keeps only its bytes.

use std::ops::RangeInclusive;

use super::characters::{self, Fit, Order};
use super::columns::{AHEAD, Above, Window};
use super::doubts::{self, Doubt, Doubts};
use super::log::{Fault, Line};
use super::order::WordOrder;
use super::plain::{self, UNKNOWN_LENGTH};
use super::row::{Mark, Row};
use super::sheet::{OFFSETS, Sheet, Space};
use super::start::{self, Whole};
use super::template::{MAX_BYTES, Template};
use super::{repeats, words};
use crate::storage::Ranges;

/// What the first column of a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    /// Addresses in storage.
    Addresses,
    /// Offsets in a file or a block.
    Offsets,
    /// Data.
    None,
}

/// What a text shows.
#[derive(Debug)]
pub struct Dump {
    /// What its first column is.
    pub places: Places,
    /// Each address space by name, in the order of the text. There is at least one.
    pub spaces: Vec<(String, Ranges)>,
    /// What was read but is doubtful, and what was not read.
    pub doubts: Vec<Fault>,
    /// A line that was not read, and without which offsets would count from the wrong byte.
    pub lost_start: Option<Fault>,
    /// The line and the address of a command that asked for more than the first byte shown.
    pub asked: Option<(usize, u64)>,
}

/// A text that is being read.
#[derive(Default)]
pub struct Reader {
    /// The lines that the user wants.
    first: usize,
    last: usize,
    /// The last lines so far, which wait for those after them, and how many came before them.
    waiting: String,
    done: usize,
    sheet: Sheet,
    doubts: Doubts,
    /// The last line of storage, and its number.
    above: Option<Above>,
    last_read: usize,
    template: Option<Template>,
    whole: Whole,
    /// Whether the display has lines that end before the next starts.
    is_cut: bool,
    /// The address space that the last heading named.
    space: String,
    /// The last line that was no storage, with its doubt if it looks like some.
    other: (usize, String, Option<Fault>),
    lost_start: Option<Fault>,
    asked: Option<(usize, u64)>,
    order: WordOrder,
    /// Once the first piece has shown no storage: that it is plain hex, or why it is not.
    plain: Option<Result<(), Fault>>,
}

impl Reader {
    /// Reads only these lines, counted from 1.
    pub fn new(lines: RangeInclusive<usize>) -> Self {
        Self { first: *lines.start(), last: *lines.end(), ..Self::default() }
    }

    /// Takes the next whole lines, which have been through [`dsect_text::columns`].
    pub fn feed(&mut self, piece: &str) -> Result<(), Fault> {
        self.waiting += piece;
        if self.waiting.len() < 1 << 17 { Ok(()) } else { self.work(false) }
    }

    fn work(&mut self, is_last: bool) -> Result<(), Fault> {
        let (mut text, wanted) = (std::mem::take(&mut self.waiting), self.first..=self.last);
        let lines = (self.done + 1..).zip(text.lines()).inspect(|&(number, _)| self.done = number);
        let window = Window::new(
            lines.filter(|(number, line)| wanted.contains(number) && !line.trim_ascii().is_empty()),
        );
        let count = if is_last { window.len() } else { window.len().saturating_sub(AHEAD) };
        if !matches!(self.plain, Some(Ok(()))) {
            (0..count).try_for_each(|index| self.line(&window, index))?;
        }
        if self.sheet.is_blank() && self.plain.is_none() && (count > 0 || is_last) {
            let lines: Vec<Line<'_>> =
                (0..window.len()).filter_map(|index| window.line(index)).collect();
            let checked = plain::check(&lines);
            self.plain = Some(checked.map(|doubt| {
                self.doubts = Doubts::default();
                doubt.into_iter().for_each(|doubt| self.doubts.add(Doubt::Other, doubt));
            }));
        }
        if let Some(Ok(())) = self.plain {
            self.sheet.enter(OFFSETS);
            (0..count).try_for_each(|index| plain::read(window.raw(index), &mut self.sheet))?;
        }
        let mut kept = text.len();
        if count < window.len() {
            let (number, line) = window.raw(count);
            (self.done, kept) = (number - 1, line.as_ptr().addr() - text.as_ptr().addr());
        }
        drop(window);
        text.drain(..kept);
        self.waiting = text;
        Ok(())
    }

    /// An error stops the text. A line that is at fault by itself is only left out.
    fn line(&mut self, window: &Window<'_>, index: usize) -> Result<(), Fault> {
        let (number, text) = window.raw(index);
        if let (Some(template), Some(above)) = (&self.template, &mut self.above)
            && let Some(bytes) = template.read(text, above.end, &mut [0; MAX_BYTES])
        {
            self.sheet.known(number, above.end, bytes)?;
            (above.start, above.end, self.last_read) =
                (above.end, above.end + bytes.len() as u64, number);
            return Ok(());
        }
        self.template = None;
        let Some(parsed) = window.get(index) else { return Ok(()) };
        let (line, chosen) = (parsed.line, window.choose(index, self.above));
        // Mail may wrap such a line before its last words.
        let is_wrapped = line.says("suppressed")
            && window
                .line(index + 1)
                .is_some_and(|next| next.message.to_ascii_lowercase().starts_with("same as above"));
        let outcome = match (&parsed.rows, chosen) {
            (Err(fault), _) => Err(fault.clone()),
            (_, Some((row, true))) if row.characters.is_some() || !repeats::says_same(line) => {
                self.order.check(window, index, row)?;
                self.row(window, index, row)
            }
            _ if line.message == "*" && self.sheet.is_of_offsets() => {
                return self.star(window, index, line);
            }
            _ if is_wrapped || repeats::says_same(line) || repeats::is_fill(line) => {
                if repeats::is_fill(line) {
                    self.sheet.enter(&self.space);
                }
                let before = self.sheet.end();
                repeats::read(line, &mut self.sheet).map(|()| self.repeated(number, before))
            }
            _ => {
                self.pass_over(line, chosen.map(|(row, _)| row));
                Ok(())
            }
        };
        if let Err(fault) = outcome {
            self.other = (number, String::new(), Some(fault.clone()));
            self.doubts.add(
                Doubt::Refused,
                Fault { cause: format!("{}; the line is not read", fault.cause), ..fault },
            );
        }
        Ok(())
    }

    fn repeated(&mut self, number: usize, before: Option<(u64, u64)>) {
        if let (Some(above), Some((end, width))) =
            (&mut self.above, self.sheet.end().filter(|&end| Some(end) != before))
        {
            (above.start, above.end, self.last_read) = (end.saturating_sub(width), end, number);
        }
    }

    /// The `*` of a Unix tool repeats the line above up to the next offset.
    fn star(&mut self, window: &Window<'_>, index: usize, line: Line<'_>) -> Result<(), Fault> {
        let Some((above, before @ (end, width))) =
            self.above.zip(self.sheet.end()).filter(|_| self.other.0 < self.last_read)
        else {
            return Ok(());
        };
        let next = window
            .first_number(index + 1, above.radix)
            .ok_or_else(|| line.fault(UNKNOWN_LENGTH))?;
        // The line above may have been cut off at the right.
        let is_whole = above.has_characters || (width.is_power_of_two() && !self.is_cut);
        let length =
            next.checked_sub(end).filter(|length| is_whole && length.is_multiple_of(width));
        let fault = || Fault {
            line: window.raw(index + 1).0,
            cause: "this offset does not follow on from whole repeated lines".to_owned(),
        };
        self.sheet.repeat(line, end, length.ok_or_else(fault)?)?;
        self.repeated(line.number, Some(before));
        Ok(())
    }

    fn pass_over(&mut self, line: Line<'_>, row: Option<&Row<'_>>) {
        if let Some(name) = start::space(line) {
            self.space = name;
        }
        let is_near = |(row, above): (&Row<'_>, Above)| {
            row.shape() == above.shape
                && row.place.value.abs_diff(above.start) < 1 << 20
                && !row.has_remark
        };
        let is_near = row.zip(self.above).is_some_and(is_near)
            && row.is_some_and(|row| row.place.mark != Mark::Plus);
        let mut doubt = (is_near || doubts::is_like_storage(line)).then(|| doubts::unread(line));
        let is_beside = self.above.is_some() && self.last_read + 1 == line.number;
        if let Some(doubt) = doubt.take_if(|_| {
            is_near || is_beside || (line.message.ends_with(['*', '|']) && self.above.is_some())
        }) {
            self.doubts.add(Doubt::Unread, doubt);
        } else if let Some(doubt) =
            doubt.as_ref().filter(|_| self.above.is_none() && self.lost_start.is_none())
        {
            self.lost_start = Some(doubt.clone());
        }
        self.other = (line.number, line.message.to_owned(), doubt);
    }

    fn row(&mut self, window: &Window<'_>, index: usize, row: &Row<'_>) -> Result<(), Fault> {
        let (line, shape) = (row.line, row.shape());
        let above = self.above.filter(|above| above.shape == shape);
        let radix = above.map_or_else(|| window.radix(index, row), |above| Ok(above.radix))?;
        let address = row.address(radix).ok_or_else(|| {
            line.fault(format!("{} is not an offset", words::quoted(row.place.digits)))
        })?;
        let follows = above.is_some_and(|above| above.end == address);
        let is_offset = if follows {
            self.sheet.is_of_offsets()
        } else {
            row.place.is_offset() || (row.is_of_od() && row.frame != Some('*'))
        };
        match row.place.letters {
            "" => self.sheet.enter(if is_offset { OFFSETS } else { &self.space }),
            letters => self.sheet.enter(&line.space(letters)),
        }
        if above.is_none() {
            self.whole = Whole::default();
        }
        if row.length() != self.whole.length() {
            self.whole.widen(window, index, row);
        }
        let heading = if self.other.0 > self.last_read { self.other.1.as_str() } else { "" };
        let next = window.like(index + 1, row).filter(|_| !follows).map(|next| next.place.value);
        let skipped = start::skipped(row, &self.whole, next).map_err(|cause| line.fault(cause))?;
        let start = (address
            + start::high_half(row, heading, self.sheet.end().map(|(end, _)| end)))
        .saturating_add(skipped);
        let asked = start::asked(heading, start).filter(|_| row.place.mark == Mark::Letters);
        let bytes = self.confirmed(row)?;
        let beside = self.other.2.take().filter(|_| self.other.0 + 1 == line.number);
        if self.sheet.is_blank() {
            (self.asked, self.lost_start) =
                (asked.map(|asked| (self.other.0, asked)), beside.clone());
        }
        beside
            .into_iter()
            .filter(|_| !self.other.1.is_empty())
            .for_each(|doubt| self.doubts.add(Doubt::Unread, doubt));
        if above.is_some_and(|above| {
            row.place.mark == Mark::Letters
                && self.last_read + 1 == line.number
                && above.end < start
                && above.start.wrapping_add(16) == start
        }) {
            let cause =
                "this line is short, and the next starts 16 bytes on: a word may be missing"
                    .to_owned();
            self.doubts.add(Doubt::Short, Fault { line: self.last_read, cause });
        }
        let is_short_of = |end: u64, start: u64, next: u64| {
            end < next && matches!(next.wrapping_sub(start), 16 | 32)
        };
        self.is_cut = above.is_some_and(|above| {
            (self.is_cut || is_short_of(above.end, above.start, start))
                && above.end - above.start == row.length()
                && row.length() < 16
        });
        self.sheet.bytes(line, start, bytes)?;
        self.sheet.partial =
            (!is_offset && !row.place.has_letters() && row.length() < self.whole.length())
                .then_some(line.number);
        let (end, has_characters) = (start + bytes.len() as u64, row.characters.is_some());
        self.above = Some(Above {
            shape,
            radix,
            start: start - skipped,
            end,
            gap: row.hex[0].gap,
            has_characters,
        });
        self.last_read = line.number;
        let is_settled = self.order.is_proven
            || row.width() == 2
            || (row.place.mark == Mark::Colon && row.width() == 4)
            || (row.is_upper_case() && !is_offset)
            || row.frame == Some('*');
        if is_settled
            && skipped == 0
            && self.sheet.partial.is_none()
            && bytes.len() == row.bytes.len()
        {
            self.template = Template::of(window.raw(index).1, row, radix);
        }
        Ok(())
    }

    /// The bytes of a row, once they are held against its characters.
    fn confirmed<'r>(&mut self, row: &'r Row<'_>) -> Result<&'r [Option<u8>], Fault> {
        let Some(column) = row.characters else { return Ok(&row.bytes) };
        let fault = |cause: &str| {
            Err(row
                .line
                .fault(format!("ambiguous: the characters {} {cause}", words::quoted(column))))
        };
        match characters::order(&row.hex, column) {
            // `od` fills up its last word.
            _ if row.frame == Some('>') && row.width() > 2 => {
                return Ok(&row.bytes[..column.chars().count().min(row.bytes.len())]);
            }
            _ if row.fit == Fit::Exact => {}
            _ if row.has_too_many_characters() => {
                return fault(
                    "are more than the line has bytes: a word or a line end may be missing",
                );
            }
            Order::Reversed => return fault("show the bytes of each word reversed"),
            Order::Neither => self.doubts.add(
                Doubt::Characters,
                row.line.fault("the characters do not match the hex, and the hex is used"),
            ),
            Order::Straight | Order::Either => {}
        }
        Ok(&row.bytes)
    }

    /// Ends the text. `origin` is added to offsets.
    pub fn finish(mut self, origin: u64) -> Result<Dump, Fault> {
        self.work(true)?;
        self.order.finish()?.into_iter().for_each(|doubt| self.doubts.add(Doubt::Other, doubt));
        let (offsets, spaces): (Vec<Space>, Vec<Space>) = self
            .sheet
            .spaces
            .into_iter()
            .filter(|space| !space.runs.is_empty())
            .partition(|space| space.name == OFFSETS);
        let is_plain = matches!(self.plain, Some(Ok(())));
        let (places, spaces, origin) = match (offsets.first(), spaces.is_empty()) {
            (None, true) => {
                let ends = Fault {
                    line: self.done.max(1),
                    cause: "the text ends, and has shown no storage".to_owned(),
                };
                let unplain = self.plain.and_then(Result::err);
                // What keeps a heading from being plain hex is not what is wrong with a dump below it.
                let unread = self
                    .lost_start
                    .filter(|lost| unplain.as_ref().is_none_or(|fault| fault.line < lost.line));
                return Err(self
                    .doubts
                    .first_unread()
                    .cloned()
                    .or(unread)
                    .or(unplain)
                    .unwrap_or(ends));
            }
            (Some(_), true) => {
                (if is_plain { Places::None } else { Places::Offsets }, offsets, origin)
            }
            (left_out, false) => {
                let cause = "this and any other lines that have offsets are left out, as the text also has addresses: --lines chooses a part of it";
                left_out.into_iter().for_each(|space| {
                    self.doubts.add(
                        Doubt::Other,
                        Fault { line: space.runs[0].line, cause: cause.to_owned() },
                    )
                });
                (Places::Addresses, spaces, 0)
            }
        };
        let several = spaces.len() > 1;
        let finished = spaces.into_iter().map(|Space { name, runs, pool, .. }| {
            let name = if name == OFFSETS {
                String::new()
            } else if name.is_empty() && several {
                "unnamed".to_owned()
            } else {
                name
            };
            let cause = || "with the origin, this line reaches the highest address".to_owned();
            Ok((
                name,
                Ranges::new(runs, pool, origin).map_err(|line| Fault { line, cause: cause() })?,
            ))
        });
        let (spaces, lost_start) =
            (finished.collect::<Result<_, Fault>>()?, self.lost_start.filter(|_| !is_plain));
        Ok(Dump { places, spaces, doubts: self.doubts.finish(), lost_start, asked: self.asked })
    }
}
