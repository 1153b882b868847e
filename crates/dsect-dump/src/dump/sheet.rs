//! Gathers the bytes that the lines of a text show, for each address space.

use std::ops::Range;

use super::log::{Fault, Line};
use crate::storage::{Pool, Run};

/// The name of the space of the lines that have offsets, and no addresses.
pub(super) const OFFSETS: &str = "+";

#[derive(Default)]
pub(super) struct Space {
    pub(super) name: String,
    pub(super) runs: Vec<Run>,
    pub(super) pool: Pool,
    /// The bytes of the last line, in the pool, and its number.
    above: (Range<usize>, usize),
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) spaces: Vec<Space>,
    /// The space that lines go to.
    current: usize,
    /// A line that said "to" the address of a line, which may have been the last left out or the next.
    undecided: Option<usize>,
    /// The last line that was shorter than others of its display.
    pub(super) partial: Option<usize>,
}

impl Sheet {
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

    pub(super) fn is_of_offsets(&self) -> bool {
        self.spaces.get(self.current).is_some_and(|space| space.name == OFFSETS)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.spaces.iter().all(|space| space.runs.is_empty())
    }

    /// Where the line above ends, and how many bytes it showed.
    pub(super) fn end(&self) -> Option<(u64, u64)> {
        let space = self.spaces.get(self.current)?;
        Some((space.runs.last()?.addresses.end, space.above.0.len() as u64))
    }

    fn addresses(line: usize, start: u64, length: u64) -> Result<Range<u64>, Fault> {
        let range = start.checked_add(length).map(|end| start..end);
        range.ok_or_else(|| Fault {
            line,
            cause: "this line reaches the highest address".to_owned(),
        })
    }

    /// Adds the bytes of one line to the space that was entered.
    #[inline]
    pub(super) fn known(&mut self, line: usize, start: u64, bytes: &[u8]) -> Result<(), Fault> {
        let (addresses, width) = (Self::addresses(line, start, bytes.len() as u64)?, bytes.len());
        let Space { runs, pool, above, .. } = &mut self.spaces[self.current];
        let pattern = pool.bytes.len()..pool.bytes.len() + width;
        if pattern.end > pool.bytes.capacity() {
            // Room that is not written to costs nothing, but the allocator keeps each outgrown copy.
            // If so much cannot be had, the pool grows in the usual way.
            _ = pool.bytes.try_reserve(7 * pattern.end);
        }
        pool.bytes.extend_from_slice(bytes);
        match runs.last_mut() {
            Some(run)
                if run.addresses.end == start && run.width == width && above.1 + 1 == line =>
            {
                (run.addresses.end, run.pattern.end) = (addresses.end, pattern.end);
            }
            _ if width == 0 => return Ok(()),
            _ => runs.push(Run { addresses, pattern: pattern.clone(), line, width }),
        }
        *above = (pattern, line);
        Ok(())
    }

    /// The same, for a line that may have masked bytes.
    pub(super) fn bytes(
        &mut self,
        line: Line<'_>,
        start: u64,
        bytes: &[Option<u8>],
    ) -> Result<(), Fault> {
        if self.undecided.take().is_some_and(|number| number + 1 == line.number)
            && let Some((end, width)) =
                self.end().filter(|&(end, width)| end.checked_add(width) == Some(start))
        {
            self.repeat(line, end, width)?;
        }
        self.known(
            line.number,
            start,
            &bytes.iter().map(|byte| byte.unwrap_or(0)).collect::<Vec<_>>(),
        )?;
        let pool = &mut self.spaces[self.current].pool;
        let places = (pool.bytes.len() - bytes.len()..).zip(bytes);
        pool.masked.extend(places.filter(|(_, byte)| byte.is_none()).map(|(place, _)| place));
        Ok(())
    }

    /// `length` bytes that are all `byte`.
    pub(super) fn fill(
        &mut self,
        line: Line<'_>,
        start: u64,
        length: u64,
        byte: Option<u8>,
    ) -> Result<(), Fault> {
        Self::addresses(line.number, start, length)?;
        self.bytes(line, start, &[byte][..usize::from(length > 0)])?;
        if length > 1 { self.repeat(line, start + 1, length - 1) } else { Ok(()) }
    }

    /// The line above goes on for `length` bytes from `start`, which is where it ends.
    pub(super) fn repeat(&mut self, line: Line<'_>, start: u64, length: u64) -> Result<(), Fault> {
        let (addresses, is_of_offsets) =
            (Self::addresses(line.number, start, length)?, self.is_of_offsets());
        let goes_on = |space: &&mut Space| {
            let width = space.above.0.len() as u64;
            space.runs.last().is_some_and(|run| {
                run.addresses.end == start && (start - run.addresses.start).is_multiple_of(width)
            })
        };
        let Some(Space { runs, pool, above: (pattern, above), .. }) =
            self.spaces.get_mut(self.current).filter(goes_on)
        else {
            return Err(line.fault(format!("lines are suppressed from {start:X}, and no line above ends there to say what they hold")));
        };
        // The line above may lack some of its words. One that is all the same byte is taken to be whole.
        let bytes = &pool.bytes[pattern.clone()];
        let is_short =
            !is_of_offsets && bytes.len() < 16 && bytes.iter().any(|byte| *byte != bytes[0]);
        if is_short || self.partial == Some(*above) {
            return Err(line.fault(format!("ambiguous: line {above} is not a whole line, so it cannot say what is suppressed from {start:X}")));
        }
        runs.extend((length > 0).then(|| Run {
            addresses,
            pattern: pattern.clone(),
            line: line.number,
            width: 0,
        }));
        Ok(())
    }

    /// `A to B`, where B may be the last line or the next. The line at B stays unknown unless the text
    /// goes on straight after it.
    pub(super) fn repeat_up_to_line(
        &mut self,
        line: Line<'_>,
        start: u64,
        length: u64,
    ) -> Result<(), Fault> {
        self.repeat(line, start, length)?;
        self.undecided = Some(line.number);
        Ok(())
    }
}
