//! A table as Parquet. Rows come as their bytes, and wait as compressed pages.

mod chunk;
mod hybrid;
mod kind;

use std::io::{self, Write};
use std::sync::Arc;

use dsect_values::value::Value;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use self::chunk::{Chunk, Key};
use self::kind::Kind;
use crate::columns::{Column, Source};
use crate::rows::TableRow;
use crate::tables::{Table, Tables};
use crate::word::Word;

/// The most rows in a page, and in a row group.
const PAGE_ROWS: usize = 1 << 16;
const GROUP_ROWS: usize = 1 << 20;

/// The writer of one table.
pub struct Parquet<'a, W: Write + Send> {
    table: &'a Table,
    writer: SerializedFileWriter<W>,
    chunks: Vec<Chunk>,
    page_rows: usize,
    group_rows: usize,
    held: [usize; 2],
}

/// A row that [`pack`] has written.
struct Packed<'a> {
    /// Its own place, its record's and its parent's.
    places: [u64; 3],
    /// Its file's name, and then the bytes of each carried column.
    others: &'a [u8],
}

fn put(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(&bytes.len().to_ne_bytes());
    out.extend_from_slice(bytes);
}

fn take<'a>(packed: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::from_ne_bytes(packed.split_off(..size_of::<usize>())?.try_into().ok()?);
    packed.split_off(..length)
}

/// Adds a row to `out`, in the form that [`Parquet::add`] takes.
pub fn pack(tables: &Tables, row: TableRow<'_>, out: &mut Vec<u8>) {
    let places = [row.offset, row.record.unwrap_or(0), row.parent()].map(u64::to_ne_bytes);
    out.extend_from_slice(places.as_flattened());
    put(row.bytes, out);
    put(if tables.names_file { row.file.as_bytes() } else { &[] }, out);
    tables.tables[row.table].carried.iter().for_each(|carried| put(row.carried(carried), out));
}

fn unpack<'a>(packed: &mut &'a [u8], carried: usize) -> Option<(&'a [u8], Packed<'a>)> {
    let mut word = || Some(u64::from_ne_bytes(packed.split_off(..8)?.try_into().ok()?));
    let (places, bytes, others) = ([word()?, word()?, word()?], take(packed)?, *packed);
    (0..=carried).try_for_each(|_| take(packed).map(drop))?;
    Some((bytes, Packed { places, others }))
}

fn add_column(chunk: &mut Chunk, column: &Column, rows: &[&[u8]]) -> parquet::errors::Result<()> {
    let kind = Kind::of(column);
    let plain = |row: &&[u8], out: &mut Vec<u8>| kind.plain(column.read(row)?, out);
    let cell = match column.source {
        Source::Fixed(cell) => cell,
        // Nothing and no bytes must not share a key.
        Source::Sized(tail) => {
            return chunk.extend(
                rows,
                |row| tail.bytes(row).ok().flatten().map_or(Key::Bits(0), Key::Bytes),
                plain,
            );
        }
    };
    let range = cell.extent.range();
    match Word::of_number(cell).or(Word::of_bytes(cell)) {
        Some(word) => chunk.extend(
            rows,
            |row| {
                word.bits(row).map_or_else(
                    || Key::Bytes(row.get(range.clone()).unwrap_or_default()),
                    Key::Bits,
                )
            },
            plain,
        ),
        None => {
            chunk.extend(rows, |row| Key::Bytes(row.get(range.clone()).unwrap_or_default()), plain)
        }
    }
}

impl<'a, W: Write + Send> Parquet<'a, W> {
    /// Starts a file.
    pub fn new(tables: &'a Tables, table: usize, out: W) -> io::Result<Self> {
        let table = &tables.tables[table];
        let own =
            |name: &'static str| (if name == "file" { Kind::Text } else { Kind::Signed }, name);
        let labels = table.all_columns().map(|column| (Kind::of(column), column.name.as_str()));
        let first = table.first_names().iter().map(|name| own(name));
        let columns: Vec<(Kind, &str)> =
            first.chain(labels).chain(table.last_names(tables.names_file).map(own)).collect();
        let fields: String = columns.iter().map(|(kind, name)| kind.declare(name)).collect();
        let schema = parse_message_type(&format!("message {} {{ {fields} }}", table.name))?;
        let properties = WriterProperties::builder().set_created_by("dsect".to_owned()).build();
        Ok(Self {
            table,
            writer: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?,
            chunks: columns.iter().map(|&(kind, _)| Chunk::new(kind)).collect(),
            page_rows: 0,
            group_rows: 0,
            held: [0; 2],
        })
    }

