//! `dsect decode`: its columns, its JSON and its manners.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::process::Stdio;

use serde_json::json;

use crate::kit::{self, Run, Sandbox};

const DECODE: &str = "decode queue.txt --block QUEUE data";

/// MAINT's queue: open, newest first, priority 5 and a reserved bit; writes; a bias of -2.
fn queue() -> Vec<u8> {
    let head = b"\xD4\xC1\xC9\xD5\xE3\x40\x40\x40\xD5\x02\xFF\xFF\xFE\x00\x0A\x00\x03\x00\x00\x00";
    [&head[..], &[0; 24], &[0, 0, 1, 0]].concat()
}

fn sandbox(data: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::with("queue.txt", kit::fixture("queue"));
    sandbox.write("data", data);
    sandbox
}

#[test]
fn columns() {
    let sandbox = sandbox(queue());
    insta::assert_snapshot!("decode", sandbox.dsect(DECODE).exits(0).out);
    assert!(sandbox.dsect(&format!("{DECODE} --color always")).out.contains('\x1B'));
    let picked = sandbox
        .dsect(&format!("{DECODE} --field quemode,QUECYL"))
        .exits(0)
        .says("1 QUELIFO")
        .says("QUECYL");
    assert!(!picked.out.contains("QUEOPEN") && !picked.out.contains("QUEOWNER"));
    sandbox.dsect(&format!("{DECODE} --field QUECIL")).exits(2).says("did you mean QUECYL?");
    sandbox.dsect("decode queue.txt --block QENTYR data").exits(2).says("did you mean QENTRY?");
}

#[test]
fn json_of_consecutive_blocks() {
    let sandbox = sandbox([&[0; 16][..], &queue(), &[0xF1; 48]].concat());
    let values = json!({
        "QUEOWNER": "MAINT   ", "QUEFLAGS": 0xD5, "QUEOPEN": 1, "QUEMODE": 1, "QUEPRIO": 5, "QUEKIND": 2, "QUEBIAS": -2,
        "QUESLOT": 0x000A_0003, "QUECYL": 10, "QUEHEAD": 3, "QUEWAITS": [0, 0, 0, 0, 0, 0, 256], "QUEPROXY": 0xE340_4040_u32,
    });
    for offset in ["16", "0x10", "X'10'"] {
        assert_eq!(
            sandbox.dsect(&format!("{DECODE} --offset {offset} --format json")).json()["values"],
            values
        );
    }
    let two = sandbox
        .dsect(&format!("{DECODE} --offset 16 --count 2 --field QUEOWNER --format json"))
        .json();
    assert_eq!(two["records"][1], json!({ "offset": 64, "values": { "QUEOWNER": "11111111" } }));
    sandbox
        .dsect(&format!("{DECODE} --offset 17 --count 2"))
        .exits(2)
        .says("has 112 bytes")
        .says("113");
}

#[test]
fn text_clocks_and_control_characters() {
    let sandbox = sandbox([&b"\xAD\xBD\x27\x25\x3B\x07\x00\xC1"[..], &[0; 40]].concat());
    sandbox.dsect(&format!("{DECODE} --code-page 1047")).says("'[].....A'");
    for format in ["text", "json"] {
        let out = sandbox.dsect(&format!("{DECODE} --format {format}")).says("Ý¨").out;
        assert!(!out.contains(|c: char| c.is_control() && c != '\n'), "{out:?}");
    }
    sandbox.write("data", [&0xB361_183F_4800_1000_u64.to_be_bytes()[..], &[0; 40]].concat());
    sandbox.write("queue.toml", "version = 1\n[symbol.QUEOWNER]\ntype = 'tod'\nreason = 'A test.'");
    sandbox.dsect(DECODE).says("2000-01-01 00:00:00.000001");
}

#[test]
fn a_negative_code_is_as_wide_as_its_field() {
    for length in [2, 8] {
        let sandbox = sandbox([0xFF; 8]);
        sandbox.write(
            "tst.txt",
            kit::table(&format!("0000 0 Signed {length} TSTRC FFFFFFFF TSTBAD -1 x")),
        );
        sandbox
            .write("tst.toml", "version = 1\n[symbol.TSTBAD]\nkind = 'code'\nreason = 'A test.'");
        sandbox.dsect("decode tst.txt --block TST data").exits(0).says("-1 TSTBAD");
    }
}

#[test]
fn an_offset_far_into_a_dump() {
    let sandbox = sandbox([]);
    let mut sparse = File::create(sandbox.path("data")).unwrap();
    sparse.seek(SeekFrom::Start(10 << 30)).unwrap();
    sparse.write_all(&queue()).unwrap();
    sandbox.dsect(&format!("{DECODE} --offset 0x280000000")).exits(0).says("'MAINT   '");
}

#[test]
fn pipes() {
    let sandbox = sandbox(vec![0; 48 * 10_000]);
    let through_stdin = |bytes: &[u8]| {
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(bytes).unwrap();
        drop(writer);
        Run::of(sandbox.dsect_command("decode queue.txt --block QUEUE - --offset 2").stdin(reader))
    };
    through_stdin(&[&[0, 0], &queue()[..]].concat()).exits(0).says("'MAINT   '");
    through_stdin(&queue()).exits(2).says("standard input has 48 bytes");

    let mut command = sandbox.dsect_command(&format!("{DECODE} --count 10000"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
