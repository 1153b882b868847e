//! From a stream of records to the rows of tables.
//!
//! A [`Framer`] cuts the stream into batches. [`Tables`] says which rows each record has, and a
//! [`Dialect`] writes them. Batches are independent, so they can be converted side by side.
//!
//! This crate is internal to `dsect` and makes no promise of stability.

mod columns;
mod framing;
mod lines;
mod owned;
#[cfg(feature = "parquet")]
pub mod parquet;
mod rows;
mod stretch;
mod tables;
mod tally;
mod word;

pub use self::framing::{Batch, DataSets, Framer, Framing, Refusal, Stop, open, recognise};
pub use self::lines::{Dialect, Printer};
pub use self::owned::Value;
pub use self::rows::TableRow;
pub use self::tables::{Choices, Tables};
pub use self::tally::{Counts, Tally};
