//! Spreads the records of one file over the cores, and keeps their order.
//!
//! Each thread reads a batch, converts it, waits for its turn, and writes it. So a batch stays in
//! the cache of one core.

use std::io::Read;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use dsect_records::{Batch, Framer, Stop, Tables, Tally};
use dsect_values::Damage;

use super::format::Format;
use super::sink::Sink;
use crate::error::Error;

/// The bytes of records in one batch.
const BATCH: usize = 256 << 10;
/// With more bytes of rows than this, a thread writes before its batch is done.
const MAX_ROWS: usize = 4 << 20;
/// Reading and writing are done by one thread at a time, so more would only wait.
const MAX_THREADS: usize = 8;
/// How many gaps are kept. The rest are counted.
const MAX_GAPS: usize = 100;

pub(super) struct Conversion<'a> {
    pub(super) tables: &'a Tables,
    pub(super) format: Format,
    /// The file, as its column names it.
    pub(super) file: &'a str,
    pub(super) resyncs: bool,
    pub(super) progress: &'a (dyn Fn() + Sync),
}

/// How the stream went.
#[derive(Default)]
pub(super) struct Course {
    /// The first damage that was passed over, with the bytes that were skipped for it.
    pub(super) gaps: Vec<(Damage, Range<u64>)>,
    pub(super) gap_count: usize,
    pub(super) skipped: u64,
    /// What stopped it, if it did not just end.
    pub(super) stop: Option<Stop>,
}

struct Source<'a, R> {
    framer: Framer<'a, R>,
    course: Course,
    /// How many batches have been read.
    count: usize,
    is_done: bool,
}

struct Outlet<'a, 's> {
    sink: &'a mut Sink<'s>,
    tally: Tally,
    /// The batch whose rows come next.
    turn: usize,
    failure: Option<Error>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Conversion<'_> {
    pub(super) fn run(
        &self,
        framer: Framer<'_, impl Read + Send>,
        sink: &mut Sink<'_>,
    ) -> Result<(Tally, Course), Error> {
        let source =
            Mutex::new(Source { framer, course: Course::default(), count: 0, is_done: false });
        let outlet = Mutex::new(Outlet { sink, tally: Tally::default(), turn: 0, failure: None });
        let turned = Condvar::new();
        let write = |number: usize, rows: &mut [Vec<u8>]| {
            let waited = turned.wait_while(lock(&outlet), |outlet| outlet.turn != number);
            let mut outlet = waited.unwrap_or_else(PoisonError::into_inner);
            for (table, rows) in rows.iter_mut().enumerate() {
                if outlet.failure.is_none() {
                    outlet.failure = outlet.sink.write(table, rows).err();
                }
                // A buffer that this batch did not need is given back.
                rows.shrink_to(BATCH / 4 + 4 * rows.len());
                rows.clear();
            }
            outlet
        };
        let work = || {
            let (mut batch, mut encoder) = (Batch::default(), self.format.encoder());
            let mut rows: Vec<Vec<u8>> = self.tables.names().map(|_| Vec::new()).collect();
            while let Some(number) = self.fill(&source, &mut batch) {
                let (mut tally, mut size) = (Tally::default(), 0);
                self.tables.rows(&batch, self.file, &mut tally, |row| {
                    let (out, before) = (row.table, rows[row.table].len());
                    encoder.row(self.tables, row, &mut rows[out]);
                    size += rows[out].len() - before;
                    if size > MAX_ROWS {
                        drop(write(number, &mut rows));
                        size = 0;
                    }
                });
                let mut outlet = write(number, &mut rows);
                outlet.tally.add(tally);
                outlet.turn += 1;
                let has_failed = outlet.failure.is_some();
                drop(outlet);
                turned.notify_all();
                (self.progress)();
                if has_failed {
                    return;
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..rayon::current_num_threads().min(MAX_THREADS) {
                // A thread that cannot be had leaves more work for the others.
                drop(std::thread::Builder::new().spawn_scoped(scope, work));
            }
            work();
        });
        let Outlet { tally, failure, .. } =
            outlet.into_inner().unwrap_or_else(PoisonError::into_inner);
        let course = std::mem::take(&mut lock(&source).course);
        failure.map_or(Ok((tally, course)), Err)
    }

    /// Reads the next batch, and returns its number.
    fn fill(&self, source: &Mutex<Source<'_, impl Read>>, batch: &mut Batch) -> Option<usize> {
        let Source { framer, course, count, is_done } = &mut *lock(source);
        if *is_done {
            return None;
        }
        match framer.fill(batch, BATCH) {
            Ok(has_more) => *is_done = !has_more,
            Err(Stop::Damaged(damage) | Stop::CutOff(damage)) if self.resyncs => {
                let gap = framer.resync(&damage, |record| self.tables.knows(record));
                (course.gap_count, course.skipped) =
                    (course.gap_count + 1, course.skipped + (gap.end - gap.start));
                course.gaps.extend((course.gaps.len() < MAX_GAPS).then_some((damage, gap)));
            }
            Err(stop) => (course.stop, *is_done) = (Some(stop), true),
        }
        *count += 1;
        Some(*count - 1)
    }
}
