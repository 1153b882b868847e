//! Storage as text: no byte is wrong or invented, and what is ambiguous is refused.

use std::collections::BTreeMap;

use dsect_dump::storage::Storage;
use dsect_values::piece::Piece;
use serde_json::{Value, json};

use crate::kit::dumps::FORMS;
use crate::kit::{self, Run, Sandbox};

/// Each byte that a text shows in its first address space, or its fault.
pub fn read(text: &str) -> Result<Vec<(u64, u8)>, String> {
    let dump = dsect_dump::dump::read(text, 0);
    let mut storage =
        dump.map_err(|fault| format!("{}: {}", fault.line, fault.cause))?.spaces.remove(0).1;
    let mut shown = Vec::new();
    for stretch in storage.stretches() {
        let mut piece = Piece::default();
        storage.read(stretch.clone(), &mut piece).map_err(|failure| format!("{failure:?}"))?;
        let bytes = piece.get(0..stretch.clone().count());
        shown.extend(stretch.zip(bytes).filter_map(|(address, byte)| Some((address, byte?))));
    }
    Ok(shown)
}

#[test]
fn random_storage_with_holes_comes_back_in_every_form() {
    let mut failures = BTreeMap::new();
    for (form, seed) in FORMS.iter().flat_map(|form| (0..1000).map(move |seed| (form, seed))) {
        let (text, shown) = form.random(&mut fastrand::Rng::with_seed(seed));
        let fault = match read(&text) {
            Ok(bytes) if bytes == shown => continue,
            Ok(bytes) if form.may_be_refused && bytes.iter().all(|byte| shown.contains(byte)) => {
                continue;
            }
            Err(_) if form.may_be_refused => continue,
            Ok(_) => "wrong bytes".to_owned(),
            Err(fault) => fault,
        };
        failures
            .entry(form.name)
            .or_insert(format!("{}, seed {seed}: {fault}\n{text}\n", form.name));
    }
    assert!(failures.is_empty(), "{}", failures.into_values().collect::<String>());
}

#[test]
#[ignore = "needs ../shared"]
fn shared_forms_of_one_piece_of_storage() {
    let folder = kit::shared("storage");
    let truth = std::fs::read(folder.join("truth.bin")).unwrap();
    let rows = kit::read(folder.join("forms.tsv"));
    assert!(rows.lines().count() > 50);
    for row in rows.lines().skip(1) {
        let [form, must, from, count] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let (from, count): (usize, usize) = (from.parse().unwrap(), count.parse().unwrap());
        let decode = |count: usize| {
            let arguments = format!(
                "decode byte.txt --block BYTE --hex {form}.hex --count {count} --format json"
            );
            let run = Run::of(Sandbox::new().dsect_command(&arguments).current_dir(&folder));
            assert!(
                run.status == 0 || (run.status == 2 && run.err.contains(form)),
                "{form}: {run:?}"
            );
            let byte = |record: &Value| {
                record["values"].as_object().unwrap().values().next().unwrap().as_u64()
            };
            (run.status == 0).then(|| {
                run.json()["records"].as_array().unwrap().iter().map(byte).collect::<Vec<_>>()
            })
        };
        let expected: Vec<_> =
            truth[from..from + count].iter().map(|&byte| Some(byte.into())).collect();
        match decode(count.max(1)) {
            Some(bytes) => assert_eq!(bytes, expected, "{form}"),
            None => assert_eq!(must, "read-or-refuse", "{form}"),
        }
        assert_eq!(decode(count + 1).and_then(|bytes| bytes[count]), None, "{form} invents a byte");
    }
}

/// `1000:C1C2 1010:C3` as bytes at addresses.
fn bytes(stretches: &str) -> Vec<(u64, u8)> {
    let number = |digits: &str| u64::from_str_radix(digits, 16).unwrap();
    let mut bytes = Vec::new();
    for (address, hex) in stretches.split(' ').map(|stretch| stretch.split_once(':').unwrap()) {
        let values =
            (0..hex.len()).step_by(2).map(|at| u8::try_from(number(&hex[at..at + 2])).unwrap());
        bytes.extend((number(address)..).zip(values));
    }
    bytes
}

