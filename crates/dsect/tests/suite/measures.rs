//! Dates, times, durations, scales and binary floating point, in every output.

use chrono::{Datelike, NaiveDate};
use fastrand::Rng;
use serde_json::json;

use crate::kit::{Run, Sandbox};

/// A label, its operand, and the keys of its correction.
pub type Row = (&'static str, &'static str, &'static str);

pub fn sandbox(rows: &[Row]) -> Sandbox {
    let (mut source, mut entries) = ("T        DSECT\n".to_owned(), "version = 1\n".to_owned());
    for (label, operand, keys) in rows {
        source += &format!("{label:8} DS    {operand}\n");
        if !keys.is_empty() {
            entries += &format!("[symbol.{label}]\n{}\nreason = 'x'\n", keys.replace(", ", "\n"));
        }
    }
    let sandbox = Sandbox::with("t.asm", source);
    sandbox.write("t.toml", entries);
    sandbox
}

fn bytes(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[test]
fn every_day_of_three_centuries_in_each_picture() {
    let sandbox = sandbox(&[
        ("A", "PL4", "type = 'date', picture = '0CYYDDDF'"),
        ("B", "PL4", "type = 'date', picture = 'yyyydddF'"),
        ("C", "XL4", "type = 'date', picture = 'yyyymmdd'"),
        ("D", "PL5", "type = 'date', picture = '0mmddccyyF'"),
        ("E", "CL10", "type = 'date', picture = 'dd.mm.yyyy'"),
        ("F", "CL8", "type = 'date', picture = 'yyyymmdd', code-page = 'ascii'"),
        ("G", "XL3", "type = 'date', picture = 'ydd'"),
    ]);
    let first = NaiveDate::from_ymd_opt(1900, 1, 1).unwrap();
    let days: Vec<NaiveDate> = first.iter_days().take_while(|day| day.year() < 2200).collect();
    let mut data = Vec::new();
    for day in &days {
        let century = day.year() / 100 - 19;
        data.extend(bytes(&format!("0{century}{}", day.format("%y%jF %Y%jC %Y%m%d 0%m%d%YF"))));
        let text = day.format("%d.%m.%Y").to_string();
        data.extend(text.bytes().map(|one| if one == b'.' { 0x4B } else { one | 0xF0 }));
        data.extend(day.format("%Y%m%d").to_string().bytes());
        // A byte of years ends in 2155.
        let years = u8::try_from(day.year() - 1900);
        data.extend(bytes(
            &years.map_or("000000".into(), |years| format!("{years:02X}{:04X}", day.ordinal())),
        ));
    }
    sandbox.write("data", data);
    let run = sandbox.dsect("records t.asm --data data --framing fixed --out out").exits(0);
    assert!(!run.err.contains("warning"));
    let table = sandbox.read("out/T.csv");
    assert_eq!(table.lines().count(), days.len() + 1);
    for (line, day) in table.lines().skip(1).zip(&days) {
        let last = if day.year() <= 2155 { day.to_string() } else { String::new() };
        assert_eq!(line.split_once(',').unwrap().1, format!("{day},").repeat(6) + &last);
        let own = dsect_ir::numbers::Date::from_ordinal(
            day.year().try_into().unwrap(),
            day.ordinal().try_into().unwrap(),
        );
        assert_eq!(own.unwrap().unix_days(), day.num_days_from_ce() - 719_163);
    }
}

pub const ALL: &[Row] = &[
    ("DA", "PL4", "type = 'date', picture = '0cyydddF'"),
    ("DB", "XL4", "type = 'date', picture = 'yyyymmdd'"),
    ("DC", "XL3", "type = 'date', picture = 'ydd'"),
    ("DD", "CL7", "type = 'date', picture = 'yyyyddd'"),
    ("TA", "FL4", "type = 'time', unit = '10ms'"),
    ("TB", "XL4", "type = 'time', picture = 'HHMMSSTH'"),
    ("TC", "CL8", "type = 'time', picture = 'hh:mm:ss'"),
    ("UA", "XL8", "type = 'duration', unit = 'tod'"),
    ("UB", "FL4", "type = 'duration', unit = '128us', byte-order = 'little'"),
    ("UC", "PL4", "type = 'duration', picture = 'mmsstttF'"),
    ("SA", "PL3", "scale = '0.01'"),
    ("SB", "FL8", "scale = '3/16'"),
    ("SC", "PL16", "scale = '1/4096'"),
    ("FA", "XL4", "type = 'binary-float'"),
    ("FB", "XL8", "type = 'binary-float'"),
];

/// Right values for `ALL`, worked out by hand.
const GOOD: &str = "0126141F 20240229 63016D F2F0F2F6F3F6F5 005AA32C 23595999 F0F77AF0F57AF0F9 000000016E360001 \
                    093D0000 1459998F 12340D FFFFFFFFFFFFFFF8 0000000000000000000000000002048C BF400000 4004000000000000";

#[test]
fn each_measure_in_text_json_and_tables() {
    let sandbox = sandbox(ALL);
    let zeros = vec![0; bytes(GOOD).len()];
    sandbox.write("data", [bytes(GOOD), zeros.clone(), zeros].concat());
    let run = sandbox.dsect("records t.asm --data data --framing fixed --out out").exits(0);
    let run = run.says(
        "T.SA has 2 values with a bad digit, sign or range, written as bytes; the first is at 139",
    );
    assert_eq!(run.err.matches("warning").count(), 2, "SA and SC have no sign");
    let table = sandbox.read("out/T.csv");
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(
        lines[1],
        "0,2026-05-21,2024-02-29,1999-12-31,2026-12-31,16:30:00.120000,23:59:59.990000,07:05:09.000000,\
         1.500000000244140625,2,899.998,-123.40,-1.5,0.5,-0.75,2.5"
    );
    assert!(lines[2].starts_with("89,,,,,00:00:00.000000,00:00:00.000000,,0,0,,X'000000',0,"));
    let values = sandbox.dsect("decode t.asm --block T data --format json --field DA,UC,SA").json();
    assert_eq!(values["values"], json!({"DA": "2026-05-21", "UC": 899.998, "SA": -123.4}));
    sandbox.dsect("decode t.asm --block T data").says("899.998 s").says("2024-02-29");
    sandbox.dsect("decode t.asm --block T data --offset 89").exits(0).says("T.SA has 1 value with");
}

#[test]
#[ignore = "needs DuckDB"]
fn duckdb_reads_dates_times_and_decimals() {
    let sandbox = sandbox(ALL);
    sandbox.write("data", bytes(GOOD));
    sandbox.dsect("records t.asm --data data --framing fixed --out out --format parquet").exits(0);
    let query = "select DA, TA, UA, UC, SA, SB, FA from 'out/T.parquet'";
    sandbox.write("query.py", format!("import duckdb\nprint(duckdb.sql(\"{query}\").fetchall())"));
    Run::of(&mut sandbox.command("python3", "query.py")).exits(0).says(
        "datetime.date(2026, 5, 21), datetime.time(16, 30, 0, 120000), Decimal('1.500000000244140625'), \
         Decimal('899.998000'), Decimal('-123.40'), Decimal('-1.5000'), -0.75",
    );
}

/// Each has a few of its halves of bytes changed, so that many values are near the edge.
/// 3,000 records of `ALL`, with more or fewer of their digits changed.
pub fn near_good() -> Vec<u8> {
    let (good, mut rng) = (bytes(GOOD), Rng::with_seed(1));
    let mut data = Vec::new();
    for _ in 0..3000 {
        let mut record = good.clone();
        for _ in 0..rng.usize(..150) {
            let (at, half) =
                (rng.usize(..good.len()), if rng.bool() { rng.u8(..10) } else { rng.u8(..16) });
            record[at] =
                if rng.bool() { record[at] & 0xF0 | half } else { record[at] & 0xF | half << 4 };
        }
        data.extend(record);
    }
    data
}

#[test]
fn rust_c_and_decode_agree_on_random_bytes() {
    let (sandbox, data) = (sandbox(ALL), near_good());
    sandbox.write("data", data);
    sandbox.dsect("gen t.asm --out out").exits(0);
    sandbox.dsect("records t.asm --data data --framing fixed --out table").exits(0);
    sandbox.write(
        "decoded",
        sandbox.dsect("decode t.asm --block T data --count 3000 --format json").out,
    );

    let getters = ALL.iter().map(|(label, ..)| {
        let suffix =
            ["date", "time", "duration", "scaled", "float"]["DTUSF".find(&label[..1]).unwrap()];
        (label.to_lowercase(), suffix)
    });
    let (mut in_rust, mut in_c) = (String::new(), String::new());
    for (name, suffix) in getters {
        in_rust += &format!(
            "let (cell, value) = (cells.next().unwrap(), block.{name}_{suffix}());
            if let Ok(value) = value {{ copy.set_{name}_{suffix}(value)?; }}
            assert!(value.is_err() || format!(\"{{value:?}}\") == format!(\"{{:?}}\", copy.{name}_{suffix}()));
            assert_eq!({}.unwrap_or_default(), if cell.starts_with('X') {{ \"\" }} else {{ cell }});\n",
            match suffix {
                "date" => "value.ok().flatten().map(|value| value.to_string())",
                "float" => "value.ok().filter(|value| value.is_finite()).map(|value| format!(\"{value:?}\"))",
                _ => "value.map(|value| value.to_string())",
            }
        );
        in_c += &format!(
            "next(); is_read = t_get_{name}_{suffix}(&block, &a_{suffix}); assert(is_read == (*cell && *cell != 'X')); if (is_read) check_{suffix}();\n"
        );
    }
    sandbox.run_rust(&format!(
        "use zvm_t::{{t::T, zerocopy::*}};
        let (data, table) = (std::fs::read(\"data\")?, std::fs::read_to_string(\"table/T.csv\")?);
        let decoded: serde_json::Value = serde_json::from_str(&std::fs::read_to_string(\"decoded\")?)?;
        for (index, (bytes, line)) in data.chunks(T::SIZE).zip(table.lines().skip(1)).enumerate() {{
            let (block, mut copy, mut cells) = (T::read_from_bytes(bytes).unwrap(), T::default(), line.split(',').skip(1));
            {in_rust}
            let own = serde_json::to_value(block)?;
            assert_eq!(serde_json::to_value(serde_json::from_value::<T>(own.clone())?)?, own);
            for label in [\"DA\", \"DD\", \"TA\", \"TC\", \"UB\", \"UC\", \"SA\"] {{
                assert_eq!(own[label], decoded[\"records\"][index][\"values\"][label]);
            }}
        }}"
    ));
    sandbox.run_c(
        include_str!("measures.c"),
        &format!(
            "FILE *data = fopen(\"data\", \"rb\"); struct t block; bool is_read; int count = 0;
        table = fopen(\"table/T.csv\", \"r\"); assert(fscanf(table, \"%*[^\\n]\\n\") == 0);
        for (; fread(&block, sizeof block, 1, data); count++) {{ next(); {in_c} }}
        assert(count == 3000);"
        ),
    );
}

#[test]
fn in_rust_they_convert_and_a_block_deserializes() {
    let sandbox = sandbox(&[
        ALL[0],
        ALL[4],
        ALL[7],
        ("P", "PL3'1.25'", ""),
        ("Z", "ZL2", ""),
        ("NAME", "CL4", ""),
        ("RATES", "2HL2S4", ""),
        (
            "FLAGS",
            "X\nON       EQU   X'80'\nLEVEL    EQU   X'0F'\nSECOND   EQU   NAME+1,1,C'X'",
            "",
        ),
    ]);
    sandbox.dsect("gen t.asm --out out").exits(0);
    sandbox.run_rust(
        r#"use zvm_t::{support::measures::*, t::T, zerocopy::*};
        let given = serde_json::json!({"DA": "2026-05-21", "TA": "16:30:00.12", "UA": 1.5, "P": -125, "NAME": "AB", "RATES": [24, -8], "ON": 1, "LEVEL": 3});
        let mut block: T = serde_json::from_value(given)?;
        assert_eq!(block.as_bytes(), b"\x01\x26\x14\x1F\x00\x5A\xA3\x2C\0\0\0\x01\x6E\x36\0\0\x00\x12\x5D\0\0\xC1\xC2\x40\x40\0\x18\xFF\xF8\x83");
        assert_eq!((block.p(), block.p_scaled()?.to_string(), block.second()), (Ok(-125), "-1.25".into(), 0xC2));
        assert_eq!(block.rates_scaled().map(|rate| rate.unwrap().to_f64()), [1.5, -0.5]);
        assert_eq!(std::time::Duration::from(block.ua_duration()?).as_millis(), 1500);
        assert_eq!(std::time::Duration::from(block.ta_time()?).as_millis(), 59_400_120);
        let moment = chrono::NaiveDate::from(block.da_date()?.unwrap()).and_time(block.ta_time()?.into());
        assert_eq!((moment + chrono::TimeDelta::try_from(block.ua_duration()?)?).to_string(), "2026-05-21 16:30:01.620");
        block.set_p_unsigned(7)?; block.set_z_unsigned(42)?; block.set_second(0xC3);
        assert_eq!(&block.as_bytes()[16..23], b"\x00\x00\x7F\xF4\xF2\xC1\xC3");
        assert!(block.set_p_scaled(Exact::parse("0.001").unwrap()).is_err() && block.set_da_date(Date::new(1899, 1, 1)).is_err());
        for bad in [r"{'DA': '2026-02-30'}", "{'LEVEL': 16}", "{'NAME': 'ABCDE'}", "{'NAME': 1}", "{'RATES': [1]}", "{'NOPE': 1}", "{'P': 1.5}", "{'TA': '16:30:00.123'}"] {
            assert!(serde_json::from_str::<T>(&bad.replace('\'', "\"")).is_err(), "{bad}");
        }"#,
    );
    sandbox
        .cargo("clippy --quiet --manifest-path out/rust/Cargo.toml --all-features -- -D warnings")
        .exits(0);
    sandbox.run_c(
        "#include \"t.h\"",
        "static struct t block;
        assert(t_set_p_unsigned(&block, 7) && t_set_z_unsigned(&block, 42) && !t_set_p_unsigned(&block, -1));
        t_set_second(&block, 0xC3);
        assert(!memcmp(block.p, \"\\0\\0\\x7F\\xF4\\xF2\\0\\xC3\", 7));",
    );
    // Its own assembler source has the same scales.
    sandbox.dsect("diff t.asm out/hlasm/dsect/T.copy --no-corrections").exits(0);
}

#[test]
fn a_measure_that_does_not_fit_is_an_error() {
    for (operand, keys, cause) in [
        ("PL3", "type = 'date', picture = '0cyydddF'", "does not fit 3 bytes"),
        ("PL3", "type = 'date', picture = 'yydddF'", "which century"),
        ("PL4", "type = 'date', picture = 'yyyyxddF'", "the letter 'x'"),
        ("PL4", "type = 'date', picture = 'yydddyyF'", "stand together"),
        ("PL4", "type = 'date'", "needs a `picture`"),
        ("XL2", "type = 'time', picture = 'hhss'", "each smaller one"),
        ("F", "type = 'time'", "either `picture` or `unit`"),
        ("F", "type = 'duration', unit = '0ms'", "whole number of us"),
        ("F", "unit = 's'", "go with the types"),
        ("F", "scale = '1/3'", "exact decimal"),
        ("F", "scale = '1/0'", "exact decimal"),
        ("CL4", "scale = '0.1'", "binary or decimal number"),
        ("XL3", "type = 'binary-float'", "4 or 8 bytes"),
    ] {
        sandbox(&[("A", operand, keys)]).dsect("check t.asm").exits(1).says(cause).says("t.toml:");
    }
}

#[test]
fn diff_sees_a_scale_unless_a_side_is_older_than_scales() {
    let sandbox = sandbox(&[("A", "PL3'1.25'", "")]);
    sandbox.dsect("gen t.asm --out out --target ir").exits(0);
    sandbox.write("new/t.asm", "T        DSECT\nA        DS    PL3\n");
    sandbox.dsect("diff out new").exits(1).says("A was read as a number in units of 0.01");

    let mut older: serde_json::Value =
        serde_json::from_str(&sandbox.read("out/ir/t.json")).unwrap();
    older.as_object_mut().unwrap().remove("has_scales").unwrap();
    older["blocks"][0]["fields"][0].as_object_mut().unwrap().remove("listed_measure").unwrap();
    sandbox.write("older.json", older.to_string());
    sandbox.dsect("diff older.json t.asm").exits(0);
}

#[test]
fn the_reference_offers_what_a_remark_says() {
    let sandbox = sandbox(&[
        ("A", "PL4   DATE, IN THE FORM 0CYYDDDF", ""),
        ("B", "BL4   HUNDREDTHS OF A SECOND SINCE MIDNIGHT", ""),
        ("C", "F     IN 16-MICROSECOND UNITS", ""),
        ("D", "CL2   NUMBER OF THE DD STATEMENT", ""),
        ("E", "F     IN HUNDREDS OF MICROSECONDS", ""),
        ("F", "F     IN 1/1000 SECS", ""),
    ]);
    sandbox.dsect("gen t.asm --out out").exits(0);
    let page = sandbox.read("out/html/pages/t.html").replace("&#34;", "'").replace("&quot;", "'");
    assert!(page.contains("[symbol.A]\ntype = 'date'\npicture = '0cyydddF'"));
    assert!(
        page.contains("[symbol.B]\ntype = 'time'\nunit = '10ms'") && !page.contains("[symbol.C]")
    );
    assert!(page.contains("unit = '1ms'") && page.matches("[symbol.").count() == 3);
    assert!(!sandbox.read("out/rust/src/t.rs").contains("a_date"));
}

#[test]
fn elements_keep_their_own_type_and_get_no_other_s_scale() {
    let sandbox = sandbox(&[("A", "2H\nLAST     EQU   A+2,2", ""), ("G", "PL3'1.25,12'", "")]);
    sandbox.write("data", bytes("0001FFFF 00125C 00012C"));
    let values = sandbox.dsect("decode t.asm --block T data --format json --readable").json();
    assert_eq!(values["values"], json!({"A": [1, -1], "G": [125, 12], "LAST": -1}));
}
