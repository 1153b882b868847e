//! One column of one row group, while it grows.
//!
//! Most columns of real records have few values. So a value is looked up by its raw bytes, and is
//! decoded only when it is new. The `parquet` crate's own writer would decode and hash every one.

use std::cmp::Ordering;
use std::io::Write;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use rustc_hash::FxHashMap;

use super::hybrid;
use super::kind::Kind;

/// Past these, the later pages of a chunk hold plain values.
const MAX_ENTRIES: u16 = 1 << 14;
const MAX_DICTIONARY: usize = 1 << 19;
const NULL: u16 = u16::MAX;
const UNSEEN: u16 = u16::MAX - 1;
/// Keys below this are looked up in an array.
const SMALL: usize = 256;

/// What is the same for rows that have the same value.
#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    Bits(u64),
    Bytes(&'a [u8]),
}

pub(super) struct Chunk {
    kind: Kind,
    small: Vec<u16>,
    by_bits: FxHashMap<u64, u16>,
    by_bytes: FxHashMap<Box<[u8]>, u16>,
    /// The plain values that the entries stand for, and how many those are.
    dictionary: Vec<u8>,
    count: u16,
    /// For each row of the page: its entry, or 0 if its value is in `plain`, or [`NULL`].
    entries: Vec<u16>,
    /// The values of the page, once the dictionary is full.
    plain: Option<Vec<u8>>,
    range: [Vec<u8>; 2],
    nulls: u64,
    pages: Vec<CompressedPage>,
    /// The bytes of `pages`, and of the keys of `by_bytes`.
    kept: usize,
}

fn compress(bytes: &[u8], page: impl FnOnce(Bytes) -> Page) -> Result<CompressedPage> {
    thread_local!(static SNAPPY: std::cell::RefCell<snap::raw::Encoder> = snap::raw::Encoder::new().into());
    let packed = SNAPPY.with_borrow_mut(|snappy| snappy.compress_vec(bytes));
    let packed = packed.map_err(|error| ParquetError::External(error.into()))?;
    Ok(CompressedPage::new(page(Bytes::copy_from_slice(&packed)), bytes.len()))
}

impl Chunk {
    pub(super) fn new(kind: Kind) -> Self {
        Self {
            kind,
            small: Vec::new(),
            by_bits: FxHashMap::default(),
            by_bytes: FxHashMap::default(),
            dictionary: Vec::new(),
            count: 0,
            entries: Vec::new(),
            plain: None,
            range: Default::default(),
            nulls: 0,
            pages: Vec::new(),
            kept: 0,
        }
    }

    /// The bytes that it holds for the open page, and for the rest.
    pub(super) fn held(&self) -> [usize; 2] {
        let tables = 16 * self.by_bits.capacity() + 32 * self.by_bytes.capacity();
        [
            2 * self.entries.capacity() + self.plain.as_ref().map_or(0, Vec::capacity),
            self.kept + tables + self.dictionary.capacity(),
        ]
    }

    /// Adds some rows. `plain` adds the value of one to a buffer, unless it is null.
    #[inline]
    pub(super) fn extend<'a, R>(
        &mut self,
        rows: &'a [R],
        key: impl Fn(&'a R) -> Key<'a>,
        plain: impl Fn(&R, &mut Vec<u8>) -> Option<()>,
    ) -> Result<()> {
        self.small.resize(SMALL, UNSEEN);
        let mut rest = rows;
        while self.plain.is_none() && !rest.is_empty() {
            let (start, mut last) = (self.entries.len(), (0, UNSEEN));
            self.entries.resize(start + rest.len(), 0);
            let Self { small, by_bits, by_bytes, entries, .. } = self;
            let mut known = 0;
            for (row, slot) in rest.iter().zip(&mut entries[start..]) {
                *slot = match key(row) {
                    Key::Bits(bits) => {
                        match usize::try_from(bits).ok().and_then(|bits| small.get(bits)) {
                            Some(&entry) => entry,
                            None if bits == last.0 => last.1,
                            None => {
                                last = (bits, by_bits.get(&bits).copied().unwrap_or(UNSEEN));
                                last.1
                            }
                        }
                    }
                    Key::Bytes(bytes) => by_bytes.get(bytes).copied().unwrap_or(UNSEEN),
                };
                if *slot == UNSEEN {
                    break;
                }
                known += 1;
            }
            self.entries.truncate(start + known);
            rest = &rest[known..];
            if let [row, later @ ..] = rest {
                self.learn(key(row), |out| plain(row, out))?;
                rest = later;
            }
        }
        if let Some(values) = &mut self.plain {
            for row in rest {
                let start = values.len();
                let value = plain(row, values)
                    .map(|()| widen(&mut self.range, self.kind, &values[start..]));
                self.entries.push(value.map_or(NULL, |()| 0));
            }
        }
        Ok(())
    }

