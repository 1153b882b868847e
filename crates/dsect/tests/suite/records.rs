//! `dsect records`, and monitor records in `decode` and in generated code.

use fastrand::Rng;

use crate::kit::{self, Sandbox, table};

fn monitor() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in ["mrtstuse.txt", "mrtstcmd.txt", "mrtstcmd.toml", "set.toml"] {
        sandbox.write(&format!("in/{file}"), kit::read(format!("examples/monitor/pages/{file}")));
    }
    sandbox
}

fn word(length: usize, code: u8) -> Vec<u8> {
    [&u16::try_from(length).unwrap().to_be_bytes()[..], &[code, 0]].concat()
}

/// Its clock is half-way through its range, in 1971.
fn record(domain: u8, number: u8, body: &[u8]) -> Vec<u8> {
    [&word(20 + body.len(), 0), &[domain, 0, 0, number, 0x80][..], &[0; 11], body].concat()
}

fn usage(pages: u32, extra: usize) -> Vec<u8> {
    record(
        4,
        90,
        &[&[0xC1, 0xC2][..], &[0x40; 6], &pages.to_be_bytes(), &vec![0xEE; extra]].concat(),
    )
}

/// The file, and the place of each record in it.
fn framed(framing: &str, records: &[Vec<u8>], random: &mut Rng) -> (Vec<u8>, Vec<usize>) {
    let (mut file, mut places, mut rest) = (Vec::new(), Vec::new(), records);
    while !rest.is_empty() {
        let some;
        (some, rest) = rest.split_at(random.usize(1..=rest.len().min(40)));
        let (start, mut body, mut within) =
            (0x10_0000 + random.usize(..4000), Vec::new(), Vec::new());
        for one in some {
            let left = 4096 - (start + body.len()) % 4096;
            if framing.starts_with("mon") && framing != "monitor" && left < one.len() + 20 {
                body.extend(record(1, 13, &[]));
                body.extend(usage(7, 4096).iter().take(left - 20));
            }
            within.push(body.len());
            if ["rdw", "blocks"].contains(&framing) && random.bool() {
                let pieces: Vec<&[u8]> = one[4..].chunks(random.usize(1..one.len() - 4)).collect();
                for (index, piece) in pieces.iter().enumerate() {
                    let code = if index == 0 { 1 } else { 2 + u8::from(index + 1 < pieces.len()) };
                    body.extend([&word(piece.len() + 4, code), *piece].concat());
                }
            } else {
                body.extend(one);
            }
        }
        let [first, last] = [start, start + body.len() - 1]
            .map(|address| u32::try_from(address).unwrap().to_be_bytes());
        let element = [[0xC5, 0x08, 0, 0], first, last].concat();
        file.extend(match framing {
            "monreader" => element,
            "monwrite" => [vec![1; 40], element, vec![0; 4044], vec![0xEE; start % 4096]].concat(),
            "blocks" => word(body.len() + 4, 0),
            _ => Vec::new(),
        });
        places.extend(within.iter().map(|place| file.len() + place));
        file.extend(body);
        if framing == "monwrite" {
            file.resize(file.len().next_multiple_of(4096), 0xEE);
        }
    }
    (file, places)
}

#[test]
fn random_records_come_back_from_every_framing() {
    let sandbox = monitor();
    for (seed, count) in [(1, 1), (2, 50), (3, 700), (4, 25_000)] {
        for framing in ["monitor", "monreader", "monwrite", "rdw", "blocks", "fixed"] {
            let mut random = Rng::with_seed(seed);
            let values: Vec<u32> = (0..count).map(|_| random.u32(..)).collect();
            let most = if framing == "fixed" { 0 } else { 368 };
            let records: Vec<_> =
                values.iter().map(|&value| usage(value, random.usize(..=most))).collect();
            let (file, places) = framed(framing, &records, &mut random);
            sandbox.write("data", file);
            let option = match framing {
                "blocks" => format!("--framing {}", if seed % 2 == 0 { "rdw" } else { "bdw" }),
                _ if framing.starts_with("mon") && seed % 2 == 0 => String::new(),
                _ => format!("--framing {framing}"),
            };
            sandbox.dsect(&format!("records in --data data --out out --overwrite --record TSTUSE --field TSTUSE_PAGES {option}")).exits(0);
            let rows: String = places
                .iter()
                .zip(&values)
                .map(|(place, value)| format!("{place},{value}\n"))
                .collect();
            assert!(
                sandbox.read("out/TSTUSE.csv") == format!("offset,TSTUSE_PAGES\n{rows}"),
                "{framing}, seed {seed}"
            );
        }
    }
}

