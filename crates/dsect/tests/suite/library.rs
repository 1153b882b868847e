//! Whole macro libraries, and `--keep-going`.

use serde_json::Value;

use crate::kit::{Sandbox, table};

/// Each member is a macro, whose prototype is its first line. `|` parts the lines.
fn library(members: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, body) in members {
        sandbox.write(&format!("lib/{name}"), format!(" MACRO|{body}| MEND|").replace('|', "\n"));
    }
    sandbox
}

fn ir(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("out/ir/{name}.json"))).unwrap()
}

/// The statements of the call, and each DSECT with its fields' offsets.
fn summary(page: &Value) -> String {
    let each = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let words =
        |line: &Value| line.as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    let block = |block: &Value| {
        let fields = each(&block["fields"]);
        let named = fields
            .iter()
            .filter_map(|field| Some(format!(" {}={}", field["label"].as_str()?, field["offset"])));
        format!("{}{}", block["label"].as_str().unwrap(), named.collect::<String>())
    };
    let (call, blocks): (Vec<_>, Vec<_>) = (
        each(&page["call"]).iter().map(words).collect(),
        each(&page["blocks"]).iter().map(block).collect(),
    );
    format!("{}: {}", call.join("; "), blocks.join(", "))
}

#[test]
fn the_driver_is_found_and_recorded() {
    let sandbox = library(&[
        ("ASK", " ASK &DSECT=NO| AIF ('&DSECT' NE 'YES').F|AS DSECT|.F ANOP|ASA DS H|ASB DS F"),
        ("BARE", " BARE|BRA DS X|BRB DS H|BRX DSECT|BRC DS F|&SYSECT CSECT"),
        ("SELF", " SELF|SELF DS 0F|SLA DS CL3"),
        ("NAMED", "&N NAMED| AIF ('&N' NE '').G| MNOTE 8,'A label'|.G ANOP|&N DSECT|NMA DS F"),
        ("KIND", " KIND &TYPE=LIST| AIF ('&TYPE' NE 'DSECT').E|KD DSECT|KDA DS F|.E ANOP"),
        ("SIZES", " SIZES|KEYLEN EQU 2*UNIT"),
        ("UNITS", " UNITS|UNIT EQU 3"),
        ("KEYED", " KEYED|KY DSECT|KYA DS CL(KEYLEN)|KYB DS X"),
        ("MORE", " MORE| ORG ASB|MRA DS H"),
        ("WHOLE", " WHOLE &P|WH DSECT|WHA DS F| AIF ('&P' NE 'X').E|WHBODY EQU *| PIECE|.E ANOP"),
        ("PLAIN", " PLAIN &DSECT=PLN|&DSECT DSECT|PLA DS F"),
        ("OPTION", " OPTION &T=| AIF ('&T' NE 'D').N|OP DSECT|OPA DS D|.N ANOP|OPB DS F"),
        ("TAIL", " TAIL|TLA DS H|TLLEN EQU *-AS"),
        (
            "EITHER",
            " EITHER &MF=D|&D SETC 'DSECT'| AIF ('&MF' EQ 'E').E|EI &D|EIA DS F| MEXIT|.E LA 1,EI",
        ),
        ("PIECE", " PIECE| ORG WHBODY|PCA DS H"),
    ]);
    sandbox
        .dsect("gen --library lib --out out")
        .exits(0)
        .says("15 members: 15 generated, 0 passed over, 0 failed");
    for (name, expected) in [
        ("ask", "ASK DSECT=YES: AS ASA=0 ASB=4"),
        ("bare", "BARE DSECT; BARE: BARE BRA=0 BRB=2, BRX BRC=0"),
        ("self", "SELF_DSECT DSECT; SELF: SELF_DSECT SELF=0 SLA=0"),
        ("named", "NAMED NAMED: NAMED NMA=0"),
        ("kind", "KIND TYPE=DSECT: KD KDA=0"),
        ("keyed", "UNITS; CSECT; SIZES; CSECT; KEYED: KY KYA=0 KYB=6"),
        ("more", "ASK DSECT=YES; AS DSECT; MORE: AS ASA=0 ASB=4 MRA=4"),
        ("plain", "PLAIN: PLN PLA=0"),
        ("option", "OPTION T=D: OP OPA=0 OPB=8"),
        ("tail", "ASK DSECT=YES; AS DSECT; TAIL: AS ASA=0 ASB=4 TLA=8"),
        ("either", "EITHER: EI EIA=0"),
        ("piece", "WHOLE X: WH WHA=0 PCA=4"),
    ] {
        assert_eq!(summary(&ir(&sandbox, name)), expected);
    }
    for file in ["rust/src/ask.rs", "c/ask.h", "html/pages/ask.html", "hlasm/dsect/ASK.copy"] {
        assert!(sandbox.read(&format!("out/{file}")).contains("DSECT=YES"), "{file}");
    }
    sandbox
        .run_rust("assert_eq!(zvm_lib::keyed::equ::KYB + zvm_lib::self_::SelfDsect::SIZE, 6 + 3);");
    sandbox.run_c(
        "#include \"ask.h\"\n#include \"keyed.h\"",
        "assert(sizeof(struct ky) == 7 && ASB == 4);",
    );
}

