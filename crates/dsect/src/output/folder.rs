//! Reading and locking the output folder.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;

use dsect_emit::MARKER;

use crate::error::Error;

/// A file's text with LF line ends, since a Windows checkout may have changed them; none if absent.
pub(super) fn read_text(path: &Path) -> Result<Option<String>, Error> {
    match fs::read(path) {
        Ok(bytes) => {
            let text = String::from_utf8(bytes)
                .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
            Ok(Some(if text.contains('\r') { text.replace("\r\n", "\n") } else { text }))
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(Error::io("read", path)(error)),
    }
}

pub(super) fn says_it_is_generated(text: &str) -> bool {
    text.lines().take(2).any(|line| line.contains(MARKER))
}

/// Waits until no other dsect is writing to the folder, and keeps it so while the result lives.
/// The system releases the lock of a process that is killed.
pub(super) fn lock(folder: &Path) -> Result<File, Error> {
    // Windows cannot lock a folder.
    let file =
        if cfg!(windows) { File::create(folder.join(".dsect-lock")) } else { File::open(folder) };
    let file = file.map_err(Error::io("open", folder))?;
    file.lock().map_err(Error::io("lock", folder))?;
    Ok(file)
}