#[test]
fn damage_is_placed_and_the_rows_before_it_are_kept() {
    for (bad, cause) in [
        (&usage(2, 0)[..25], "ends inside"),
        (&[[0; 10], [1; 10]].concat(), "MRHDRLEN is 0"),
        (&[9; 20], "MRHDRZER"),
    ] {
        let sandbox = monitor();
        sandbox.write("data", [&usage(1, 0), bad].concat());
        let command = "records in --data data --framing monitor --out out --field TSTUSE_PAGES";
        sandbox.dsect(command).exits(1).says("at offset 32").says(cause);
        sandbox.dsect(command).exits(2).says("exists");
        assert_eq!(
            sandbox.tree("out").into_values().collect::<Vec<_>>(),
            ["offset,TSTUSE_PAGES\n0,1\n"]
        );
    }
}

#[test]
fn other_files_and_doubtful_sets_are_refused() {
    let sandbox = monitor();
    for (data, name) in [
        (&b"\x7A\xC3\xC6\xC6@@@@"[..], "VMARC"),
        (b"\0\x01@\xC6\0\0\0P", "COPYFILE"),
        (b"MAINT   \r\n", "text mode"),
        (&[7; 64], "give --framing"),
    ] {
        sandbox.write("data", data);
        sandbox.dsect("records in --data data --out out").exits(2).says(name);
    }
    sandbox.write("in/twin.txt", sandbox.read("in/mrtstuse.txt").replace("TSTUSE", "TSTTWO"));
    sandbox.dsect("records in --data data --out out").exits(2).says("both map the record D4 R90");
}

#[test]
fn text_stays_text_and_loses_no_byte() {
    let sandbox = Sandbox::with("page.txt", table("0000 0 Character 4 TSTTEXT x"));
    sandbox.write("page.toml", "version = 1\ncode-page = \"ascii\"\nreason = \"Legible.\"\n");
    sandbox.write("data", b"=1+1a,\"b\0\x01a X'1'\\   ");
    for (options, file, expected) in [
        (
            "",
            "csv",
            "offset,TSTTEXT\n0,'=1+1\n4,\"a,\"\"b\"\n8,X'00016120'\n12,X'58273127'\n16,\\\n",
        ),
        ("--raw-text", "csv", "offset,TSTTEXT\n0,=1+1\n"),
    ] {
        sandbox
            .dsect(&format!(
                "records page.txt --data data --framing fixed --out out --overwrite {options}"
            ))
            .exits(0);
        assert!(sandbox.read(&format!("out/TST.{file}")).starts_with(expected));
    }
    sandbox.dsect("records page.txt --data data --length 4 --out out --format jsonl").exits(0);
    let texts: Vec<serde_json::Value> = sandbox
        .read("out/TST.jsonl")
        .lines()
        .map(|line| line.parse::<serde_json::Value>().unwrap()["TSTTEXT"].clone())
        .collect();
    assert_eq!(texts, ["=1+1", "a,\"b", "X'00016120'", "X'58273127'", "\\"]);
}

