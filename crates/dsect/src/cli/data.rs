//! Opens DATA. A binary file is never read beyond the blocks that are wanted.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use dsect_dump::dump::{self, Dump, Fault, Places};
use dsect_dump::storage::{Image, Ranges, Share, Storage};
use dsect_ir::text;
use dsect_text::decode;
use dsect_values::piece::Piece;

use super::arguments::Decode;
use super::console::Console;
use crate::error::Error;

/// How many doubts about a text are shown.
const MAX_DOUBTS: usize = 10;

pub(super) struct Data<'a> {
    pub(super) name: &'a Path,
    pub(super) storage: Box<dyn Storage>,
    pub(super) has_addresses: bool,
}

impl<'a> Data<'a> {
    pub(super) fn open(arguments: &'a Decode, console: &Console) -> Result<Self, Error> {
        let (name, file) = open(&arguments.data)?;
        let (storage, places): (Box<dyn Storage>, _) = if arguments.hex {
            let dump = read_dump(name, file, arguments, console)?;
            let places = dump.places;
            (Box::new(space(dump, name, arguments, console)?), places)
        } else {
            let mut image = image(file, arguments).map_err(Error::io("read", name))?;
            if is_text(&mut *image) {
                console.warnings(format_args!(
                    "warning: {} looks like a dump as text: add --hex to read it so\n",
                    text::path(name)
                ));
            }
            (image, Places::None)
        };
        if places == Places::None && arguments.wants_addresses() && arguments.origin.is_none() {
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
            arguments.address.and_then(|given| {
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

fn image(mut file: File, arguments: &Decode) -> io::Result<Box<dyn Storage>> {
    let origin = arguments.origin.map_or(0, |origin| origin.value);
    let length = file.stream_position().and_then(|start| {
        let end = file.seek(SeekFrom::End(0))?;
        file.seek(SeekFrom::Start(start)).map(|_| (end > 0).then(|| end.saturating_sub(start)))
    });
    // Pointers lead back as well as on, which a pipe cannot follow. Some files only seem empty.
    let may_be_empty = matches!(length, Ok(None)) && file.metadata()?.is_file();
    if may_be_empty || (length.is_err() && arguments.wants_addresses()) {
        let mut bytes = Vec::new();
        let length = file.read_to_end(&mut bytes)? as u64;
        return Ok(Box::new(Image::new(BufReader::new(Cursor::new(bytes)), origin, Some(length))));
    }
    // A chain jumps about, and would not use what was read ahead.
    let ahead = if arguments.follow.is_empty() { 1 << 16 } else { 1 << 9 };
    Ok(Box::new(Image::new(BufReader::with_capacity(ahead, file), origin, length.unwrap_or(None))))
}

/// Whether a binary file starts as a text that shows storage does. A pipe cannot be read twice.
fn is_text(image: &mut dyn Storage) -> bool {
    let (mut head, first) = (Piece::default(), image.first());
    let Some(end) = image.end().map(|end| end.min(first.saturating_add(1024))) else {
        return false;
    };
    let is_read = image.read(first..end, &mut head).is_ok();
    let bytes = head.get(0..if is_read { (first..end).count() } else { 0 }).flatten();
    String::from_utf8(bytes.collect()).is_ok_and(|text| {
        text.rsplit_once('\n').is_some_and(|(lines, _)| dump::read(lines, 0).is_ok())
    })
}

pub(super) fn placed(name: &Path, Fault { line, cause }: &Fault) -> String {
    format!("{}:{line}: {}", text::path(name), text::printable(cause))
}

fn read_dump(
    name: &Path,
    mut file: File,
    arguments: &Decode,
    console: &Console,
) -> Result<Dump, Error> {
    let mut raw = Vec::new();
    file.read_to_end(&mut raw).map_err(Error::io("read", name))?;
    let dump = dump::read(&decode(&raw), arguments.origin.map_or(0, |origin| origin.value));
    let dump = dump.map_err(|fault| Error::refused(placed(name, &fault)))?;
    if dump.places == Places::Addresses && arguments.origin.is_some() {
        return Err(Error::refused(format!(
            "{} has its own addresses: leave out --origin",
            text::path(name)
        )));
    }
    let warn = |doubt: &Fault| console.warnings(format_args!("warning: {}\n", placed(name, doubt)));
    dump.doubts.iter().take(MAX_DOUBTS).for_each(warn);
    if dump.doubts.len() > MAX_DOUBTS {
        console
            .warnings(format_args!("warning: in all, {} lines are in doubt\n", dump.doubts.len()));
    }
    if let (Some((line, address)), None, None) = (dump.asked, arguments.address, arguments.offset) {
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
    let index = match (&arguments.space, arguments.address.map(|address| address.value)) {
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
