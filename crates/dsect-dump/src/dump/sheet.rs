//! Gathers what the lines of a text show, for each address space.

use std::ops::Range;

use super::characters::{self, Order};
use super::log::{Fault, Line};
use super::unread;
use super::words::{self, Word};
use crate::storage::{Ranges, Shown};

/// What the first column of a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    /// Addresses in storage.
    Addresses,
    /// Offsets in a file.
    FileOffsets,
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
    /// What was read, but is doubtful.
    pub doubts: Vec<Fault>,
    /// The line and the address of a command that asked for more than the first byte shown.
    pub asked: Option<(usize, u64)>,
}

#[derive(Default)]
struct Space {
    name: String,
    lines: Vec<Shown>,
    pool: Vec<Option<u8>>,
}

pub(super) struct Sheet {
    places: Places,
    origin: u64,
    spaces: Vec<Space>,
    /// The space that lines go to.
    current: usize,
    /// A line that said "to" the address of a line, which may have been the last left out or the next.
    undecided: Option<usize>,
    /// The last line that was shorter than others of its text.
    pub(super) partial: Option<usize>,
    pub(super) doubts: Vec<Fault>,
    pub(super) asked: Option<(usize, u64)>,
}

impl Sheet {
    pub(super) fn new(places: Places, origin: u64) -> Self {
        let origin = if places == Places::Addresses { 0 } else { origin };
        Self {
            places,
            origin,
            spaces: vec![Space::default()],
            current: 0,
            undecided: None,
            partial: None,
            doubts: Vec::new(),
            asked: None,
        }
    }

