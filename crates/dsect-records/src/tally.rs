//! What was found in some records, in numbers and in words.

use std::collections::BTreeMap;
use std::fmt::Write;

use dsect_ir::{MonitorKey, text};
use dsect_values::{Damage, Invalid};

use crate::framing::{END_OF_FRAME, Framing};
use crate::tables::{MAX_TELLING, Table, Tables, Telling};

/// How many faults, and how many kinds of unmatched record, are kept. The rest are counted.
const MAX_FAULTS: usize = 20;
const MAX_UNMATCHED: usize = 300;
const DESCRIPTOR: usize = 4;

/// What was found in some records.
#[derive(Debug, Default)]
pub struct Tally {
    /// How many records there were.
    pub records: u64,
    /// For each table.
    pub rows: Vec<Counts>,
    unmatched: BTreeMap<Unmatched, u64>,
    /// The place of the first record that no layout matches, and that is a block of some that one does.
    pub(crate) first_block: Option<u64>,
    /// The first parts and markers that left their record.
    pub faults: Vec<Damage>,
    /// How many there were in all.
    pub fault_count: u64,
    /// The values that cannot be.
    pub invalid: Invalid,
}

/// The rows of one table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// How many there were.
    pub rows: u64,
    shorter: u64,
    longer: u64,
    /// How many of those are so by just a descriptor word.
    off_by_a_word: u64,
}

/// What tells a record that no layout matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unmatched {
    Monitor(MonitorKey),
    Values([Option<i64>; MAX_TELLING]),
    Others,
}

impl Counts {
    pub(crate) fn count(&mut self, length: usize, table: &Table) {
        self.rows += 1;
        self.shorter += u64::from(length < table.size);
        self.longer += u64::from(length > table.size && !table.has_tail);
        self.off_by_a_word += u64::from(length.abs_diff(table.size) == DESCRIPTOR);
    }
}

impl Tally {
    pub(crate) fn fault(&mut self, fault: impl FnOnce() -> Damage) {
        self.fault_count += 1;
        self.faults.extend((self.faults.len() < MAX_FAULTS).then(fault));
    }

    pub(crate) fn unmatch(&mut self, key: Unmatched, count: u64) {
        let has_room = self.unmatched.len() < MAX_UNMATCHED || self.unmatched.contains_key(&key);
        *self.unmatched.entry(if has_room { key } else { Unmatched::Others }).or_default() += count;
    }

    /// Whether a record that ends a frame was taken for an ordinary one.
    pub fn has_end_of_frame(&self) -> bool {
        self.unmatched.contains_key(&Unmatched::Monitor(END_OF_FRAME))
    }

    /// Whether any table has a row.
    pub fn has_rows(&self) -> bool {
        self.rows.iter().any(|counts| counts.rows > 0)
    }

    /// Takes in the tally of the records that came next.
    pub fn add(&mut self, later: Self) {
        self.records += later.records;
        self.first_block = self.first_block.or(later.first_block);
        self.fault_count += later.fault_count;
        self.rows.resize(self.rows.len().max(later.rows.len()), Counts::default());
        for (sum, more) in self.rows.iter_mut().zip(later.rows) {
            *sum = Counts {
                rows: sum.rows + more.rows,
                shorter: sum.shorter + more.shorter,
                longer: sum.longer + more.longer,
                off_by_a_word: sum.off_by_a_word + more.off_by_a_word,
            };
        }
        later.unmatched.into_iter().for_each(|(key, count)| self.unmatch(key, count));
        self.invalid.add(later.invalid);
        self.faults.extend(later.faults.into_iter().take(MAX_FAULTS - self.faults.len()));
    }

    /// A line for each table that has rows, and for each kind of record that has no layout.
    pub fn summary(&self, tables: &Tables) -> String {
        let mut lines = String::new();
        for (name, counts) in tables.names().zip(&self.rows).filter(|(_, counts)| counts.rows > 0) {
            let remarks = [(counts.shorter, "shorter"), (counts.longer, "longer")]
                .into_iter()
                .filter(|(count, _)| *count > 0);
            let remarks: String =
                remarks.map(|(count, how)| format!(", {count} {how} than the layout")).collect();
            let _ = writeln!(lines, "{:>10}  {name}{remarks}", counts.rows);
        }
        for (key, count) in &self.unmatched {
            let kind = match key {
                Unmatched::Monitor(key) => key.to_string(),
                Unmatched::Values(values) => {
                    let known = tables
                        .telling
                        .iter()
                        .zip(values)
                        .filter_map(|(field, value)| Some(field.shown((*value)?)));
                    known.collect::<Vec<_>>().join(", ")
                }
                Unmatched::Others => "other kinds".to_owned(),
            };
            let _ = writeln!(
                lines,
                "{count:>10}  {kind}{}no layout matches",
                if kind.is_empty() { "" } else { ": " }
            );
        }
        lines
    }

    /// Why the values of these records, which had this framing, may not be what they seem.
    pub fn doubts(&self, tables: &Tables, framing: Framing) -> Vec<String> {
        let records = tables
            .tables
            .iter()
            .zip(&self.rows)
            .filter(|(table, counts)| !table.is_part && counts.rows > 0);
        let are_all = |count: fn(&Counts) -> u64| {
            self.has_rows()
                && records.clone().next().is_some()
                && records.clone().all(|(_, counts)| {
                    counts.off_by_a_word == counts.rows && count(counts) == counts.rows
                })
        };
        let shifted = match framing {
            Framing::Rdw { .. } if tables.start == 0 && are_all(|counts| counts.longer) => Some(
                "every record is four bytes longer than its layout: if the layout does not start with the descriptor word, every value is wrong, and --start 4 mends that",
            ),
            Framing::Rdw { is_blocked: true } if are_all(|counts| counts.shorter) => Some(
                "every record is four bytes shorter than its layout: if the data has no blocks, every value is wrong, and --no-blocks mends that",
            ),
            _ => None,
        };
        let stanzas = tables
            .stanzas
            .iter()
            .filter(|(table, _)| self.rows.get(*table).is_some_and(|counts| counts.rows > 0));
        let stanzas = stanzas.map(|(table, label)| {
            format!(
                "the columns of {label} in {} show only what lies at its listed offset, and each record says for itself where its entries are: describe them as [part.{label}]",
                tables.tables[*table].name
            )
        });
        let block = self.first_block.map(|offset| {
            format!("the record at offset {offset} seems to be a block, whose records give no rows: give data with blocks and data without as separate files")
        });
        shifted.map(str::to_owned).into_iter().chain(block).chain(stanzas).collect()
    }
}

impl Telling {
    fn shown(&self, value: i64) -> String {
        let Some(code_page) = self.code_page else { return format!("{} {value}", self.label) };
        let bytes = &value.to_be_bytes()[8 - self.word.length..];
        let characters: String = bytes.iter().map(|&byte| code_page.decode(byte)).collect();
        format!("{} '{}'", self.label, text::printable(characters.trim_end()))
    }
}