#[test]
fn what_maps_nothing_is_counted() {
    let sandbox = library(&[
        ("MAP", " MAP|MP DSECT|MPA DS F"),
        ("ACT", "&N ACT &A|&N L 1,&A"),
        ("LIST", "&N LIST &A|&N DC A(0)|IHB&SYSNDX DC F'0'"),
        ("WRAP", " WRAP| ELSEWHERE"),
    ]);
    sandbox.write("lib/PROG", "PROG CSECT\n BR 14\nSAVE DS 18F\n END\n");
    sandbox.write("lib/JOB", "//A JOB (1)\n//B EXEC PGM=C\n");
    sandbox.write("lib/read me.txt", "These are the macros of our shop.\n");
    sandbox.write("lib/LOAD", (0..=255).cycle().take(900).collect::<Vec<u8>>());
    let run = sandbox.dsect("check --library lib --deny-warnings").exits(0);
    run.says("8 members: 1 read, 7 passed over, 0 failed")
        .says("a program: ACT LIST PROG")
        .says("JCL: JOB")
        .says("binary file: LOAD")
        .says("not found: WRAP");
    let report = sandbox.dsect("check --library lib --format json").json();
    assert_eq!(report["members"][4], serde_json::json!({ "name": "MAP", "result": "generated" }));
}

#[test]
fn the_lines_that_a_failure_shows_cure_it() {
    let sandbox = library(&[
        ("A", " A|LEN EQU 4"),
        ("B", " B|LEN EQU 8"),
        ("USER", " USER|US DSECT|USA DS CL(LEN)|USB DS X"),
        (
            "PICK",
            " PICK &P| AIF ('&P' EQ 'ONE').O| AIF ('&P' NE 'TWO').E|P2 DSECT|P2A DS F| MEXIT|.O ANOP|P1 DSECT|P1A DS H|.E ANOP",
        ),
    ]);
    let said = sandbox
        .dsect("gen --library lib --out out")
        .exits(0)
        .says("A and B define it in different ways")
        .says("2 failed")
        .err;
    let is_cure = |line: &&str| {
        ["[member.", "call", "before", "reason"].iter().any(|key| line.starts_with(key))
    };
    let cures: String = said.lines().filter(is_cure).map(|line| format!("{line}\n")).collect();
    let settings = "version = 1\nlibrary = true\naccept.W0305 = \"A and B differ about LEN.\"";
    sandbox.write("lib/set.toml", format!("{settings}\n{cures}"));
    assert_eq!(sandbox.dsect("gen lib --out out").exits(0).err, "");
    assert_eq!(summary(&ir(&sandbox, "user")), "A; CSECT; USER: US USA=0 USB=4");
    assert_eq!(summary(&ir(&sandbox, "pick")), "PICK ONE: P1 P1A=0");
    // The library and a build script read the same file.
    let set = dsect::Set::load(sandbox.path("lib")).unwrap();
    assert!(set.generate().check(sandbox.path("out")).unwrap().is_clean());
    for (table, cause) in [
        ("[member.PIKC]\n", "did you mean PICK"),
        ("[member.PICK]\ncall = \"OTHER X\"\n", "no call of PICK"),
    ] {
        sandbox
            .write("lib/set.toml", format!("version = 1\nlibrary = true\n{table}reason = \"x\"\n"));
        sandbox.dsect("check lib").exits(1).says(cause);
    }
}

