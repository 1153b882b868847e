//! What differs between the formats of tables.

use std::io::{self, Write};

#[cfg(feature = "parquet")]
use dsect_records::parquet::{self, Parquet};
use dsect_records::{Dialect, Printer, TableRow, Tables};

use crate::cli::arguments::{Records, TableFormat};

/// Excel takes a CSV file for UTF-8 only if it starts with this.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

#[derive(Clone, Copy)]
pub(super) enum Format {
    Lines {
        dialect: Dialect,
        has_mark: bool,
    },
    #[cfg(feature = "parquet")]
    Parquet,
}

/// Turns a row into what a [`Writer`] takes. Each thread has one.
pub(super) enum Encoder {
    Lines(Box<Printer>),
    #[cfg(feature = "parquet")]
    Parquet,
}

/// Where the bytes of one table go.
pub(super) type Out = Box<dyn Write + Send>;

/// The open file of one table.
pub(super) trait Writer: Send {
    /// Takes rows from [`Encoder::row`].
    fn add(&mut self, rows: &[u8]) -> io::Result<()>;

    /// How many bytes it holds in memory.
    fn held(&self) -> usize {
        0
    }

    /// Frees much of that.
    fn release(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn close(&mut self) -> io::Result<()>;
}

impl Format {
    pub(super) fn of(arguments: &Records) -> Result<Self, &'static str> {
        let dialect = match arguments.format {
            TableFormat::Csv if arguments.raw_text => Dialect::RawCsv,
            TableFormat::Csv => Dialect::Csv,
            _ if arguments.excel => return Err("--excel goes with CSV"),
            TableFormat::Jsonl if arguments.wide_strings => Dialect::WideJsonLines,
            TableFormat::Jsonl => Dialect::JsonLines,
            #[cfg(feature = "parquet")]
            TableFormat::Parquet => return Ok(Self::Parquet),
        };
        Ok(Self::Lines { dialect, has_mark: arguments.excel })
    }

    pub(super) fn ending(self) -> &'static str {
        match self {
            Self::Lines { dialect, .. } if dialect.is_json() => "jsonl",
            Self::Lines { .. } => "csv",
            #[cfg(feature = "parquet")]
            Self::Parquet => "parquet",
        }
    }

    pub(super) fn encoder(self) -> Encoder {
        match self {
            Self::Lines { dialect, .. } => Encoder::Lines(Printer::new(dialect).into()),
            #[cfg(feature = "parquet")]
            Self::Parquet => Encoder::Parquet,
        }
    }

    pub(super) fn start<'a>(
        self,
        tables: &'a Tables,
        table: usize,
        mut out: Out,
    ) -> io::Result<Box<dyn Writer + 'a>> {
        match self {
            Self::Lines { dialect, has_mark } => {
                let mut heading = if has_mark { BYTE_ORDER_MARK.into() } else { Vec::new() };
                dialect.heading(tables, table, &mut heading);
                out.write_all(&heading)?;
                Ok(Box::new(out))
            }
            #[cfg(feature = "parquet")]
            Self::Parquet => Ok(Box::new(Parquet::new(tables, table, out)?)),
        }
    }
}

impl Encoder {
    #[inline]
    pub(super) fn row(&mut self, tables: &Tables, row: TableRow<'_>, out: &mut Vec<u8>) {
        match self {
            Self::Lines(printer) => printer.row(tables, row, out),
            #[cfg(feature = "parquet")]
            Self::Parquet => parquet::pack(tables, row, out),
        }
    }
}

impl Writer for Out {
    fn add(&mut self, rows: &[u8]) -> io::Result<()> {
        self.write_all(rows)
    }

    fn close(&mut self) -> io::Result<()> {
        self.flush()
    }
}

#[cfg(feature = "parquet")]
impl Writer for Parquet<'_, Out> {
    fn add(&mut self, rows: &[u8]) -> io::Result<()> {
        Parquet::add(self, rows)
    }

    fn held(&self) -> usize {
        Parquet::held(self)
    }

    fn release(&mut self) -> io::Result<()> {
        Parquet::release(self)
    }

    fn close(&mut self) -> io::Result<()> {
        Parquet::close(self)
    }
}
