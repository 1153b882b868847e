//! A fault in data, with its place.

use std::fmt;

/// What is wrong with the data, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    /// The place in the file.
    pub offset: u64,
    /// The cause.
    pub cause: String,
}

impl fmt::Display for Damage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { offset, cause } = self;
        write!(formatter, "at offset {offset} (X'{offset:X}'): {cause}")
    }
}
