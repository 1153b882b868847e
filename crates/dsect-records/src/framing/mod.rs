//! From a stream to its records. This module knows no layout.

mod device;
mod frame;
mod framer;
mod monitor;
mod rdw;
mod recognise;
mod stream;
mod transfer;

pub use self::device::DataSets;
pub(crate) use self::frame::Frame;
pub use self::frame::{Batch, Framing, Stop};
pub use self::framer::Framer;
pub(crate) use self::monitor::END_OF_FRAME;
pub(crate) use self::rdw::first_inside;
pub use self::recognise::{Refusal, open, recognise};