#[test]
fn members_that_agree_are_no_doubt() {
    let sandbox = library(&[
        ("A", " A|LEN EQU 4"),
        ("B", " B|LEN EQU 2+2"),
        ("USER", " USER|US DSECT| DS CL(LEN)|USB DS X"),
    ]);
    sandbox.dsect("list --library lib").exits(0).says("USB\t4");
}

#[test]
fn a_dsect_around_a_member_settles_no_doubt() {
    let sandbox = library(&[
        ("A", " A|LEN EQU 4"),
        ("B", " B|LEN EQU 8"),
        ("USER", " USER|USA DS CL(LEN)|USB DS X"),
    ]);
    assert!(
        !sandbox.dsect("list --library lib").exits(0).says("in different ways").out.contains("USB")
    );
}

#[test]
fn nothing_is_left_out_without_a_word() {
    let sandbox = library(&[
        ("MIX", " MIX|MXA DS F|MXB EQU *|MX DSECT|MXC DS F|&SYSECT CSECT|MXD EQU FAR"),
        ("TWO", " TWO|T1 DSECT| MEND| MACRO| SECOND|T2 DSECT"),
        ("SIZED", " SIZED| GBLA &N|SZ DSECT|SZA DS &N.F"),
    ]);
    sandbox
        .dsect("check lib/MIX")
        .exits(0)
        .says("2 symbols, from MXA on")
        .says("MXD is left out: FAR is not defined");
    sandbox
        .dsect("check --library lib")
        .exits(0)
        .says("MXD is left out")
        .says("the global symbol &N")
        .says("macro SECOND is left out");
}

#[test]
fn a_member_that_was_generated_does_not_vanish() {
    for now in [
        " MACRO\n B\nBB DSECT\n DS CL(NO)\n MEND\n",
        " MACRO\n B\n BR 14\n MEND\n",
        "Gone fishing, back on Monday.\n",
    ] {
        let sandbox = library(&[("A", " A|AA DSECT|AAA DS F"), ("B", " B|BB DSECT|BBB DS F")]);
        sandbox.dsect("gen --library lib --out out").exits(0);
        let before = sandbox.tree("out");
        sandbox.write("lib/B", now);
        for options in ["", "--check", "--keep-going"] {
            sandbox.dsect(&format!("gen --library lib --out out {options}")).exits(1).says("E0408");
            assert!(sandbox.tree("out") == before);
        }
        sandbox.write("lib/set.toml", "version = 1\nskip = [\"b*\"]\n");
        sandbox.dsect("gen --library lib --out out").exits(0).says("removed out/ir/b.json");
    }
}

#[test]
fn decode_assembles_only_what_it_needs() {
    let sandbox = library(&[
        ("A", " A|PL DSECT|ANEXT DS A"),
        ("B", " B|PL DSECT|BX DS H"),
        ("FAR", " FAR &P=F|&P.BLK DSECT|FX DS X"),
        ("BAD", " BAD|BD DSECT| DS CL(NO)"),
    ]);
    sandbox
        .write("lib/a.toml", "version = 1\n[symbol.ANEXT]\npoints-to = \"FBLK\"\nreason = \"x\"\n");
    sandbox.write("data", [0, 0, 0, 4, 9]);
    let decode = |block: &str| {
        sandbox.dsect(&format!("decode --library lib data --origin 0 --block {block}"))
    };
    assert_eq!(decode("A.PL --follow ANEXT").exits(0).says("FX  09").err, "");
    assert_eq!(decode("FBLK").exits(0).err, "");
    decode("PL").exits(2).says("A.PL");
    decode("BD").exits(1).says("NO is not defined");
    // Corrections that are never read can do no harm.
    sandbox.write("lib/far.toml", "not TOML");
    decode("B").exits(0);
}

