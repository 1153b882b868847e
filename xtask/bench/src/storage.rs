//! How fast `decode` follows a chain through a large file, prints blocks, finds them, and reads text.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;
use std::process::Command;

use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, verdict};

const SOURCE: &str = "\
JOB      DSECT
JOBNEXT  DS    AD
JOBOWNER DS    CL8
JOBFLAGS DS    X
JOBHELD  EQU   X'80'
JOBPRIO  DS    AL3
JOBNUM   DS    F
JOBTIME  DS    FD
";
const BLOCKS: u64 = 1_000_000;
/// One block in each slot makes a file of 4.3 GB.
const SLOT: u64 = 4096;
const SLOTS: u64 = 1 << 20;

/// An odd factor visits each slot once, in no order that helps a cache. Slot zero is left out.
fn place(index: u64) -> u64 {
    (index + 1) * 0x9E37_79B1 % SLOTS * SLOT
}

fn prepare(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("job.asm"), SOURCE)?;
    let mut file = File::create(folder.join("data"))?;
    file.set_len(SLOTS * SLOT)?;
    for index in 0..BLOCKS {
        let next = if index + 1 < BLOCKS { place(index + 1) } else { 0 };
        let words = [next, 0xD4C1_C9D5_E340_4040, 0x8000_0005 << 32 | index, index * index];
        file.seek(SeekFrom::Start(place(index)))?;
        file.write_all(words.map(u64::to_be_bytes).as_flattened())?;
    }
    Ok(file.sync_all()?)
}

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let folder = &bench.folder.join("storage");
    prepare(folder)?;
    let follow = |blocks: u64| {
        format!("--origin 0 --address {:#X} --follow JOBNEXT", place(BLOCKS - blocks))
    };
    let cases = [
        ("a chain of 100,000, text", follow(BLOCKS / 10)),
        ("a chain of 1,000,000, text", follow(BLOCKS)),
        ("a chain of 1,000,000, JSON", format!("{} --format json", follow(BLOCKS))),
        ("1,000,000 end to end, text", format!("--count {BLOCKS}")),
        ("1,000,000 end to end, JSON", format!("--count {BLOCKS} --format json")),
    ];
    let shell = |options: &str| {
        let script = format!("\"$DSECT\" decode job.asm --block JOB data {options}");
        run_once(
            Command::new("sh").args(["-c", &script]).env("DSECT", &bench.dsect).current_dir(folder),
        )
    };
    shell(&format!(
        "{} | tail -n 1 | grep 'after {BLOCKS} blocks: JOBNEXT is zero'",
        follow(BLOCKS)
    ))?;
    let jobs: Vec<Job<'_>> =
        cases.iter().map(|(_, options)| Box::new(|| shell(options)) as Job<'_>).collect();
    let costs = medians(bench.runs, &jobs)?;
    fs::remove_file(folder.join("data"))?;
    println!("\nBlocks of 32 bytes in a file of 4.3 GB");
    cases.iter().zip(&costs).for_each(|((name, _), cost)| println!("{name:28} {cost}"));
    let (growth, memory) = (costs[1].over(costs[0]), costs[1].then(costs[2]).megabytes());
    println!("ten times the chain takes {growth:.1} times as long");
    verdict("memory for the chain", &format!("{memory} MB"), "under 200", memory < 200);
    text(bench, folder)
}

/// Storage that is part zeros, part text and part noise, as `xxd` prints it, and a search in it.
fn text(bench: &Bench, folder: &Path) -> Result<()> {
    const MEGABYTES: u64 = 64;
    let (mut random, mut file) = (fastrand::Rng::with_seed(1), File::create(folder.join("bytes"))?);
    for _ in 0..MEGABYTES << 8 {
        let range = [0..=0, 0xC1..=0xE9, 0..=0xFF][random.usize(..3)].clone();
        file.write_all(&[(); 4096].map(|()| random.u8(range.clone())))?;
    }
    file.write_all(&[0xD1, 0xD6, 0xC2, 0xC2, 0xD3, 0xD6, 0xC3, 0xD2])?;
    fs::write(folder.join("eye.asm"), "JOB DSECT\nJOBEYE DC CL8'JOBBLOCK'\n")?;
    let shell = |script: &str| {
        run_once(
            Command::new("sh").args(["-c", script]).env("DSECT", &bench.dsect).current_dir(folder),
        )
    };
    shell("xxd -E bytes > text")?;
    let decode = "\"$DSECT\" decode eye.asm --block JOB --find";
    let scripts = [
        ("--hex", format!("{decode} --hex text")),
        ("xxd -r", "xxd -r text".to_owned()),
        ("--find, binary", format!("{decode} bytes")),
    ];
    let jobs: Vec<Job<'_>> =
        scripts.iter().map(|(_, script)| Box::new(|| shell(script)) as Job<'_>).collect();
    let costs = medians(bench.runs, &jobs)?;
    shell("rm bytes text")?;
    println!("\n{MEGABYTES} MiB of storage");
    scripts.iter().zip(&costs).for_each(|((name, _), cost)| println!("{name:28} {cost}"));
    let (ratio, memory, most) = (costs[1].over(costs[0]), costs[0].megabytes(), 50 + 2 * MEGABYTES);
    verdict("--hex against xxd -r", &format!("{ratio:.2} times as fast"), "1", ratio >= 1.0);
    verdict(
        "memory for the text",
        &format!("{memory} MB"),
        &format!("under {most}"),
        memory < most,
    );
    Ok(())
}
