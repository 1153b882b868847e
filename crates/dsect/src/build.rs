//! Generation from a Cargo build script.

use std::path::Path;
use std::{env, fs};

use dsect_emit::Target;
use dsect_ir::text;

use crate::error::Error;
use crate::set::Loader;

/// For `build.rs`: generates Rust from a listing or a folder of them, as one file in `OUT_DIR`.
///
/// It prints the `rerun-if-changed` lines, and passes warnings on to Cargo. The file has a module
/// for each page and one named `support`, and needs `zerocopy` 0.8.26 or later, with its
/// `derive` feature. While a feature `serde` of your crate is on, blocks implement `Serialize`
/// and `Deserialize`.
///
/// ```no_run
/// // In build.rs. In lib.rs: include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
/// dsect::build("listings", "blocks.rs")?;
/// # Ok::<(), dsect::Error>(())
/// ```
///
/// # Errors
///
/// As [`Set::load`](crate::Set::load), and if it is not run by Cargo or cannot write the file.
pub fn build(input: impl AsRef<Path>, file_name: impl AsRef<Path>) -> Result<(), Error> {
    let input = input.as_ref();
    let folder = env::var_os("OUT_DIR").ok_or_else(|| {
        Error::refused("OUT_DIR is not set: call dsect::build from a build script")
    })?;
    let set = Loader { targets: Some(&[Target::Rust]), ..Loader::PLAIN }.load(&[input])?;
    for watched in &set.watched {
        println!("cargo::rerun-if-changed={}", text::path(watched));
    }
    for line in set.warnings().to_string().lines().filter(|line| !line.is_empty()) {
        println!("cargo::warning={line}");
    }
    let (path, code) = (
        Path::new(&folder).join(file_name),
        dsect_emit::rust_single_file(&set.pages, env::var_os("CARGO_FEATURE_SERDE").is_some()),
    );
    if fs::read(&path).is_ok_and(|there| there == code.as_bytes()) {
        return Ok(());
    }
    fs::write(&path, code).map_err(Error::io("write", &path))
}
