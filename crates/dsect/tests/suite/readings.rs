//! Decimal and floating-point numbers, clocks and code pages, in `decode`, Rust and C.
//!
//! The bytes are the examples of number formats in the Principles of Operation.

use serde_json::json;

use crate::kit::{Sandbox, table};

/// Each field's label, type, and bytes.
const FIELDS: &[(&str, &str, &str)] = &[
    ("P", "packed", "123C"),
    ("PNEG", "packed", "04321D"),
    ("PBAD", "packed", "1A3C"),
    ("PLONG", "packed", "9999999999999999999999999999999B"),
    ("Z", "zoned", "F1F2F3"),
    ("ZNEG", "zoned", "F4F3F2D1"),
    ("ZBAD", "zoned", "40F1C2"),
    ("E", "hex-float", "423B4000"),
    ("D", "hex-float", "C1F0000000000000"),
    ("L", "hex-float", "3F400000000000003100000000000000"),
    ("NOW", "tod-extended", "00B361183F4800000000000000000007"),
    ("LATE", "tod-extended", "01000000000000000000000000000000"),
    ("EURO", "text'\ncode-page = '1141", "9F4A"),
];

fn sandbox() -> Sandbox {
    let (mut rows, mut entries, mut data) =
        (String::new(), "version = 1\n".to_owned(), String::new());
    for (label, reading, bytes) in FIELDS.iter().chain(&[("TIMES", "tod", "8853BAF0B4000000")]) {
        let (at, dup) = (data.len() / 2, if *label == "TIMES" { 2 } else { 1 });
        rows += &format!("{at:04X} {at} Bitstring {} {label} ({dup}) x ", bytes.len() / 2);
        entries += &format!("[symbol.{label}]\ntype = '{reading}'\nreason = 'x'\n");
        data += &bytes.repeat(dup);
    }
    let sandbox = Sandbox::with("page.txt", table(&rows));
    sandbox.write("page.toml", entries);
    let byte = |at| u8::from_str_radix(&data[at..at + 2], 16).unwrap();
    sandbox.write("data", (0..data.len()).step_by(2).map(byte).collect::<Vec<_>>());
    sandbox.dsect("gen page.txt --out out").exits(0);
    sandbox
}

#[test]
fn in_decode() {
    let sandbox = sandbox();
    let values = sandbox
        .dsect("decode page.txt --block TST data --format json")
        .says(&format!("-{},", "9".repeat(31)))
        .json()["values"]
        .take();
    let some = ["P", "PNEG", "PBAD", "Z", "ZNEG", "ZBAD", "E", "D", "L", "EURO"]
        .map(|label| &values[label]);
    assert_eq!(
        json!(some),
        json!([123, -4321, "X'1A3C'", 123, -4321, "X'40F1C2'", 59.25, -15.0, 0.015625, "€Ä"])
    );
    let text = sandbox.dsect("decode page.txt --block TST data");
    text.says("2000-01-01 00:00:00.000000")
        .says("2042-09-17 23:53:47.370496")
        .says("1976-01-01 00:")
        .says("bad digit");
    sandbox.write("new/page.txt", sandbox.read("page.txt"));
    sandbox.write("new/page.toml", sandbox.read("page.toml").replacen("packed", "zoned", 1));
    sandbox
        .dsect("diff out new")
        .exits(1)
        .says("P was read as packed decimal, and is now read as zoned decimal");
}

#[test]
fn in_rust() {
    let sandbox = sandbox();
    sandbox.run_rust(
        r#"use zvm_tst::{support::*, tst::Tst};
        let data = std::fs::read("data")?;
        let (given, mut made) = (Tst::parse(&data)?.0, Tst::default());
        assert_eq!([given.p(), given.pneg(), given.z(), given.zneg()], [Ok(123), Ok(-4321), Ok(123), Ok(-4321)]);
        assert_eq!([given.pbad(), given.zbad(), made.p()], [Err(BadDecimal); 3]);
        assert_eq!((given.plong()?, [given.e(), given.d(), given.l()]), (1 - 10_i128.pow(31), [59.25, -15.0, 1.0 / 64.0]));
        assert_eq!(format!("{} {} {}", given.now(), given.late(), given.times()[1].get()),
            "2000-01-01T00:00:00.000000Z 2042-09-17T23:53:47.370496Z 1976-01-01T00:00:00.000000Z");
        assert_eq!(TodExtended([0xFF; 16]).to_string(), "+038434-08-17T21:30:06.846975Z");
        made.set_p(123)?; made.set_pneg(-4321)?; made.set_zneg(-4321)?; made.set_plong(given.plong()?)?;
        made.set_e(59.25)?; made.set_d(-15.0)?; made.set_l(1.0 / 64.0)?; made.set_euro(&"€Ä".parse()?);
        assert!([made.set_p(1000), made.set_z(-1000), made.set_e(1e76), made.set_e(1e-80), made.set_d(f64::NAN)] == [Err(OutOfRange); 5]);
        let bytes = zvm_tst::zerocopy::IntoBytes::as_bytes(&made);
        assert!([0..5, 7..22, 26..30, 33..61, 93..95].into_iter().all(|range| bytes[range.clone()] == data[range]));
        assert_eq!(made.plong(), given.plong());"#,
    );
    let support = sandbox.read("out/rust/src/support.rs");
    assert!(support.contains("struct Cp1141") && !support.contains("struct Cp500"));
}

#[test]
fn in_c() {
    sandbox().run_c(
        "#include <stdio.h>\n#include \"tst.h\"",
        r#"static struct tst given, made; int64_t n = 0; struct dsect_wide wide = {0, 0};
        assert(fread(&given, sizeof given, 1, fopen("data", "rb")) == 1);
        assert(tst_get_p(&given, &n) && n == 123 && tst_get_z(&given, &n) && n == 123);
        assert(tst_get_pneg(&given, &n) && n == -4321 && tst_get_zneg(&given, &n) && n == -4321);
        assert(!tst_get_pbad(&given, &n) && !tst_get_zbad(&given, &n) && !tst_get_p(&made, &n) && n == -4321);
        assert(tst_get_plong(&given, &wide) && ~wide.high == 0x7E37BE2022u && 0 - wide.low == 0xC0914B267FFFFFFFu);
        assert(tst_get_e(&given) == 59.25 && tst_get_d(&given) == -15 && tst_get_l(&given) == 1.0 / 64);
        assert(tst_get_late(&given).high == (uint64_t)1 << 56 && tst_get_times(&given, 1) >> 48 == 0x8853);
        assert(tst_set_p(&made, 123) && tst_set_pneg(&made, n) && tst_set_zneg(&made, n) && tst_set_plong(&made, wide));
        assert(tst_set_e(&made, 59.25) && tst_set_d(&made, -15) && tst_set_l(&made, 1.0 / 64));
        assert(!tst_set_p(&made, 1000) && !tst_set_e(&made, 1e76) && !tst_set_e(&made, 1e-80));
        assert(!memcmp(&made, &given, 5) && !memcmp(made.plong, given.plong, 15) && made.plong[15] == 0x9D);
        assert(!memcmp(made.zneg, given.zneg, 4) && !memcmp((char *)&made + 33, (char *)&given + 33, 28));"#,
    );
}
