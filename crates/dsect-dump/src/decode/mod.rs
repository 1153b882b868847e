//! Shows the blocks in some storage: one, several end to end, or a chain.

mod chain;
mod fetch;
mod report;
mod request;
mod walk;

pub use self::report::Remarks;
pub use self::request::{Format, Request, Start};
pub use self::walk::Decoder;