#[test]
fn text_as_people_paste_it() {
    for (text, expected) in [
        ("$ xxd -p a\nc1c2\n$", "0:C1C2"),
        ("00000000: 4142 4344 ABCD", "0:41424344"),
        ("DB2     : R00001000  C1C2C3C4 06          RUNNING   ZVM1", "1000:C1C2C3C4"),
        ("`R00001000  C1C2C3C4`\nR00001004  00000001  <-- bad", "1000:C1C2C3C400000001"),
        (
            "00001000 00000001 00000002 00000003 00000004    00057",
            "1000:000000010000000200000003000000040005",
        ),
        ("00001000 C1C2C3C4 *ABCD*\n40404040 40404040   *                *", "1000:C1C2C3C4"),
        ("00001000 00000000 D6D9C4D9 00021400  *ORDR....*", "1000:D6D9C4D900021400"),
        (
            "0000 C1C2C3C4 C5C6C7C8 *ABCDEFGH*\n0008 C1C2C3C4 C5      *ABCDE   *",
            "0:C1C2C3C4C5C6C7C8C1C2C3C4C5",
        ),
        (
            " 00001000 *C1C2C3C4* *ABCD*\n 00001004 *C1C2C3C4 40 * *ABCD        *",
            "1000:C1C2C3C4C1C2C3C440",
        ),
        (
            "+000000 00001000  00000001 00000002 00000003 00000004",
            "1000:00000001000000020000000300000004",
        ),
        ("0xC1, 0xc2,\r\nX'C3C4'", "0:C1C2C3C4"),
        ("00000000: 3132 3334 3536 3738 12345678", "0:3132333435363738"),
        ("00000000: 0011  ..\n00000010: 2233  \"3", "0:0011 10:2233"),
        ("00000100  03 00  |..|\n*\n00000106  00 01  |..|\n00000108", "100:0300030003000001"),
        ("R00001000  C1C2C3C4 06\nR00001020 to 00001FFF non-addressable storage", "1000:C1C2C3C4"),
        (
            "R00001000  40404040\nR00001004 to 0000100B suppressed line(s)\nsame as above ....",
            "1000:404040404040404040404040",
        ),
        ("R00001000  C1C2**C4 ******** 00000001", "1000:C1C2 1003:C4 1008:00000001"),
        (
            "d 2000\nR00002000  00000002 06\nReady;\nd 1000\nR00001000  00000001 06\nd 2000\nR00002000  00000002 06",
            "1000:00000001 2000:00000002",
        ),
        (
            "10:15:02 LINUX01 : R00001000  C1C2C3C4 06\n10:15:02 HCPGIR450W CP entered",
            "1000:C1C2C3C4",
        ),
        ("R00001000\u{A0}\u{A0}C1C2C3C4\t06", "1000:C1C2C3C4"),
        ("R:00001001:K:06=C2C3C4 00000000  BCD....", "1001:C2C3C400000000"),
        (
            "HHC02290I R:0000000000001000             C6C7C8 C9                   FGHI",
            "1005:C6C7C8C9",
        ),
        ("11:54:13.297 00003224 HHC02290I R:0000000000001000  C1C2C3C4   ABCD", "1000:C1C2C3C4"),
        ("LIST 1000. ASID(X'0021')\n00001000 LENGTH(X'02')==>All bytes contain X'00'", "1000:0000"),
        (
            " DATA AT PSW  00002006 - 00181610  0A0D4110  00010A0D\n 001000 C1C2C3C4 *ABCD*\n1001004 C5C6C7C8 *EFGH*",
            "1000:C1C2C3C4C5C6C7C8",
        ),
        (
            " 00001000 00000001 00000002 00000003 00000004    0005\n 00001020 00000006 00000007 00000008 00000009    000A",
            "1000:000000010000000200000003000000040005 1020:00000006000000070000000800000009000A",
        ),
        (
            "ONE : R00001000  01010101\nTWO : R00001000  00000002\nONE : R00001004 to 00001007 suppressed line(s) same as above",
            "1000:0101010101010101",
        ),
        ("001000    C1C2C3C4  00000000    *ABCD....*", "1000:C1C2C3C400000000"),
        (
            "00001000. C1C2C3C4 |ABCD|\n00001004 LENGTH(X'04')==>All bytes contain X'40', C' '",
            "1000:C1C2C3C440404040",
        ),
    ] {
        assert_eq!(read(text), Ok(bytes(expected)), "{text}");
    }
}

