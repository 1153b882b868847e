//! `dsect records`

mod convert;
mod format;
mod sink;

use std::io::{BufReader, Cursor, Read};
use std::num::NonZeroU32;

use dsect_ir::{Code, text};
use dsect_storage::NotFound;
use dsect_storage::records::{
    Damage, Dialect, Framer, Framing, HEAD, Stop, Tables, Tally, recognise, unreadable,
};

use self::format::Format;
use self::sink::Sink;
use super::arguments::{FramingName, Records, TableFormat};
use super::console::Console;
use super::data;
use super::status::Status;
use crate::error::Error;
use crate::set::Loader;

pub(super) fn run(
    arguments: &Records,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let set = Loader { targets: Some(&[]), ..loader }.load(&arguments.inputs)?;
    console.warnings(set.warnings().with_code(Code::OrphanCorrections));
    let tables = Tables::new(&set.pages, &arguments.record, &arguments.field)
        .map_err(|NotFound(message)| Error::refused(message))?;
    let (name, mut file) = data::open(&arguments.data)?;
    let (size, mut head) = (file.metadata().map_or(0, |metadata| metadata.len()), Vec::new());
    file.by_ref().take(HEAD as u64).read_to_end(&mut head).map_err(Error::io("read", name))?;
    let framing = framing(arguments, &tables, &head);
    if let Some(what) = unreadable(&head, framing.as_ref().ok().copied()) {
        return Err(Error::refused(format!("{} is {what}", text::path(name))));
    }
    let mut framer = Framer::new(
        BufReader::with_capacity(1 << 16, Cursor::new(head).chain(file)),
        framing.map_err(Error::refused)?,
    );
    let format = match arguments.format {
        TableFormat::Csv if arguments.raw_text => Format::Lines(Dialect::RawCsv),
        TableFormat::Csv => Format::Lines(Dialect::Csv),
        TableFormat::Jsonl => Format::Lines(Dialect::JsonLines),
        #[cfg(feature = "parquet")]
        TableFormat::Parquet => Format::Parquet,
    };
    let mut sink = Sink::new(&arguments.out, &tables, format, arguments.overwrite)?;
    let (tally, stop) =
        convert::run(&mut framer, &tables, format, &mut sink, &|done| console.reach(done, size))?;
    let stop = match stop {
        Some(Stop::Io(cause)) => return Err(Error::io("read", name)(cause)),
        Some(Stop::CutOff(damage) | Stop::Damaged(damage)) => Some(damage),
        None => None,
    };
    sink.finish()?;
    console.reach(size, size);
    console.status(summary(&tables, &tally))?;
    if tally.records > 0 && tally.rows.iter().all(|[rows, ..]| *rows == 0) {
        console.warnings("warning: no record gave a row, so there is no table\n");
    }
    let report = |Damage { offset, cause }: &Damage| {
        console.diagnostic(format_args!(
            "error: {}: at offset {offset} (X'{offset:X}'): {cause}\n",
            text::path(name)
        ));
    };
    tally.faults.iter().for_each(report);
    if tally.fault_count > tally.faults.len() as u64 {
        console.diagnostic(format_args!(
            "error: in all, {} parts do not fit their record, and are left out\n",
            tally.fault_count
        ));
    }
    if let Some(damage) = &stop {
        report(damage);
        console.diagnostic("note: any records before that are in the tables\n");
    }
    Ok(Status::finding_if(stop.is_some() || tally.fault_count > 0))
}

fn framing(arguments: &Records, tables: &Tables, head: &[u8]) -> Result<Framing, &'static str> {
    Ok(match (arguments.framing, arguments.length) {
        (Some(FramingName::Fixed) | None, Some(length)) => Framing::Fixed(length),
        (Some(_), Some(_)) => return Err("--length goes with --framing fixed"),
        (Some(FramingName::Monitor), _) => Framing::Monitor,
        (Some(FramingName::Monreader), _) => Framing::Monreader,
        (Some(FramingName::Monwrite), _) => Framing::Monwrite,
        (Some(FramingName::Rdw), _) => Framing::rdw(head),
        (Some(FramingName::Fixed), _) => {
            let size = tables.record_size().and_then(|size| NonZeroU32::new(size.try_into().ok()?));
            Framing::Fixed(size.ok_or(
                "the layouts do not have one size: give the records' length with --length",
            )?)
        }
        (None, _) => recognise(head, tables.is_monitor())
            .ok_or("the data does not show how its records are parted: give --framing")?,
    })
}

fn summary(tables: &Tables, tally: &Tally) -> String {
    let mut lines = Vec::new();
    for (name, &[rows, shorter, longer]) in
        tables.names().zip(&tally.rows).filter(|(_, counts)| counts[0] > 0)
    {
        let remarks =
            [(shorter, "shorter"), (longer, "longer")].into_iter().filter(|(count, _)| *count > 0);
        let remarks: String =
            remarks.map(|(count, how)| format!(", {count} {how} than the layout")).collect();
        lines.push(format!("{rows:>10}  {name}{remarks}\n"));
    }
    let mut unmatched: Vec<_> = tally.unmatched.iter().collect();
    unmatched.sort();
    for (key, count) in unmatched {
        lines.push(format!(
            "{count:>10}  {}no layout matches\n",
            key.map(|key| format!("{key}: ")).unwrap_or_default()
        ));
    }
    lines.concat() + &format!("{:>10}  in all\n", tally.records)
}
