//! The parts of records: in tables, and in generated code.

use fastrand::Rng;

use crate::kit::{self, Sandbox};

/// Jobs are found by a triplet, their steps by an offset from the job, and a step's notes lie at a
/// label, each with its own length. A record may leave out its second triplet.
pub const SOURCE: &str = "\
HEAD DSECT\nLEN DS H\n DS H\nFLAG DS X\nGOOD EQU X'40'\nTYPE DS X\nSYS DS CL2
REC DSECT\n DS XL8\nJOFF DS H\nJLEN DS H\nJNUM DS H\nXOFF DS H\nXNUM DS H
JOB DSECT\nJID DS F\nSOFF DS H\nSNUM DS H
STEP DSECT\nSLEN DS H\nSEYE DS CL2\nSID DS F\nNOTES DS 0X
NOTE DSECT\nNLEN DS X\nNID DS X
EXTRA DSECT\nXID DS H\n";

pub const CORRECTIONS: &str = r#"version = 1
record.REC = { when = { TYPE = [7, 9], GOOD = 1 }, reason = "r" }
part.EXTRA = { offset = "XOFF", count = "XNUM", reason = "r" }
part.JOB = { offset = "JOFF", length = "JLEN", count = "JNUM", reason = "r" }
part.STEP = { offset = "SOFF", from = "parent", count = "SNUM", length = "SLEN", when = { SEYE = "ST" }, reason = "r" }
part.NOTE = { at = "NOTES", end = "SLEN", from = "parent", length = "2 + 2*(NLEN - 1)", reason = "r" }
"#;

fn half(number: usize) -> [u8; 2] {
    u16::try_from(number).unwrap().to_be_bytes()
}

/// A file, and for JOB, STEP, NOTE and EXTRA each row's offset, record, number and parent.
pub fn day(random: &mut Rng, count: usize) -> (Vec<u8>, [Vec<[usize; 4]>; 4]) {
    let (mut file, mut rows) = (Vec::new(), [const { Vec::new() }; 4]);
    for _ in 0..count {
        let (start, jobs, size) = (file.len(), random.usize(1..4), random.usize(8..12));
        let (kind, flag, is_short) =
            (random.u8(7..10), 0x40 * u8::from(random.u8(..9) > 0), random.bool());
        let (first, mut found) = (if is_short { 14 } else { 18 }, [const { Vec::new() }; 4]);
        let mut record =
            [[0, 0], [0, 0], [flag, kind], [0xE2, 0xC1], half(first), half(size), half(jobs)]
                .concat();
        record.resize(first + jobs * size, 0xEE);
        for job in (first..).step_by(size).take(jobs) {
            let (id, steps) = (random.usize(..1 << 16), random.usize(..4));
            let fields = [[0, 0], half(id), half(record.len() - job), half(steps)].concat();
            record[job..job + 8].copy_from_slice(&fields);
            found[0].push([start + job, start, id, start]);
            for _ in 0..steps {
                let (step, id, is_step) =
                    (record.len(), random.usize(..1 << 16), random.u8(..4) > 0);
                record.extend(
                    [[0, 0], [0xE2, if is_step { 0xE3 } else { 0xE7 }], [0, 0], half(id)].concat(),
                );
                found[1].extend(is_step.then_some([start + step, start, id, start + job]));
                for _ in 0..random.usize(..4) {
                    let (halves, id) = (random.u8(1..5), random.u8(..));
                    found[2].extend(is_step.then_some([
                        start + record.len(),
                        start,
                        id.into(),
                        start + step,
                    ]));
                    record.extend([halves, id].repeat(halves.into()));
                }
                let length = half(record.len() - step);
                record[step..step + 2].copy_from_slice(&length);
            }
        }
        if !is_short {
            let (place, extras) = (record.len(), random.usize(..3));
            record[14..18].copy_from_slice(&[half(place), half(extras)].concat());
            for index in 0..extras {
                found[3].push([start + record.len(), start, index, start]);
                record.extend(half(index));
            }
        }
        let length = half(record.len());
        record[..2].copy_from_slice(&length);
        file.extend(record);
        if kind != 8 && flag != 0 {
            rows.iter_mut().zip(found).for_each(|(all, some)| all.extend(some));
        }
    }
    (file, rows)
}

pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("rec.asm", SOURCE);
    sandbox.write("rec.toml", CORRECTIONS);
    sandbox
}

