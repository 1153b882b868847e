//! How fast dsect generates and checks.

use std::fs;
use std::process::Command;

use crate::inputs::Inputs;
use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, verdict};

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let [small, medium, large] = [100, 1000, 10_000].map(|count| Inputs::make(bench, count));
    let (small, medium, large) = (&small?, &medium?, &large?);
    let check = || {
        run_once(Command::new(&bench.dsect).args(["check", "pages"]).current_dir(&medium.folder))
    };
    let mut jobs: Vec<(String, Job<'_>)> = Vec::new();
    for (count, inputs) in [(100, small), (1000, medium), (10_000, large)] {
        jobs.push((
            format!("{count} dsect, Rust"),
            Box::new(|| inputs.dsect(bench, "rust", "rust", None)),
        ));
        jobs.push((
            format!("{count} dsect, Rust and HLASM"),
            Box::new(|| inputs.dsect(bench, "both", "rust,hlasm", None)),
        ));
        if let Some(tool) = bench.svd2rust.as_ref().filter(|_| count <= 1000) {
            jobs.push((
                format!("{count} svd2rust and rustfmt"),
                Box::new(|| inputs.svd2rust(tool)),
            ));
        }
        if let Some(tool) = bench.bindgen.as_ref().filter(|_| count <= 1000) {
            jobs.push((format!("{count} bindgen"), Box::new(|| inputs.bindgen(tool))));
        }
    }
    jobs.push((
        "1000 dsect, Rust, one thread".to_owned(),
        Box::new(|| medium.dsect(bench, "one", "rust", Some("1"))),
    ));
    jobs.push((
        "1000 dsect, Rust, two threads".to_owned(),
        Box::new(|| medium.dsect(bench, "two", "rust", Some("2"))),
    ));
    jobs.push(("1000 dsect check".to_owned(), Box::new(check)));
    let (names, jobs): (Vec<String>, Vec<Job<'_>>) = jobs.into_iter().unzip();
    let costs = medians(bench.runs, &jobs)?;
    println!("\nblocks and tool                    median   peak");
    names.iter().zip(&costs).for_each(|(name, cost)| println!("{name:31} {cost}"));
    println!();

    let cost =
        |wanted: &str| names.iter().position(|name| name == wanted).map(|index| costs[index]);
    let own = |wanted: &str| cost(wanted).ok_or("a job of dsect's own is missing");
    let rust = own("1000 dsect, Rust")?;
    for (peer, least) in [("svd2rust and rustfmt", 20.0), ("bindgen", 1.0)] {
        if let Some(ratio) = cost(&format!("1000 {peer}")).map(|cost| cost.over(rust)) {
            verdict(
                &format!("1000 blocks against {peer}"),
                &format!("{ratio:.1} times as fast"),
                &format!("{least}"),
                ratio > least,
            );
        }
    }
    let many = own("10000 dsect, Rust and HLASM")?;
    let growth = many.over(own("1000 dsect, Rust and HLASM")?);
    verdict(
        "10000 blocks against 1000",
        &format!("{growth:.1} times as long"),
        "at most 11",
        growth <= 11.0,
    );
    verdict(
        "memory for 10000 blocks",
        &format!("{} MB", many.megabytes()),
        "under 200",
        many.megabytes() < 200,
    );

    // The manifest has a digest of every file.
    let manifest = |out: &str| fs::read(medium.folder.join(out).join(".dsect-manifest"));
    let is_same = manifest("one")? == manifest("two")?;
    let gain = own("1000 dsect, Rust, one thread")?.over(own("1000 dsect, Rust, two threads")?);
    let output = if is_same { "the same output" } else { "other output" };
    verdict(
        "two threads against one",
        &format!("{gain:.2} times as fast, {output}"),
        "1.7",
        gain >= 1.7 && is_same,
    );
    Ok(())
}