    /// Takes rows from [`pack`].
    pub fn add(&mut self, mut packed: &[u8]) -> io::Result<()> {
        let table = self.table;
        let (bytes, mut rows): (Vec<_>, Vec<_>) =
            std::iter::from_fn(|| unpack(&mut packed, table.carried.len())).unzip();
        let add_place = |chunk: &mut Chunk, rows: &[Packed<'_>], index: usize| {
            let plain = |row: &Packed<'_>, out: &mut Vec<u8>| {
                Kind::Signed.plain(Value::Unsigned(row.places[index].into()), out)
            };
            chunk.extend(rows, |row| Key::Bits(row.places[index]), plain)
        };
        let mut chunks = self.chunks.iter_mut();
        for (index, chunk) in (0..table.first_names().len()).zip(&mut chunks) {
            add_place(chunk, &rows, index)?;
        }
        for (column, chunk) in table.columns.iter().zip(&mut chunks) {
            add_column(chunk, column, &bytes)?;
        }
        let mut next =
            || rows.iter_mut().filter_map(|row| take(&mut row.others)).collect::<Vec<_>>();
        let files = next();
        for (carried, chunk) in table.carried.iter().zip(&mut chunks) {
            add_column(chunk, &carried.column, &next())?;
        }
        if let Some(chunk) = table.is_nested.then(|| chunks.next()).flatten() {
            add_place(chunk, &rows, 2)?;
        }
        if let Some(chunk) = chunks.next() {
            let plain = |name: &&[u8], out: &mut Vec<u8>| {
                Kind::Text.plain(Value::Name(str::from_utf8(name).ok()?), out)
            };
            chunk.extend(&files, |name| Key::Bytes(name), plain)?;
        }
        (self.page_rows, self.group_rows) =
            (self.page_rows + rows.len(), self.group_rows + rows.len());
        match (self.group_rows, self.page_rows) {
            (GROUP_ROWS.., _) => self.end_group()?,
            (_, PAGE_ROWS..) => self.end_pages()?,
            _ => {}
        }
        self.weigh();
        Ok(())
    }

    fn weigh(&mut self) {
        let sum = |[open, rest]: [usize; 2], [more, other]: [usize; 2]| [open + more, rest + other];
        self.held = self.chunks.iter().map(Chunk::held).fold([0; 2], sum);
    }

    /// How many bytes it holds in memory.
    pub fn held(&self) -> usize {
        self.held.iter().sum()
    }

    /// Frees much of that. The file's footer stays in memory and grows with each row group, so
    /// those are few.
    pub fn release(&mut self) -> io::Result<()> {
        let [open, rest] = self.held;
        if 2 * open > rest {
            self.end_pages()?
        } else {
            self.end_group()?
        }
        self.weigh();
        Ok(())
    }

    fn end_pages(&mut self) -> io::Result<()> {
        self.page_rows = 0;
        Ok(self.chunks.iter_mut().try_for_each(Chunk::end_page)?)
    }

    fn end_group(&mut self) -> io::Result<()> {
        self.page_rows = 0;
        if std::mem::take(&mut self.group_rows) == 0 {
            return Ok(());
        }
        let columns = self.writer.schema_descr().columns().to_vec();
        let mut group = self.writer.next_row_group()?;
        for (chunk, column) in self.chunks.iter_mut().zip(columns) {
            chunk.close(column, &mut group)?;
        }
        Ok(group.close().map(drop)?)
    }

    /// Ends the file.
    pub fn close(&mut self) -> io::Result<()> {
        self.end_group()?;
        Ok(self.writer.finish().map(drop)?)
    }
}