#[test]
fn random_nested_records_come_back() {
    let sandbox = sandbox();
    for (seed, count) in [(1, 30), (2, 300), (3, 20_000)] {
        let (file, rows) = day(&mut Rng::with_seed(seed), count);
        sandbox.write("data", file);
        sandbox
            .dsect("records rec.asm --data data --out out --overwrite --field JID,SID,NID,XID --carry SYS")
            .exits(0)
            .says("TYPE 8: no layout matches");
        for (name, rows) in ["JOB", "STEP", "NOTE", "EXTRA"].into_iter().zip(rows) {
            let line = |[offset, record, id, parent]: [usize; 4]| {
                let parent = if ["STEP", "NOTE"].contains(&name) {
                    format!(",{parent}")
                } else {
                    String::new()
                };
                format!("{offset},{record},{id},SA{parent}")
            };
            let table = sandbox.read(&format!("out/{name}.csv"));
            assert!(table.lines().skip(1).eq(rows.into_iter().map(line)), "{name}, seed {seed}");
        }
    }
}

#[test]
fn generated_iterators_find_the_same_entries_and_never_panic() {
    let (sandbox, (file, rows)) = (sandbox(), day(&mut Rng::with_seed(4), 200));
    sandbox.write("data", file);
    sandbox.dsect("gen rec.asm --out out --name day --target rust").exits(0);
    let run = sandbox.run_rust(
        "use day::{parts::Part, head::Rec};
         let (data, mut start) = (std::fs::read(\"data\")?, 0);
         while start < data.len() {
             let record = &data[start..][..usize::from(u16::from_be_bytes([data[start], data[start + 1]]))];
             for job in Part::<Rec>::of(record).iter().flat_map(Part::<Rec>::job_parts) {
                 for step in job?.step_parts() {
                     for note in step?.note_parts() {
                         println!(\"{} {}\", start + note?.offset(), note?.block().unwrap().nid());
                     }
                 }
             }
             for (index, byte) in (0..record.len()).flat_map(|index| [(index, 0), (index, 0x80), (index, 0xFF)]) {
                 let mut bad = record.to_vec();
                 bad[index] = byte;
                 let jobs = Part::<Rec>::of(&bad).into_iter().flat_map(|one| one.job_parts()).flatten();
                 let notes = jobs.flat_map(|job| job.step_parts()).flatten().flat_map(|step| step.note_parts());
                 assert!(notes.flatten().all(|note| note.offset() + note.bytes().len() <= bad.len()));
             }
             start += record.len();
         }",
    );
    assert!(run.out.lines().eq(rows[2].iter().map(|[offset, _, id, _]| format!("{offset} {id}"))));
    sandbox.cargo("clippy --package day -- -D warnings").exits(0);
}

#[test]
fn a_description_that_cannot_be_followed_is_an_error_with_its_place() {
    let sandbox = sandbox();
    for (from, to, cause) in [
        ("2*(NLEN - 1)", "2*(NLEN - 1", "numbers and labels"),
        ("(NLEN - 1)", "NLEM", "did you mean NLEN"),
        ("(NLEN - 1)", "JID", "in another part"),
        ("count = \"SNUM\"", "count = \"SID\"", "only `length` and `when`"),
        ("count = \"SNUM\"", "count = \"SNUM\", end = 9", "`count` or `end`"),
        ("at = \"NOTES\",", "", "`offset` is missing"),
        ("[7, 9]", "[7, 256]", "cannot have this value"),
        ("GOOD = 1", "GOOD = 2", "cannot have this value"),
        (
            "offset = \"JOFF\", length = \"JLEN\", count = \"JNUM\"",
            "offset = \"SID\"",
            "part of itself",
        ),
    ] {
        sandbox.write("rec.toml", kit::edit(CORRECTIONS, from, to));
        sandbox.dsect("check rec.asm").exits(1).says(cause).says("rec.toml:");
    }
}

#[test]
fn entries_that_cannot_lie_where_they_are_said_to_are_damage() {
    let sandbox = sandbox();
    let head =
        |rest: &[u8]| [&half(8 + rest.len())[..], &[0, 0, 0x40, 7, 0xE2, 0xC1], rest].concat();
    for (rest, cause) in [
        (&[0, 8, 0, 8, 0, 1, 0, 0, 0, 0][..], "on the fields that locate it"),
        (&[0, 14, 0, 8, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0], "2 of length 8 from offset 14"),
        (&[0, 14, 0, 8, 0, 1, 0, 0, 0, 1, 0, 8, 0, 1, 0, 0], "has no length"),
    ] {
        sandbox.write("data", head(rest));
        sandbox.dsect("records rec.asm --data data --out out --overwrite").exits(1).says(cause);
    }
}

#[test]
fn groups_are_parts_and_can_have_parts() {
    let source = "REC DSECT\nROW DS 0XL5\nKEY DS X\nCELL DS 0XL2\nA DS X\nB DS X\n DS XL2\n DS XL5\nLAST DS X\n";
    let sandbox = Sandbox::with("rec.asm", source);
    let part = |name| format!("part.{name} = {{ at = \"{name}\", count = 2, reason = \"r\" }}\n");
    sandbox.write("rec.toml", format!("version = 1\n{}{}", part("CELL"), part("ROW")));
    sandbox.write("data", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    let command = "records rec.asm --data data --framing fixed --out - -q --record";
    assert_eq!(sandbox.dsect(&format!("{command} REC")).exits(0).out, "offset,LAST\n0,11\n");
    assert_eq!(
        sandbox.dsect(&format!("{command} ROW")).exits(0).out,
        "offset,record,KEY\n0,0,1\n5,0,6\n"
    );
    assert_eq!(
        sandbox.dsect(&format!("{command} CELL --carry KEY,LAST")).exits(0).out,
        "offset,record,A,B,KEY,LAST,parent\n1,0,2,3,1,11,0\n3,0,4,5,1,11,0\n6,0,7,8,6,11,5\n8,0,9,10,6,11,5\n"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn shared_mq_has_the_rows_of_every_section() {
    let (sandbox, mq) = (Sandbox::new(), kit::shared("records/mq"));
    let (source, corrections) = (kit::read(mq.join("mq.asm")), kit::read(mq.join("mq.toml")));
    let (start, end) =
        (corrections.find("[record.S1161Q]").unwrap(), corrections.find("[symbol.").unwrap());
    let parts = "[part.WQ]\noffset = \"RJO3\"\nlength = \"RJL3\"\ncount = \"RJN3\"\nreason = \"r\"\n\
                 [part.ENTRY]\nat = \"QESTSTR\"\ncount = \"(QESTLL-8)/64\"\nreason = \"r\"\n";
    sandbox.write("mq.toml", [&corrections[..start], parts, &corrections[end..]].concat());
    sandbox.write(
        "mq.asm",
        kit::edit(
            &source,
            "S1161    HDR   RJ,3",
            "ENTRY DSECT\nENAME DS CL12\n DS XL52\nS1161 HDR RJ,4",
        ),
    );
    let data = mq.join("SMF_MQ1000.dat.gz");
    sandbox
        .dsect(&format!("records mq.asm --data {} --out out --readable", data.display()))
        .exits(0);
    for (name, rows) in
        kit::read(mq.join("rows.tsv")).lines().skip(1).map(|line| line.split_once('\t').unwrap())
    {
        let table =
            sandbox.read(&format!("out/{}.csv", if name == "QEST" { "ENTRY" } else { name }));
        let found = table.lines().skip(1).filter(|line| name != "QEST" || !line.contains(",,"));
        assert_eq!(found.count().to_string(), rows, "{name}");
    }
}

#[test]
#[ignore = "needs DuckDB for Python"]
fn duckdb_finds_in_parquet_what_csv_has() {
    let source = "R DSECT\nFEW DS F\nMANY DS FL8\nSAME DS H\nF DS X\nON EQU X'80'\nWORD DS CL3\nTEXT DS CL12\nP DS PL2\nRARE DS X\n";
    let (sandbox, mut random, mut data) =
        (Sandbox::with("r.asm", source), Rng::with_seed(5), Vec::new());
    for index in 0..150_000_u32 {
        let mut record = [
            &random.i32(-3..900).to_be_bytes()[..],
            &random.i64(..).to_be_bytes(),
            &[0, 1, random.u8(..)],
        ]
        .concat();
        record.extend((0..15).map(|place| 0xC1 + random.u8(..if place < 9 { 9 } else { 1 })));
        record.extend([random.u8(..10), 0x5C, (index / 700).to_le_bytes()[0]]);
        record.truncate(if random.u8(..50) == 0 { random.usize(1..33) } else { 33 });
        data.extend([&half(record.len() + 4)[..], &[0, 0], &record].concat());
    }
    sandbox.write("data", data);
    for format in ["csv", "parquet"] {
        sandbox.dsect(&format!("records r.asm --data data --no-blocks --start 4 --file-column --out out --format {format}")).exits(0);
    }
    sandbox.write(
        "query.py",
        "import duckdb\n\
         duckdb.sql(\"create table p as from 'out/R.parquet'; create table c as from p limit 0; copy c from 'out/R.csv' (header)\")\n\
         print(duckdb.sql('select count(*), (select count(*) from (from p except all from c)) from p').fetchall())\n\
         print(duckdb.sql(\"select count(*) = (select count(*) from c where FEW < 0 and WORD > 'H') from 'out/R.parquet' where FEW < 0 and WORD > 'H'\").fetchall())\n",
    );
    kit::Run::of(&mut sandbox.command("python3", "query.py"))
        .exits(0)
        .says("[(150000, 0)]\n[(True,)]");
}
