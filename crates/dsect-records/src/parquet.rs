//! A table as Parquet. Rows wait as their bytes, and are read column by column for each row group.

use std::io::{self, Write};
use std::sync::Arc;

use dsect_ir::numbers::{Exact, Sort};
use dsect_ir::{Element, Mask};
use parquet::basic::Compression;
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type,
};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use crate::columns::{Column, Source};
use crate::owned::Value;
use crate::tables::{Table, TableRow, Tables};

/// The writer of one table.
pub struct Parquet<'a, W: Write + Send> {
    table: &'a Table,
    writer: SerializedFileWriter<W>,
    waiting: Vec<u8>,
}

/// How a column is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Flag,
    Signed,
    Unsigned,
    Clock,
    Date,
    Time,
    /// With this many places.
    Decimal(u8),
    Float,
    Text,
    Bytes,
}

impl Kind {
    fn of(column: &Column) -> Self {
        let cell = match column.source {
            Source::Fixed(cell) => cell,
            Source::Sized(tail) => {
                return if tail.code_page.is_some() { Self::Text } else { Self::Bytes };
            }
        };
        if let Some(meter) = cell.meter {
            return match meter.sort {
                Sort::Date => Self::Date,
                Sort::Time => Self::Time,
                Sort::Float => Self::Float,
                Sort::Duration | Sort::Scaled if meter.picture().next().is_some() => {
                    Self::Decimal(6)
                }
                Sort::Duration | Sort::Scaled => Self::Decimal(meter.places),
            };
        }
        match (cell.element, cell.extent.length().0) {
            _ if column.names.is_some() => Self::Text,
            _ if cell.choice.is_some() || cell.mask.is_some_and(Mask::is_single) => Self::Flag,
            (Element::Number(_) | Element::Flags(_), 9..) | (Element::Text(_), _) => Self::Text,
            (Element::Number(integer) | Element::Flags(integer), 8)
                if !integer.is_signed || cell.mask.is_some() =>
            {
                Self::Unsigned
            }
            (Element::Number(_) | Element::Flags(_), _) | (Element::Decimal(_), ..=9) => {
                Self::Signed
            }
            (Element::Decimal(_), _) => Self::Decimal(0),
            (Element::Clock(_) | Element::WideClock, _) => Self::Clock,
            (Element::HexFloat, _) => Self::Float,
            (Element::Bytes, _) => Self::Bytes,
        }
    }

    fn declare(self, name: &str) -> String {
        let (stored, meaning) = match self {
            Self::Flag => ("BOOLEAN", ""),
            Self::Signed => ("INT64", ""),
            Self::Unsigned => ("INT64", "(INTEGER(64,false))"),
            Self::Clock => ("INT64", "(TIMESTAMP(MICROS,true))"),
            Self::Date => ("INT32", "(DATE)"),
            Self::Time => ("INT64", "(TIME(MICROS,false))"),
            Self::Decimal(places) => ("BYTE_ARRAY", &*format!("(DECIMAL(38,{places}))")),
            Self::Float => ("DOUBLE", ""),
            Self::Text => ("BYTE_ARRAY", "(STRING)"),
            Self::Bytes => ("BYTE_ARRAY", ""),
        };
        format!("OPTIONAL {stored} {name} {meaning};")
    }

    fn bytes(self, value: Value) -> Option<ByteArray> {
        Some(ByteArray::from(match (self, value) {
            (Self::Decimal(_), Value::Signed(number)) => number.to_be_bytes().to_vec(),
            (Self::Decimal(wanted), Value::Decimal { digits, places }) => {
                Exact::new(digits, places)?.digits_at(wanted)?.to_be_bytes().to_vec()
            }
            (Self::Text, Value::Signed(number)) => number.to_string().into_bytes(),
            (Self::Text, Value::Unsigned(number)) => number.to_string().into_bytes(),
            (Self::Text, Value::Text(text)) => text.into_bytes(),
            (Self::Bytes, Value::Bytes(bytes)) => bytes,
            _ => return None,
        }))
    }
}

