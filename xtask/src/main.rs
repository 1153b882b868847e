//! `cargo xtask`: runs the dsect library on this repository's folders.
//!
//! It depends on nothing else, because a fresh clone builds all of it before it generates.

mod generate;

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  gen [--check]  Generate generated/SET from each dsects/SET. With --check, write nothing, and
                 exit 1 if generated/ is not up to date
  bench [...]    Measure dsect beside its peers; `bench --help` lists the options";

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        let prefix = if error.is::<dsect::Error>() { "" } else { "error: " };
        eprintln!("{prefix}{}", generate::styled(&error, std::io::stderr()));
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, Box<dyn Error>> {
    // Cargo sets this at run time too, which keeps a moved or copied checkout to itself.
    let own = env::var_os("CARGO_MANIFEST_DIR")
        .map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    env::set_current_dir(own.parent().unwrap_or(Path::new(".")))?;
    let words: Vec<String> =
        env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["gen"] => generate::run(false),
        ["gen", "--check"] => generate::run(true),
        ["bench", ref options @ ..] => {
            let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
            cargo.args(["run", "--quiet", "--package", "bench", "--"]).args(options);
            Ok(ExitCode::from(if cargo.status()?.success() { 0 } else { 2 }))
        }
        ["help", ..] | [.., "-h" | "--help"] => {
            println!("{USAGE}");
            Ok(ExitCode::SUCCESS)
        }
        _ => Err(format!("no such command\n\n{USAGE}").into()),
    }
}
