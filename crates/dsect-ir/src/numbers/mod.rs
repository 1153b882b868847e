//! What the machine's decimal numbers, floating-point numbers, clocks and dates are worth.

#[expect(clippy::cast_possible_truncation, reason = "a range is checked, or a picture limits it")]
mod amounts;
#[expect(clippy::cast_possible_truncation, reason = "a range is checked, or a picture limits it")]
mod meter;
mod shared;

pub use self::amounts::*;
pub use self::meter::*;
pub use self::shared::*;

/// The code of this module, which needs only `core`, for generated crates to carry.
pub const SOURCE: &str = include_str!("shared.rs");
/// The same for dates, times and amounts, which only some crates need.
pub const AMOUNTS_SOURCE: &str = include_str!("amounts.rs");
/// See [`AMOUNTS_SOURCE`].
pub const METER_SOURCE: &str = include_str!("meter.rs");
