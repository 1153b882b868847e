//! What the parts of the benchmark share.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The tools and the scratch folder.
pub(crate) struct Bench {
    pub(crate) folder: PathBuf,
    pub(crate) dsect: PathBuf,
    pub(crate) svd2rust: Option<PathBuf>,
    pub(crate) bindgen: Option<PathBuf>,
    pub(crate) runs: u16,
}

pub(crate) fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub(crate) fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let places = [folder.join("bin")].into_iter().chain(env::split_paths(&path));
    let found = places.map(|place| place.join(name)).find(|tool| tool.is_file());
    if found.is_none() {
        println!("{name} is left out: add --install-peers to compare with it");
    }
    found
}

/// Prints a result beside its target.
pub(crate) fn verdict(what: &str, measured: &str, target: &str, is_met: bool) {
    println!("{:6} {what}: {measured} (target: {target})", if is_met { "met" } else { "MISSED" });
}