    /// The lines from here on are of this address space, and so is "the line above".
    pub(super) fn enter(&mut self, name: &str) {
        let known = self.spaces.iter().position(|known| known.name == name);
        let index = known.unwrap_or(self.spaces.len());
        self.spaces
            .extend(known.is_none().then(|| Space { name: name.to_owned(), ..Space::default() }));
        if std::mem::replace(&mut self.current, index) != index {
            self.undecided = None;
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.spaces.iter().all(|space| space.lines.is_empty())
    }

    fn above(&self) -> Option<&Shown> {
        self.spaces[self.current].lines.last()
    }

    /// Where the line above ends, and how many bytes it showed.
    pub(super) fn end(&self) -> Option<(u64, u64)> {
        self.above().map(|above| (above.addresses.end - self.origin, above.pattern.len() as u64))
    }

    fn addresses(&self, line: Line<'_>, start: u64, length: u64) -> Result<Range<u64>, Fault> {
        let range = || {
            Some(
                start.checked_add(self.origin)?
                    ..start.checked_add(self.origin)?.checked_add(length)?,
            )
        };
        range().ok_or_else(|| line.fault("this line reaches the highest address"))
    }

    pub(super) fn bytes(
        &mut self,
        line: Line<'_>,
        start: u64,
        bytes: &[Option<u8>],
    ) -> Result<(), Fault> {
        self.pattern(line, start, bytes.len() as u64, bytes)
    }

    /// `length` bytes that are `pattern` again and again.
    pub(super) fn pattern(
        &mut self,
        line: Line<'_>,
        start: u64,
        length: u64,
        pattern: &[Option<u8>],
    ) -> Result<(), Fault> {
        if length == 0 {
            return Ok(());
        }
        if self.undecided.take().is_some_and(|number| number + 1 == line.number)
            && let Some((end, width)) =
                self.end().filter(|&(end, width)| end.checked_add(width) == Some(start))
        {
            self.repeat(line, end, width)?;
        }
        let addresses = self.addresses(line, start, length)?;
        let Space { lines, pool, .. } = &mut self.spaces[self.current];
        lines.push(Shown {
            addresses,
            pattern: pool.len()..pool.len() + pattern.len(),
            line: line.number,
        });
        pool.extend(pattern);
        Ok(())
    }

    /// The line above goes on for `length` bytes from `start`, which is where it ends.
    pub(super) fn repeat(&mut self, line: Line<'_>, start: u64, length: u64) -> Result<(), Fault> {
        let addresses = self.addresses(line, start, length)?;
        let is_whole = |above: &&Shown| {
            (above.addresses.end - above.addresses.start).is_multiple_of(above.pattern.len() as u64)
        };
        let Some(above) =
            self.above().filter(is_whole).filter(|above| above.addresses.end == addresses.start)
        else {
            return Err(line.fault(format!("lines are suppressed from {start:X}, and no line above ends there to say what they hold")));
        };
        // The line above may lack some of its words. One that is all the same byte is taken to be whole.
        let pattern = &self.spaces[self.current].pool[above.pattern.clone()];
        let is_short = self.places == Places::Addresses
            && pattern.len() < 16
            && pattern.iter().any(|byte| *byte != pattern[0]);
        if is_short || self.partial == Some(above.line) {
            return Err(line.fault(format!("ambiguous: line {} is not a whole line, so it cannot say what is suppressed from {start:X}", above.line)));
        }
        let shown = Shown { addresses, pattern: above.pattern.clone(), line: line.number };
        self.spaces[self.current].lines.extend((length > 0).then_some(shown));
        Ok(())
    }

    /// `A to B`, where B may be the last byte, the last line or the next line. The line at B stays
    /// unknown unless the text goes on straight after it.
    pub(super) fn repeat_to(&mut self, line: Line<'_>, start: u64, last: u64) -> Result<(), Fault> {
        let width = self.end().map_or(1, |(_, width)| width);
        match last.checked_sub(start) {
            Some(length) if length.is_multiple_of(width) => {
                self.repeat(line, start, length)?;
                self.undecided = Some(line.number);
                Ok(())
            }
            Some(length) if last % 4 == 3 => self.repeat(line, start, length.saturating_add(1)),
            _ => Err(line.fault(format!(
                "ambiguous: \"{last:X}\" is neither the end nor the start of a line"
            ))),
        }
    }

    /// Holds the words of a mainframe, which are in order, against their characters.
    pub(super) fn confirm(
        &mut self,
        line: Line<'_>,
        hex: &[Word<'_>],
        bytes: &[Option<u8>],
        characters: Option<&str>,
    ) -> Result<(), Fault> {
        let Some(characters) = characters.filter(|column| !characters::are_of(bytes, column))
        else {
            return Ok(());
        };
        let (count, column) = (bytes.len(), words::quoted(characters));
        let order = characters::order(hex, characters);
        // IPCS has a blank at each end.
        let is_long = characters.trim().chars().count() > count
            || (order == Order::Neither && characters.chars().count() > count + 2);
        match order {
            _ if is_long => Err(line.fault(format!("ambiguous: {column} has more characters than the line has bytes: a word or a line end may be missing"))),
            Order::Reversed => Err(line.fault(format!("ambiguous: the characters {column} show the bytes of each word reversed"))),
            Order::Neither => {
                self.contradict(line);
                Ok(())
            }
            Order::Straight | Order::Either => Ok(()),
        }
    }

    pub(super) fn contradict(&mut self, line: Line<'_>) {
        self.doubts.push(line.fault("the characters do not match the hex, and the hex is used"));
    }

    pub(super) fn finish(mut self, lines: &[Line<'_>]) -> Result<Dump, Fault> {
        let mut read: Vec<usize> =
            self.spaces.iter().flat_map(|space| &space.lines).map(|shown| shown.line).collect();
        read.sort_unstable();
        if read.is_empty() {
            return Err(Fault {
                line: lines.last().map_or(1, |line| line.number),
                cause: "the text ends, and has shown no storage".to_owned(),
            });
        }
        self.doubts.extend(unread::doubts(lines, &read)?);
        self.doubts.sort_by_key(|doubt| doubt.line);
        self.doubts.dedup_by_key(|doubt| doubt.line);
        let spaces = self
            .spaces
            .into_iter()
            .filter(|space| !space.lines.is_empty())
            .map(|Space { name, lines, pool }| (name, Ranges::new(lines, pool)));
        Ok(Dump {
            places: self.places,
            spaces: spaces.collect(),
            doubts: self.doubts,
            asked: self.asked,
        })
    }
}