pub fn decode(text: impl AsRef<[u8]>, options: &str) -> Run {
    let sandbox = Sandbox::with("data", text);
    sandbox.write("tst.txt", kit::table("0000 0 Character 4 TSTNAME 0004 4 Signed 4 TSTCOUNT"));
    sandbox.dsect(&format!("decode tst.txt --block TST --hex data {options}"))
}

#[test]
fn ambiguous_text_is_refused_with_the_line_and_the_word() {
    for (text, cause) in [
        (
            "00001000 D4C1C9D5 E3404040\n00001008 D502FFFF FE000A00",
            "data:1: ambiguous: the first column may be addresses or data, from \"00001000\"",
        ),
        ("00001000  D4C1C9D5 E3404040 D502FFFF", "the first column may be addresses"),
        (
            "00001000   D4C1C9D5   E3404040   D502FFFF   FE000A00",
            "the first column may be addresses",
        ),
        ("001000 D4C1C9D5 E3404040", "\"001000\""),
        ("0000000 c1d4 d5c9 40e3 4040 02d5 ffff 00fe 000a", "the first column may be addresses"),
        ("00001000  D4C1C9D5 E3404040  D502FFFF FE000A00", "the first column may be addresses"),
        ("1000 D4C1C9D5 E3404040 D502FFFF FE000A00", "the first column may be addresses"),
        ("00000000: 00100000 05000000  ........", "xxd -e"),
        ("00000000: 44434241 48474645  ABCDEFGH", "\"44434241\" is reversed"),
        ("R00001000  C4C3C2C1 C8C7C6C5 *ABCDEFGH*", "reversed"),
        ("D4C1\nC9D", "data:2: ambiguous: \"C9D\" has an odd number of digits"),
        ("00000000  00 00  |..|\n*", "data:2: no address follows"),
        (" 00 01 02 03\n*\n 04 05 06 07", "data:2: no address follows"),
        ("R00001000  D4C1C9D5 E340", "\"E340\" is no fullword"),
        (
            "R00001000  C1C2C3C4 00000001\nR00001004  00000002",
            "data:2: ambiguous: the byte at X'1007' is 02 here, and 01 on line 1",
        ),
        (
            "R00001000  C1C2C3C4\nR00002000 to 00002FFF suppressed line(s) same as above ....",
            "data:2: lines are suppressed from 2000",
        ),
        (
            "R00001000  C1C2C3C4\n00000000: c1c2 c3c4  ....",
            "data:2: this and any other lines that have offsets are left out",
        ),
        (
            "R00001000  C1C2C3C4\nV00001004 to 00001007 suppressed line(s) same as above ....",
            "data:2: lines are suppressed",
        ),
        ("R00001000  C1C2C3C4          00000001", "the address of \"00000001\""),
        ("R00001000  D6D9C4D9 C1C3D4C5 40404040 06 *ORDR....ACME    *", "may be missing"),
        ("R00001000  D6D9C4D9 ******** 40404040 06 *ORDR....ACME    *", "may be missing"),
        ("+0000  00020000 00000001 00000002 00000003", "data:1:"),
        (
            "00001000 00000001 00000002 0003\n00001020 00000004 00000005 0006",
            "the first column may be addresses",
        ),
        ("d9c4d9d6 00140200 c5d4c3c1 40404040\n 2265b1f5 91b7584a", "od -An"),
        ("R00001000  00000001 00000002 *............*", "may be missing"),
        ("R:00001000:K:06=C1C2C3C4 **** 22222222 33333333  ABCD****", "is no fullword"),
        (
            "00021400 C1C2C3C4 11111111 22222222 33333333\n00020000 C5C6C7C8 44444444 55555555 66666666",
            "the first column may be addresses",
        ),
        ("000115 000001    101+   DC    AL3(1)\n000118 00000000  102+   DC    F'0'", "data:1:"),
        ("display 1000", "\"display\" is not hex"),
        ("D4C1", "has 2 bytes, and TST needs 8 bytes"),
    ] {
        decode(text, "").exits(2).says(cause);
    }
}

