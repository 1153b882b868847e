//! What equates are taken to mean, and the accessors that follow from it.

use dsect_ir::Role;
use serde_json::json;

use crate::kit::{self, Run, Sandbox, bit, table};

/// Each equate as `noun field mask`, as far as it has those.
fn meanings(rows: &str) -> Vec<String> {
    let block = kit::parse(table(rows)).unwrap().blocks.remove(0);
    let meaning = |role: &Role| {
        let field =
            role.field().map(|id| format!(" {}", block[id].listed_label())).unwrap_or_default();
        let mask = role.bits().map(|(_, mask)| format!(" {:X}", mask.0)).unwrap_or_default();
        format!("{}{field}{mask}", role.noun())
    };
    block.equates.iter().map(|equate| meaning(&equate.role)).collect()
}

fn byte(comment: &str, values: &[(u8, &str)]) -> String {
    let rows = values
        .iter()
        .enumerate()
        .map(|(index, (value, words))| bit(&format!("TST{index}"), *value, words));
    format!("0000 0 Bitstring 1 TSTF {comment} {}", rows.collect::<String>())
}

fn modes() -> String {
    byte("Mode", &[0x00, 0x40, 0x80, 0xC0, 0x00, 0x08, 0x10, 0x18].map(|value| (value, "A mode")))
}

