//! Which tables a set has, and which rows a record gives them.

use dsect_ir::numbers::Amount;
use dsect_ir::{Block, Label, MonitorKey, Page, Wanted};
use dsect_values::Damage;
use dsect_values::lookup::{NotFound, find_block};
use dsect_values::value::{Cell, Manner, Value};
use dsect_values::{Header, Invalid};
use rustc_hash::FxHashMap;

use crate::columns::{self, Column, Source};
use crate::frame::{Batch, Frame};
use crate::monitor::END_OF_FRAME;
use crate::word::Word;

/// How many faults in records are kept. The rest are counted.
const MAX_FAULTS: usize = 20;

pub(crate) struct Table {
    pub(crate) name: Label,
    pub(crate) is_part: bool,
    pub(crate) columns: Vec<Column>,
    /// For each column, its short way, if it has one.
    pub(crate) words: Vec<Option<Word>>,
    /// The positions of the columns whose bytes may be no value.
    fallible: Vec<usize>,
    size: usize,
    has_tail: bool,
}

/// A kind of record.
struct Kind {
    /// None if only other kinds were asked for.
    table: Option<usize>,
    when: Vec<Test>,
    parts: Vec<Part>,
}

enum Test {
    Number(Cell, i128),
    /// The bytes that the text is, or none if its code page has no such text.
    Text(Cell, Option<Vec<u8>>),
}

struct Part {
    table: usize,
    offset: Cell,
    length: Option<Cell>,
    count: Option<Cell>,
}

/// The layouts of a set, compiled for a stream of records.
#[derive(Default)]
pub struct Tables {
    pub(crate) tables: Vec<Table>,
    by_key: FxHashMap<MonitorKey, Kind>,
    others: Vec<Kind>,
    manner: Manner,
}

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
}

/// What was found in some records.
#[derive(Debug, Default)]
pub struct Tally {
    /// How many records there were.
    pub records: u64,
    /// For each table: its rows, and how many of them were shorter and longer than the layout.
    pub rows: Vec<[u64; 3]>,
    /// The records that no layout matched, by their key if they are monitor records.
    pub unmatched: FxHashMap<Option<MonitorKey>, u64>,
    /// The first offsets, lengths and counts that left their record.
    pub faults: Vec<Damage>,
    /// How many there were in all.
    pub fault_count: u64,
    /// The values that cannot be.
    pub invalid: Invalid,
}

impl Tables {
    /// Compiles the DSECTs that map records. With `records` or `fields`, only those are written.
    pub fn new(
        pages: &[Page],
        records: &[String],
        fields: &[String],
        manner: Manner,
    ) -> Result<Self, NotFound> {
        let chosen = records
            .iter()
            .map(|name| Ok(find_block(pages, name)?.1))
            .collect::<Result<Vec<_>, _>>()?;
        let blocks = || pages.iter().flat_map(Page::dsects);
        let is_part = |block: &Block| {
            blocks().flat_map(|host| &host.parts).any(|part| part.dsect == block.label)
        };
        let mut hosts: Vec<&Block> =
            blocks().filter(|block| block.monitor.is_some() || block.when.is_some()).collect();
        if hosts.is_empty() {
            hosts = if chosen.is_empty() { blocks().collect() } else { chosen.clone() };
            hosts.retain(|block| !is_part(block));
            if hosts.len() != 1 {
                return Err(NotFound("nothing says which DSECT maps which records: add `[record.DSECT]` to the corrections, or name one with --record".to_owned()));
            }
        }
        let is_among =
            |list: &[&Block], block: &Block| list.iter().any(|one| std::ptr::eq(*one, block));
        if let Some(block) = blocks().find(|block| {
            !is_among(&hosts, block)
                && (!block.parts.is_empty() || (is_among(&chosen, block) && !is_part(block)))
        }) {
            return Err(NotFound(format!(
                "nothing says which records {0} maps: add `[record.{0}]` to its corrections",
                block.label
            )));
        }
        let (mut all, mut is_used) =
            (Self { manner, ..Self::default() }, vec![false; fields.len()]);
        let mut is_wanted = |label: &str| {
            let position = fields.iter().position(|field| field.eq_ignore_ascii_case(label));
            position.inspect(|&index| is_used[index] = true).is_some() || fields.is_empty()
        };
        for (index, host) in hosts.iter().enumerate() {
            let is_chosen = chosen.is_empty() || is_among(&chosen, host);
            let table = is_chosen.then(|| all.table(host, false, &mut is_wanted)).transpose()?;
            let mut kind = Kind { table, when: tests(host), parts: Vec::new() };
            for part in &host.parts {
                let (block, cell) =
                    (find_block(pages, part.dsect.as_str())?.1, |id| Cell::of_number(&host[id]));
                if is_chosen || is_among(&chosen, block) {
                    let table = all.table(block, true, &mut is_wanted)?;
                    kind.parts.push(Part {
                        table,
                        offset: cell(part.offset),
                        length: part.length.map(cell),
                        count: part.count.map(cell),
                    });
                }
            }
            let Some(key) = host.monitor.as_ref().map(|monitor| monitor.key) else {
                all.others.push(kind);
                continue;
            };
            if let Some(other) = hosts[..index]
                .iter()
                .find(|other| other.monitor.as_ref().is_some_and(|one| one.key == key))
            {
                return Err(NotFound(format!(
                    "{} and {} both map the record {key}: give one of them",
                    other.label, host.label
                )));
            }
            all.by_key.insert(key, kind);
        }
        match fields.iter().zip(is_used).find(|(_, is_used)| !is_used) {
            Some((field, _)) => Err(NotFound(format!("no table has a column {field:?}"))),
            None => Ok(all),
        }
    }

