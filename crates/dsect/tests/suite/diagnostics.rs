//! Each kind of fault draws its own code.

use crate::kit::{self, Sandbox, codes, edit, table};

#[test]
fn idnds_warns_about_its_seven_flags_on_one_bit() {
    let sandbox = Sandbox::with("idnds.txt", kit::nvme("idnds"));
    sandbox.dsect("check idnds.txt").exits(0).says("7 flags of IDNRESC are on the one bit X'40'");
    sandbox.dsect("check idnds.txt --deny-warnings").exits(1);
    assert_eq!([codes(&kit::nvme("ldsds")), codes(&kit::nvme("lrtds"))], [[""; 0]; 2]);
}

#[test]
fn views_that_disagree() {
    let page = kit::nvme("ldsds");
    for (from, to, expected) in [
        ("0008 8 Signed", "0008 9 Signed", &["E0101"][..]),
        ("B'11110000'", "B'11100000'", &["E0102"]),
        ("B'11110000'", "B'11120000'", &["E0102"]),
        ("(*-LDSDS)/4", "(*-LDSDS)/2", &["E0102"]),
        ("LDS1SCOD       001D\n", "", &["E0103"]),
        ("LDSRSLT        0004 0F\n", "", &["E0103"]),
        (".... 1111 LDSRSLT B'00001111' LDSRSLT Result", "", &["E0104"]),
        ("LDS1SCOD       001D", "LDS1SCOD       001C", &["E0105"]),
        ("0004 F0", "0005 F0", &["E0105"]),
        ("003C 0000008D", "003C 0000008C", &["E0105"]),
        ("|:1SCTY|:1SCOD|", "|:1SCOD|:1SCTY|", &["E0106", "E0106"]),
        (
            "|         LDS1NSID          |        LDS1FLBA-          |",
            "|      LDS1NSID      |            LDS1FLBA-             |",
            &["E0106", "E0106"],
        ),
        ("-(014)", "-(018)", &["E0106"]),
        ("| 234", "| 23C", &["E0107"]),
        ("LDSDS DSECT Top", "LDSDX DSECT Top", &["E0108"]),
        ("LDS1NSID       0010", "LDS1NSID       001", &["E0103", "E0006"]),
        ("*  40 |", "*  40 ", &["E0005"]),
    ] {
        assert_eq!(codes(&edit(&page, from, to)), expected, "{from} to {to}");
    }
}

#[test]
fn layouts_that_break_a_rule_or_look_wrong() {
    for (rows, expected) in [
        ("0000 0 Signed 4 TSTA x 0004 4 Signed 4 TstA y", &["E0201"][..]),
        ("0000 0 Signed 4 TST x", &["E0201"]),
        ("0000 0 Bitstring 1 TSTF 00000100 TSTBIT B'100000000'", &["E0202"]),
        ("0000 0 Bitstring 1 TSTF 00000100 TSTBIT X'100'", &["E0202"]),
        ("0000 0 Bitstring 1 TSTF 1... .... TSTON X'80' 00001000 TSTPAGE X'1000'", &["W0207"]),
        ("0000 0 Signed 4 TSTA (4294967296)", &["E0203"]),
        ("0000 0 Signed 4 TSTA (4294967295)", &["E0203"]),
        ("0000 0 Signed 4 TSTA 00000000 TSTBIG 2147483647+1", &["E0102"]),
        (
            "0000 0 Signed 4 TSTA 0004 4 Signed four TSTB 0008 8 Signed 4 TSTC x",
            &["E0004", "W0204"],
        ),
        ("0000 0 Signed 4 TSTA 00001000 TSTPAGE PFX4096 A page", &["W0102"]),
        ("0000 0 Signed 4 TSTA 00001000 OTHERPG PFX4096 A page", &["W0103"]),
        ("0000 0 Signed 4 TSTA .... .... TSTHIGH X'FE000000'", &[]),
        ("0000 0 Signed 260 TSTA .... .1.. TSTLEN *-TST x", &["W0104"]),
        ("0000 0 Bitstring 1 TSTF 1... .... TSTA X'80' 1... .... TSTB X'80'", &["W0201"]),
        ("0000 0 Bitstring 1 TSTF 1... .... TSTA X'80' 1... .... TSTB TSTA", &[]),
        ("0000 0 Bitstring 1 TSTF B'rr------' Reserved .1.. .... TSTA X'40'", &["W0202"]),
        (
            "0000 0 Bitstring 1 TSTF .... ..11 TSTM X'03' Mask .... .... TST0 X'00' .... ...1 TST1 X'01' .... .11. TST6 X'06'",
            &["W0203"],
        ),
        ("0000 0 Signed 4 TSTA 0008 8 Signed 4 TSTB x", &["W0204"]),
        ("0000 0 Bitstring 1 TSTA 0004 4 Signed 4 TSTB x", &["W0205"]),
        ("0000 0 Bitstring 4 TSTG (0) 0000 0 Signed 2 TSTA 0002 2 Signed 4 TSTB x", &["W0206"]),
        ("0000 0 Signed 4 TSTG (0) 0000 0 Dbl-Word 8 TSTA 0001 1 Signed 8 TSTB x", &[]),
    ] {
        assert_eq!(codes(&table(rows)), expected, "{rows}");
    }
}

#[test]
fn a_long_line_is_shown_through_a_window_at_its_true_column() {
    let page =
        table(&format!("0000 0 Signed 4 TSTA {}0004 5 Signed 4 TSTB x", "é word ".repeat(15_000)));
    let column = page.chars().count() - "0004 5 Signed 4 TSTB x".len();
    let run = Sandbox::with("page.txt", page)
        .dsect("check page.txt")
        .exits(1)
        .says(&format!("page.txt:1:{column}\n"));
    assert!(run.err.len() < 2000, "{}", run.err);
}

#[test]
fn json_has_both_places() {
    let page = edit(&kit::fixture("queue"), "QUECYL         000D", "QUECYL         000E");
    let report =
        Sandbox::with("queue.txt", page).dsect("check queue.txt --format json").exits(1).json();
    let places = &report["diagnostics"][0]["places"];
    assert_eq!(
        [&report["errors"], &places[0]["line"], &places[0]["column"], &places[1]["line"]],
        [1, 41, 1, 102]
    );
}
