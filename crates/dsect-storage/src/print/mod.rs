//! The printers of a plan.

mod columns;
mod json;
mod text;
