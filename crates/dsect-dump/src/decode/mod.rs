//! Shows the blocks in some storage: one, several end to end, a chain, or all with an eye-catcher.

mod address;
mod chain;
mod fetch;
mod report;
mod request;
mod walk;

pub use self::address::Address;
pub use self::report::Remarks;
pub use self::request::{Format, Request, Start};
pub use self::walk::Decoder;
