//! Storage: bytes at addresses, with holes.

mod core;
mod image;
mod model;
mod ranges;

pub use self::core::{Core, Form};
pub use self::image::Image;
pub use self::model::{Failure, MAX_FOUND, Share, Storage};
pub use self::ranges::Ranges;
pub(crate) use self::ranges::{Pool, Run};
