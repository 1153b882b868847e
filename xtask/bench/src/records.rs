//! How fast records in SMF's manner become CSV and Parquet, beside a Python script.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, verdict};

const TYPES: u8 = 5;
const TRIPLETS: usize = 4;
const MEGABYTES: u64 = 200;
/// A longer record is spanned.
const SEGMENT: usize = 3000;

/// A field, with how many bits of it vary.
#[derive(Clone, Copy)]
enum Field {
    Counter(u32),
    Half,
    Flags,
    Text,
    Clock,
    Packed,
}

impl Field {
    /// Most counters of real records are zero or small.
    fn random(random: &mut Rng) -> Self {
        match random.u8(..20) {
            0..=6 => Self::Counter(0),
            7..=11 => Self::Counter(random.u32(1..12)),
            12 | 13 => Self::Counter(random.u32(12..31)),
            14 => Self::Half,
            15 => Self::Flags,
            16 | 17 => Self::Text,
            18 => Self::Clock,
            _ => Self::Packed,
        }
    }

    /// Its letter for the Python script, and its operand.
    fn spelling(self) -> (char, &'static str) {
        match self {
            Self::Counter(_) => ('n', "FL4"),
            Self::Half => ('h', "HL2"),
            Self::Flags => ('f', "X"),
            Self::Text => ('t', "CL12"),
            Self::Clock => ('c', "XL8"),
            Self::Packed => ('p', "PL5"),
        }
    }

    fn write(self, random: &mut Rng, out: &mut Vec<u8>) {
        match self {
            Self::Counter(bits) => {
                out.extend((random.u32(..1 << bits) >> random.u32(..=bits)).to_be_bytes())
            }
            Self::Half => out.extend(random.u16(..300).to_be_bytes()),
            Self::Flags => out.push(random.u8(..4) << 6),
            Self::Text => {
                let mut name = Rng::with_seed(random.u64(..200));
                let length = name.usize(3..=12);
                out.extend(
                    (0..12).map(|place| if place < length { name.u8(0xC1..=0xC9) } else { 0x40 }),
                );
            }
            Self::Clock => out.extend((0xE2 << 56 | random.u64(..1 << 48)).to_be_bytes()),
            Self::Packed => out.extend([
                0,
                0,
                random.u8(..10),
                0x11 * random.u8(..10),
                random.u8(..10) << 4 | 0xC,
            ]),
        }
    }
}

fn layouts(sections: &[Vec<Field>]) -> [String; 2] {
    let (mut source, mut corrections) = (String::new(), "version = 1\n".to_owned());
    for kind in 0..usize::from(TYPES) {
        let _ = writeln!(source, "REC{kind} DSECT\n DS XL5\nTYPE{kind} DS X\n DS H");
        let _ = writeln!(
            corrections,
            "record.REC{kind} = {{ when = {{ TYPE{kind} = {kind} }}, reason = \"r\" }}"
        );
        for n in kind * TRIPLETS..(kind + 1) * TRIPLETS {
            let _ = writeln!(source, "O{n} DS F\nL{n} DS H\nN{n} DS H");
            let _ = writeln!(
                corrections,
                "part.SEC{n} = {{ offset = \"O{n}\", length = \"L{n}\", count = \"N{n}\", reason = \"r\" }}"
            );
        }
    }
    for (number, fields) in sections.iter().enumerate() {
        let _ = writeln!(source, "SEC{number} DSECT");
        for (index, field) in fields.iter().enumerate() {
            let label = format!("S{number}F{index}");
            let _ = writeln!(source, "{label} DS {}", field.spelling().1);
            let _ = match field {
                Field::Flags => writeln!(source, "{label}A EQU X'80'\n{label}B EQU X'40'"),
                Field::Clock => {
                    writeln!(corrections, "symbol.{label} = {{ type = \"tod\", reason = \"r\" }}")
                }
                _ => Ok(()),
            };
        }
    }
    [source, corrections]
}

