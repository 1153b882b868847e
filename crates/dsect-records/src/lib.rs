//! From a stream of records to the rows of tables.
//!
//! A [`Framer`] cuts the stream into batches. [`Tables`] says which rows each record has, and a
//! [`Dialect`] writes them. Batches are independent, so they can be converted side by side.
//!
//! This crate is internal to `dsect` and makes no promise of stability.

mod columns;
mod frame;
mod framer;
mod lines;
mod monitor;
mod owned;
#[cfg(feature = "parquet")]
pub mod parquet;
mod rdw;
mod recognise;
mod tables;
mod word;

pub use self::frame::{Batch, Framing, Stop};
pub use self::framer::Framer;
pub use self::lines::Dialect;
pub use self::owned::Value;
pub use self::recognise::{Refusal, open, recognise};
pub use self::tables::{TableRow, Tables, Tally};
