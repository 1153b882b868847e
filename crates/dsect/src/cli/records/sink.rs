//! The files of the tables. Each has its real name only once it is whole.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use dsect_ir::text;
use dsect_records::Tables;

use super::format::{Format, Writer};
use crate::error::Error;

/// How many bytes of rows may wait in memory, in all tables together.
const MAX_HELD: usize = 24 << 20;

pub(super) struct Sink<'a> {
    tables: &'a Tables,
    format: Format,
    may_overwrite: bool,
    files: Vec<Output<'a>>,
    held: usize,
}

struct Output<'a> {
    path: PathBuf,
    partial: PathBuf,
    /// None until the table has a row.
    writer: Option<Box<dyn Writer + 'a>>,
    is_created: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        folder: &Path,
        tables: &'a Tables,
        format: Format,
        may_overwrite: bool,
    ) -> Result<Self, Error> {
        let ending = format.ending();
        let output = |name| Output {
            path: folder.join(format!("{name}.{ending}")),
            partial: folder.join(format!("{name}.{ending}.{}.partial", std::process::id())),
            writer: None,
            is_created: false,
        };
        let sink = Self {
            tables,
            format,
            may_overwrite,
            files: tables.names().map(output).collect(),
            held: 0,
        };
        sink.check_free()?;
        fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        Ok(sink)
    }

    fn check_free(&self) -> Result<(), Error> {
        match self
            .files
            .iter()
            .find(|output| !self.may_overwrite && output.path.symlink_metadata().is_ok())
        {
            Some(taken) => Err(Error::refused(format!(
                "{} exists: choose another --out, or give --overwrite",
                text::path(&taken.path)
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn write(&mut self, table: usize, rows: &[u8]) -> Result<(), Error> {
        if rows.is_empty() {
            return Ok(());
        }
        let Output { partial, writer, is_created, .. } = &mut self.files[table];
        let writer = match writer {
            Some(writer) => writer,
            None => {
                let file = File::create_new(&*partial).map_err(Error::io("create", partial))?;
                *is_created = true;
                writer.insert(
                    self.format
                        .start(self.tables, table, file)
                        .map_err(Error::io("write", partial))?,
                )
            }
        };
        self.held -= writer.held();
        writer.add(rows).map_err(Error::io("write", partial))?;
        self.held += writer.held();
        let open = self
            .files
            .iter_mut()
            .filter_map(|output| Some((output.writer.as_mut()?, &output.partial)));
        if self.held > MAX_HELD
            && let Some((fullest, partial)) = open.max_by_key(|(writer, _)| writer.held())
        {
            self.held -= fullest.held();
            fullest.release(false).map_err(Error::io("write", partial))?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        for Output { partial, writer, .. } in &mut self.files {
            writer
                .take()
                .map_or(Ok(()), |mut writer| writer.release(true))
                .map_err(Error::io("write", partial))?;
        }
        self.check_free()?;
        for Output { path, partial, is_created, .. } in &mut self.files {
            if *is_created {
                fs::rename(&*partial, &*path).map_err(Error::io("write", path))?;
                *is_created = false;
            } else if path.is_file() {
                // It would pass for a table of this data.
                fs::remove_file(&*path).map_err(Error::io("remove", path))?;
            }
        }
        Ok(())
    }
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        self.writer = None;
        if self.is_created {
            let _ = fs::remove_file(&self.partial);
        }
    }
}