    /// Several kinds of record can share the table of a part.
    fn table(
        &mut self,
        block: &Block,
        is_part: bool,
        is_wanted: &mut dyn FnMut(&str) -> bool,
    ) -> Result<usize, NotFound> {
        match self.tables.iter().position(|table| table.name == block.label) {
            Some(known) if is_part && self.tables[known].is_part => return Ok(known),
            Some(_) => return Err(NotFound(format!("two tables would be named {}", block.label))),
            None => {}
        }
        let columns = columns::of(block, self.manner, is_wanted);
        let has_tail =
            !block.parts.is_empty() || block.fields.iter().any(|field| field.length_from.is_some());
        self.tables.push(Table {
            name: block.label.clone(),
            is_part,
            words: columns
                .iter()
                .map(|column| match column.source {
                    Source::Fixed(cell) if cell.meter.is_none() && column.names.is_none() => Word::of(cell),
                    _ => None,
                })
                .collect(),
            fallible: (0..columns.len()).filter(|&index| matches!(columns[index].source, Source::Fixed(cell) if cell.can_fail())).collect(),
            columns,
            size: block.size.bytes(),
            has_tail,
        });
        Ok(self.tables.len() - 1)
    }

    /// The DSECT of each table.
    pub fn names(&self) -> impl Iterator<Item = &Label> {
        self.tables.iter().map(|table| &table.name)
    }

    /// Whether it has monitor records.
    pub fn is_monitor(&self) -> bool {
        !self.by_key.is_empty()
    }

    /// The size of its records, if they all have one.
    pub fn record_size(&self) -> Option<usize> {
        let mut sizes = self.tables.iter().filter(|table| !table.is_part).map(|table| table.size);
        sizes.next().filter(|&first| sizes.all(|size| size == first))
    }

    /// Gives `take` each row of a batch, in order.
    pub fn rows<'a>(
        &self,
        batch: &'a Batch,
        tally: &mut Tally,
        mut take: impl FnMut(TableRow<'a>),
    ) {
        tally.rows.resize(self.tables.len(), [0; 3]);
        for frame in &batch.frames {
            let bytes = &batch.bytes[frame.range.clone()];
            let key = self
                .is_monitor()
                .then(|| Header::parse(bytes).ok())
                .flatten()
                .map(|header| header.key);
            let kinds = key.and_then(|key| self.by_key.get(&key)).into_iter().chain(&self.others);
            let mut is_matched = false;
            for kind in kinds.filter(|kind| kind.when.iter().all(|test| test.holds(bytes))) {
                is_matched = true;
                if let Some(table) = kind.table {
                    take(self.count(
                        TableRow { table, offset: frame.offset, record: None, bytes },
                        tally,
                    ));
                }
                kind.parts.iter().for_each(|part| self.part(part, batch, frame, tally, &mut take));
            }
            tally.records += 1;
            if !is_matched {
                *tally.unmatched.entry(key).or_default() += 1;
            }
        }
    }