#[test]
fn parts_have_tables_and_never_leave_their_record() {
    let source = "REC DSECT\n DS F\nKIND DS C\nAT DS X\nEACH DS X\nMANY DS X\nITEM DSECT\nONE DS X\nTWO DS X\n";
    let sandbox = Sandbox::with("rec.asm", source);
    let corrections = "version = 1\n[record.REC]\nwhen = { KIND = \"A\" }\nreason = \"r\"\n\
                       [part.ITEM]\noffset = \"AT\"\nlength = \"EACH\"\ncount = \"MANY\"\nreason = \"r\"\n";
    sandbox.write("rec.toml", corrections);
    let spanned = [0, 10, 1, 0, 0xC1, 8, 2, 2, 1, 2, 0, 6, 2, 0, 3, 4];
    let others = [
        [0, 9, 0, 0, 0xC1, 8, 2, 1, 5],
        [0, 9, 0, 0, 0xC2, 8, 1, 1, 6],
        [0, 9, 0, 0, 0xC1, 8, 1, 1, 7],
    ];
    sandbox.write("data", [&spanned[..], &others.concat()].concat());
    sandbox
        .dsect("records rec.asm --data data --out out")
        .exits(1)
        .says("at offset 16")
        .says("1  KIND 'B': no layout matches");
    assert_eq!(
        sandbox.read("out/ITEM.csv"),
        "offset,record,ONE,TWO\n8,0,1,2\n14,0,3,4\n42,34,7,\n"
    );
    for (from, to, code) in [
        ("\"A\"", "1", "E0305"),
        ("\"AT\"", "\"KIND\"", "E0305"),
        ("part.ITEM", "part.ITEN", "E0302"),
    ] {
        sandbox.write("rec.toml", corrections.replace(from, to));
        sandbox.dsect("check rec.asm").exits(1).says(code);
    }
}

#[test]
fn decode_goes_by_the_header() {
    let sandbox = monitor();
    sandbox.write(
        "data",
        [
            usage(5, 2),
            record(4, 90, &[0xC1; 8]),
            record(1, 91, &[0, 1, 0xC8]),
            record(1, 91, &[0, 9]),
        ]
        .concat(),
    );
    let json =
        sandbox.dsect("decode in --block TSTUSE data --count 2 --format json").exits(0).json();
    assert_eq!((&json["tail"], &json["records"][1]["offset"]), (&"EEEE".into(), &34.into()));
    assert_eq!(json["records"][1]["values"].get("TSTUSE_PAGES"), Some(&serde_json::Value::Null));
    sandbox
        .dsect("decode in --block TSTUSE data --count 3")
        .exits(2)
        .says("1971-05-11")
        .says("(tail)")
        .says("(absent)")
        .says("is D1 R91");
    sandbox.dsect("decode in --block TSTCMD data --offset 62").exits(0).says("'H'");
    sandbox
        .dsect("decode in --block TSTCMD data --offset 85")
        .exits(1)
        .says("TSTCMD_TEXT would have 9 bytes");
    sandbox
        .dsect("records in --data data --out out")
        .exits(1)
        .says("TSTCMD_TEXT would have 9 bytes");
}

