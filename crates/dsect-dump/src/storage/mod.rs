//! Storage: bytes at addresses, with holes.

mod image;
mod model;
mod ranges;

pub use self::image::Image;
pub use self::model::{Failure, Share, Storage};
pub use self::ranges::Ranges;
pub(crate) use self::ranges::Shown;
