//! `dsect decode`: addresses, pointers and chains.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};

use serde_json::{Value, json};

use crate::kit::{self, Run, Sandbox};

const SOURCE: &str = "\
JOB      DSECT
JOBNEXT  DS    A
JOBSTEP  DS    A
JOBFAR   DS    AD
JOBFLAGS DS    X
JOBOLD   DS    AL3
JOBNUM   DS    F
STEP     DSECT
STEPJOB  DS    A
STEPTIME DS    XL8
";

const CORRECTIONS: &str = "version = 1
symbol.JOBNEXT = { points-to = 'JOB', reason = 'A test.' }
symbol.JOBSTEP = { points-to = 'STEP', reason = 'A test.' }
symbol.STEPJOB = { points-to = 'JOB', reason = 'A test.' }
symbol.STEPTIME = { type = 'tod', reason = 'A test.' }";

fn job(next: u32, step: u32, far: u64, old: u32, number: u32) -> Vec<u8> {
    [
        &next.to_be_bytes()[..],
        &step.to_be_bytes(),
        &far.to_be_bytes(),
        &old.to_be_bytes(),
        &number.to_be_bytes(),
    ]
    .concat()
}

/// A file with these blocks at these offsets.
fn sandbox(blocks: &[(u64, Vec<u8>)]) -> Sandbox {
    let sandbox = Sandbox::with("job.asm", SOURCE);
    sandbox.write("job.toml", CORRECTIONS);
    let mut file = File::create(sandbox.path("data")).unwrap();
    for (offset, bytes) in blocks {
        file.seek(SeekFrom::Start(*offset)).and_then(|_| file.write_all(bytes)).unwrap();
    }
    sandbox
}

fn decode(sandbox: &Sandbox, options: &str) -> Run {
    sandbox.dsect(&format!("decode job.asm --block JOB data {options}"))
}

/// The addresses of a chain's blocks, and why it ends.
fn walk(sandbox: &Sandbox, options: &str) -> (Vec<u64>, String) {
    let report = decode(sandbox, &format!("{options} --format json")).exits(0).json();
    let addresses = report["records"]
        .as_array()
        .unwrap()
        .iter()
        .map(|record| record["address"].as_u64().unwrap());
    (addresses.collect(), report["end"]["reason"].as_str().unwrap().to_owned())
}

#[test]
fn a_chain_says_why_it_ends() {
    for (last, reason, words) in [
        (0, "zero", "JOBNEXT is zero"),
        (0x8000_0000, "zero", "JOBNEXT is zero"),
        (0x1080, "seen", "leads back to X'1080'"),
        (0x9000, "missing", "leads to X'9000', which is not in the data"),
        (0x0800, "missing", "leads to X'800'"),
        (0x0700_1040, "missing", "X'1040' is: see --address-bits 24"),
    ] {
        let sandbox = sandbox(&[
            (0x40, job(0x1080, 0, 0, 0, 1)),
            (0x80, job(0x8000_1000, 0, 0, 0, 2)),
            (0, job(last, 0, 0, 0, 3)),
        ]);
        let options = "--origin 0x1000 --address 0x1040 --follow jobnext";
        assert_eq!(walk(&sandbox, options), (vec![0x1040, 0x1080, 0x1000], reason.to_owned()));
        decode(&sandbox, options).exits(0).says("The chain ends after 3 blocks").says(words);
        assert_eq!(
            walk(&sandbox, &format!("{options} --count 2")),
            (vec![0x1040, 0x1080], "count".to_owned())
        );
        assert_eq!(
            walk(&sandbox, "--origin 0x1000 --offset 0x80 --follow JOBNEXT").0[..2],
            [0x1080, 0x1000]
        );
    }
}

#[test]
fn addresses_of_24_31_and_64_bits() {
    let far = 5 << 30;
    let sandbox = sandbox(&[
        (0x20, job(0x7F00_0040, 0, far, 0xFF00_0040, 1)),
        (0x40, job(0, 0, 0, 0, 2)),
        (far, job(0, 0, 1 << 63 | 0x40, 0, 3)),
    ]);
    let addresses =
        |options: &str| walk(&sandbox, &format!("--origin 0 --address 0x20 {options}")).0;
    assert_eq!(addresses("--follow JOBOLD"), [0x20, 0x40]);
    assert_eq!(addresses("--follow JOBNEXT"), [0x20, 0x7F00_0040]);
    assert_eq!(addresses("--follow JOBNEXT --address-bits 24"), [0x20, 0x40]);
    assert_eq!(addresses("--follow JOBFAR"), [0x20, far]);
    assert_eq!(addresses("--follow JOBFAR --address-bits 63"), [0x20, far, 0x40]);
    decode(&sandbox, "--follow JOBFLAGS").exits(2).says("JOBFLAGS cannot be followed");
    decode(&sandbox, "--follow JOBNXET").exits(2).says("did you mean JOBNEXT?");
    decode(&sandbox, "--address 0x20").exits(0).says("taken to start at address 0");
    decode(&sandbox, "--origin 20000 --address 20020")
        .exits(0)
        .says("--origin 20000 is decimal")
        .says("--address 20020 is decimal");
    assert_eq!(decode(&sandbox, "--origin 4096").exits(0).err, "");
    decode(&sandbox, "--address 0xFFFFFFFFFFFFFFF0 --origin 0xFFFFFFFFFFFFFFF0")
        .exits(2)
        .says("highest address");
}

