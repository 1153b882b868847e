//! The files of the tables. Each has its real name only once all of them are whole.
//!
//! Until then its name ends in the number of the process and `.partial`. A run keeps a lock on the
//! first such file that it makes, so a later run can tell a dead run's files from a live one's.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dsect_ir::{Label, text};

use super::format::Out;
use crate::error::Error;

/// So many files stay open. Some systems allow a process only 256.
const MAX_OPEN: usize = 100;
const ENDINGS: [&str; 3] = ["csv", "jsonl", "parquet"];

pub(super) struct Folder {
    /// For each table.
    paths: Vec<PathBuf>,
    /// The tables that have a partial file, in the order in which those were made.
    started: Vec<usize>,
    lock: Option<File>,
    may_overwrite: bool,
}

/// A file that is open only while it is written to.
struct Reopened(PathBuf);

impl Write for Reopened {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        File::options().append(true).open(&self.0)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Folder {
    pub(super) fn new<'a>(
        path: &Path,
        names: impl Iterator<Item = &'a Label>,
        ending: &str,
        may_overwrite: bool,
    ) -> Result<Self, Error> {
        let paths = names.map(|name| path.join(format!("{name}.{ending}"))).collect();
        let folder = Self { paths, started: Vec::new(), lock: None, may_overwrite };
        remove_dead(path);
        folder.check_free()?;
        Ok(folder)
    }

    /// A table of an earlier run.
    pub(super) fn earlier(&self) -> Option<&Path> {
        self.paths.iter().map(PathBuf::as_path).find(|path| path.symlink_metadata().is_ok())
    }

    fn check_free(&self) -> Result<(), Error> {
        self.earlier().filter(|_| !self.may_overwrite).map_or(Ok(()), |taken| {
            Err(Error::refused(format!(
                "{} exists: choose another --out, or give --overwrite",
                text::path(taken)
            )))
        })
    }

    pub(super) fn partial(&self, table: usize) -> PathBuf {
        let mut name = self.paths[table].clone().into_os_string();
        name.push(format!(".{}.partial", std::process::id()));
        name.into()
    }

    pub(super) fn create(&mut self, table: usize) -> io::Result<Out> {
        let partial = self.partial(table);
        partial.parent().map_or(Ok(()), fs::create_dir_all)?;
        let file = File::create_new(&partial)?;
        self.started.push(table);
        if self.lock.is_none() {
            // Where files cannot be locked, no run takes another for dead.
            let _ = file.try_lock();
            self.lock = Some(file.try_clone()?);
        }
        Ok(if self.started.len() <= MAX_OPEN {
            Box::new(file)
        } else {
            Box::new(Reopened(partial))
        })
    }

    /// Gives the tables their names, and removes those of an earlier run that now have no row.
    pub(super) fn publish(&mut self) -> Result<(), Error> {
        self.check_free()?;
        let has_no_row =
            |table: &usize| !self.started.contains(table) && self.paths[*table].is_file();
        let stale: Vec<usize> = (0..self.paths.len()).filter(has_no_row).collect();
        // The one with the lock is last.
        while let Some(&table) = self.started.last() {
            fs::rename(self.partial(table), &self.paths[table])
                .map_err(Error::io("write", &self.paths[table]))?;
            self.started.pop();
        }
        let mut paths = stale.into_iter().map(|table| &self.paths[table]);
        paths.try_for_each(|path| fs::remove_file(path).map_err(Error::io("remove", path)))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.started.iter().rev().for_each(|&table| drop(fs::remove_file(self.partial(table))));
    }
}

/// A file that cannot be removed does no harm, so nothing here fails.
fn remove_dead(folder: &Path) {
    let process = |path: &Path| {
        let (table, number) =
            path.file_name()?.to_str()?.strip_suffix(".partial")?.rsplit_once('.')?;
        ENDINGS.contains(&table.rsplit_once('.')?.1).then(|| number.parse::<u32>().ok())?
    };
    let mut runs: BTreeMap<u32, Vec<PathBuf>> = BTreeMap::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        process(&path)
            .into_iter()
            .for_each(|number| runs.entry(number).or_default().push(path.clone()));
    }
    for (number, files) in runs {
        // A run that has only just made its first file holds no lock yet.
        let state = fs::read_to_string(format!("/proc/{number}/stat")).unwrap_or_default();
        let is_running =
            number != std::process::id() && !state.is_empty() && !state.contains(") Z ");
        let is_free =
            |path: &PathBuf| File::open(path).is_ok_and(|file| file.try_lock_shared().is_ok());
        if !is_running && files.iter().all(is_free) {
            files.iter().for_each(|path| drop(fs::remove_file(path)));
        }
    }
}