#[test]
fn a_field_over_an_unknown_byte_is_unknown() {
    let text = "d t1008.8\nR00001000  00000000 00000007 C1C2C3C4 0000**01 06 *........ABCD..*.*";
    let run = decode(text, "--address 0x1008 --format json")
        .exits(0)
        .says("lacks 1 byte of this, the first at X'100E'");
    assert_eq!(run.json()["values"], json!({ "TSTNAME": "ABCD", "TSTCOUNT": null }));
    assert_eq!((&run.json()["offset"], &run.json()["address"]), (&json!(8), &json!(0x1008)));
    decode(text, "--offset 8").exits(0).says("0000??01  (unknown)");
    decode(text, "").exits(0).says("data:1: the block is taken from the first byte shown; this command suggests --address 0x1008");
    decode(text, "--address 0x100C").exits(0).says("????????  (unknown)");
    decode(text, "--address 0x2000").exits(2).says("the data shows X'1000' to X'100F'");
    decode(text, "--address 1008").exits(2).says("--address 1008 is decimal");
    decode(text, "--address 80001008.")
        .exits(2)
        .says("Without its top bit, the address is X'1008'");
    decode(text, "--address 00001000 --count 4").exits(2).says("no byte of TST at X'1010'");
    decode(text, "--offset 0010").exits(2).says("--offset 10 is decimal");
    decode("R00001000  00000001 00000002 06\nR00001010  00000003", "")
        .exits(0)
        .says("data:1: this line is short");
    decode("00001000 C1C2C3C4 C5C6C7C8 *ABCDEFGH*\n\n00001040 00000001", "")
        .exits(0)
        .says("data:3: this looks like storage");
    decode("00001010 00000001 00000002 00000003\n00001020 00000004", "")
        .exits(0)
        .says("taken for data");
    decode(
        "R00001008  C1C2C3C4 11111111 06\nR00001010 to 0000103F suppressed line(s) same as above",
        "--address 0x1010",
    )
    .exits(2)
    .says("data:2: ambiguous: line 1 is not a whole line");
    decode(text, "--origin 0x1000").exits(2).says("has its own addresses");
    decode("00001000 D4C1C9D5 E3404040 D502FFFF FE000A00", "")
        .exits(0)
        .says("\"00001000\" is taken for data");
    decode("R00001000  C1C2C3C4 00000001 *WXYZ....*", "")
        .exits(0)
        .says("data:1: the characters do not match");
}

#[test]
fn address_spaces_are_kept_apart() {
    let text =
        "R00001000  D9C5C1D3 00000001\nV00001000  E5C9D9E3 00000002\nV00002000  D6D5D3E8 00000003";
    decode(text, "--address 0x1000").exits(2).says("in the address spaces R and V");
    decode(text, "--address 0x1000 --space v").exits(0).says("'VIRT'");
    decode(text, "--address 0x2000").exits(0).says("'ONLY'").says("only V is read");
    decode(text, "--space H").exits(2).says("it has R, V");
    let text = "ASID(X'0021') ADDRESS(1000.)\n00001000. D6D5C540 |ONE |\nASID(X'0288') ADDRESS(1004.)\n00001004. 00000002 |....|";
    decode(text, "--address 0x1000").exits(0).says("(unknown)").says("spaces 0021, 0288");
}
