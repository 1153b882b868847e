//! The storage that a text shows. Suppressed lines stay folded, so their number costs nothing.

use std::ops::{Range, RangeInclusive};

use dsect_values::piece::Piece;
use memchr::memmem;

use super::model::{Failure, MAX_FOUND, Share, Storage};

/// What some lines of the text say: that a pattern fills these addresses, once or again and again.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) addresses: Range<u64>,
    /// Positions in the pool.
    pub(crate) pattern: Range<usize>,
    /// The first of the lines, and how many bytes each shows. That is 0 for one that repeats another.
    pub(crate) line: usize,
    pub(crate) width: usize,
}

/// The bytes of the patterns.
#[derive(Debug, Default)]
pub(crate) struct Pool {
    pub(crate) bytes: Vec<u8>,
    /// The positions of those that are masked, in order.
    pub(crate) masked: Vec<usize>,
}

/// Bytes at addresses, with holes. Runs may overlap, and it is an error to read where they disagree.
#[derive(Debug)]
pub struct Ranges {
    first: u64,
    /// In the order of their addresses.
    runs: Vec<Run>,
    /// For each run, the highest end so far.
    reach: Vec<u64>,
    pool: Pool,
    /// The lines of each display, in which every run goes on from the one before.
    displays: Vec<RangeInclusive<usize>>,
}

fn index(number: u64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

impl Run {
    fn line_of(&self, address: u64) -> usize {
        self.line + index(address - self.addresses.start).checked_div(self.width).unwrap_or(0)
    }
}

impl Ranges {
    /// `runs` are in the order of the text. The error is a line that `origin` would move too far.
    pub(crate) fn new(mut runs: Vec<Run>, pool: Pool, origin: u64) -> Result<Self, usize> {
        for Run { addresses, line, .. } in &mut runs {
            let end = addresses.end.checked_add(origin).ok_or(*line)?;
            *addresses = addresses.start + origin..end;
        }
        let lines = |runs: &[Run]| {
            runs[0].line..=runs.last().map_or(0, |last| last.line_of(last.addresses.end - 1))
        };
        let displays = runs
            .chunk_by(|one, next| one.addresses.end == next.addresses.start)
            .map(lines)
            .collect();
        let (first, mut highest) = (runs.first().map_or(0, |run| run.addresses.start), 0);
        runs.sort_by_key(|run| run.addresses.start);
        let reach = runs.iter().map(|run| {
            highest = run.addresses.end.max(highest);
            highest
        });
        Ok(Self { first, reach: reach.collect(), runs, pool, displays })
    }

    /// Each byte that a run gives in `range`: its address, its value and the run.
    fn bytes(&self, range: Range<u64>) -> impl Iterator<Item = (u64, u8, &Run)> {
        let later = &self.runs[self.reach.partition_point(|&end| end <= range.start)..];
        later.iter().take_while(move |run| run.addresses.start < range.end).flat_map(move |run| {
            let Run { addresses, pattern, .. } = run;
            (addresses.start.max(range.start)..addresses.end.min(range.end)).filter_map(
                move |address| {
                    let place =
                        pattern.start + index((address - addresses.start) % pattern.len() as u64);
                    self.pool
                        .masked
                        .binary_search(&place)
                        .is_err()
                        .then(|| (address, self.pool.bytes[place], run))
                },
            )
        })
    }

    fn clash(&self, address: u64, both: [(u8, &Run); 2]) -> Failure {
        let mut both = both.map(|(byte, run)| (run.line_of(address), byte));
        both.sort_unstable();
        let [one, other] = both.map(|(line, _)| {
            let display = self.displays.iter().find(|lines| lines.contains(&line));
            display.map_or(line.to_string(), |lines| format!("{}-{}", lines.start(), lines.end()))
        });
        let [(earlier, old), (later, new)] = both;
        Failure::Line(
            later,
            format!(
                "ambiguous: the byte at X'{address:X}' is {new:02X} here, and {old:02X} on line {earlier}: choose a display with --lines {one} or --lines {other}"
            ),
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
        let mut found: Vec<Option<(u8, &Run)>> = range.clone().map(|_| None).collect();
        for (address, byte, run) in self.bytes(range.clone()) {
            let known = *found[index(address - range.start)].get_or_insert((byte, run));
            if known.0 != byte {
                return Err(self.clash(address, [known, (byte, run)]));
            }
        }
        found.into_iter().for_each(|byte| piece.push(byte.map(|(byte, _)| byte)));
        Ok(())
    }

    fn share(&self, range: Range<u64>) -> Share {
        let mut is_known: Vec<bool> = range.clone().map(|_| false).collect();
        self.bytes(range.clone())
            .for_each(|(address, ..)| is_known[index(address - range.start)] = true);
        Share::of(is_known.into_iter().map(u64::from).sum(), &range)
    }

    fn stretches(&self) -> Vec<Range<u64>> {
        super::model::joined(self.runs.iter().map(|run| run.addresses.clone()))
    }

    fn find(&mut self, wanted: &[u8]) -> Result<Vec<u64>, Failure> {
        let (mut found, finder, length) =
            (Vec::new(), memmem::Finder::new(wanted), wanted.len() as u64);
        let has = |address: u64, byte: u8| {
            self.bytes(address..address.saturating_add(1)).any(|(_, own, _)| own == byte)
        };
        let is_at = |&start: &u64| {
            wanted
                .iter()
                .enumerate()
                .all(|(index, &byte)| has(start.saturating_add(index as u64), byte))
        };
        for Run { addresses, pattern, width, .. } in &self.runs {
            let (period, bytes) = (pattern.len(), &self.pool.bytes[pattern.clone()]);
            let unfolded =
                if *width == 0 { bytes.repeat(2 + wanted.len() / period) } else { Vec::new() };
            let firsts = super::model::places(&finder, if *width == 0 { &unfolded } else { bytes });
            let inside = firsts.take_while(|&first| first < period).flat_map(|first| {
                (addresses.start.saturating_add(first as u64)..addresses.end).step_by(period)
            });
            let across =
                addresses.end.saturating_sub(length - 1).max(addresses.start)..addresses.end;
            found.extend(
                inside
                    .take(MAX_FOUND)
                    .chain(across)
                    .filter(is_at)
                    .take(MAX_FOUND.saturating_sub(found.len())),
            );
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}
