//! What the user wants to see.

use std::num::NonZeroU64;

use dsect_values::pointer::AddressBits;
use dsect_values::value::Manner;

use super::address::Address;
use crate::print::json::Strings;
use crate::print::text::Look;

/// Which blocks, and which of their fields.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Where the first block is.
    pub start: Start<'a>,
    /// How many blocks lie end to end, or the most that a chain may show.
    pub count: Option<NonZeroU64>,
    /// The pointers to follow. Each block takes the first of them that it has.
    pub follow: &'a [String],
    /// The labels to show, or none for all.
    pub fields: &'a [String],
    /// The width of every pointer, if not its usual one.
    pub address_bits: Option<AddressBits>,
    /// How much is made of their values.
    pub manner: Manner,
    /// Whether to leave out the fields that are zeros.
    pub is_brief: bool,
    /// How to print the blocks.
    pub format: Format,
}

/// Where a block starts.
#[derive(Clone, Copy, Debug)]
pub enum Start<'a> {
    /// This far from the first byte shown.
    Offset(u64),
    /// At this address.
    Address(&'a Address),
    /// Wherever its eye-catcher is.
    Anywhere,
}

/// How blocks are printed.
#[derive(Clone, Copy, Debug)]
pub enum Format {
    /// In columns.
    Text(Look),
    /// As one JSON document.
    Json(Strings),
}
