//! What differs between the formats of tables.

use std::fs::File;
use std::io::{self, Write};

#[cfg(feature = "parquet")]
use dsect_records::parquet::{self, Parquet};
use dsect_records::{Dialect, TableRow, Tables};

#[derive(Clone, Copy)]
pub(super) enum Format {
    Lines(Dialect),
    #[cfg(feature = "parquet")]
    Parquet,
}

/// The open file of one table.
pub(super) trait Writer: Send {
    /// Takes rows from [`Format::row`].
    fn add(&mut self, rows: &[u8]) -> io::Result<()>;

    /// How many bytes it holds in memory.
    fn held(&self) -> usize {
        0
    }

    /// Writes what it holds, and with `is_last`, the end of the file.
    fn release(&mut self, _is_last: bool) -> io::Result<()> {
        Ok(())
    }
}

impl Format {
    pub(super) fn ending(self) -> &'static str {
        match self {
            Self::Lines(dialect) if dialect.is_json() => "jsonl",
            Self::Lines(_) => "csv",
            #[cfg(feature = "parquet")]
            Self::Parquet => "parquet",
        }
    }

    pub(super) fn row(self, tables: &Tables, row: TableRow<'_>, out: &mut Vec<u8>) {
        match self {
            Self::Lines(dialect) => dialect.row(tables, row, out),
            #[cfg(feature = "parquet")]
            Self::Parquet => parquet::pack(row, out),
        }
    }

    pub(super) fn start<'a>(
        self,
        tables: &'a Tables,
        table: usize,
        mut file: File,
    ) -> io::Result<Box<dyn Writer + 'a>> {
        match self {
            Self::Lines(dialect) => {
                let mut heading = Vec::new();
                dialect.heading(tables, table, &mut heading);
                file.write_all(&heading)?;
                Ok(Box::new(file))
            }
            #[cfg(feature = "parquet")]
            Self::Parquet => Ok(Box::new(Parquet::new(tables, table, file)?)),
        }
    }
}

impl Writer for File {
    fn add(&mut self, rows: &[u8]) -> io::Result<()> {
        self.write_all(rows)
    }
}

#[cfg(feature = "parquet")]
impl Writer for Parquet<'_, File> {
    fn add(&mut self, rows: &[u8]) -> io::Result<()> {
        Parquet::add(self, rows);
        Ok(())
    }

    fn held(&self) -> usize {
        self.waiting()
    }

    fn release(&mut self, is_last: bool) -> io::Result<()> {
        if is_last { self.close() } else { self.flush() }
    }
}
