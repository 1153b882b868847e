//! Spreads the records over the cores, and keeps their order.
//!
//! While one round of batches is converted, the round before it is written and filled again.

use std::io::Read;

use dsect_records::{Batch, Framer, Stop, Tables, Tally};
use rayon::prelude::*;

use super::format::Format;
use super::sink::Sink;
use crate::error::Error;

/// The bytes of records in one round, whatever the number of cores, and in one batch.
const ROUND: usize = 2 << 20;
const BATCH: usize = 64 << 10;

#[derive(Default)]
struct Job {
    batch: Batch,
    /// For each table.
    lines: Vec<Vec<u8>>,
    tally: Tally,
}

/// Returns what was found, and what stopped the stream if it did not just end.
pub(super) fn run(
    framer: &mut Framer<impl Read + Send>,
    tables: &Tables,
    format: Format,
    sink: &mut Sink<'_>,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<(Tally, Option<Stop>), Error> {
    let job = |_| Job { lines: tables.names().map(|_| Vec::new()).collect(), ..Job::default() };
    let [mut filled, mut converted] =
        [(); 2].map(|()| (0..ROUND / BATCH).map(job).collect::<Vec<_>>());
    let (mut tally, mut state) = (Tally::default(), Ok(true));
    let convert = |Job { batch, lines, tally }: &mut Job| {
        tables.rows(batch, tally, |row| format.row(tables, row, &mut lines[row.table]));
    };
    // After the last read, one round converts those records, and one writes them.
    let mut rounds_left = 2;
    while rounds_left > 0 {
        rounds_left -= u8::from(!matches!(state, Ok(true)));
        let exchange = || {
            for job in &mut converted {
                for (table, lines) in job.lines.iter_mut().enumerate() {
                    sink.write(table, lines)?;
                    // A buffer that this batch did not need is given back.
                    lines.shrink_to(2 * lines.len());
                    lines.clear();
                }
                tally.add(std::mem::take(&mut job.tally));
                job.batch.clear();
                if let Ok(true) = state {
                    state = framer.fill(&mut job.batch, BATCH);
                }
            }
            progress(framer.position());
            Ok::<(), Error>(())
        };
        rayon::join(exchange, || filled.par_iter_mut().for_each(convert)).0?;
        std::mem::swap(&mut filled, &mut converted);
    }
    Ok((tally, state.err()))
}