#[test]
fn the_values_of_a_sub_field_are_tested_and_set_as_a_whole() {
    let wide = "0001 1 Address 3 TSTW 00008000 TSTWA X'008000' 00000300 TSTW3 X'000300' 00000200 TSTW2 X'000200' 00000100 TSTW1 X'000100'";
    let sandbox = Sandbox::with("page.txt", table(&(modes() + wide)));
    sandbox.write("data", [0xC9, 0, 0x82, 0]);
    let values =
        sandbox.dsect("decode page.txt --block TST data --format json").exits(0).json()["values"]
            .take();
    let on: Vec<_> = values
        .as_object()
        .unwrap()
        .iter()
        .filter(|(_, value)| **value == 1)
        .map(|(label, _)| label)
        .collect();
    assert_eq!(on, ["TST3", "TST5", "TSTW2", "TSTWA"]);
    let text = sandbox
        .dsect("decode page.txt --block TST data")
        .says("TST3")
        .says("X'01' on, no name")
        .out;
    assert!(text.contains("11.. ....") && !text.contains("TST1 "));

    sandbox.dsect("gen page.txt --out out").exits(0);
    assert!(sandbox.read("out/ir/tst.json").contains("\"choice\""));
    assert!(
        sandbox.read("out/html/pages/tst.html").contains("its neighbours count through these bits")
    );
    sandbox.run_rust(
        "use zvm_tst::{tst::Tst, zerocopy::*};
        let mut block = Tst::read_from_bytes(&[0xFF; 4]).unwrap();
        assert!(block.tstf().tst3() && !block.tstf().tst1() && !block.tstw1());
        block.update_tstf(|mode| { mode.set_tst1(); mode.set_tst4() });
        block.set_tstw1();
        assert_eq!(block.as_bytes(), [0x67, 0xFF, 0xFD, 0xFF]);
        assert_eq!(format!(\"{:?}\", block.tstf()), \"TST1 | TST4 | 0x27\");",
    );
    sandbox.run_c(
        "#include \"tst.h\"",
        "struct tst block; memset(&block, 0xFF, sizeof block);
        assert(tst_get_tst3(&block) && !tst_get_tst1(&block) && !tst_get_tstw1(&block));
        tst_set_tst1(&block); tst_set_tst4(&block); tst_set_tstw1(&block);
        assert(!memcmp(&block, \"\\x67\\xFF\\xFD\\xFF\", 4));",
    );
}

#[test]
fn each_kind_of_evidence() {
    let scope = byte("Flags", &[(0x80, "Last"), (3, "Global"), (2, "Shared"), (1, "Private")]);
    let sums =
        byte("Flags", &[(0xE8, "Summary mask"), (0xEB, "Wider test mask"), (0x80, "Format")]);
    let from_zero = byte("Flags", &[(0, "No flags"), (1, "Read"), (2, "Write"), (4, "Run")]);
    let far = |note| {
        format!(
            "0000 0 Bitstring 1 TSTF x 0001 1 Bitstring 1 TSTG {note} {}",
            bit("TSTA", 0x80, "On")
        )
    };
    let halves = "0000 0 Dbl-Word 8 TSTD Entry 64-bit mask X'FFFFFFFF80000000' 00FFFFFF TSTH X'FFFFFFFF' High \
                  .... .... TSTL X'80000000' Low 64-bit mask X'0000000000000200' 00000200 TSTP X'00000200' Protect";
    for (rows, expected) in [
        (scope, &["flag TSTF 80", "choice TSTF 3", "choice TSTF 3", "choice TSTF 3"][..]),
        (sums, &["constant", "constant", "flag TSTF 80"]),
        (from_zero, &["constant", "flag TSTF 1", "flag TSTF 2", "flag TSTF 4"]),
        (far("Count. Bits defined in TSTF"), &["flag TSTF 80"]),
        (far("Saved copy of the flags in TSTF"), &["constant"]),
        (format!("0000 0 Character 1 TSTF Flags {}", bit("TSTA", 0x80, "On")), &["flag TSTF 80"]),
        (format!("0000 0 Character 1 TSTF Flag {}", bit("TSTA", 0x40, "A blank")), &["constant"]),
        (halves.to_owned(), &["mask TSTD FFFFFFFF00000000", "mask TSTD 80000000", "flag TSTD 200"]),
    ] {
        assert_eq!(meanings(&rows), expected, "{rows}");
    }
}

#[test]
fn a_correction_declares_a_choice_or_the_word_that_a_field_s_equates_are_in() {
    let rows = format!(
        "0000 0 Dbl-Word 8 TSTD x 00000200 TSTP X'00000200' .... 11.. TSTT X'0000000C' 0008 8 Bitstring 1 TSTF {}",
        bit("TSTA", 0x40, "x")
    );
    let sandbox = Sandbox::with("page.txt", table(&rows));
    sandbox.write("data", [0, 0, 0, 4, 0, 0, 2, 8, 0xC0]);
    let decode = |entries: &str| {
        sandbox.write("page.toml", format!("version = 1\n{entries}\nreason = 'A test.'"));
        sandbox.dsect("decode page.txt --block TST data --format json --field TSTD,TSTA")
    };
    assert_eq!(decode("[symbol.TSTA]\nkind = 'choice'\nmask = 0xC0").json()["values"]["TSTA"], 0);
    decode("[symbol.TSTA]\nkind = 'choice'\nmask = 0x30").exits(1).says("lies outside");
    decode("[symbol.TSTA]\nkind = 'choice'").exits(1).says("`mask`");
    for (byte, expected) in [(4, json!({"TSTP": 1, "TSTT": 2})), (0, json!({"TSTP": 0, "TSTT": 1}))]
    {
        decode(&format!("[symbol.TSTD]\nbyte = {byte}")).exits(0);
        let run = sandbox.dsect("decode page.txt --block TST data --format json --field TSTP,TSTT");
        assert_eq!(run.json()["values"], expected);
    }
}

#[test]
fn a_meaning_that_was_missed_changes_no_getter_s_type() {
    let rows = format!(
        "0000 0 Bitstring 1 TSTF x 0001 1 Bitstring 2 TSTG (0) x 0001 1 Signed 2 TSTH x 0003 3 Character 1 TSTC Flags {}\
         0004 4 Signed 4 TSTW Bits defined in TSTF {} Bits defined in TSTG 00000100 TSTGA X'0100' x",
        bit("TSTCA", 0x80, "x"),
        bit("TSTFA", 0x80, "x"),
    );
    let sandbox = Sandbox::with("page.txt", table(&rows));
    sandbox.write("page.toml", "version = 1\n[symbol.TSTFA]\nname = 'first'\nreason = 'A name.'");
    sandbox.dsect("gen page.txt --out out").exits(0);
    sandbox.run_rust(
        "use zvm_tst::{tst::*, zerocopy::*};
        let block = Tst::read_from_bytes(&[0x80, 1, 0, 0xC1, 0, 0, 0, 0]).unwrap();
        let (plain, group): (u8, &Tstg) = (block.tstf(), block.tstg());
        assert!(plain == 0x80 && group.tsth() == 256 && block.tstc() == \"A\" && equ::FIRST == 0x80);
        assert!(block.tstfa() && block.tstga() && block.tstca());",
    );
    sandbox.write("page.toml", "version = 1\n[symbol.TSTF]\ntype = 'bits'\nreason = 'A type.'");
    sandbox.dsect("gen page.txt --out out").exits(0);
    assert!(sandbox.read("out/rust/src/tst.rs").contains("fn tstf(&self) -> Tstf"));
}

#[test]
fn corrections_that_worked_round_a_wrong_meaning_still_apply() {
    let sandbox = Sandbox::with(
        "page.txt",
        table(&byte("Flags", &[(0x80, "x"), (3, "x"), (2, "x"), (1, "x")])),
    );
    sandbox.write(
        "page.toml",
        "version = 1\naccept.W0104 = 'Seen.'\n[symbol.TST2]\nkind = 'value'\nreason = 'x'",
    );
    sandbox.write("data", [2]);
    sandbox.dsect("decode page.txt --block TST data").exits(0).says("2 TST2");
}

#[test]
fn a_doubt_is_explained_with_a_correction_that_works() {
    let source = "TST      DSECT\nTSTW     DS    H\nTSTA     EQU   X'04'\n";
    let sandbox = Sandbox::with("tst.asm", source);
    let run = sandbox.dsect("check tst.asm --explain tsta").exits(0);
    let said = run.says("about byte 0 of TSTW").says("the field is longer").out;
    let entry: Vec<_> = said.lines().filter_map(|line| line.strip_prefix("    ")).collect();
    sandbox.dsect("gen tst.asm --out out --target html").exits(0);
    assert!(sandbox.read("out/html/pages/tst.html").contains("[symbol.TSTA]"));

    sandbox.write("tst.toml", format!("version = 1\n{}", entry.join("\n")));
    sandbox.dsect("check tst.asm --explain TSTA").says("flag X'0400'").says("a correction says so");
    sandbox.dsect("check tst.asm --explain TSTB").exits(2).says("did you mean TSTA?");
}

#[test]
fn a_heading_finds_its_field_from_anywhere() {
    let source = "\
ONE      DSECT
ONEA     DS    X
ONEB     DS    X
ONEK     DS    H
TWO      DSECT
TWOA     DS    F
MAIN     CSECT
*        ONEA
ONEA1    EQU   X'80'
*ONEA2   EQU   X'40'   NO LONGER USED
ONEA3    EQU   X'20'
*        ONEB - REQUEST FLAGS
         SPACE 1
*ONEB1   EQU   X'80'   NO LONGER USED
ONEB2    EQU   X'40'
*        SORT ORDER (ONEK)
UP       EQU   1
DOWN     EQU   2
*        ONEA/ONEB
EITHER   EQU   X'01'
";
    let sandbox = Sandbox::with("a.asm", source);
    for (label, meaning) in [
        ("ONEA3", "flag X'20' of ONEA"),
        ("ONEB2", "flag X'40' of ONEB"),
        ("DOWN", "code 2 of ONEK"),
        ("EITHER", "two readings"),
    ] {
        sandbox.dsect(&format!("check a.asm --explain {label}")).exits(0).says(meaning);
    }
}

#[test]
fn equates_under_several_operands_are_about_the_first() {
    let sandbox = Sandbox::with(
        "tst.asm",
        "TST      DSECT\nTSTF     DS    X,2X   FLAGS\nTSTA     EQU   X'08'\n",
    );
    sandbox.dsect("gen tst.asm --out out").exits(0);
    sandbox.dsect("check tst.asm --explain TSTA").says("flag X'08' of TSTF");
    assert!(sandbox.read("out/rust/src/tst.rs").contains("fn tstf(&self) -> u8"));
}

#[test]
fn lists_that_look_like_others() {
    let plain = |remark, values: &[u8]| {
        let values: Vec<_> = values.iter().map(|&value| (value, "x")).collect();
        let kinds = meanings(&byte(remark, &values));
        kinds.iter().map(|kind| &kind[..3]).collect::<Vec<_>>().join(" ")
    };
    // Each flag has an equate that clears it.
    assert_eq!(plain("State", &[0x80, 0x7F, 0x40, 0xBF]), "fla con fla con");
    assert_eq!(plain("State", &[0x80, 0x40, 0x20, 0x01, 0xFE]), "fla fla fla fla con");
    let keys = plain("Key", &[0x00, 0x10, 0x20, 0x40, 0x60, 0x70, 0x80, 0xD0, 0xE0]);
    assert_eq!(keys, ["cod"; 9].join(" "));
    // The last may be the next state.
    assert!(plain("Flags", &[0x80, 0x40, 0, 1, 2, 3, 4, 5, 6, 7, 8]).ends_with("cho con"));

    let offsets =
        "TST      DSECT\nCNT      DS    H\nNAME     EQU   0,8,C'C'\nNUM      EQU   8,2,C'H'\n";
    Sandbox::with("a.asm", offsets).dsect("check a.asm --explain NUM").says("constant");
}

#[test]
fn codes_that_were_missed_take_no_field_s_name() {
    let source = "TST      DSECT\nKIND     DS    X\nKIND_CODE DS   X\n*        SORT ORDER (KIND)\nUP       EQU   1\nDOWN     EQU   2\n";
    Sandbox::with("tst.asm", source).dsect("gen tst.asm --out out").exits(0);
}

#[test]
#[ignore = "needs ../shared"]
fn shared_meanings_have_none_wrong_and_few_missed() {
    for (labels, most) in [("meanings.tsv", 15), ("more-meanings.tsv", 12)] {
        let mut score = Sandbox::new().command("python3", "");
        let arguments = ["score.py", env!("CARGO_BIN_EXE_dsect"), labels, "."];
        score.current_dir(kit::shared("corpus")).args(arguments);
        let printed = Run::of(&mut score).exits(0).says(" 0 wrong").out;
        let missed: u32 = printed.split_whitespace().nth_back(1).unwrap().parse().unwrap();
        assert!(missed <= most, "{printed}");
    }
}
