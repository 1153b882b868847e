//! Forms of page that are easy to misread, and rows whose output is easy to get wrong.

use std::fmt::Write;

use crate::kit::assembler::assemble;
use crate::kit::{self, Sandbox, codes, edit, table};

fn labels(page: &str) -> Vec<String> {
    kit::parse(page).unwrap().symbols().map(|(label, _)| label.to_string()).collect()
}

#[test]
fn a_monitor_record_may_go_on_past_its_length() {
    let page = edit(&kit::fixture("mrtstone"), "Structure   12 ", "Structure   12+");
    for page in [&page, &edit(&page, "0     12\n", "0     12+\n")] {
        let block = kit::parse(page).unwrap().blocks.remove(0);
        assert!(block.open_ended && block.size.0 == 12 && codes(page).is_empty());
    }
}

#[test]
fn a_dimension_that_the_column_cuts_is_held_against_the_next_offset() {
    let cut = |to| edit(&kit::fixture("mrtstone"), "(3)     Three", to);
    for (to, expected) in [
        ("(0:2Three", "W0103"),
        ("(0:Three", "W0103"),
        ("(Three", "W0103"),
        ("(33 times", "W0103"),
        ("(0:5Three", "E0004"),
    ] {
        assert_eq!(codes(&cut(to))[0], expected, "{to}");
        assert!(
            expected == "E0004" || kit::parse(cut(to)).unwrap().blocks[0].fields[5].dup == Some(3)
        );
    }
    assert!(codes(&cut("(3)Three")).is_empty());
}

#[test]
fn no_row_is_dropped_in_silence() {
    let rare = table("0000 0 Decimal 4 TSTP a 0004 4 Decimal 4 TSTQ b 0010 16 Float 8 TSTD c");
    assert_eq!(labels(&rare), ["TST", "TSTP", "TSTQ", "TSTD"]);
    let far = Sandbox::with("page.txt", table("0000 0 Signed 4 B b 1000000 16777216 Signed 4 A x"));
    far.dsect("check page.txt").exits(1).says("longer than 16777215 bytes");
    for (row, code) in [
        ("100000000 4294967296 Signed 4 TSTB x", "E0004"),
        ("0004 4 Float64 8 TSTB x", "E0004"),
        ("1... .... OTHER lost its operand", "W0103"),
    ] {
        Sandbox::with("page.txt", table(&format!("0000 0 Signed 4 TSTA a {row}")))
            .dsect("list page.txt")
            .says(code);
    }
}

#[test]
fn a_heading_may_have_a_title() {
    let page = kit::fixture("queue");
    let titled = edit(&page, "\nQENTRY DSECT\n", "\nQENTRY DSECT - A DSECT for one request\n");
    assert_eq!(kit::parse(&titled).unwrap(), kit::parse(&page).unwrap());
    crate::saved::all_variants_agree(&titled);
}

#[test]
fn a_page_that_ends_between_drawings_is_cut_off() {
    let page = kit::fixture("queue");
    let title = page.rfind("*** QUEUE - Queue").unwrap();
    for end in title + "*** QUEUE".len()..page.find("*** Overlay").unwrap() + 4 {
        assert_eq!(codes(&page[..end]), ["E0003"], "{}", &page[title..end]);
    }
}

#[test]
fn padding_that_the_diagram_shows_draws_no_warning() {
    let rule = "* +---------------------------+---------------------------+";
    let page = table(&format!(
        "0000 0 Signed 4 TSTA a 0008 8 Dbl-Word 8 TSTB (0) b\nTST Storage Layout\n*** TST - Test\n{rule}\n\
         * 0 |          TSTA             |///////////////////////////|\n{rule}\n*** TST - Test"
    ));
    assert_eq!(codes(&page), [""; 0]);
}

#[test]
fn equates_keep_their_section_and_length_in_hlasm() {
    let rows = "0000 0 Signed 4 TSTA a 00000006 TSTFWD TSTLOW b 0004 4 Signed 4 TSTB c 00000006 TSTLOW TSTB+2 d \
                00000080 TSTL4 X'80',4 e 00000080 TSTL4B TSTL4 f 00000001 TSTM L'* g 00000007 TSTN 7 h 00000001 TSTO L'TSTN i \
                0000 0 Structure TS2 j 0000 0 Signed 4 TS2A k 00000006 TS2P 2+TSTB l";
    assert_eq!(codes(&table(rows)), [""; 0]);
    let sandbox = Sandbox::with("page.txt", table(rows));
    sandbox.dsect("gen page.txt --out out").exits(0);
    let [dsect, equates] = ["dsect", "equates"]
        .map(|kind| assemble(&sandbox.read(&format!("out/hlasm/{kind}/TST.copy"))));
    for (label, section, length) in
        [("TSTFWD", Some("TST"), 4), ("TS2P", Some("TST"), 1), ("TSTL4B", None, 4)]
    {
        assert_eq!(
            (dsect.symbols[label].section.as_deref(), dsect.symbols[label].length),
            (section, length)
        );
    }
    assert!(dsect.symbols.keys().eq(equates.symbols.keys()) && equates.symbols.contains_key("TS2"));
}