    fn learn(
        &mut self,
        key: Key<'_>,
        plain: impl FnOnce(&mut Vec<u8>) -> Option<()>,
    ) -> Result<()> {
        let start = self.dictionary.len();
        let entry = match plain(&mut self.dictionary) {
            None => NULL,
            // Parquet has no dictionary of flags.
            Some(()) if self.kind == Kind::Flag => self.dictionary.pop().map_or(NULL, u16::from),
            Some(()) => {
                widen(&mut self.range, self.kind, &self.dictionary[start..]);
                self.count += 1;
                self.count - 1
            }
        };
        self.entries.push(entry);
        let is_crowded = self.by_bits.len() + self.by_bytes.len() > 2 * usize::from(MAX_ENTRIES);
        match key {
            _ if is_crowded => {}
            Key::Bits(bits) => {
                match usize::try_from(bits).ok().and_then(|bits| self.small.get_mut(bits)) {
                    Some(slot) => *slot = entry,
                    None => drop(self.by_bits.insert(bits, entry)),
                }
            }
            Key::Bytes(bytes) => {
                self.kept += bytes.len();
                self.by_bytes.insert(bytes.into(), entry);
            }
        }
        if self.count == MAX_ENTRIES || self.dictionary.len() > MAX_DICTIONARY {
            self.end_page()?;
            (self.by_bits, self.by_bytes, self.plain) =
                (Default::default(), Default::default(), Some(Vec::new()));
        }
        Ok(())
    }

    pub(super) fn end_page(&mut self) -> Result<()> {
        let (mut entries, mut body) = (std::mem::take(&mut self.entries), vec![0; 4]);
        let rows = entries.len();
        if rows == 0 {
            return Ok(());
        }
        // First, after its length, comes which rows have a value.
        if entries.contains(&NULL) {
            let levels: Vec<u16> = entries.iter().map(|&entry| (entry != NULL).into()).collect();
            hybrid::encode(&levels, 1, &mut body);
            entries.retain(|&entry| entry != NULL);
            self.nulls += (rows - entries.len()) as u64;
        } else {
            hybrid::run(1, rows, 1, &mut body);
        }
        let length = u32::try_from(body.len() - 4)?;
        body[..4].copy_from_slice(&length.to_le_bytes());
        let mut encoding = Encoding::PLAIN;
        if let Some(values) = &mut self.plain {
            body.extend(std::mem::take(values));
        } else if self.kind == Kind::Flag {
            hybrid::pack(&entries, 1, &mut body);
        } else {
            let width = (self.count.max(2) - 1).ilog2().to_le_bytes()[0] + 1;
            body.push(width);
            hybrid::encode(&entries, width.into(), &mut body);
            encoding = Encoding::RLE_DICTIONARY;
        }
        let (num_values, levels) = (u32::try_from(rows)?, Encoding::RLE);
        let page = compress(&body, |buf| Page::DataPage {
            buf,
            num_values,
            encoding,
            def_level_encoding: levels,
            rep_level_encoding: levels,
            statistics: None,
        })?;
        self.kept += page.memory_usage() + size_of::<CompressedPage>();
        self.pages.push(page);
        Ok(())
    }

    /// Writes all that it holds as the next column of `group`, and starts afresh.
    pub(super) fn close(
        &mut self,
        column: ColumnDescPtr,
        group: &mut SerializedRowGroupWriter<'_, impl Write + Send>,
    ) -> Result<()> {
        self.end_page()?;
        let Self { kind, dictionary, count, pages, range, nulls, .. } =
            std::mem::replace(self, Self::new(self.kind));
        let mut out = TrackedWrite::new(Vec::new());
        let (mut writer, mut size, mut first_data) = (SerializedPageWriter::new(&mut out), 0, 0);
        let mut encodings = vec![Encoding::PLAIN, Encoding::RLE];
        if kind != Kind::Flag {
            let page = |buf| Page::DictionaryPage {
                buf,
                num_values: count.into(),
                encoding: Encoding::PLAIN,
                is_sorted: false,
            };
            let written = writer.write_page(compress(&dictionary, page)?)?;
            (size, first_data) = (written.uncompressed_size, written.bytes_written);
            encodings.push(Encoding::RLE_DICTIONARY);
        }
        let rows: u64 = pages.iter().map(|page| u64::from(page.num_values())).sum();
        for page in pages {
            size += writer.write_page(page)?.uncompressed_size;
        }
        let bytes = Bytes::from(out.into_inner()?);
        let mut metadata = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::SNAPPY)
            .set_encodings(encodings)
            .set_num_values(rows.try_into()?)
            .set_total_compressed_size(bytes.len().try_into()?)
            .set_total_uncompressed_size(size.try_into()?)
            .set_dictionary_page_offset((first_data > 0).then_some(0))
            .set_data_page_offset(first_data.try_into()?);
        if let Some(statistics) = kind.statistics(&range, nulls) {
            metadata = metadata.set_statistics(statistics);
        }
        let closed = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: rows,
            metadata: metadata.build()?,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        group.append_column(&bytes, closed)
    }
}

fn widen(range: &mut [Vec<u8>; 2], kind: Kind, value: &[u8]) {
    for (end, beyond) in range.iter_mut().zip([Ordering::Less, Ordering::Greater]) {
        if end.is_empty() || kind.compare(value, end) == Some(beyond) {
            value.clone_into(end);
        }
    }
}
