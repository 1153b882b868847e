//! Reads IBM's z/VM control block pages, proves that their three views agree, and generates Rust
//! accessors, HLASM equates, C headers and an HTML reference.
//!
//! An xtask loads a [`Set`], and writes or checks its [`Output`]. A build script calls [`build()`].
//! Neither needs the default feature `cli`.
//!
//! ```no_run
//! let set = dsect::Set::load("dsects/nvme")?;
//! eprint!("{}", set.warnings());
//! let written = set.generate().write("generated/nvme")?;
//! print!("{written}");
//! # Ok::<(), dsect::Error>(())
//! ```

mod annotation;
mod build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod digest;
mod error;
mod files;
mod finding;
mod output;
#[cfg(feature = "records")]
pub mod records;
mod set;

pub use dsect_emit::Target;

pub use crate::build::build;
pub use crate::error::Error;
pub use crate::finding::Findings;
pub use crate::output::{Drift, Output, Written};
pub use crate::set::Set;
