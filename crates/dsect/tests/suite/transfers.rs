//! `dsect records` on damaged data, on several files, and on a folder that has tables already.

use std::io::{Read, Write};

use fastrand::Rng;

use crate::kit::{self, Sandbox};
use crate::parts::{day, sandbox};

fn records(file: &[u8]) -> Vec<&[u8]> {
    let mut rest = file;
    std::iter::from_fn(|| rest.split_off(..usize::from(u16::from_be_bytes(*rest.first_chunk()?))))
        .collect()
}

#[test]
fn a_run_with_no_row_or_a_refusal_leaves_the_tables() {
    let (sandbox, (file, _)) = (sandbox(), day(&mut Rng::with_seed(1), 40));
    sandbox.write("good", &file);
    sandbox.dsect("records rec.asm --data good --out out").exits(0);
    let (before, all) = (sandbox.tree("out"), records(&file));
    let each = |change: fn(&[u8]) -> Vec<u8>| {
        all.iter().flat_map(|record| change(record)).collect::<Vec<u8>>()
    };
    let size = u16::try_from(file.len()).unwrap().to_le_bytes();
    for (data, status, cause) in [
        (vec![0, 6, 0, 0, 0, 1], 1, "no record matched"),
        (each(|record| record[4..].to_vec()), 2, "SITE RDW"),
        (each(|record| [&[0x80, 0, record[1] - 4], &record[4..]].concat()), 2, "block mode"),
        (each(|record| [&[record[1], record[0]], &record[2..]].concat()), 2, "little-endian"),
        ([&size[..], &[0, 0, 0xA0, 0], &file, &[0, 0], &size, &[0x40, 0]].concat(), 2, "AWS"),
        ([b"\x60\xE0\xC9\xD5\xD4\xD9\xF0\xF1", &file[..]].concat(), 2, "XMIT"),
        ([&[5, 1, 0x7F, 0xF4, 0, 0, 0x6D, 0x5E, 0, 0, 0x7F, 0xF4], &file[..]].concat(), 2, "TERSE"),
    ] {
        sandbox.write("bad", data);
        sandbox
            .dsect("records rec.asm --data bad --out out --overwrite -q")
            .exits(status)
            .says(cause);
        if status == 2 {
            sandbox.dsect("records rec.asm --data good --data bad --out out --overwrite").exits(2);
        }
        assert!(sandbox.tree("out") == before, "{cause}");
    }
}

#[test]
fn fixed_records_that_were_damaged_draw_a_warning() {
    let (sandbox, mut random) =
        (Sandbox::with("r.asm", "R DSECT\nID DS CL6\nN DS F\n"), Rng::with_seed(2));
    let mut file = |id: &[u8], end: &[u8]| {
        (0..400)
            .flat_map(|_| [id, &[0, 0, 0, 0, 0, random.u8(..)], end].concat())
            .collect::<Vec<u8>>()
    };
    let id = b"\xC1\xC3\xC3\xE3\xF1\x40";
    for (data, status, cause) in [
        (file(b"ACCT1 ", b""), 0, "ASCII"),
        (file(id, b"\r\n"), 2, "line end"),
        (file(id, b"@@@@@@"), 0, "repeat every 18"),
        (file(&[&[0, 16, 0, 0], &id[..]].concat(), b""), 1, "--framing rdw"),
    ] {
        sandbox.write("data", data);
        sandbox
            .dsect("records r.asm --data data --framing fixed --out - -q")
            .exits(status)
            .says(cause);
    }
    sandbox.write("data", file(id, b""));
    assert_eq!(
        sandbox.dsect("records r.asm --data data --framing fixed --out out -q").exits(0).err,
        ""
    );
}

#[test]
fn resync_loses_only_the_damaged_records() {
    let sandbox = sandbox();
    for seed in 0..8 {
        let mut random = Rng::with_seed(seed);
        let (mut file, rows) = day(&mut random, 600);
        let starts: Vec<usize> = records(&file)
            .iter()
            .map(|one| one.as_ptr() as usize - file.as_ptr() as usize)
            .collect();
        let hit: Vec<usize> = (1..6).map(|part| starts[100 * part + random.usize(..50)]).collect();
        hit.iter().for_each(|&start| file[start + 3] = 0xFF);
        sandbox.write("data", file);
        let run =
            sandbox.dsect("records rec.asm --data data --out - --record JOB --field JID --resync");
        let kept = rows[0].iter().filter(|[_, record, ..]| !hit.contains(record));
        let run = run.exits(1).says("in 5 places").says(&format!("at offset {} ", hit[0]));
        assert!(
            run.out
                .lines()
                .skip(1)
                .eq(kept.map(|[offset, record, id, _]| format!("{offset},{record},{id}"))),
            "seed {seed}"
        );
    }
}

#[test]
#[cfg(unix)]
fn files_share_tables_and_may_be_gzipped() {
    let sandbox = Sandbox::with("r.asm", "R DSECT\nfile DS CL1\n");
    sandbox.write("a,1", [0x4A]);
    sandbox.write("b", [0xC2; 3]);
    kit::Run::of(&mut sandbox.command("gzip", "b")).exits(0);
    let command = "records r.asm --framing fixed --out - --data b.gz --data";
    assert_eq!(
        sandbox.dsect(&format!("{command} a,1 --excel --code-page 273")).exits(0).out,
        "\u{FEFF}offset,R.file,file\n0,B,b.gz\n1,B,b.gz\n2,B,b.gz\n0,Ä,\"a,1\"\n"
    );
    sandbox.dsect(&format!("{command} ./b.gz")).exits(2).says("twice");
    let whole = std::fs::read(sandbox.path("b.gz")).unwrap();
    sandbox.write("cut", &whole[..whole.len() - 3]);
    sandbox.dsect(&format!("{command} cut")).exits(1).says("gzip data is cut off");
}