/// A megabyte. The file is written in pieces, as a child's peak memory starts at its parent's.
fn data(sections: &[Vec<Field>], seed: u64) -> Result<Vec<u8>> {
    let (mut random, mut data) = (Rng::with_seed(seed), Vec::new());
    while data.len() < 1_000_000 {
        let kind = random.u8(..TYPES);
        let (mut head, mut body) = (vec![0x5E, kind, 0, 0], Vec::new());
        for fields in &sections[usize::from(kind) * TRIPLETS..][..TRIPLETS] {
            let (start, count) = (body.len(), random.u16(1..=3).pow(random.u32(..=2)));
            (0..count).flat_map(|_| fields).for_each(|field| field.write(&mut random, &mut body));
            head.extend(u32::try_from(8 + 8 * TRIPLETS + start)?.to_be_bytes());
            head.extend(
                [u16::try_from(body.len() - start)? / count, count].map(u16::to_be_bytes).concat(),
            );
        }
        head.extend(body);
        let last = (head.len() - 1) / SEGMENT;
        for (index, segment) in head.chunks(SEGMENT).enumerate() {
            data.extend(u16::try_from(segment.len() + 4)?.to_be_bytes());
            data.extend([u8::from(index < last) + 2 * u8::from(index > 0), 0]);
            data.extend(segment);
        }
    }
    Ok(data)
}

/// Returns the sections, as the Python script takes them.
fn prepare(folder: &Path) -> Result<String> {
    let mut random = Rng::with_seed(0);
    let section = |_| (0..random.usize(5..120)).map(|_| Field::random(&mut random)).collect();
    let sections: Vec<Vec<Field>> = (0..usize::from(TYPES) * TRIPLETS).map(section).collect();
    fs::create_dir_all(folder)?;
    for (name, text) in ["smf.asm", "smf.toml"].into_iter().zip(layouts(&sections)) {
        fs::write(folder.join(name), text)?;
    }
    let mut file = fs::File::create(folder.join("data"))?;
    for seed in 0..MEGABYTES {
        std::io::Write::write_all(&mut file, &data(&sections, seed)?)?;
    }
    fs::write(folder.join("records.py"), include_str!("../peers/records.py"))?;
    let letters =
        |fields: &Vec<Field>| fields.iter().map(|field| field.spelling().0).collect::<String>();
    Ok(sections.iter().map(letters).collect::<Vec<_>>().join(" "))
}

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let folder = &bench.folder.join("records");
    let letters = prepare(folder)?;
    let shell = |script: &str| {
        run_once(
            Command::new("sh").args(["-c", script]).env("DSECT", &bench.dsect).current_dir(folder),
        )
    };
    let convert = |threads: u8, options: &str| {
        format!("RAYON_NUM_THREADS={threads} \"$DSECT\" records smf.asm --out out {options}")
    };
    let scripts = [
        ("CSV, one thread", convert(1, "--data data")),
        ("CSV, two threads", convert(2, "--data data")),
        ("Parquet, one thread", convert(1, "--data data --format parquet")),
        ("CSV, by Python", format!("python3 records.py data out {letters}")),
    ];
    let job = |(_, script): &(&str, String)| -> Job<'_> {
        let script = script.clone();
        Box::new(move || shell("rm -rf out && mkdir out").and_then(|_| shell(&script)))
    };
    let costs = medians(bench.runs, &scripts.iter().map(job).collect::<Vec<_>>())?;
    println!("\n{MEGABYTES} MB of records");
    for ((name, _), cost) in scripts.iter().zip(&costs) {
        println!("{name:20} {cost} {:7.3} s of CPU", cost.cpu.as_secs_f64());
    }
    let compare = "for table in python/*; do tail -n +2 out/${table#*/} | cut -d, -f 3- | cmp - $table || exit 1; done";
    shell(&format!(
        "rm -rf python && mv out python && {} && {compare} && rm -r out python",
        scripts[0].1
    ))?;
    for (what, ratio, least) in [
        (
            "one thread against Python, in CPU time",
            costs[3].cpu.div_duration_f64(costs[0].cpu),
            12.0,
        ),
        ("two threads against one", costs[0].over(costs[1]), 1.7),
    ] {
        verdict(what, &format!("{ratio:.2} times as fast"), &least.to_string(), ratio >= least);
    }
    // For CSV, one type of five spares the disk.
    for (gigabytes, options) in
        [1, 10].into_iter().flat_map(|size| [(size, "--record REC0"), (size, "--format parquet")])
    {
        let (copies, convert) = (gigabytes * 1000 / MEGABYTES, convert(2, options));
        let cost = shell(&format!(
            "for n in $(seq {copies}); do cat data; done | {convert} --data - && rm -r out"
        ))?;
        let what = format!("memory for {gigabytes} GB with {options}");
        verdict(&what, &format!("{} MB", cost.megabytes()), "under 200", cost.megabytes() < 200);
    }
    Ok(())
}
