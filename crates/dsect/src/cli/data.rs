//! Opens DATA. A binary file is never read beyond the blocks that are wanted.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use dsect_dump::dump::{self, Dump, Fault, Places, Reader};
use dsect_dump::storage::{Core, Form, Image, Ranges, Share, Storage};
use dsect_ir::text;

use super::arguments::Decode;
use super::console::Console;
use crate::error::Error;

pub(super) struct Data<'a> {
    pub(super) name: &'a Path,
    pub(super) storage: Box<dyn Storage>,
    pub(super) has_addresses: bool,
}

impl<'a> Data<'a> {
    /// With `is_checked`, an eye-catcher would show a wrong origin.
    pub(super) fn open(
        arguments: &'a Decode,
        is_checked: bool,
        console: &Console,
    ) -> Result<Self, Error> {
        let (name, file) = open(&arguments.data)?;
        let (storage, places): (Box<dyn Storage>, _) = if arguments.hex {
            let dump = read_dump(name, file, arguments, console)?;
            let places = dump.places;
            (Box::new(space(dump, name, arguments, console)?), places)
        } else {
            binary(name, file, arguments, console)?
        };
        if places == Places::None
            && arguments.wants_addresses()
            && arguments.origin.is_none()
            && !is_checked
        {
            console.warnings(format_args!(
                "warning: {} is taken to start at address 0: --origin says where it does\n",
                text::path(name)
            ));
        }
        let is_there =
            |address: u64| storage.share(address..address.saturating_add(1)) == Share::Present;
        let doubts = [
            arguments.offset.and_then(|given| given.doubt("--offset", |_| false)),
            arguments.origin.and_then(|given| given.doubt("--origin", |_| given.looks_like_hex())),
            arguments.address.as_ref().and_then(|address| address.plain).and_then(|given| {
                given.doubt("--address", |hex| given.looks_like_hex() || is_there(hex))
            }),
        ];
        doubts
            .iter()
            .flatten()
            .for_each(|doubt| console.warnings(format_args!("warning: {doubt}\n")));
        Ok(Self {
            name,
            storage,
            has_addresses: places == Places::Addresses || arguments.wants_addresses(),
        })
    }
}

fn binary(
    name: &Path,
    mut file: File,
    arguments: &Decode,
    console: &Console,
) -> Result<(Box<dyn Storage>, Places), Error> {
    let length = file.stream_position().and_then(|start| {
        let end = file.seek(SeekFrom::End(0))?;
        file.seek(SeekFrom::Start(start)).map(|_| (end > 0).then(|| end.saturating_sub(start)))
    });
    // Some files only seem empty.
    let may_be_empty = matches!(length, Ok(None)) && file.metadata().is_ok_and(|one| one.is_file());
    // A chain jumps about, and would not use what was read ahead.
    let mut reader =
        BufReader::with_capacity(if arguments.follow.is_empty() { 1 << 16 } else { 1 << 9 }, file);
    let is_core = Form::of(reader.fill_buf().map_err(Error::io("read", name))?, None) == Form::Core;
    // Pointers lead back as well as on, which a pipe cannot follow.
    if may_be_empty
        || (length.is_err() && (arguments.wants_addresses() || arguments.find || is_core))
    {
        let mut bytes = Vec::new();
        let length = reader.read_to_end(&mut bytes).map_err(Error::io("read", name))? as u64;
        return by_form(name, BufReader::new(Cursor::new(bytes)), Some(length), arguments, console);
    }
    by_form(name, reader, length.unwrap_or(None), arguments, console)
}

fn by_form(
    path: &Path,
    mut reader: BufReader<impl Read + Seek + 'static>,
    length: Option<u64>,
    arguments: &Decode,
    console: &Console,
) -> Result<(Box<dyn Storage>, Places), Error> {
    let (name, head) = (text::path(path), reader.fill_buf().map_err(Error::io("read", path))?);
    match if arguments.raw { Form::Raw } else { Form::of(head, length) } {
        Form::Foreign(what) => Err(Error::refused(format!(
            "{name} is {what}\nhelp: --raw takes the file itself as bytes"
        ))),
        Form::Core if arguments.origin.is_some() => Err(own_addresses(path)),
        Form::Core => {
            let core = Core::new(reader.into_inner(), length.unwrap_or(u64::MAX));
            let core = core.map_err(|cause| {
                Error::refused(format!("{name} is an ELF core with bad headers: {cause}"))
            })?;
            if core.is_cut_off {
                console.warnings(format_args!(
                    "warning: {name} is cut off, and lacks some of its storage\n"
                ));
            }
            Ok((Box::new(core), Places::Addresses))
        }
        Form::Raw => {
            let lines = str::from_utf8(&head[..head.len().min(1024)])
                .ok()
                .and_then(|text| text.rsplit_once('\n'));
            if !arguments.raw && lines.is_some_and(|(lines, _)| dump::read(lines, 0).is_ok()) {
                console.warnings(format_args!(
                    "warning: {name} looks like a dump as text: add --hex to read it so\n"
                ));
            }
            let origin = arguments.origin.map_or(0, |origin| origin.value);
            Ok((Box::new(Image::new(reader, origin, length)), Places::None))
        }
    }
}

