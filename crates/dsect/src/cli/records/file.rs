//! One `--data` file: opens it, converts it, and says what was wrong with it.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroU32;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use dsect_ir::text;
use dsect_records::{self as inner, DataSets, Stop, Tables, Tally, open, recognise};

use super::convert::{Conversion, Course};
use super::format::Format;
use super::sink::Sink;
use crate::cli::arguments::{FramingName, Records};
use crate::cli::console::Console;
use crate::cli::data;
use crate::error::Error;
use crate::records::{Framing, refused};

/// What is the same for every file.
pub(super) struct Reader<'a> {
    pub(super) arguments: &'a Records,
    pub(super) tables: &'a Tables,
    pub(super) format: Format,
    pub(super) console: &'a Console,
    /// The bytes of all the files, and how many of them have been read.
    pub(super) size: u64,
    pub(super) done: AtomicU64,
}

/// What one file gave.
pub(super) struct Outcome {
    pub(super) tally: Tally,
    pub(super) framing: inner::Framing,
    /// The warnings that `--quiet` leaves out, and what is said in any case.
    pub(super) warnings: String,
    pub(super) diagnostics: String,
    pub(super) is_damaged: bool,
}

struct Counted<'a>(File, &'a AtomicU64);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Ordering::Relaxed))
    }
}

impl Reader<'_> {
    pub(super) fn read(&self, path: &Path, sink: &mut Sink<'_>) -> Result<Outcome, Error> {
        let Self { arguments, tables, format, console, .. } = *self;
        let given = framing(arguments, tables).map_err(Error::refused)?;
        let (name, file) = data::open(path)?;
        let is_device =
            is_device(&file) && given.map_or(tables.is_monitor(), |one| one == Framing::Monreader);
        let file = Counted(file, &self.done);
        let reader: Box<dyn Read + Send> = match arguments.data_sets {
            most if is_device => Box::new(DataSets::new(file, most)),
            None => Box::new(file),
            Some(_) => {
                return Err(Error::refused(
                    "--data-sets is for the device of Linux's monitor reader",
                ));
            }
        };
        let choose = |head: &[u8]| match given {
            _ if arguments.no_blocks => Some(inner::Framing::Rdw { is_blocked: false }),
            Some(framing) => Some(framing.for_data(head)),
            None if head.is_empty() && arguments.data.len() > 1 => Some(inner::Framing::rdw(head)),
            None => recognise(head, tables.is_monitor()),
        };
        let mut framer = open(reader, choose).map_err(refused(name, tables))?;
        let (framing, mut doubts) = (framer.framing(), Vec::from_iter(framer.doubt()));
        if tables.is_translated(&framer.sample()) {
            doubts.push("its text is ASCII where the layout says EBCDIC. A transfer in text mode does that, and changes the numbers too: transfer it again in binary".to_owned());
        }
        let progress = || {
            console
                .reach(self.done.load(Ordering::Relaxed).min(self.size.wrapping_sub(1)), self.size)
        };
        let conversion = Conversion {
            tables,
            format,
            file: &text::path(path),
            resyncs: arguments.resync,
            progress: &progress,
        };
        let (mut tally, mut course) = conversion.run(framer, sink)?;
        if let Some(Stop::Io(cause)) = course.stop.take_if(|stop| matches!(stop, Stop::Io(_))) {
            return Err(Error::io("read", name)(cause));
        }
        let name = text::path(name);
        doubts.extend(tally.doubts(tables, framing));
        if arguments.data.len() > 1 && !tally.has_rows() {
            doubts.push("no record of this file gave a row".to_owned());
        }
        let shown = if matches!(format, Format::Lines { .. }) {
            "written as bytes"
        } else {
            "written as null"
        };
        let errors = errors(&name, &tally, &course, given == Some(Framing::Monitor));
        let doubts: String =
            doubts.iter().map(|doubt| format!("warning: {name}: {doubt}\n")).collect();
        let warnings = std::mem::take(&mut tally.invalid).warnings(&name, shown);
        Ok(Outcome {
            tally,
            framing,
            warnings,
            is_damaged: !errors.is_empty(),
            diagnostics: doubts + &errors,
        })
    }
}

fn is_device(file: &File) -> bool {
    #[cfg(unix)]
    let is_device = |kind: std::fs::FileType| std::os::unix::fs::FileTypeExt::is_char_device(&kind);
    #[cfg(not(unix))]
    let is_device = |_: std::fs::FileType| false;
    file.metadata().is_ok_and(|metadata| is_device(metadata.file_type()))
}

fn errors(name: &str, tally: &Tally, course: &Course, may_have_frames: bool) -> String {
    let mut lines: Vec<String> =
        tally.faults.iter().map(|fault| format!("error: {name}: {fault}\n")).collect();
    if tally.fault_count > tally.faults.len() as u64 {
        lines.push(format!(
            "error: in all, {} parts do not fit their record, and are left out\n",
            tally.fault_count
        ));
    }
    for (damage, gap) in &course.gaps {
        let (count, end) = (gap.end - gap.start, gap.end);
        lines.push(format!("error: {name}: {damage}\nnote: skipped {count} bytes, up to offset {end} (X'{end:X}')\n"));
    }
    if course.gap_count > 0 {
        let places = text::count(course.gap_count, "place");
        lines.push(format!("note: in all, {} bytes were skipped, in {places}. The record before such a place may be damaged too\n", course.skipped));
    }
    if let Some(Stop::CutOff(damage) | Stop::Damaged(damage)) = &course.stop {
        lines.push(format!("error: {name}: {damage}\n"));
        if tally.has_rows() {
            lines.push("note: any records before that are in the tables\n".to_owned());
        }
        if may_have_frames && tally.has_end_of_frame() {
            lines.push(
                "help: the data has frames (D1 R13), as the framings monreader and monwrite do\n"
                    .to_owned(),
            );
        } else if tally.records > 0 && matches!(course.stop, Some(Stop::Damaged(_))) {
            lines.push("help: --resync goes on after damage\n".to_owned());
        }
    }
    lines.concat()
}

/// The framing that the options give.
fn framing(arguments: &Records, tables: &Tables) -> Result<Option<Framing>, &'static str> {
    if arguments.no_blocks
        && (arguments.length.is_some()
            || arguments.framing.is_some_and(|one| one != FramingName::Rdw))
    {
        return Err("--no-blocks goes with --framing rdw");
    }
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
