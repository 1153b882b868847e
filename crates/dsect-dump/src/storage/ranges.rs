//! The storage that a text shows. Suppressed lines stay folded, so their number costs nothing.

use std::ops::Range;

use dsect_values::piece::Piece;

use super::model::{Failure, Share, Storage};

/// What one line of the text says: that its pattern repeats over these addresses.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub(crate) addresses: Range<u64>,
    /// Positions in the pool.
    pub(crate) pattern: Range<usize>,
    pub(crate) line: usize,
}

/// Bytes at addresses, with holes. Lines may overlap, and it is an error to read where they disagree.
#[derive(Debug)]
pub struct Ranges {
    first: u64,
    /// In the order of their addresses.
    lines: Vec<Shown>,
    /// For each line, the highest end so far.
    reach: Vec<u64>,
    /// A masked byte is None.
    pool: Vec<Option<u8>>,
}

impl Ranges {
    /// `lines` are in the order of the text.
    pub(crate) fn new(mut lines: Vec<Shown>, pool: Vec<Option<u8>>) -> Self {
        let first = lines.first().map_or(0, |line| line.addresses.start);
        lines.sort_by_key(|line| line.addresses.start);
        let mut highest = 0;
        let reach = lines.iter().map(|line| {
            highest = line.addresses.end.max(highest);
            highest
        });
        Self { first, reach: reach.collect(), lines, pool }
    }

    /// Each byte that a line gives in `range`: its distance from the start, its value and the line.
    fn bytes(&self, range: Range<u64>) -> impl Iterator<Item = (usize, u8, usize)> {
        let later = &self.lines[self.reach.partition_point(|&end| end <= range.start)..];
        let index = |number: u64| usize::try_from(number).unwrap_or(usize::MAX);
        later.iter().take_while(move |shown| shown.addresses.start < range.end).flat_map(
            move |shown| {
                let Shown { addresses, pattern, line } = shown;
                (addresses.start.max(range.start)..addresses.end.min(range.end)).filter_map(
                    move |address| {
                        let within = index((address - addresses.start) % pattern.len() as u64);
                        Some((
                            index(address - range.start),
                            self.pool[pattern.start + within]?,
                            *line,
                        ))
                    },
                )
            },
        )
    }
}

impl Storage for Ranges {
    fn first(&self) -> u64 {
        self.first
    }

    fn end(&self) -> Option<u64> {
        Some(self.reach.last().copied().unwrap_or(0))
    }

    fn read(&mut self, range: Range<u64>, piece: &mut Piece) -> Result<(), Failure> {
        let mut found: Vec<Option<(u8, usize)>> = range.clone().map(|_| None).collect();
        for (index, byte, line) in self.bytes(range.clone()) {
            let known = *found[index].get_or_insert((byte, line));
            if known.0 != byte {
                let mut both = [known, (byte, line)];
                both.sort_by_key(|&(_, line)| line);
                let ([(old, earlier), (new, later)], address) = (both, range.start + index as u64);
                return Err(Failure::Line(
                    later,
                    format!(
                        "ambiguous: the byte at X'{address:X}' is {new:02X} here, and {old:02X} on line {earlier}: keep one of the displays"
                    ),
                ));
            }
        }
        found.into_iter().for_each(|byte| piece.push(byte.map(|(byte, _)| byte)));
        Ok(())
    }

    fn share(&self, range: Range<u64>) -> Share {
        let mut is_known: Vec<bool> = range.clone().map(|_| false).collect();
        self.bytes(range.clone()).for_each(|(index, ..)| is_known[index] = true);
        Share::of(is_known.into_iter().map(u64::from).sum(), &range)
    }

    fn stretches(&self) -> Vec<Range<u64>> {
        let mut stretches: Vec<Range<u64>> = Vec::new();
        for Shown { addresses, .. } in &self.lines {
            match stretches.last_mut() {
                Some(last) if addresses.start <= last.end => last.end = last.end.max(addresses.end),
                _ => stretches.push(addresses.clone()),
            }
        }
        stretches
    }
}
