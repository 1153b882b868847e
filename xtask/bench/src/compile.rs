//! What the generated crate costs its user's compiler.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::inputs::{Inputs, prefix};
use crate::measure::{Cost, Job, medians, run_once};
use crate::tools::{Bench, Result, cargo, verdict};

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let (small, large) = (Inputs::make(bench, 100)?, Inputs::make(bench, 1000)?);
    let (all, one) = (generate(bench, &small)?, generate(bench, &large)?);
    let feature = format!("{}ds", prefix(0).to_lowercase());
    let only = ["--no-default-features", "--features", &feature];
    let peer = small.folder.join("svd");
    let mut jobs: Vec<Job<'_>> =
        vec![Box::new(|| check(&all, &[])), Box::new(|| check(&one, &only))];
    if let Some(tool) = &bench.svd2rust {
        small.svd2rust(tool)?;
        let manifest = "[package]\nname = \"svd\"\nedition = \"2021\"\n[dependencies]\nvcell = \"0.1\"\n[workspace]\n";
        fs::write(peer.join("Cargo.toml"), manifest)?;
        jobs.push(Box::new(|| check(&peer, &[])));
    }
    // The first round compiles the dependencies, and is not counted.
    medians(1, &jobs)?;
    let costs = medians(bench.runs, &jobs)?;
    println!("\ncargo check                        median   peak");
    let names = ["100 blocks, dsect", "1 block of 1000, dsect", "100 blocks, svd2rust"];
    names.iter().zip(&costs).for_each(|(name, cost)| println!("{name:31} {cost}"));
    println!();
    if let [own, _, peer] = costs[..] {
        verdict(
            "cargo check against svd2rust's",
            &format!("{:.2} of the time", own.over(peer)),
            "at most 1.0",
            own.over(peer) <= 1.0,
        );
    }
    let pages = pages_read(&one)?;
    verdict(
        "one block of 1000",
        &format!("rustc read {pages} of the page modules"),
        "1",
        pages == 1,
    );
    Ok(())
}

/// Generates a crate, and makes it a workspace of its own.
fn generate(bench: &Bench, inputs: &Inputs) -> Result<PathBuf> {
    inputs.dsect(bench, "crate", "rust", None)?;
    let folder = inputs.folder.join("crate/rust");
    fs::write(
        folder.join("Cargo.toml"),
        fs::read_to_string(folder.join("Cargo.toml"))? + "\n[workspace]\n",
    )?;
    Ok(folder)
}

/// Checks the crate itself from scratch.
fn check(folder: &Path, options: &[&str]) -> Result<Cost> {
    File::options().append(true).open(folder.join("src/lib.rs"))?.set_modified(SystemTime::now())?;
    run_once(
        cargo()
            .args(["check", "--target-dir", "target"])
            .args(options)
            .env("CARGO_INCREMENTAL", "0")
            .current_dir(folder),
    )
}

/// How many page modules rustc's dependency files name.
fn pages_read(folder: &Path) -> Result<usize> {
    let mut count = 0;
    for entry in fs::read_dir(folder.join("target/debug/deps"))? {
        let path = entry?.path();
        if path
            .file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with("zvm_") && name.ends_with(".d"))
        {
            count +=
                fs::read_to_string(path)?.lines().filter(|line| line.ends_with("ds.rs:")).count();
        }
    }
    Ok(count)
}
