//! A stream of records, decoded by the layouts of a [`Set`].

use std::io::Read;
use std::num::NonZeroU32;
use std::path::Path;

use dsect_ir::text;
pub use dsect_records::Value;
use dsect_records::{self as inner, Batch, Choices, Refusal, Stop, Tables, Tally};
use dsect_values::Damage;
use dsect_values::lookup::NotFound;

use crate::{Error, Set};

/// How the records of a stream are parted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// Monitor records end to end.
    Monitor,
    /// What Linux's `/dev/monreader` gives.
    Monreader,
    /// What MONWRITE writes.
    Monwrite,
    /// Record descriptor words, in blocks or not.
    Rdw,
    /// Record descriptor words in blocks, even if the first block is damaged.
    Bdw,
    /// Records of this length.
    Fixed(NonZeroU32),
}

/// A record, or a part of one.
#[derive(Clone, Copy)]
pub struct Row<'a>(&'a Tables, inner::TableRow<'a>);

impl Framing {
    pub(crate) fn for_data(self, head: &[u8]) -> inner::Framing {
        match self {
            Self::Monitor => inner::Framing::Monitor,
            Self::Monreader => inner::Framing::Monreader,
            Self::Monwrite => inner::Framing::Monwrite,
            Self::Rdw => inner::Framing::rdw(head),
            Self::Bdw => inner::Framing::Rdw { is_blocked: true },
            Self::Fixed(length) => inner::Framing::Fixed(length),
        }
    }
}

impl<'a> Row<'a> {
    /// The DSECT that maps it.
    pub fn dsect(&self) -> &'a str {
        self.0.name_of(self.1)
    }

    /// Its place in the stream.
    pub fn offset(&self) -> u64 {
        self.1.offset
    }

    /// For a part, the place of its record.
    pub fn record(&self) -> Option<u64> {
        self.1.record
    }

    /// Each column's name, with its value if the record is long enough.
    pub fn values(&self) -> impl Iterator<Item = (&'a str, Option<Value>)> + use<'a> {
        self.0.values(self.1)
    }
}

/// For `map_err`: why the records called `name` were not opened.
pub(crate) fn refused<'a>(
    name: &'a Path,
    tables: &'a Tables,
) -> impl FnOnce(Refusal) -> Error + 'a {
    move |refusal| match refusal {
        Refusal::Unreadable(what) => Error::refused(format!("{} is {what}", text::path(name))),
        Refusal::Unframed(often) => Error::refused(format!(
            "{} does not show how its records are parted: give --framing{}",
            text::path(name),
            if tables.is_monitor() { String::new() } else { format!("\nhelp: {often}") }
        )),
        Refusal::Io(cause) => Error::io("read", name)(cause),
    }
}

impl Set {
    /// Gives `take` each row of `data`, which may be gzipped, in order. Records that no DSECT maps are passed over.
    ///
    /// # Errors
    ///
    /// If the set does not say which DSECT maps which record, or `data` cannot be read, is packed
    /// or text, or is damaged.
    /// The rows before the damage have then been given. A part that leaves its record is left out,
    /// and the first such is the error once the rest has been read.
    pub fn read_records(
        &self,
        data: impl Read,
        framing: Framing,
        mut take: impl FnMut(Row<'_>),
    ) -> Result<(), Error> {
        let tables = Tables::new(&self.pages, Choices::default())
            .map_err(|NotFound(message)| Error::refused(message))?;
        let name = Path::new("the data");
        let damaged = |damage: Damage| Error::refused(damage.to_string());
        let (mut batch, mut tally) = (Batch::default(), Tally::default());
        let mut framer = inner::open(data, |head| Some(framing.for_data(head)))
            .map_err(refused(name, &tables))?;
        loop {
            let state = framer.fill(&mut batch, 1 << 16);
            tables.rows(&batch, "", &mut tally, |row| take(Row(&tables, row)));
            match state {
                Ok(true) => {}
                Ok(false) => {
                    return tally.faults.into_iter().next().map(damaged).map_or(Ok(()), Err);
                }
                Err(Stop::Io(cause)) => return Err(Error::io("read", name)(cause)),
                Err(Stop::CutOff(damage) | Stop::Damaged(damage)) => return Err(damaged(damage)),
            }
        }
    }
}