#[test]
fn a_pointer_names_its_target_and_says_whether_it_is_there() {
    let step = [&0x140_u32.to_be_bytes()[..], &0xB361_183F_4800_1000_u64.to_be_bytes()].concat();
    let sandbox = sandbox(&[
        (0, job(0x8000_0150, 0x120, 0, 0, 1)),
        (0x20, step),
        (0x40, job(0, 0x9000, 0, 0, 2)),
    ]);
    decode(&sandbox, "--origin 0x100")
        .exits(0)
        .says("JOB at X'150', partial, flagged")
        .says("STEP at X'120', present");
    decode(&sandbox, "--origin 0x100 --offset 0x40")
        .exits(0)
        .says("no JOB")
        .says("STEP at X'9000', missing");
    let report = decode(&sandbox, "--format json").json();
    assert_eq!(report["values"]["JOBNEXT"], 0x8000_0150_u32);
    assert_eq!(
        report["pointers"]["JOBSTEP"],
        json!({ "block": "STEP", "address": 0x120, "storage": null })
    );

    assert_eq!(
        walk(&sandbox, "--origin 0x100 --follow JOBSTEP"),
        (vec![0x100, 0x120], "last".to_owned())
    );
    assert_eq!(
        walk(&sandbox, "--origin 0x100 --follow JOBSTEP,STEPJOB"),
        (vec![0x100, 0x120, 0x140], "missing".to_owned())
    );
    let second = |options: &str| -> Value {
        decode(&sandbox, &format!("--origin 0x100 --follow JOBSTEP --format json {options}")).json()
            ["records"][1]
            .clone()
    };
    assert_eq!(second("")["block"], "STEP");
    assert_eq!(
        second("")["values"],
        json!({ "STEPJOB": 0x140, "STEPTIME": 0xB361_183F_4800_1000_u64 })
    );
    assert_eq!(second("--dates")["values"]["STEPTIME"], "2000-01-01T00:00:00.000001Z");
    let wide = second("--wide-strings");
    assert_eq!(
        wide["values"],
        json!({ "STEPJOB": 0x140, "STEPTIME": 0xB361_183F_4800_1000_u64.to_string() })
    );
    assert_eq!(wide["address"], "288");
}

#[test]
fn a_masked_pointer_is_not_followed() {
    let sandbox = sandbox(&[]);
    sandbox.write(
        "data",
        "R00001000  00002000 00000000\nR00002000  0000**00 00000000\nR00000000  00000000",
    );
    assert_eq!(
        walk(&sandbox, "--hex --follow JOBNEXT"),
        (vec![0x1000, 0x2000], "unknown".to_owned())
    );
    decode(&sandbox, "").exits(0).says("add --hex");
}

#[test]
fn named_flags_are_no_part_of_an_address() {
    let source = "JOB DSECT\nJOBNEXT DS 0AD\nJOBTOP DS X\nJOBLAST EQU X'80'\n DS XL7\nJOBBACK DS A\nJOBLOCK EQU X'00000001'\n";
    let sandbox = sandbox(&[
        (0x10, [&(1_u64 << 63 | 0x20).to_be_bytes()[..], &[0, 0, 0, 0x21]].concat()),
        (0x20, vec![0; 12]),
    ]);
    sandbox.write("job.asm", source);
    sandbox
        .write("job.toml", "version = 1\nsymbol.JOBLOCK = { kind = 'flag', reason = 'A test.' }");
    for label in ["JOBNEXT", "JOBBACK"] {
        let options = format!("--origin 0 --address 0x10 --follow {label} --field {label}");
        assert_eq!(walk(&sandbox, &options), (vec![0x10, 0x20], "zero".to_owned()));
        assert!(
            !decode(&sandbox, &options)
                .says("JOB at X'20', present, flagged")
                .out
                .contains("no name")
        );
    }
}

#[test]
fn a_pointer_to_a_page_that_is_not_given_is_not_followed() {
    let sandbox = sandbox(&[(0, vec![0; 4])]);
    sandbox.write("job.txt", kit::table("0000 0 Address 4 TSTNEXT").replace("TST", "JOB"));
    sandbox.write("tst.txt", kit::table("0000 0 Address 4 TSTJOB"));
    sandbox.write(
        "tst.toml",
        "version = 1\nsymbol.TSTJOB = { points-to = 'JOB', reason = 'A test.' }",
    );
    sandbox
        .dsect("decode tst.txt --block TST data --follow TSTJOB")
        .exits(2)
        .says("TSTJOB points to JOB, which is not among");
}
