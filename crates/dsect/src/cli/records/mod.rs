//! `dsect records`

mod convert;
mod format;
mod sink;

use std::num::NonZeroU32;

use dsect_ir::{Code, text};
use dsect_records::{Dialect, Stop, Tables, Tally, open, recognise};
use dsect_values::Damage;
use dsect_values::lookup::NotFound;
use dsect_values::value::Manner;

use self::format::Format;
use self::sink::Sink;
use super::arguments::{FramingName, Records, TableFormat};
use super::console::Console;
use super::data;
use super::status::Status;
use crate::error::Error;
use crate::records::{Framing, refused};
use crate::set::{Loader, Wanted};

pub(super) fn run(
    arguments: &Records,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let set = Loader { targets: Some(&[]), wanted: Wanted::Records(&arguments.record), ..loader }
        .load(&arguments.inputs)?;
    console.warnings(set.warnings().with_code(Code::OrphanCorrections));
    console.warnings(set.warnings().with_code(Code::MemberFails));
    let manner = if arguments.readable { Manner::Readable } else { Manner::Plain };
    let tables = Tables::new(&set.pages, &arguments.record, &arguments.field, manner)
        .map_err(|NotFound(message)| Error::refused(message))?;
    let given = framing(arguments, &tables).map_err(Error::refused)?;
    let (name, file) = data::open(&arguments.data)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let choose = |head: &[u8]| match given {
        Some(framing) => Some(framing.for_data(head)),
        None => recognise(head, tables.is_monitor()),
    };
    let mut framer = open(file, choose).map_err(refused(name))?;
    let format = match arguments.format {
        TableFormat::Csv if arguments.raw_text => Format::Lines(Dialect::RawCsv),
        TableFormat::Csv => Format::Lines(Dialect::Csv),
        TableFormat::Jsonl if arguments.wide_strings => Format::Lines(Dialect::WideJsonLines),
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
    console.status(format_args!(
        "{}{:>10}  in all, framed as {}\n",
        summary(&tables, &tally),
        tally.records,
        framer.framing()
    ))?;
    if tally.records > 0 && tally.rows.iter().all(|[rows, ..]| *rows == 0) {
        console.warnings("warning: no record gave a row, so there is no table\n");
    }
    let shown =
        if matches!(format, Format::Lines(_)) { "written as bytes" } else { "written as null" };
    console.warnings(tally.invalid.warnings(&text::path(name), shown));
    let report = |damage: &Damage| {
        console.diagnostic(format_args!("error: {}: {damage}\n", text::path(name)))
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
        if given == Some(Framing::Monitor) && tally.has_end_of_frame() {
            console.diagnostic(
                "help: the data has frames (D1 R13), as the framings monreader and monwrite do\n",
            );
        }
    }
    Ok(Status::finding_if(stop.is_some() || tally.fault_count > 0))
}

/// The framing that the options give.
fn framing(arguments: &Records, tables: &Tables) -> Result<Option<Framing>, &'static str> {
    Ok(Some(match (arguments.framing, arguments.length) {
        (None, None) => return Ok(None),
        (Some(FramingName::Fixed) | None, Some(length)) => Framing::Fixed(length),
        (Some(_), Some(_)) => return Err("--length goes with --framing fixed"),
        (Some(FramingName::Monitor), _) => Framing::Monitor,
        (Some(FramingName::Monreader), _) => Framing::Monreader,
        (Some(FramingName::Monwrite), _) => Framing::Monwrite,
        (Some(FramingName::Rdw), _) => Framing::Rdw,
        (Some(FramingName::Bdw), _) => Framing::Bdw,
        (Some(FramingName::Fixed), _) => {
            let size = tables.record_size().and_then(|size| NonZeroU32::new(size.try_into().ok()?));
            Framing::Fixed(size.ok_or(
                "the layouts do not have one size: give the records' length with --length",
            )?)
        }
    }))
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
    lines.concat()
}
