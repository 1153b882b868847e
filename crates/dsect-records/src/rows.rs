//! Which rows a record gives the tables.

use dsect_ir::outline::walk::{self, Entries, Place};
use dsect_ir::{CodePage, Element, MonitorKey};
use dsect_values::value::Value;
use dsect_values::{Damage, Header};

use crate::columns::{Carried, Source};
use crate::framing::{Batch, Frame, first_inside};
use crate::tables::{Kind, Tables};
use crate::tally::{Tally, Unmatched};

/// One row of a table.
#[derive(Clone, Copy)]
pub struct TableRow<'a> {
    /// The position of its table.
    pub table: usize,
    /// Its place in the file.
    pub offset: u64,
    /// For a part, the place of its record.
    pub record: Option<u64>,
    pub(crate) bytes: &'a [u8],
    pub(crate) file: &'a str,
    whole: &'a [u8],
    parent: Option<&'a Ancestor<'a>>,
}

/// A record or a part, while the parts below it are walked.
struct Ancestor<'a> {
    kind: usize,
    offset: u64,
    bytes: &'a [u8],
    /// Whether it, or one above it, was asked for.
    is_chosen: bool,
    parent: Option<&'a Self>,
}

/// One record on its way to the tables.
struct Walk<'a, F> {
    tables: &'a Tables,
    batch: &'a Batch,
    frame: &'a Frame,
    /// From where its layout starts.
    record: &'a [u8],
    file: &'a str,
    tally: &'a mut Tally,
    take: &'a mut F,
}

impl<'a> TableRow<'a> {
    /// The place of the record or part that it lies in.
    pub(crate) fn parent(&self) -> u64 {
        self.parent.map_or(self.offset, |parent| parent.offset)
    }

    /// The bytes of a carried column: none, if nothing above this row has them.
    pub(crate) fn carried(&self, Carried { node, range, .. }: &Carried) -> &'a [u8] {
        let mut above = std::iter::successors(self.parent, |one| one.parent);
        let bytes =
            node.map_or(Some(self.whole), |node| Some(above.find(|one| one.kind == node)?.bytes));
        bytes.and_then(|bytes| bytes.get(range.clone())).unwrap_or_default()
    }
}

impl Tables {
    fn key(&self, record: &[u8]) -> Option<MonitorKey> {
        self.is_monitor().then(|| Header::parse(record).ok()).flatten().map(|header| header.key)
    }

    fn matching<'a>(&'a self, record: &'a [u8]) -> impl Iterator<Item = usize> {
        let keyed = self.key(record).and_then(|key| self.by_key.get(&key));
        let all = keyed.into_iter().chain(&self.others).copied();
        all.filter(|&kind| walk::holds(&self.kinds[kind].when, record))
    }

    /// Whether a layout vouches for a record, by its `when` or else by its size.
    pub fn knows(&self, record: &[u8]) -> bool {
        let record = record.get(self.start..).unwrap_or_default();
        let vouches =
            |kind: &Kind| self.is_monitor() || !kind.when.is_empty() || record.len() >= kind.size;
        self.matching(record).any(|kind| vouches(&self.kinds[kind]))
    }

    /// Gives `take` each row of a batch of `file`, in order.
    pub fn rows(
        &self,
        batch: &Batch,
        file: &str,
        tally: &mut Tally,
        mut take: impl FnMut(TableRow<'_>),
    ) {
        tally.rows.resize(self.tables.len(), Default::default());
        for frame in &batch.frames {
            let record = batch.bytes[frame.range.clone()].get(self.start..).unwrap_or_default();
            let mut walk =
                Walk { tables: self, batch, frame, record, file, tally, take: &mut take };
            let matches =
                self.matching(record).map(|kind| walk.visit(kind, Place::of_record(record), None));
            if matches.count() == 0 {
                let value = |index: usize| self.telling.get(index)?.word.read(record);
                let key = self.key(record).map_or_else(
                    || Unmatched::Values(std::array::from_fn(value)),
                    Unmatched::Monitor,
                );
                tally.unmatch(key, 1);
                if first_inside(&batch.bytes[frame.range.clone()])
                    .is_some_and(|first| self.knows(first))
                {
                    tally.first_block.get_or_insert(frame.offset);
                }
            }
            tally.records += 1;
        }
    }

    /// Whether the text fields of some records are ASCII where the layouts say EBCDIC.
    pub fn is_translated(&self, sample: &Batch) -> bool {
        let (mut ascii, mut others) = (0_usize, 0_usize);
        // Where ASCII has a letter, a digit or the blank, EBCDIC has no common character.
        let is_ascii = |byte: u8| {
            (byte.is_ascii_alphanumeric() || byte == b' ')
                && !CodePage::Cp037.decode(byte).is_ascii_graphic()
        };
        self.rows(sample, "", &mut Tally::default(), |row| {
            for column in &self.tables[row.table].columns {
                if let Source::Fixed(cell) = column.source
                    && matches!(cell.element, Element::Text(page) if page != CodePage::Ascii)
                    && let Some(bytes) = row.bytes.get(cell.extent.range())
                {
                    let is_text = bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
                    let count = bytes.iter().filter(|&&byte| is_text && is_ascii(byte)).count();
                    ascii += count;
                    others += bytes.iter().filter(|&&byte| byte != 0).count() - count;
                }
            }
        });
        ascii >= 4 && ascii > others
    }
}

