//! `dsect records`

mod convert;
mod file;
mod folder;
mod format;
mod sink;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use dsect_ir::{Code, text};
use dsect_records::{Choices, Tables, Tally};
use dsect_values::lookup::NotFound;
use dsect_values::value::Manner;

use self::file::Reader;
use self::folder::Folder;
use self::format::Format;
use self::sink::Sink;
use super::arguments::Records;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::set::{Loader, Wanted};

pub(super) fn run(
    arguments: &Records,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let is_piped = arguments.out == Path::new("-");
    let (tables, size) = (tables(arguments, is_piped, loader, console)?, size(arguments)?);
    let format = Format::of(arguments).map_err(Error::refused)?;
    let folder =
        || Folder::new(&arguments.out, tables.names(), format.ending(), arguments.overwrite);
    let mut sink = Sink::new(&tables, format, (!is_piped).then(folder).transpose()?);
    let reader = Reader { arguments, tables: &tables, format, console, size, done: 0.into() };
    let outcomes = arguments.data.iter().map(|path| reader.read(path, &mut sink));
    let mut outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
    let (mut all, mut framings) = (Tally::default(), Vec::new());
    for outcome in &mut outcomes {
        all.add(std::mem::take(&mut outcome.tally));
        let framing = outcome.framing.to_string();
        framings.extend(Some(framing).filter(|one| !framings.contains(one)));
    }
    let kept = sink.earlier().filter(|_| !all.has_rows()).map(text::path);
    if all.has_rows() {
        sink.finish()?;
    } else if !is_piped {
        fs::create_dir_all(&arguments.out).map_err(Error::io("create", &arguments.out))?;
    }
    console.reach(size, size);
    let summary = format!(
        "{}{:>10}  in all, framed as {}\n",
        all.summary(&tables),
        all.records,
        framings.join(" and ")
    );
    if is_piped {
        console.warnings(summary)
    } else {
        console.status(summary)?
    }
    match &kept {
        _ if all.has_rows() => {}
        Some(table) => console.diagnostic(format_args!(
            "error: no record matched a layout or gave a row, so {table} and the other tables are still those of an earlier run\n"
        )),
        None => console.diagnostic("warning: no record matched a layout or gave a row, so there is no table\n"),
    }
    for outcome in &outcomes {
        console.warnings(&outcome.warnings);
        console.diagnostic(&outcome.diagnostics);
    }
    Ok(Status::finding_if(kept.is_some() || outcomes.iter().any(|outcome| outcome.is_damaged)))
}

fn tables(
    arguments: &Records,
    is_piped: bool,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Tables, Error> {
    let loader =
        Loader { targets: Some(&[]), wanted: Wanted::Records(&arguments.record), ..loader };
    let mut set = loader.load(&arguments.inputs)?;
    console.warnings(set.warnings().with_code(Code::OrphanCorrections));
    console.warnings(set.warnings().with_code(Code::MemberFails));
    if let Some(code_page) = arguments.code_page {
        set.pages.iter_mut().for_each(|page| page.recode(code_page));
    }
    let choices = Choices {
        records: &arguments.record,
        omits_parts: is_piped,
        fields: &arguments.field,
        carried: &arguments.carry,
        start: arguments.start as usize,
        names_file: arguments.data.len() > 1 || arguments.file_column,
        manner: if arguments.readable { Manner::Readable } else { Manner::Plain },
    };
    let tables =
        Tables::new(&set.pages, choices).map_err(|NotFound(message)| Error::refused(message))?;
    if is_piped && tables.names().count() > 1 {
        let names: Vec<&str> = tables.names().map(|name| name.as_str()).collect();
        return Err(Error::refused(format!(
            "--out - takes one table: choose one of {} with --record",
            names.join(", ")
        )));
    }
    Ok(tables)
}

/// The bytes of all the files, or 0 if one is a pipe. A missing file is found before any is read.
fn size(arguments: &Records) -> Result<u64, Error> {
    let (mut seen, mut size) = (HashSet::new(), Some(0));
    for path in &arguments.data {
        let is_stdin = path == Path::new("-");
        let metadata =
            (!is_stdin).then(|| path.metadata().map_err(Error::io("read", path))).transpose()?;
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            return Err(Error::refused(format!(
                "--data names {} twice, which would double its rows",
                text::path(path)
            )));
        }
        size = size.zip(metadata.filter(fs::Metadata::is_file)).map(|(sum, file)| sum + file.len());
    }
    Ok(size.unwrap_or(0))
}
