//! Storage as text: a console log, a job's printed dump, the output of a Unix tool, or plain hex.
//!
//! A line of storage is a run of hex words, with perhaps a prefix, an address, an offset, a key and
//! characters around it. `row.rs` gives the ways in which one line can be read. All of those
//! columns look like data, so `columns.rs` takes a reading only if something proves it.

mod characters;
mod columns;
mod doubts;
mod log;
mod order;
mod plain;
mod reader;
mod repeats;
mod row;
mod sheet;
mod start;
mod template;
mod words;

pub use self::log::Fault;
pub use self::reader::{Dump, Places, Reader};

/// Reads a whole text. `origin` is added to offsets.
pub fn read(text: &str, origin: u64) -> Result<Dump, Fault> {
    let mut reader = Reader::new(1..=usize::MAX);
    reader.feed(&dsect_text::columns(text))?;
    reader.finish(origin)
}
