//! How fast records become CSV, beside a Python script and a converter written by hand.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, cargo, verdict};

/// How many counters each kind of record has, which makes them 32 to 400 bytes long.
const COUNTERS: [u16; 4] = [1, 13, 43, 93];
const MEGABYTES: usize = 100;

fn page(number: usize, counters: u16) -> String {
    let (name, size) = (format!("REC{number}"), 28 + 4 * counters);
    let mut page = format!(
        "MR{name} Prolog\nDESCRIPTIVE NAME - Monitor Sample Record Domain 4 - Made up Record {number} - Counters\n\
         MR{name} Control Block Contents\nOffsets\nDec Hex Type Len Name (Dim) Description\n\
         0 0 Structure {size} {name}\n0 0 Character 20 MRHDR\n0 0 Unsigned 2 MRHDRLEN\n2 2 Unsigned 2 MRHDRZER\n\
         4 4 Unsigned 1 MRHDRDM\n5 5 Unsigned 1 *\n6 6 Unsigned 2 MRHDRRC\n8 8 Character 8 MRHDRTOD\n\
         16 10 Character 4 *\n20 14 Character 8 {name}_USER\n"
    );
    for index in 0..counters {
        let _ = writeln!(page, "{0} {0:X} Unsigned 4 {name}_N{index}", 28 + 4 * index);
    }
    page
}

/// A megabyte. The file is written in pieces, as a child's peak memory starts at its parent's.
fn data(seed: u64) -> Vec<u8> {
    let (mut random, mut data) = (fastrand::Rng::with_seed(seed), Vec::new());
    while data.len() < 1_000_000 {
        let number = random.u8(..4);
        let counters = COUNTERS[usize::from(number)];
        data.extend((28 + 4 * counters).to_be_bytes());
        data.extend([0, 0, 4, 0, 0, number]);
        data.extend((0xD5 << 56 | random.u64(..1 << 50)).to_be_bytes());
        data.extend([0, 0, 0, 0, 0xD3, 0xC9, 0xD5, 0xE4, 0xE7, 0xF0 + random.u8(..10), 0x40, 0x40]);
        data.extend((0..counters).flat_map(|_| (random.u32(..) >> random.u32(..32)).to_be_bytes()));
    }
    data
}

fn prepare(bench: &Bench, folder: &Path) -> Result<()> {
    ["pages", "python", "hand", "src"]
        .iter()
        .try_for_each(|name| fs::create_dir_all(folder.join(name)))?;
    let mut cases = String::new();
    for (number, &counters) in COUNTERS.iter().enumerate() {
        fs::write(folder.join(format!("pages/{number}.txt")), page(number, counters))?;
        let getters: String =
            (0..counters).map(|index| format!(", rec{number}_n{index}")).collect();
        let _ = writeln!(
            cases,
            "Record::Rec{number}(block) => row!(files[{number}], entry, block, rec{number}_user{getters}),"
        );
    }
    let mut file = fs::File::create(folder.join("data"))?;
    (0..MEGABYTES as u64).try_for_each(|seed| std::io::Write::write_all(&mut file, &data(seed)))?;
    fs::write(folder.join("records.py"), include_str!("../peers/records.py"))?;
    fs::write(
        folder.join("src/main.rs"),
        include_str!("../peers/records.rs.txt").replace("// CASES", &cases),
    )?;
    let manifest = "[package]\nname = \"hand\"\nedition = \"2024\"\n[dependencies]\nitoa = \"1\"\nmon = { path = \"out/rust\" }\n[workspace]\n";
    fs::write(folder.join("Cargo.toml"), manifest)?;
    run_once(
        Command::new(&bench.dsect)
            .args("gen pages --out out --name mon --target rust".split(' '))
            .current_dir(folder),
    )?;
    run_once(cargo().args(["build", "--release", "--target-dir", "target"]).current_dir(folder))
        .map(drop)
}

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let folder = &bench.folder.join("records");
    prepare(bench, folder)?;
    let shell = |script: String| {
        run_once(
            Command::new("sh").args(["-c", &script]).env("DSECT", &bench.dsect).current_dir(folder),
        )
    };
    let convert = "\"$DSECT\" records pages --framing monitor --overwrite";
    let counts = COUNTERS.map(|count| count.to_string()).join(" ");
    let scripts = [
        ("dsect, one thread", format!("RAYON_NUM_THREADS=1 {convert} --data data --out one")),
        ("dsect, two threads", format!("RAYON_NUM_THREADS=2 {convert} --data data --out two")),
        ("by hand", "target/release/hand".to_owned()),
        ("Python", format!("python3 records.py data python {counts}")),
    ];
    let job = |script: &String| -> Job<'_> {
        let script = script.clone();
        Box::new(move || {
            shell("rm -f one/* two/* hand/* python/*".to_owned())
                .and_then(|_| shell(script.clone()))
        })
    };
    let costs =
        medians(bench.runs, &scripts.iter().map(|(_, script)| job(script)).collect::<Vec<_>>())?;
    println!("\n{MEGABYTES} MB of records to CSV");
    scripts.iter().zip(&costs).for_each(|((name, _), cost)| println!("{name:20} {cost}"));
    shell(format!(
        "{} && {} && diff -r python two && tail -n +2 two/REC3.csv | cmp - hand/REC3.csv",
        scripts[1].1, scripts[2].1
    ))?;
    for (what, ratio, least) in [
        ("two threads against Python", costs[3].over(costs[1]), 25.0),
        ("one thread against by hand", costs[2].over(costs[0]), 0.7),
        ("two threads against one", costs[0].over(costs[1]), 1.6),
    ] {
        verdict(what, &format!("{ratio:.2} times as fast"), &least.to_string(), ratio >= least);
    }
    // One table of four spares the disk.
    for gigabytes in [1, 10] {
        let copies = gigabytes * 1000 / MEGABYTES;
        let cost = shell(format!(
            "for n in $(seq {copies}); do cat data; done | {convert} --data - --out long --record REC0 && rm -r long"
        ))?;
        verdict(
            &format!("memory for {gigabytes} GB"),
            &format!("{} MB", cost.megabytes()),
            "under 100",
            cost.megabytes() < 100,
        );
    }
    Ok(())
}
