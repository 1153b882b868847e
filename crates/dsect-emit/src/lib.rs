//! Turns the IR into files: one module for each target.
//!
//! This crate knows no page format, and touches no disk. It is internal to `dsect` and makes no
//! promise of stability.

mod backend;
mod c;
mod c_native;
mod explain;
mod extras;
mod hlasm;
mod html;
mod json;
mod package;
mod prose;
mod python;
mod reserved;
mod rust;
mod scope;
mod spelling;
mod target;

pub use crate::backend::{Artifact, MARKER};
pub use crate::explain::explain;
pub use crate::json::path as ir_path;
pub use crate::package::{CrateName, Metadata, Package, Version};
pub use crate::rust::single_file as rust_single_file;
pub use crate::target::{DEFAULT_TARGETS, Target, artifacts, check_page, check_set};
