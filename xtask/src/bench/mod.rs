//! `cargo xtask bench`: dsect beside svd2rust and bindgen. `docs/performance.md` gives the method.

mod compile;
mod inputs;
mod instructions;
mod measure;
mod speed;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use clap::{Args, ValueEnum};

use self::measure::run_once;
use crate::Outcome;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PEERS: [(&str, &str); 2] =
    [("svd2rust", "svd2rust@0.37.1"), ("bindgen", "bindgen-cli@0.73.2")];

#[derive(Debug, Args)]
pub(crate) struct Options {
    /// Install svd2rust and bindgen from crates.io into target/bench; bindgen needs libclang
    #[arg(long)]
    install_peers: bool,
    /// How many runs each median is taken of
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Run only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Part {
    Speed,
    Compile,
    Instructions,
}

/// The tools and the scratch folder.
struct Bench {
    folder: PathBuf,
    dsect: PathBuf,
    svd2rust: Option<PathBuf>,
    bindgen: Option<PathBuf>,
    runs: u16,
}

pub(crate) fn run(options: &Options) -> Outcome {
    let folder = env::current_dir()?.join("target/bench");
    fs::create_dir_all(&folder)?;
    if options.install_peers {
        run_once(
            cargo()
                .args(["install", "--locked", "--root"])
                .arg(&folder)
                .args(PEERS.map(|(_, package)| package)),
        )?;
    }
    run_once(cargo().args(["build", "--release", "--package", "dsect", "--target-dir", "target"]))?;
    let dsect = env::current_dir()?.join("target/release/dsect");
    let [svd2rust, bindgen] = PEERS.map(|(name, _)| find(&folder, name));
    let bench = Bench { folder, dsect, svd2rust, bindgen, runs: options.runs };
    let wants = |part| options.only.is_empty() || options.only.contains(&part);
    if wants(Part::Speed) {
        speed::report(&bench)?;
    }
    if wants(Part::Compile) {
        compile::report(&bench)?;
    }
    if wants(Part::Instructions) {
        instructions::report(&bench)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let places = [folder.join("bin")].into_iter().chain(env::split_paths(&path));
    let found = places.map(|place| place.join(name)).find(|tool| tool.is_file());
    if found.is_none() {
        println!("{name} is left out: add --install-peers to compare with it");
    }
    found
}

/// Prints a result beside its target.
fn verdict(what: &str, measured: &str, target: &str, is_met: bool) {
    println!("{:6} {what}: {measured} (target: {target})", if is_met { "met" } else { "MISSED" });
}