#[test]
fn generated_code_knows_the_records() {
    let sandbox = monitor();
    sandbox.write("data", [usage(5, 2), record(4, 90, &[]), record(9, 9, &[]), vec![0]].concat());
    sandbox.dsect("gen in --out out --name mon").exits(0);
    sandbox.run_rust(
        "use mon::monitor::{self, Error, Record};
         let data = std::fs::read(\"data\")?;
         let all: Vec<_> = monitor::records(&data).collect();
         assert!(matches!(all[0]?.record(), Record::Tstuse(one) if one.tstuse_pages() == 5));
         assert!(all[0]?.header().tod().to_string().starts_with(\"1971-05-11\"));
         assert!(matches!((all[1]?.record(), all[2]?.record()), (Record::Short(_), Record::Unknown(_))));
         assert!(matches!(all[3..], [Err(Error::CutOff(74))]));
         let text = |length| mon::mrtstcmd::Tstcmd::tstcmd_text(&[&[0; 21][..], &[length, 7, 8]].concat()).map(<[u8]>::to_vec);
         assert_eq!([0, 1, 2, 3].map(text), [Some(vec![]), Some(vec![7]), Some(vec![7, 8]), None]);
         assert_eq!(mon::mrtstcmd::Tstcmd::tstcmd_text(&[0; 21]), None);",
    );
    sandbox.cargo("clippy --package mon -- -D warnings").exits(0);
    assert!(sandbox.read("out/c/mrtstuse.h").contains("#define TSTUSE_Record 90u"));
    assert_eq!(
        kit::assembler::assemble(&sandbox.read("out/hlasm/dsect/MRTSTUSE.copy")).values()["TSTUSE#DM"],
        4
    );
    assert!(sandbox.read("out/html/index.html").contains("D4 R90 What a guest has used"));
    assert!(!sandbox.read("out/html/pages/mrtstuse.html").contains("Overlay"));
}

#[test]
#[ignore = "needs ../shared"]
fn shared_smf_gives_what_ibm_prints() {
    let (sandbox, smf) = (Sandbox::new(), kit::shared("records/smf"));
    let fields = "SMFDTE,SMFSID,SMFSSI,QMSTOPEN,QMSTGET,QMSTINQ";
    sandbox
        .dsect(&format!(
            "records {0}/pages --data {0}/TEST115.smf --out out --field {fields}",
            smf.display()
        ))
        .exits(0)
        .says("4  in all");
    assert!(sandbox.read("out/SMF115.csv").ends_with("SMFSSI\n1010,115327,H019,MQPC\n"));
    assert!(sandbox.read("out/QMST.csv").ends_with("QMSTINQ\n1110,1010,124746,1185931,1420\n"));
}

#[test]
fn the_library_gives_the_same_rows() {
    use dsect::records::{Framing, Value};
    let (set, mut rows) = (dsect::Set::load(monitor().path("in")).unwrap(), Vec::new());
    let data = [record(9, 9, &[]), usage(5, 0), record(4, 90, &[]), vec![0]].concat();
    let end = set.read_records(data.as_slice(), Framing::Monitor, |row| {
        rows.push((row.dsect().to_owned(), row.offset(), row.values().last().unwrap().1));
    });
    assert_eq!(
        rows,
        [("TSTUSE".to_owned(), 20, Some(Value::Unsigned(5))), ("TSTUSE".to_owned(), 52, None)]
    );
    assert!(end.unwrap_err().to_string().contains("at offset 72"));
    let end = set.read_records(&b"\x7A\xC3\xC6\xC6@@@@"[..], Framing::Monitor, |_| unreachable!());
    assert!(end.unwrap_err().to_string().contains("VMARC"));
}

#[test]
#[ignore = "needs DuckDB for Python"]
fn duckdb_reads_the_parquet() {
    let sandbox = monitor();
    sandbox.write("data", [usage(4_000_000_000, 0), record(4, 90, &[])].concat());
    sandbox.dsect("records in --data data --out out --format parquet").exits(0);
    sandbox.write(
        "t.asm",
        "T DSECT\nS DS FL1\nF DS X\nON EQU X'80'\nP DS PL10\nU DS XL8\nE DS EL4\nB DS XL9\n",
    );
    sandbox.write(
        "data",
        [&[0xFF, 0x80][..], &[0x99; 9], &[0x9D], &[0xFF; 8], &[0x41, 0x18, 0, 0], &[0x41; 9]]
            .concat(),
    );
    sandbox.dsect("records t.asm --data data --framing fixed --out out --format parquet").exits(0);
    sandbox.write(
        "query.py",
        "import duckdb\n\
         print(duckdb.sql(\"select epoch_us(MRHDRTOD), TSTUSE_USER, TSTUSE_PAGES from 'out/TSTUSE.parquet'\").fetchall())\n\
         print(duckdb.sql(\"select * from 'out/T.parquet'\").fetchall())\n",
    );
    kit::Run::of(&mut sandbox.command("python3", "query.py"))
        .exits(0)
        .says("[(42811013685248, 'AB', 4000000000), (42811013685248, None, None)]")
        .says("[(0, -1, 128, True, Decimal('-9999999999999999999'), 18446744073709551615, 1.5, b'AAAAAAAAA')]");
}

#[test]
fn a_damaged_block_does_not_make_blocks_pass_for_records() {
    let (sandbox, good) = (monitor(), [word(36, 0), usage(1, 0)].concat());
    let bad = [&word(34, 0), &usage(1, 0)[..30]].concat();
    for before in 0..5 {
        sandbox.write("data", [good.repeat(before), bad.clone(), good.repeat(4 - before)].concat());
        let run =
            sandbox.dsect("records in --data data --framing rdw --out out --overwrite").exits(1);
        run.says(&format!("at offset {} ", 36 * before + 4)).says("past the end of its block");
    }
    sandbox.write("data", bad);
    sandbox
        .dsect("records in --data data --framing bdw --out out --overwrite")
        .exits(1)
        .says("framed as bdw");
}

#[test]
fn numbers_of_every_length_and_sign_are_written_in_full() {
    let kinds = (1..=8).flat_map(|length| [(length, "Signed"), (length, "Unsigned")]);
    let (mut rows, mut fields, mut size) = (String::new(), Vec::new(), 0);
    for (length, kind) in kinds.cycle().take(40) {
        rows += &format!("{size:04X} {size} {kind} {length} N{size} x ");
        fields.push((length, kind == "Signed"));
        size += length;
    }
    let edges = (0..19).map(|power| 10_i64.pow(power)).chain((0..63).map(|bit| 1 << bit));
    let edges = edges.flat_map(|edge| [edge - 1, edge, -edge]).chain([i64::MIN, i64::MAX]);
    let (mut random, mut data, mut expected) = (Rng::with_seed(1), Vec::new(), Vec::new());
    for number in edges.chain((0..2000).map(|_| random.i64(..) >> random.u32(..64))) {
        let mut line = data.len().to_string();
        for &(length, is_signed) in &fields {
            data.extend(&number.to_be_bytes()[8 - length..]);
            let spare = 64 - 8 * length;
            line += &match number << spare {
                high if is_signed => format!(",{}", high >> spare),
                high => format!(",{}", high.cast_unsigned() >> spare),
            };
        }
        expected.push(line);
    }
    let sandbox = Sandbox::with("page.txt", table(&rows));
    sandbox.write("data", data);
    sandbox.dsect("records page.txt --data data --framing fixed --out out").exits(0);
    assert_eq!(sandbox.read("out/TST.csv").lines().skip(1).collect::<Vec<_>>(), expected);
}

#[test]
#[cfg(unix)]
fn a_kill_or_a_full_disk_leaves_no_table() {
    use std::io::Write;
    let (sandbox, data) = (monitor(), usage(1, 0).repeat(500_000));
    let names = |folder| sandbox.tree(folder).into_keys().collect::<Vec<_>>();

    let mut command = sandbox.dsect_command("records in --data - --out killed");
    let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    // It cannot take all this without writing some rows, and it then waits for more.
    child.stdin.as_mut().unwrap().write_all(&data).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(names("killed"), [format!("TSTUSE.csv.{}.partial", child.id())]);

    sandbox.write("data", data);
    for format in ["csv", "parquet"] {
        let script = format!(
            "trap '' XFSZ; ulimit -f 8; exec \"$0\" records in --data data --out full --format {format}"
        );
        kit::Run::of(sandbox.command("sh", "-c").args([&script, env!("CARGO_BIN_EXE_dsect")]))
            .exits(2)
            .says("cannot write full");
        assert_eq!(names("full"), [""; 0]);
    }
}

#[test]
fn the_numbers_in_hlasm_give_way_to_a_label_of_the_page() {
    let sandbox = monitor();
    sandbox.write(
        "in/mrtstuse.txt",
        sandbox.read("in/mrtstuse.txt").replace("TSTUSE_PAGES", "TSTUSE#DM"),
    );
    sandbox.dsect("gen in --out out --target hlasm").exits(0);
    let member = kit::assembler::assemble(&sandbox.read("out/hlasm/dsect/MRTSTUSE.copy"));
    assert_eq!((member.values()["TSTUSE#DM"], member.values()["TSTUSE#DM#"]), (28, 4));
}