fn own_addresses(name: &Path) -> Error {
    Error::refused(format!("{} has its own addresses: leave out --origin", text::path(name)))
}

pub(super) fn placed(name: &Path, Fault { line, cause }: &Fault) -> String {
    format!("{}:{line}: {}", text::path(name), text::printable(cause))
}

fn read_dump(
    name: &Path,
    file: File,
    arguments: &Decode,
    console: &Console,
) -> Result<Dump, Error> {
    let mut reader = Reader::new(arguments.lines.clone().unwrap_or(1..=usize::MAX));
    let read =
        dsect_text::pieces(file, |piece| reader.feed(piece)).map_err(Error::io("read", name))?;
    let dump = read.and_then(|()| reader.finish(arguments.origin.map_or(0, |origin| origin.value)));
    let dump = dump.map_err(|fault| Error::refused(placed(name, &fault)))?;
    if dump.places == Places::Addresses && arguments.origin.is_some() {
        return Err(own_addresses(name));
    }
    let counts_from_start = arguments.address.is_none() && !arguments.find;
    if let Some(fault) = dump.lost_start.as_ref().filter(|_| counts_from_start) {
        let help =
            "an offset would count from the line below it: give --address, or choose --lines";
        return Err(Error::refused(format!("{}\nhelp: {help}", placed(name, fault))));
    }
    let warn = |doubt: &Fault| console.warnings(format_args!("warning: {}\n", placed(name, doubt)));
    dump.doubts.iter().for_each(warn);
    if let Some((line, address)) =
        dump.asked.filter(|_| counts_from_start && arguments.offset.is_none())
    {
        warn(&Fault {
            line,
            cause: format!(
                "the block is taken from the first byte shown; this command suggests --address 0x{address:X}"
            ),
        });
    }
    Ok(dump)
}

/// The address space that was named, or else the one that has the address, or else the first.
fn space(dump: Dump, name: &Path, arguments: &Decode, console: &Console) -> Result<Ranges, Error> {
    let (name, mut spaces) = (text::path(name), dump.spaces);
    let all = spaces.iter().map(|(space, _)| space.as_str()).collect::<Vec<_>>().join(", ");
    let has = |ranges: &Ranges, address: u64| {
        ranges.stretches().iter().any(|stretch| stretch.contains(&address))
    };
    let index = match (
        &arguments.space,
        arguments.address.as_ref().map(|given| given.address.first),
    ) {
        (Some(wanted), _) => spaces
            .iter()
            .position(|(space, _)| space.eq_ignore_ascii_case(wanted))
            .ok_or_else(|| {
                Error::refused(format!(
                    "{name} has no address space {wanted:?}{}{all}",
                    if all.is_empty() { "" } else { ": it has " }
                ))
            })?,
        (None, Some(address)) => {
            let mut having = (0..spaces.len()).filter(|&index| has(&spaces[index].1, address));
            let first = having.next().unwrap_or(0);
            if let Some(other) = having.next() {
                let (one, other) = (&spaces[first].0, &spaces[other].0);
                return Err(Error::refused(format!(
                    "{name} shows X'{address:X}' in the address spaces {one} and {other}: choose one with --space"
                )));
            }
            first
        }
        (None, None) => 0,
    };
    if spaces.len() > 1 && arguments.space.is_none() {
        console.warnings(format_args!("warning: {name} shows the address spaces {all}, and only {} is read: --space chooses\n", spaces[index].0));
    }
    Ok(spaces.swap_remove(index).1)
}

/// Opens a file, or standard input for `-`. Also returns what to call it.
pub(super) fn open(path: &Path) -> Result<(&Path, File), Error> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { Path::new("standard input") } else { path };
    Ok((
        name,
        if is_stdin { stdin_as_file() } else { File::open(path) }
            .map_err(Error::io("read", name))?,
    ))
}

/// Standard input as a file, which can seek if it was redirected from one.
fn stdin_as_file() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
