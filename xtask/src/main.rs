//! `cargo xtask`: runs the dsect library on this repository's folders.

mod bench;
mod generate;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

/// This repository's own commands.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Generate generated/SET from each dsects/SET
    Gen {
        /// Write nothing; exit 1 if generated/ is not up to date
        #[arg(long)]
        check: bool,
    },
    /// Measure dsect beside svd2rust and bindgen
    Bench(bench::Options),
}

type Outcome = Result<ExitCode, Box<dyn Error>>;

fn main() -> ExitCode {
    run(Task::parse()).unwrap_or_else(|error| {
        let prefix = if error.is::<dsect::Error>() { "" } else { "error: " };
        anstream::eprintln!("{prefix}{error:#}");
        ExitCode::from(2)
    })
}

fn run(task: Task) -> Outcome {
    // Cargo sets this at run time too, which keeps a moved or copied checkout to itself.
    let own = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    std::env::set_current_dir(own.parent().unwrap_or(Path::new(".")))?;
    match task {
        Task::Gen { check } => generate::run(check),
        Task::Bench(options) => bench::run(&options),
    }
}
