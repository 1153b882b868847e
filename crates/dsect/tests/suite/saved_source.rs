//! Assembler source as people save it, and files that are something else.

use dsect_ir::CodePage;

use crate::kit::Sandbox;

fn cards() -> Vec<String> {
    let continued = format!("{:71}X", "RB       DS    CL3,");
    [
        "* A record",
        "REC      DSECT",
        "RA       DS    X",
        &continued,
        "               CL2",
        "RZ       DS    H",
    ]
    .map(str::to_owned)
    .into()
}

fn ebcdic(text: &str) -> Vec<u8> {
    text.chars().map(|one| CodePage::Cp037.encode(one).unwrap()).collect()
}

fn described(records: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    records
        .flat_map(|bytes| {
            [&u16::try_from(bytes.len() + 4).unwrap().to_be_bytes()[..], &[0, 0], &bytes].concat()
        })
        .collect()
}

#[test]
fn every_form_gives_the_same_rows() {
    let with =
        |lead: &str| cards().iter().map(|card| format!("{lead}{card}\n")).collect::<String>();
    let records = described(cards().iter().map(|card| ebcdic(card)));
    let forms: [Vec<u8>; 11] = [
        with("").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        cards().join("\u{85}").into(),
        with("").bytes().map(|byte| if byte == b'\n' { 0x85 } else { byte }).collect(),
        with("  ").into(),
        with("000100 ").into(),
        with(" 000100 ").into(),
        with("===== ").into(),
        (with("") + "/*\n//\n").into(),
        described(cards().into_iter().map(String::into_bytes)),
        described([records.clone()].into_iter()),
        records,
    ];
    let expected = Sandbox::with("r", with("")).dsect("list r").exits(0).says("RZ\t6").out;
    for (index, form) in forms.into_iter().enumerate() {
        assert_eq!(Sandbox::with("r", form).dsect("list r").exits(0).out, expected, "form {index}");
    }
}

#[test]
fn other_files_are_refused_by_name_whatever_their_ending() {
    let source = cards().join("\n");
    let files: [(Vec<u8>, &str); 12] = [
        ([&[0x60, 0xE0][..], &ebcdic("INMR01")].concat(), "XMIT"),
        (ebcdic(":CFF    A       "), "VMARC"),
        ([ebcdic("LIBPDS"), vec![0, 1]].concat(), "CMS MACLIB"),
        (b"PK\x03\x04".to_vec(), "zip"),
        ((0..=255).collect(), "binary"),
        (format!("//A JOB (1)\n//SYSIN DD *\n{source}").into(), "JCL"),
        (format!("./ ADD NAME=REC\n{source}").into(), "--library"),
        (
            format!("  Loc  Object Code    Addr1 Addr2  Stmt   Source Statement\n{source}").into(),
            "assembler listing",
        ),
        (format!(" Command ===>      Scroll ===> CSR\n{source}").into(), "ISPF"),
        (b"       01 REC.\n          05 RA PIC X(8).\n".to_vec(), "COBOL"),
        (b" DCL 1 REC BASED,\n   2 RA CHAR(8);\n".to_vec(), "PL/I"),
        (b"#include <stdint.h>\nstruct rec { int a; };\n".to_vec(), "this is C,"),
    ];
    for (bytes, name) in files {
        Sandbox::with("r", &bytes).dsect("check r").exits(1).says(name).says("help");
        Sandbox::with("in/r.txt", &bytes).dsect("check in").exits(1).says(name);
    }
}

#[test]
fn docs_have_no_tags_and_no_pl_s() {
    let tagged = |text: &str, tag: &str| format!("{text:width$}{tag}", width = 71 - tag.len());
    let source = [
        "* %GOTO SKIP;  /*",
        " MACRO",
        " BLK",
        "*/*  THE BLOCK OF A TASK  */",
        "*/* PL/S - DCL BLKPTR PTR */",
        "*%GOTO MORE;  /*",
        "BLK      DSECT",
        &tagged("BA       DS    H                   ROUTE CODE", "R4"),
        &tagged("BB       DS    H                   SAVED IN R5", "@AB"),
        &tagged("BC       DS    H                   LAST COMMAND FAILED IN EXIT", "@ZA12345"),
        "BD       DS    F -------           EVENT WORD /*",
        "*                                  2 BD FIXED(31),",
        " MEND",
    ];
    let sandbox = Sandbox::with("b.mac", source.join("\n"));
    sandbox.dsect("gen b.mac --out out").exits(0);
    let ir = sandbox.read("out/ir/blk.json");
    let comments: Vec<&str> =
        ir.split("\"comment\": \"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(
        comments,
        [
            "THE BLOCK OF A TASK",
            "ROUTE CODE",
            "SAVED IN R5",
            "LAST COMMAND FAILED IN EXIT",
            "EVENT WORD"
        ]
    );
    assert!(sandbox.tree("out").values().all(|text| !text.contains("IBM")));
}

#[test]
fn what_is_valid_is_read_and_the_rest_is_told() {
    let labels: String = (0..50).map(|number| format!("L{number} DS 0X|")).collect();
    for (source, says) in [
        (" DSECT|A DS X|U DSECT| DSECT|B DS X", "R\tfield\tB\t1"),
        (
            "T DSECT|A DS F|B DS F|U DSECT|C DS H|D DS H|S EQU B+D|N EQU S-A-C",
            "N\t\t\t\t\t00000006",
        ),
        (&format!("T DSECT|{labels}A DS X"), "L49\t0"),
        (" MACRO| M|T DSECT|A DS F| MEND|K EQU 7| END", "K\t\t\t\t\t00000007"),
        ("T DSECT|A DS F| END|U DSECT|B DS F", "U and all else that follows END"),
        ("T DSECT|A DS F|X DXD F", "X is left out"),
        ("T DSECT|A§ DS F", "code page"),
    ] {
        let sandbox = Sandbox::with("r.asm", source.replace('|', "\n"));
        let listed = sandbox.dsect("list r.asm").says(says);
        sandbox.dsect("gen r.asm --out out").exits(listed.status);
    }
    let sandbox = Sandbox::with("s/r.asm", "T DSECT\n COPY F\nZ DS C\nK EQU C'['\n");
    sandbox.write("s/f.mac", " DS CL6\n");
    sandbox.write("s/f.copy", " DS CL8\n");
    sandbox.write("s/set.toml", "version = 1\ncode-page = \"1047\"\n");
    sandbox.dsect("list s/r.asm").exits(0).says("Z\t8").says("1047 has it as X'AD'");
}