#[test]
fn c_keeps_clear_of_libc_and_keeps_a_negative_number_negative() {
    let rows = "0000 0 Signed 8 ST_MTIME a 00000002 ERANGE 2 b 00000007 SIGINT 7 c 00000009 SEEK_END 9 d \
                FFFFFFFF TSTNONE -1 e FFFFFFFF TSTALL X'FFFFFFFF' f";
    let sandbox = Sandbox::with("page.txt", table(rows));
    sandbox.dsect("gen page.txt --out out").exits(0);
    sandbox.run_c(
        "#include \"tst.h\"\n#include <errno.h>\n#include <signal.h>\n#include <stdio.h>\n#include <sys/stat.h>",
        "static struct tst block; tst_set_st_mtime(&block, TSTNONE);
        assert(ERANGE_ == 2 && SIGINT_ == 7 && SEEK_END_ == 9 && TSTALL == 4294967295u);
        assert(tst_get_st_mtime(&block) == -1 && block.st_mtime_[0] == 0xFF);",
    );
}

#[test]
fn labels_from_rust_s_prelude_and_from_libc_compile() {
    const NAMES: &str = "EQ NE FMT INTO TRY_INTO FROM TRY_FROM CLONE CLONE_FROM DEFAULT HASH CMP MAX MIN LT DROP AS_REF \
        AS_MUT BORROW TO_OWNED TO_STRING TYPE_ID NEXT MAP LEN NOT BITOR BITAND CONTAINS PARSE NAME SIZE SERIALIZE OK ERR \
        SOME NONE OPTION RESULT VEC BOX COPY SEND DEBUG BLOCK FLAGS TEXT U8 STR BOOL ERRNO EINVAL EDOM SIGKILL FILE EOF \
        STDIN O_RDONLY S_IFMT ST_ATIME SI_PID STAT TM TIMEVAL EXIT_FAILURE CHAR_BIT PATH_MAX ASSERT OFFSETOF NAN UNIX";
    let mut names: Vec<&str> = NAMES.split_whitespace().collect();
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(11);
    for page in 0..8 {
        rng.shuffle(&mut names);
        let mut rows = String::new();
        for (at, four) in names[1..].chunks_exact(4).enumerate() {
            let kind = ["Bitstring", "Address"][rng.usize(..2)];
            let values = [[0x80, 0x40, 0x0F], [1, 2, 3]][rng.usize(..2)];
            write!(rows, "{at:04X} {at} {kind} 1 {} x ", four[0]).unwrap();
            rows.extend(
                four[1..].iter().zip(values).map(|(label, value)| kit::bit(label, value, "x")),
            );
        }
        let text = table(&rows).replace("TST", names[0]);
        sandbox
            .write(&format!("in/{page}.txt"), format!("PAGE{page} Control Block Content\n{text}"));
    }
    sandbox.dsect("gen in --out out").exits(0);
    sandbox.run_rust("");
    let headers = [
        "errno", "signal", "stdio", "stdlib", "fcntl", "limits", "math", "time", "sys/stat",
        "sys/time",
    ];
    let libc: String = headers.map(|name| format!("#include <{name}.h>\n")).concat();
    for page in 0..8 {
        let own = format!("#include \"page{page}.h\"\n");
        sandbox.run_c(&if page % 2 == 0 { own + &libc } else { libc.clone() + &own }, "");
    }
}

#[test]
fn no_file_has_the_name_of_a_windows_device() {
    let sandbox = Sandbox::with("page.txt", table("0000 0 Signed 4 AUXA a").replace("TST", "AUX"));
    sandbox.dsect("gen page.txt --out out").exits(0);
    assert!(sandbox.tree("out").keys().all(|file| !file.to_lowercase().contains("/aux.")));
    assert!(sandbox.read("out/html/index.html").contains("pages/aux-page.html"));
    sandbox.run_rust("assert_eq!(zvm_aux::aux::Aux::SIZE, 4);");
}

#[test]
fn groups_nest_to_a_stated_depth() {
    let nested = |depth: usize| {
        let group = |at| {
            format!(
                "{at:04X} {at} Bitstring {} G{at} (0) x {at:04X} {at} Signed 1 F{at} y ",
                depth - at
            )
        };
        table(&(0..depth).map(group).collect::<String>())
    };
    assert_eq!(codes(&nested(32)), [""; 0]);
    Sandbox::with("page.txt", nested(250))
        .dsect("gen page.txt --out out")
        .exits(1)
        .says("more than 32 deep");
}

#[test]
#[ignore = "needs ../shared"]
fn shared_faults_pass_or_draw_their_error() {
    let sandbox = Sandbox::new();
    let errors = [
        ("cut-in-title", "E0003"),
        ("nested-groups", "E0207"),
        ("offset-past-limit", "E0203"),
        ("rust-only-collision", "E0204"),
    ];
    for path in kit::corpus(&["../faults"]) {
        let expected: Vec<&str> = errors
            .iter()
            .filter(|(name, _)| path.file_stem().unwrap() == *name)
            .map(|one| one.1)
            .collect();
        assert_eq!(codes(&kit::read(&path)), expected, "{path:?}");
    }
    for path in kit::corpus(&["hard"]) {
        kit::Run::of(sandbox.dsect_command("check").arg(path)).exits(0);
    }
}
