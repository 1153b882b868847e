//! `cargo xtask bench`: dsect beside svd2rust and bindgen. `docs/performance.md` gives the method.

mod compile;
mod inputs;
mod instructions;
mod library;
mod measure;
mod python;
mod records;
mod source;
mod speed;
mod storage;
mod tools;
mod unlike;

use std::process::ExitCode;
use std::{env, fs};

use clap::{Parser, ValueEnum};

use self::measure::run_once;
use self::tools::{Bench, Result, cargo, find};

const PEERS: [(&str, &str); 2] =
    [("svd2rust", "svd2rust@0.37.1"), ("bindgen", "bindgen-cli@0.73.2")];

/// Measures dsect beside svd2rust and bindgen.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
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
    Source,
    Records,
    Storage,
    Python,
    Compile,
    Instructions,
}

fn main() -> ExitCode {
    let outcome = run(&Options::parse()).inspect_err(|error| eprintln!("error: {error}"));
    ExitCode::from(if outcome.is_ok() { 0 } else { 2 })
}

fn run(options: &Options) -> Result<()> {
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
    if wants(Part::Source) {
        source::report(&bench)?;
        library::report(&bench)?;
    }
    if wants(Part::Records) {
        records::report(&bench)?;
    }
    if wants(Part::Storage) {
        storage::report(&bench)?;
    }
    if wants(Part::Python) {
        python::report(&bench)?;
    }
    if wants(Part::Compile) {
        compile::report(&bench)?;
    }
    if wants(Part::Instructions) {
        instructions::report(&bench)?;
    }
    Ok(())
}
