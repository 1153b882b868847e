//! The bytes to decode. A file is never read beyond the blocks that are wanted.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use dsect_ir::text;
use dsect_ir::{Block, Length, MONITOR_HEADER};
use dsect_listing::decode_text;
use dsect_storage::hex_text;
use dsect_storage::records::Header;

use crate::error::Error;

/// Which blocks of the data are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub(crate) block: &'a Block,
    pub(crate) offset: u64,
    pub(crate) count: u64,
}

pub(crate) struct Data<'a> {
    name: &'a Path,
    window: Window<'a>,
    reader: Box<dyn Read>,
    /// How many bytes are behind the reader.
    position: u64,
}

impl<'a> Data<'a> {
    pub(crate) fn open(path: &'a Path, is_hex: bool, window: Window<'a>) -> Result<Self, Error> {
        let (name, mut file) = open(path)?;
        let failed = |error| Error::io("read", name)(error);
        let data = |reader, position| Self { name, window, reader, position };
        if is_hex {
            let mut raw = Vec::new();
            file.read_to_end(&mut raw).map_err(failed)?;
            let dump = hex_text::parse(&decode_text(&raw));
            let dump = dump.map_err(|fault| {
                Error::refused(format!(
                    "{}:{}: {}",
                    text::path(name),
                    fault.line,
                    text::printable(&fault.cause)
                ))
            })?;
            window.fits(name, dump.length())?;
            return Ok(data(
                Box::new(Cursor::new(
                    dump.bytes(window.offset..window.furthest().min(dump.length())),
                )),
                window.offset,
            ));
        }
        let metadata = file.metadata().map_err(failed)?;
        if metadata.is_file() && metadata.len() > 0 {
            window.fits(name, metadata.len())?;
        }
        // A pipe cannot seek, so it is read up to the offset.
        let position =
            match i64::try_from(window.offset).map(|offset| file.seek(SeekFrom::Current(offset))) {
                Ok(Ok(_)) if metadata.len() > 0 || !metadata.is_file() => window.offset,
                _ => io::copy(&mut (&file).take(window.offset), &mut io::sink()).map_err(failed)?,
            };
        if position < window.offset {
            window.fits(name, position)?;
        }
        Ok(data(Box::new(BufReader::new(file)), position))
    }

    /// The next block's position and bytes.
    pub(crate) fn next_block(&mut self) -> Result<(u64, Vec<u8>), Error> {
        let (start, block, mut bytes) = (self.position, self.window.block, Vec::new());
        let is_whole = self.read_to(self.window.least_size().bytes(), &mut bytes)?;
        if !is_whole {
            self.window.fits(self.name, self.position)?;
        }
        if block.has_monitor_header() {
            let name = self.name;
            let refuse = |cause| {
                Error::refused(format!(
                    "{}: at offset {start} (X'{start:X}'): {cause}",
                    text::path(name)
                ))
            };
            let Header { length, key } = Header::parse(&bytes).map_err(refuse)?;
            if let Some(own) = block.monitor.as_ref().filter(|own| own.key != key) {
                return Err(refuse(format!(
                    "the record is {key}, and {} maps {}: `dsect records` reads mixed records",
                    block.label, own.key
                )));
            }
            if !self.read_to(length, &mut bytes)? {
                return Err(refuse(format!("the data ends inside this record of {length} bytes")));
            }
        }
        Ok((start, bytes))
    }

    /// Reads until `bytes` has `length`, and returns whether it has.
    fn read_to(&mut self, length: usize, bytes: &mut Vec<u8>) -> Result<bool, Error> {
        let mut rest = self.reader.by_ref().take((length - bytes.len()) as u64);
        self.position += rest.read_to_end(bytes).map_err(Error::io("read", self.name))? as u64;
        Ok(bytes.len() == length)
    }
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

impl Window<'_> {
    /// A monitor record says how long it is.
    fn least_size(self) -> Length {
        if self.block.has_monitor_header() { MONITOR_HEADER } else { self.block.size }
    }

    fn end(self) -> u64 {
        self.offset.saturating_add(self.count.saturating_mul(self.least_size().0.into()))
    }

    fn furthest(self) -> u64 {
        if self.block.has_monitor_header() {
            self.offset.saturating_add(self.count.saturating_mul(u16::MAX.into()))
        } else {
            self.end()
        }
    }

    fn fits(self, name: &Path, length: u64) -> Result<(), Error> {
        if length >= self.end() {
            return Ok(());
        }
        let (label, size) = (&self.block.label, self.least_size());
        let need = match (self.offset, self.count) {
            (0, 1) => format!("{label} needs {size}"),
            (offset, 1) => {
                format!("{label} needs {size} from offset {offset}, which is {} in all", self.end())
            }
            (offset, count) => {
                format!("{count} of {label}, {size} each, from offset {offset} need {}", self.end())
            }
        };
        Err(Error::refused(format!(
            "the data is too short: {} has {length} bytes, and {need}",
            text::path(name)
        )))
    }
}