fn integer(value: Value) -> Option<i64> {
    match value {
        Value::Signed(number) => number.try_into().ok(),
        Value::Unsigned(number) => u64::try_from(number).ok().map(u64::cast_signed),
        Value::Clock(micros) => Some(micros),
        Value::Time(micros) => micros.try_into().ok(),
        _ => None,
    }
}

/// Adds a row to `out`, in the form that [`Parquet::add`] takes.
pub fn pack(row: TableRow<'_>, out: &mut Vec<u8>) {
    out.extend(
        [row.offset, row.record.unwrap_or(0), row.bytes.len() as u64]
            .into_iter()
            .flat_map(u64::to_ne_bytes),
    );
    out.extend_from_slice(row.bytes);
}

fn unpack<'a>(packed: &mut &'a [u8]) -> Option<([i64; 2], &'a [u8])> {
    let mut word = || Some(i64::from_ne_bytes(packed.split_off(..8)?.try_into().ok()?));
    let (places, length) = ([word()?, word()?], word()?);
    Some((places, packed.split_off(..usize::try_from(length).ok()?)?))
}

fn write<T: DataType>(
    group: &mut SerializedRowGroupWriter<'_, impl Write + Send>,
    values: impl Iterator<Item = Option<T::T>>,
) -> Result<()> {
    let mut levels = Vec::new();
    let values: Vec<T::T> =
        values.inspect(|value| levels.push(value.is_some().into())).flatten().collect();
    let mut column = group.next_column()?.expect("the schema has each column");
    column.typed::<T>().write_batch(&values, Some(&levels), None)?;
    column.close()
}

impl<'a, W: Write + Send> Parquet<'a, W> {
    /// Starts a file.
    pub fn new(tables: &'a Tables, table: usize, out: W) -> io::Result<Self> {
        let table = &tables.tables[table];
        let places = ["offset", "record"][..=usize::from(table.is_part)]
            .iter()
            .map(|name| Kind::Signed.declare(name));
        let columns: String = places
            .chain(table.columns.iter().map(|column| Kind::of(column).declare(&column.name)))
            .collect();
        let schema = parse_message_type(&format!("message {} {{ {columns} }}", table.name))?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Self {
            table,
            writer: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?,
            waiting: Vec::new(),
        })
    }

    /// Takes rows from [`pack`].
    pub fn add(&mut self, packed: &[u8]) {
        self.waiting.extend_from_slice(packed);
    }

    /// How many bytes wait to be written.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Writes them as a row group.
    pub fn flush(&mut self) -> io::Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        if waiting.is_empty() {
            return Ok(());
        }
        let rows = || {
            let mut rest = waiting.as_slice();
            std::iter::from_fn(move || unpack(&mut rest))
        };
        let mut group = self.writer.next_row_group()?;
        for place in 0..=usize::from(self.table.is_part) {
            write::<Int64Type>(&mut group, rows().map(|(places, _)| Some(places[place])))?;
        }
        for column in &self.table.columns {
            let values = rows().map(|(_, bytes)| column.read(bytes).map(Value::of));
            match Kind::of(column) {
                Kind::Flag => write::<BoolType>(
                    &mut group,
                    values.map(|value| Some(value? == Value::Unsigned(1))),
                ),
                Kind::Date => write::<Int32Type>(
                    &mut group,
                    values.map(
                        |value| if let Value::Date(days) = value? { Some(days) } else { None },
                    ),
                ),
                Kind::Signed | Kind::Unsigned | Kind::Clock | Kind::Time => {
                    write::<Int64Type>(&mut group, values.map(|value| integer(value?)))
                }
                Kind::Float => write::<DoubleType>(
                    &mut group,
                    values.map(
                        |value| if let Value::Float(number) = value? { Some(number) } else { None },
                    ),
                ),
                kind => write::<ByteArrayType>(&mut group, values.map(|value| kind.bytes(value?))),
            }?;
        }
        Ok(group.close().map(drop)?)
    }

    /// Ends the file.
    pub fn close(&mut self) -> io::Result<()> {
        self.flush()?;
        Ok(self.writer.finish().map(drop)?)
    }
}
