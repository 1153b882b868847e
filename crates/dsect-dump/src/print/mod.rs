//! The printers of a plan. Each adds to a buffer.

mod columns;
pub(crate) mod json;
mod scene;
pub(crate) mod text;

pub(crate) use self::scene::Scene;
