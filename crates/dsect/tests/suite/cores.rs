//! Binary dumps, and the ways to a block in storage: prefixes, expressions and eye-catchers.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::kit::Sandbox;

const SOURCE: &str =
    "TASKPFX DSECT\nSAVE DS F\nTASK EQU *\nEYE DC CL4'TSK' eye-catcher\nNEXT DS A\nPSW DS CL4\n";

fn task(save: u8, next: u16) -> Vec<u8> {
    [&[0, 0, 0, save, 0xE3, 0xE2, 0xD2, 0x40, 0x80, 0][..], &next.to_be_bytes(), &[0; 4]].concat()
}

/// Each segment is its address, its bytes, and how many zeros follow them.
fn core(segments: &[(u64, Vec<u8>, u64)]) -> Vec<u8> {
    let count = u8::try_from(segments.len()).unwrap();
    let mut file = [&b"\x7FELF\x02\x02\x01"[..], &[0; 9], &[0, 4, 0, 22, 0, 0, 0, 1]].concat();
    file.extend([0, 64, 0].map(u64::to_be_bytes).concat());
    file.extend([0, 0, 0, 0, 0, 64, 0, 56, 0, count, 0, 0, 0, 0, 0, 0]);
    let mut offset = 64 + 56 * u64::from(count);
    for (address, bytes, zeros) in segments {
        let size = bytes.len() as u64;
        file.extend(
            [1 << 32, offset, 0, *address, size, size + zeros, 0].map(u64::to_be_bytes).concat(),
        );
        offset += size;
    }
    file.extend(segments.iter().flat_map(|(_, bytes, _)| bytes));
    file
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("task.asm", SOURCE);
    let (low, second) = ([vec![0; 16], vec![0xFF, 0, 0x10, 4]].concat(), task(2, 0));
    let segments = [
        (0x2006, second[6..].to_vec(), 32),
        (0, low, 0),
        (0x1000, task(1, 0x2004), 0),
        (0x2000, second[..6].to_vec(), 0),
    ];
    sandbox.write("core", core(&segments));
    sandbox
}

#[test]
fn a_core_is_read_by_its_segments() {
    let sandbox = sandbox();
    let decode =
        |options: &str| sandbox.dsect(&format!("decode task.asm --block TASK core {options}"));
    for options in ["--address 10% --follow NEXT", "--find"] {
        let json = decode(&format!("{options} --format json")).exits(0).json();
        let found = json["records"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| json!([one["address"], one["values"]["SAVE"]]));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [json!([0x1004, 1]), json!([0x2004, 2])],
            "{options}"
        );
    }
    decode("--address 10%+4?-4+4")
        .exits(0)
        .says("TASK at address X'2004'")
        .says("-0004  SAVE")
        .says(" 0004  NEXT  80000000  X'80000000'");
    decode("--address 10% --follow NEXT").exits(0).says("assumed to lead to the same kind");
    decode("--address 10?+4?").exits(2).says("the pointer at X'7F001008'");
    decode("--address 0x2020")
        .exits(0)
        .says("may be no TASK at X'2020': its eye-catcher EYE is '....'");
    decode("--address 0x1800").exits(2).says("X'1000' to X'100F', X'2000' to X'202F'");
    decode("--raw --offset 4").exits(0).says("7F454C46");
    let json = decode("--address 0x2004 --brief --bytes --format json").exits(0).json();
    assert_eq!(json["bytes"], json!({ "SAVE": "00000002", "EYE": "E3E2D240", "NEXT": "80000000" }));
    sandbox
        .dsect("decode task.asm --block TASKPFX core --address 0x1000")
        .exits(0)
        .says("--block TASK");
    let whole = std::fs::read(sandbox.path("core")).unwrap();
    sandbox.write("core", &whole[..whole.len() - 4]);
    decode("--address 0x2004").exits(0).says("is cut off").says("(unknown)");
}

#[test]
fn find_sees_across_lines_and_into_those_that_are_left_out() {
    let sandbox = sandbox();
    let text = "001000 E2D24000 00000000 00000000 000000E3 *SK ............T*\n LINE 001010 SAME AS ABOVE\n\n001020 E2D24000 *SK .*\n";
    sandbox.write("text", text);
    let json = sandbox
        .dsect("decode task.asm --block TASK --hex text --find --format json")
        .exits(0)
        .json();
    assert_eq!(
        json["records"].as_array().unwrap().iter().map(|one| &one["address"]).collect::<Vec<_>>(),
        [0x100F, 0x101F]
    );
    let none = sandbox.dsect("decode task.asm --block TASK task.asm --find --format json").exits(1);
    assert_eq!(none.json()["records"], json!([]));
}

#[test]
fn other_dumps_are_refused_by_name() {
    let sandbox = sandbox();
    let vmdump = [&[0xE2, 0xD9][..], &[0; 54], &[0xE5, 0xD4, 0xC4, 0xE4, 0xD4, 0xD7]].concat();
    for (head, way) in [
        (vec![0xC4, 0xD9, 0xF2, 0x40], "IPCS"),
        (vmdump, "vmconvert"),
        (core(&[(0, vec![], 0)])[..70].to_vec(), "bad headers"),
    ] {
        sandbox.write(
            "dump",
            if way == "bad headers" { head } else { [head, vec![0; 8000]].concat() },
        );
        sandbox.dsect("decode task.asm --block TASK dump").exits(2).says(way);
    }
}

#[test]
#[ignore = "needs qemu-system-s390x"]
fn a_core_that_qemu_writes() {
    let sandbox = sandbox();
    sandbox.write("blocks", [task(1, 0x5014), task(2, 0)].concat());
    let options = "-S -display none -nodefaults -m 64 -monitor stdio -device loader,file=blocks,addr=0x5000,force-raw=on";
    let mut qemu = sandbox
        .command("qemu-system-s390x", options)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    qemu.stdin.as_mut().unwrap().write_all(b"dump-guest-memory guest.elf\nquit\n").unwrap();
    assert!(qemu.wait().unwrap().success());
    for options in ["--find", "--address 0x5004 --follow NEXT"] {
        let json = sandbox
            .dsect(&format!("decode task.asm --block TASK guest.elf {options} --format json"))
            .exits(0)
            .json();
        assert_eq!(
            [&json["records"][1]["address"], &json["records"][1]["values"]["SAVE"]],
            [0x5014, 2]
        );
    }
}
