//! The writers of the tables, and the memory that they may hold.

use std::io;
use std::path::Path;

use dsect_records::Tables;

use super::folder::Folder;
use super::format::{Format, Out, Writer};
use crate::error::Error;

/// How many bytes may wait in memory, in all tables together.
const MAX_HELD: usize = 64 << 20;

pub(super) struct Sink<'a> {
    tables: &'a Tables,
    format: Format,
    /// For each table, once it has a row.
    writers: Vec<Option<Box<dyn Writer + 'a>>>,
    held: usize,
    /// None for standard output.
    folder: Option<Folder>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(tables: &'a Tables, format: Format, folder: Option<Folder>) -> Self {
        Self { tables, format, writers: tables.names().map(|_| None).collect(), held: 0, folder }
    }

    fn failure(&self, table: usize, cause: io::Error) -> Error {
        match &self.folder {
            Some(folder) => Error::io("write", &folder.partial(table))(cause),
            None => Error::io("write to", Path::new("standard output"))(cause),
        }
    }

    pub(super) fn write(&mut self, table: usize, rows: &[u8]) -> Result<(), Error> {
        if rows.is_empty() {
            return Ok(());
        }
        self.add(table, rows).map_err(|cause| self.failure(table, cause))?;
        if self.held <= MAX_HELD {
            return Ok(());
        }
        let open = self
            .writers
            .iter_mut()
            .enumerate()
            .filter_map(|(table, writer)| Some((table, writer.as_mut()?)));
        let Some((table, fullest)) = open.max_by_key(|(_, writer)| writer.held()) else {
            return Ok(());
        };
        self.held -= fullest.held();
        let released = fullest.release();
        self.held += fullest.held();
        released.map_err(|cause| self.failure(table, cause))
    }

    fn add(&mut self, table: usize, rows: &[u8]) -> io::Result<()> {
        let writer = match &mut self.writers[table] {
            Some(writer) => writer,
            none => {
                let out: Out = match &mut self.folder {
                    Some(folder) => folder.create(table)?,
                    None => Box::new(io::stdout()),
                };
                none.insert(self.format.start(self.tables, table, out)?)
            }
        };
        self.held -= writer.held();
        let added = writer.add(rows);
        self.held += writer.held();
        added
    }

    /// A table that an earlier run has left.
    pub(super) fn earlier(&self) -> Option<&Path> {
        self.folder.as_ref()?.earlier()
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        for table in 0..self.writers.len() {
            let closed = self.writers[table].take().map_or(Ok(()), |mut writer| writer.close());
            closed.map_err(|cause| self.failure(table, cause))?;
        }
        self.folder.as_mut().map_or(Ok(()), Folder::publish)
    }
}