#[test]
fn a_deck_is_a_library_and_errors_have_its_lines() {
    let deck = "//A JOB (1)\n//SYSIN DD *\n./ ADD NAME=ONE,LIST=ALL\n./ NUMBER NEW1=1,INCR=1\nON DSECT\n COPY TWO\n\
                ./ ADD NAME=TWO\nTWA DS F\n./ ADD NAME=BAD\nBD DSECT\n DS W\n./ ENDUP\n/*\n";
    let sandbox = Sandbox::with("d.txt", deck);
    sandbox.dsect("gen --library d.txt --out out").exits(0).says("d.txt:11:2").says("2 generated");
    assert_eq!(summary(&ir(&sandbox, "one")), ": ON TWA=0");
    sandbox.write("own.asm", "OW DSECT\n DS X\n COPY TWO\n");
    sandbox.dsect("list own.asm -I d.txt").exits(0).says("TWA\t4");
    sandbox.write(
        "e.txt",
        "//SYSIN DD DATA,DLM=@@\n./ ADD NAME=B\nBB DSECT\nB1 DS F\n@@\n//NEXT EXEC PGM=X\n",
    );
    sandbox.dsect("check --library e.txt --deny-warnings").exits(0);
    sandbox.write("d.txt", deck.replace("./ ENDUP", "./ CHANGE NAME=ONE"));
    sandbox.dsect("check --library d.txt").exits(2).says("d.txt:12");
}

#[test]
fn two_releases_are_compared_member_by_member() {
    let sandbox = library(&[("A", " A|AA DSECT| COPY HEAD|AAA DS F"), ("ACT", " ACT| BR 14")]);
    sandbox.write("one/HEAD", " DS F\n");
    sandbox.write("two/HEAD", " DS D\n");
    sandbox.dsect("diff --library lib lib -I one").exits(0).says("no changes");
    sandbox
        .dsect("diff --library lib lib -I one --new-include two")
        .exits(1)
        .says("AAA moves by +4");
}

#[test]
fn headers_that_lay_one_dsect_out_differently_do_not_compile_together() {
    let sandbox =
        library(&[("A", " A|PL DSECT|PLA DS F"), ("B", " B| A"), ("C", " C|PL DSECT|PLA DS H")]);
    sandbox.dsect("gen --library lib --out out --target c").exits(0);
    sandbox.run_c("#include \"a.h\"\n#include \"b.h\"", "assert(sizeof(struct pl) == 4);");
    sandbox.write("both.c", "#include \"a.h\"\n#include \"c.h\"\n");
    crate::kit::Run::of(&mut sandbox.command("gcc", "-iquote out/c -c both.c"))
        .exits(1)
        .says("redefinition");
}

#[test]
fn a_crate_of_many_modules_builds_whole_or_in_part() {
    let sandbox = Sandbox::new();
    for number in 0..320 {
        sandbox.write(&format!("lib/M{number}"), format!("N{number} EQU {number}\n"));
    }
    sandbox.dsect("gen --library lib --out out --target rust").exits(0);
    sandbox.run_rust("assert_eq!(zvm_lib::m319::equ::N319, 319);");
    sandbox.write("out/rust/src/m0.rs", "not Rust");
    sandbox
        .cargo("check --manifest-path out/rust/Cargo.toml --no-default-features --features m7")
        .exits(0);
}

#[test]
fn keep_going_keeps_what_fails_with_or_without_its_ir() {
    let page =
        |name: &str, label: &str| table(&format!("0000 0 Signed 4 {label} x")).replace("TST", name);
    for targets in ["rust,ir,html", "rust,c"] {
        let sandbox = Sandbox::with("set/a.txt", page("AAA", "OLDA"));
        sandbox.write("set/b.txt", page("BBB", "OLDB"));
        let generate =
            |more: &str| sandbox.dsect(&format!("gen set --out out --target {targets} {more}"));
        generate("").exits(0);
        let kept = sandbox.read("out/rust/src/bbb.rs");
        sandbox.write("set/a.txt", page("AAA", "NEWA"));
        sandbox.write("set/b.txt", "It does not even tell its name");
        generate("").exits(1);
        assert!(sandbox.read("out/rust/src/aaa.rs").contains("OLDA"));
        generate("--keep-going --quiet").exits(1).says("b.txt");
        assert_eq!(sandbox.read("out/rust/src/bbb.rs"), kept);
        sandbox.run_rust("assert_eq!(zvm_set::aaa::equ::NEWA + zvm_set::bbb::equ::OLDB, 0);");
        sandbox.remove("set/b.txt");
        generate("--keep-going").exits(0).says("removed out/rust/src/bbb.rs");
    }
}