    fn part<'a>(
        &self,
        part: &Part,
        batch: &'a Batch,
        frame: &Frame,
        tally: &mut Tally,
        take: &mut impl FnMut(TableRow<'a>),
    ) {
        let (record, table) = (&batch.bytes[frame.range.clone()], &self.tables[part.table]);
        let read = |cell: Option<Cell>, default: usize| {
            cell.map_or(Some(default as i128), |cell| cell.number(record))
        };
        let (Some(offset), Some(length), Some(count)) =
            (part.offset.number(record), read(part.length, table.size), read(part.count, 1))
        else {
            return;
        };
        if offset == 0 || count == 0 || (length == 0 && part.count.is_none()) {
            return;
        }
        let place = || {
            let [offset, length, count] =
                [offset, length, count].map(|number| usize::try_from(number).ok());
            Some((
                offset?,
                record.get(offset?..)?.get(..length?.checked_mul(count?)?)?,
                length.filter(|&length| length > 0)?,
            ))
        };
        let Some((start, all, each)) = place() else {
            let cause = format!(
                "{count} of {}, each of length {length}, from offset {offset} do not fit this record of {} bytes",
                table.name,
                record.len()
            );
            return tally.fault(Damage { offset: frame.offset, cause });
        };
        for (index, bytes) in all.chunks_exact(each).enumerate() {
            let offset = batch.place(frame, start + index * each);
            take(self.count(
                TableRow { table: part.table, offset, record: Some(frame.offset), bytes },
                tally,
            ));
        }
    }

    fn count<'a>(&self, row: TableRow<'a>, tally: &mut Tally) -> TableRow<'a> {
        let (table, [rows, shorter, longer]) =
            (&self.tables[row.table], &mut tally.rows[row.table]);
        *rows += 1;
        *shorter += u64::from(row.bytes.len() < table.size);
        *longer += u64::from(row.bytes.len() > table.size && !table.has_tail);
        for Column { name, source, .. } in table.fallible.iter().map(|&index| &table.columns[index])
        {
            if let Source::Fixed(cell) = source
                && let Some(Value::Invalid(_)) = cell.get(row.bytes)
            {
                tally.invalid.note(
                    table.name.as_str(),
                    name,
                    row.offset + u64::from(cell.extent.start.0),
                );
            }
        }
        for Column { name, source, .. } in
            table.columns.iter().take(if table.has_tail { usize::MAX } else { 0 })
        {
            if let Source::Sized(tail) = source
                && let Err(length) = tail.bytes(row.bytes)
            {
                let cause = format!(
                    "{name} would have {length} bytes, which do not fit this record of {}",
                    row.bytes.len()
                );
                tally.fault(Damage { offset: row.offset, cause });
            }
        }
        row
    }
}

fn tests(block: &Block) -> Vec<Test> {
    let test = |condition: &dsect_ir::Condition| {
        let (field, cell) = (&block[condition.field], Cell::of_number(&block[condition.field]));
        match &condition.value {
            Wanted::Number(number) => Test::Number(cell, (*number).into()),
            Wanted::Text(text) => {
                let padded = text.chars().chain(std::iter::repeat(' ')).take(field.length.bytes());
                Test::Text(
                    cell,
                    padded.map(|character| field.code_page.encode(character)).collect(),
                )
            }
        }
    };
    block.when.iter().flatten().map(test).collect()
}

impl Test {
    fn holds(&self, record: &[u8]) -> bool {
        match self {
            Self::Number(cell, wanted) => cell.number(record) == Some(*wanted),
            Self::Text(cell, wanted) => {
                wanted.is_some() && record.get(cell.extent.range()) == wanted.as_deref()
            }
        }
    }
}

impl Column {
    #[inline]
    pub(crate) fn read<'a>(&'a self, bytes: &'a [u8]) -> Option<Value<'a>> {
        if let Some(name) = self.names.as_ref().and_then(|names| names.read(bytes)) {
            return Some(name);
        }
        match &self.source {
            Source::Fixed(cell) => {
                cell.get(bytes).filter(|value| !matches!(value, Value::Amount(Amount::Nothing)))
            }
            Source::Sized(tail) => tail.read(bytes).ok().flatten(),
        }
    }
}

impl Tally {
    fn fault(&mut self, fault: Damage) {
        self.fault_count += 1;
        self.faults.extend((self.faults.len() < MAX_FAULTS).then_some(fault));
    }

    /// Whether a record that ends a frame was taken for an ordinary one.
    pub fn has_end_of_frame(&self) -> bool {
        self.unmatched.contains_key(&Some(END_OF_FRAME))
    }

    /// Takes in the tally of the records that came next.
    pub fn add(&mut self, later: Self) {
        (self.records, self.fault_count) =
            (self.records + later.records, self.fault_count + later.fault_count);
        self.rows.resize(self.rows.len().max(later.rows.len()), [0; 3]);
        self.rows
            .iter_mut()
            .flatten()
            .zip(later.rows.iter().flatten())
            .for_each(|(sum, count)| *sum += count);
        later
            .unmatched
            .into_iter()
            .for_each(|(key, count)| *self.unmatched.entry(key).or_default() += count);
        self.invalid.add(later.invalid);
        self.faults.extend(later.faults.into_iter().take(MAX_FAULTS - self.faults.len()));
    }
}