#[test]
fn null_segments_and_padding_give_no_rows() {
    let sandbox = Sandbox::with("r.asm", "R DSECT\n DS F\nN DS X\n");
    let blocks = [
        &[0, 10, 0, 0, 0, 5, 0, 0, 1, 0x80][..],
        &[0, 15, 0, 0, 0, 5, 0, 0, 2, 0x80, 0, 0, 0, 0, 0],
    ]
    .concat();
    sandbox.write("data", &blocks);
    assert_eq!(
        sandbox.dsect("records r.asm --data data --out -").exits(0).out,
        "offset,N\n4,1\n14,2\n"
    );
    sandbox.write("data", [blocks, vec![0; 70]].concat());
    sandbox.dsect("records r.asm --data data --out -").exits(1).says("the last 70 bytes are zeros");
}

#[test]
#[cfg(unix)]
fn a_later_run_removes_the_files_of_a_dead_one_only() {
    let (sandbox, (file, _)) = (sandbox(), day(&mut Rng::with_seed(3), 40));
    sandbox.write("data", &file);
    let partials =
        || sandbox.tree("out").into_keys().filter(|name| name.ends_with(".partial")).count();
    let mut child = sandbox
        .dsect_command("records rec.asm --data - --out out")
        .stdin(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    // It cannot take all this without writing some rows, and it then waits for more.
    child.stdin.as_mut().unwrap().write_all(&file.repeat(3000)).unwrap();
    sandbox.dsect("records rec.asm --data data --out out").exits(0);
    assert_eq!(partials(), 5);
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.dsect("records rec.asm --data data --out out --overwrite").exits(0);
    assert_eq!(partials(), 0);
}

/// Gives each of its pieces in one read.
struct Device(Vec<std::io::Result<Vec<u8>>>);

impl Read for Device {
    fn read(&mut self, mut buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.0.is_empty() {
            return Ok(0);
        }
        let piece = self.0.remove(0)?;
        let count = buffer.write(&piece)?;
        self.0.splice(..0, (count < piece.len()).then(|| Ok(piece[count..].to_vec())));
        Ok(count)
    }
}

#[test]
fn a_read_of_no_bytes_ends_only_one_data_set() {
    let set = dsect::Set::load(kit::repository().join("examples/monitor/pages")).unwrap();
    let one = [&[0xC5, 8, 0, 0, 0, 0, 16, 0, 0, 0, 16, 19, 0, 20, 0, 0, 4, 0, 0, 90][..], &[0; 12]]
        .concat();
    let sets = || [one.clone(), vec![], one.clone(), vec![], one.clone()].map(Ok).into_iter();
    let mut offsets = Vec::new();
    set.read_records(Device(sets().collect()), dsect::records::Framing::Monreader, |row| {
        offsets.push(row.offset())
    })
    .unwrap();
    assert_eq!(offsets, [12, 44, 76]);

    let taken = |device, most| {
        let mut bytes = Vec::new();
        let end = dsect_records::DataSets::new(Device(device), std::num::NonZeroU64::new(most))
            .read_to_end(&mut bytes);
        (bytes.len() / one.len(), end.is_ok())
    };
    let failing = |code| sets().chain([Err(std::io::Error::from_raw_os_error(code))]).collect();
    assert_eq!(
        [taken(sets().collect(), 2), taken(failing(5), 0), taken(failing(75), 0)],
        [(2, true), (2, false), (3, false)]
    );
}

#[test]
fn resync_finds_blocks_that_start_inside_a_record() {
    let sandbox = Sandbox::with("r.asm", "R DSECT\n DS F\nA DS X\nB DS X\n");
    let first = vec![0, 9, 0, 0, 0, 5, 1, 0, 0];
    let later = (0..9).map(|number| vec![0, 14, 0, 0, 0, 5, 2, 0, number, 0, 5, 1, 0, number + 1]);
    let mut data = [first]
        .into_iter()
        .chain(later)
        .chain([vec![0, 9, 0, 0, 0, 5, 2, 0, 9]])
        .collect::<Vec<_>>();
    data[3][3] = 0xFF;
    sandbox.write("data", data.concat());
    let run = sandbox.dsect("records r.asm --data data --framing bdw --resync --out -").exits(1);
    let values: Vec<&str> =
        run.out.lines().skip(1).map(|line| line.split_once(',').unwrap().1).collect();
    assert_eq!(values, ["0,0", "1,1", "4,4", "5,5", "6,6", "7,7", "8,8", "9,9"]);
}

#[test]
fn records_that_give_no_rows_among_good_ones_draw_a_warning() {
    let (sandbox, (file, _)) = (sandbox(), day(&mut Rng::with_seed(1), 40));
    let size = u16::try_from(file.len() + 4).unwrap().to_be_bytes();
    sandbox.write("mixed", [&file[..], &size, &[0, 0], &file].concat());
    sandbox.write("empty", "");
    sandbox
        .dsect("records rec.asm --data mixed --data empty --out out -q --carry SYS --field SYS")
        .exits(0)
        .says(&format!("offset {} seems to be a block", file.len()))
        .says("empty: no record of this file");
}

#[test]
fn resync_ends_where_the_data_ends_inside_a_frame() {
    let sandbox = sandbox();
    sandbox.write("data", vec![7; 5000]);
    for framing in ["monwrite", "monreader", "monitor", "rdw", "bdw"] {
        let command = format!("records rec.asm --data data --framing {framing} --resync --out -");
        sandbox.dsect(&format!("{command} --record JOB")).exits(1).says("up to offset 5000");
    }
}
