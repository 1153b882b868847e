//! What the machine's decimal numbers, floating-point numbers and clocks are worth.

mod shared;

pub use self::shared::*;

/// The code of this module, which needs only `core`, for generated crates to carry.
pub const SOURCE: &str = include_str!("shared.rs");
