//! Generated Python: against `decode`, on literal bytes, and under its own tools.

use fastrand::Rng;

use crate::kit::{self, Run, Sandbox};
use crate::{corpus, measures, parts};

const OTHERS: &[measures::Row] = &[
    ("P", "2PL3", ""),
    ("Z", "ZL4", ""),
    ("E", "EL4", ""),
    ("L", "LL16", ""),
    ("W", "XL16", "type = 'tod-extended'"),
    ("K", "XL8", "type = 'tod'"),
    ("N", "XL11", "type = 'signed', byte-order = 'little'"),
    ("A", "CL3", "code-page = 'ascii'"),
    ("PROPERTY", "3C", "code-page = '1141'"),
    ("INT", "FL4S8", ""),
    ("_VIEW", "2XL3", ""),
    ("I", "2FL2", "scale = '0.1'"),
];

fn generate(sandbox: &Sandbox, input: &str) {
    sandbox.dsect(&format!("gen {input} --out out --name mine --target python,ir")).exits(0);
}

fn python(sandbox: &Sandbox, script: &str, arguments: &str) -> Run {
    sandbox.write("script.py", script);
    let mut command = sandbox.command("python3", &format!("-B script.py {arguments}"));
    Run::of(command.env("PYTHONPATH", "out/python")).exits(0)
}

fn agree(sandbox: &Sandbox, input: &str, data: &str) -> usize {
    generate(sandbox, input);
    let arguments = format!("{} {input} {data}", env!("CARGO_BIN_EXE_dsect"));
    python(sandbox, include_str!("agree.py"), &arguments)
        .out
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

fn sets() -> [String; 3] {
    ["dsects/nvme", "fixtures/listings", "examples/monitor/pages"]
        .map(|set| kit::repository().join(set).display().to_string())
}

#[test]
fn to_dict_equals_decode_and_every_value_can_be_set() {
    assert!(sets().iter().all(|set| agree(&Sandbox::new(), set, "") >= 12));
    let sandbox = measures::sandbox(OTHERS);
    assert_eq!(agree(&sandbox, "t.asm", ""), 6);
    let sandbox = measures::sandbox(measures::ALL);
    sandbox.write("data", measures::near_good());
    assert_eq!(agree(&sandbox, "t.asm", "data"), 3000);
}

#[test]
fn properties_have_their_types() {
    let sandbox = measures::sandbox(measures::ALL);
    sandbox.write("q.txt", kit::fixture("queue"));
    generate(&sandbox, "t.asm q.txt");
    python(
        &sandbox,
        r#"
from datetime import date, time
from decimal import Decimal
from mine import queue, t
one = t.T()
one.da_date, one.ta_time, one.sa_scaled, one.ua_duration = date(2026, 5, 21), time(16, 30, 0, 120000), Decimal("-123.40"), Decimal("1.5")
assert (one.da, one.ta, one.sa, one.ua) == (126141, 5940012, -12340, 6144000000)
assert "da_date=datetime.date(2026, 5, 21)" in repr(one) and str(one.sa_scaled) == "-123.40"
data = bytearray(b"\xA5" * 49)
q = queue.Queue(data, 1)
q.queowner, q.quemode, q.queopen, q.quebias, q.quewaits[6] = "AB", queue.Quemode.QUELIFO, False, -2, 256
assert data[1:14] + data[45:] == bytes.fromhex("C1C2404040404040 15 A5 FFFFFE 00000100")
assert q.quemode is queue.Quemode.QUELIFO and q.quekind_code == 0xA5 and q.quekind_code.name == "unknown"
assert queue.Queue.quebias.__doc__.startswith("Added to each wait.")
before = bytes(data), bytes(one)
for block, name, value in [(q, "queprio", 16), (q, "queowner", "\u20ac"), (q, "queowner", "ABCDEFGHI"), (q, "quebias", 1 << 23),
                           (q, "quewaits", [1]), (one, "sa_scaled", Decimal("0.001")), (one, "sa", 100000), (one, "dc_date", date(1899, 1, 1))]:
    try:
        setattr(block, name, value)
    except ValueError:
        continue
    raise SystemExit(name)
assert (bytes(data), bytes(one)) == before
"#,
        "",
    );
}

#[test]
fn iterators_give_the_records_and_the_parts() {
    let (sandbox, (file, rows)) = (parts::sandbox(), parts::day(&mut Rng::with_seed(4), 200));
    sandbox.write("data", file);
    generate(&sandbox, &format!("rec.asm {}", sets()[2]));
    let script = r#"
import sys
from mine import monitor, parts
data, start = open("data", "rb").read(), 0
while start < len(data):
    length = data[start] << 8 | data[start + 1]
    if record := parts.RecPart.of(data[start : start + length]):
        for note in (note for job in record.job_parts() for step in job.step_parts() for note in step.note_parts()):
            print(start + note.offset, note.block.nid)
        print(*(extra.padded().xid for extra in record.extra_parts()), sep="", end="", file=sys.stderr)
    start += length
all = list(monitor.records(open(sys.argv[1], "rb").read()))
assert [entry.number for entry in all if entry.record is None] == [7, 90]
assert (all[0].record.tstuse_pages, all[0].time.isoformat()) == (1200, "2018-10-19T19:35:47.799049+00:00")
assert all[1].record.tstcmd_text == "QUERY TIME"
"#;
    let run = python(
        &sandbox,
        script,
        &kit::repository().join("examples/monitor/sample.bin").display().to_string(),
    );
    assert!(run.out.lines().eq(rows[2].iter().map(|[offset, _, id, _]| format!("{offset} {id}"))));
    assert_eq!(run.err, rows[3].iter().map(|[_, _, id, _]| id.to_string()).collect::<String>());
}

fn passes_tools(sandbox: &Sandbox) {
    Run::of(&mut sandbox.command("ruff", "check out/python")).exits(0);
    Run::of(&mut sandbox.command("mypy", "--strict out/python/mine")).exits(0);
}

#[test]
#[ignore = "needs ruff, mypy and pip"]
fn python_tools_accept_the_package() {
    let sandbox = measures::sandbox(&[measures::ALL, OTHERS].concat());
    sandbox.write("rec.asm", parts::SOURCE);
    sandbox.write("rec.toml", parts::CORRECTIONS);
    generate(&sandbox, &format!("t.asm rec.asm {}", sets()[..2].join(" ")));
    passes_tools(&sandbox);
    Run::of(&mut sandbox.command("python3", "-m pip install --quiet --target site ./out/python"))
        .exits(0);
    let mut command = sandbox.command("python3", "-c");
    Run::of(
        command.arg("from mine.idnds import Idnds; print(Idnds.SIZE)").env("PYTHONPATH", "site"),
    )
    .exits(0)
    .says("4096");
    assert!(sandbox.path("site/mine/py.typed").exists());
}

#[test]
#[ignore = "needs ../shared"]
fn shared_pages_agree_in_python() {
    let blocks = kit::corpus(corpus::WITH_TABLES)
        .into_iter()
        .map(|path| agree(&Sandbox::with("page.txt", kit::read(path)), "page.txt", ""));
    assert!(blocks.sum::<usize>() > 300);
}