impl<F: FnMut(TableRow<'_>)> Walk<'_, F> {
    fn visit(&mut self, index: usize, place: Place, parent: Option<&Ancestor<'_>>) {
        let (kinds, record) = (&self.tables.kinds, self.record);
        let kind = &kinds[index];
        if !kind.is_needed {
            return;
        }
        let place = if kind.rules.len() > 1 { place.trimmed(&kind.rules, record) } else { place };
        let offset = match parent {
            Some(_) => self.batch.place(self.frame, self.tables.start + place.start),
            None => self.frame.offset,
        };
        let is_chosen = kind.is_chosen || parent.is_some_and(|parent| parent.is_chosen);
        let own = Ancestor { kind: index, offset, bytes: place.bytes(record), is_chosen, parent };
        if let Some(table) = kind.table.filter(|_| is_chosen) {
            let (bytes, file, of) = (own.bytes, self.file, parent.map(|_| self.frame.offset));
            let row = TableRow { table, offset, record: of, bytes, file, whole: record, parent };
            self.count(row);
            (self.take)(row);
        }
        for (rule, &part) in
            kind.rules.iter().zip(&kind.parts).filter(|(_, part)| kinds[**part].is_needed)
        {
            for entry in Entries::new(rule, record, place) {
                match entry {
                    Ok(entry) => self.visit(part, entry, Some(&own)),
                    Err(misfit) => self.tally.fault(|| Damage {
                        offset: self.frame.offset,
                        cause: format!("{} of {}: {misfit}", kinds[part].name, kind.name),
                    }),
                }
            }
        }
    }

    fn count(&mut self, row: TableRow<'_>) {
        let (table, length) = (&self.tables.tables[row.table], row.bytes.len());
        self.tally.rows[row.table].count(length, table);
        for column in table.fallible.iter().map(|&index| &table.columns[index]) {
            match column.source {
                Source::Fixed(cell) if matches!(cell.get(row.bytes), Some(Value::Invalid(_))) => {
                    let start = if table.is_part { 0 } else { self.tables.start as u64 };
                    let place = row.offset + start + u64::from(cell.extent.start.0);
                    self.tally.invalid.note(table.name.as_str(), &column.name, place);
                }
                Source::Fixed(_) => {}
                Source::Sized(tail) => {
                    let Err(wanted) = tail.bytes(row.bytes) else { continue };
                    self.tally.fault(|| Damage {
                        offset: row.offset,
                        cause: format!("{} would have {wanted} bytes, which do not fit this record of {length}", column.name),
                    });
                }
            }
        }
    }
}
