//! Assembler source in folders, with libraries, corrections and pages beside it.

use crate::kit::{Sandbox, bit, table};

const HEAD: &str = " MACRO\n HEAD &P\n&P.ID DS CL4\n MEND\nanything at all\n";

fn with_library() -> Sandbox {
    let sandbox = Sandbox::with("lib/head.mac", HEAD);
    sandbox.write("in/a.asm", "A DSECT\n HEAD A\nAWHEN DS D\n");
    sandbox
}

#[test]
fn members_are_found_and_drift_names_them() {
    let sandbox = with_library();
    sandbox.dsect("check in").exits(1).says("E0402").says("a.asm:2");
    sandbox.write("other/HEAD", HEAD.replace("CL4", "CL9"));
    sandbox.write("in/set.toml", "version = 1\nmacros = [\"../lib\"]\n");
    sandbox.dsect("list in").exits(0).says("AWHEN\t8");
    sandbox.dsect("list in -I other").exits(0).says("AWHEN\t16");
    sandbox.dsect("gen in --out out").exits(0);
    sandbox.write("lib/head.mac", HEAD.replace("CL4", "CL5"));
    sandbox.dsect("gen in --out out --check").exits(1).says("opens changed: HEAD");
    sandbox.write("lib/head.mac", HEAD.replace("CL4", "CL"));
    sandbox
        .dsect("check in")
        .exits(1)
        .says("head.mac:3")
        .says("a.asm:2")
        .says("in this macro call");
}

#[test]
fn a_folder_with_pages_takes_only_the_source_that_is_listed() {
    let sandbox = with_library();
    sandbox.write("in/head.mac", HEAD);
    sandbox.write("in/b.txt", " MACRO\n B\nB DSECT\nBX DS F\n MEND\n");
    sandbox.write("in/notes", "These are the blocks of our job.\n");
    sandbox.dsect("check in").exits(0).says("2 pages checked, 0 warnings");
    sandbox.write("in/b.txt", table("0000 0 Signed 4 TSTX x"));
    sandbox.dsect("check in").exits(0).says("1 page checked");
    sandbox.write("in/set.toml", "version = 1\nsources = [\"a.asm\"]\n");
    sandbox.dsect("check in").exits(0).says("2 pages checked");
}

#[test]
fn a_macro_that_maps_nothing_shows_its_driver() {
    with_library().dsect("check lib/head.mac").exits(1).says("\nMAP      DSECT\n         HEAD\n");
}

#[test]
fn corrections_apply() {
    let sandbox = with_library();
    sandbox
        .write("in/a.toml", "version = 1\n[symbol.AWHEN]\ntype = \"tod\"\nreason = \"A clock.\"\n");
    sandbox.write("data", [[0; 8], [0x80, 0, 0, 0, 0, 0, 0, 0]].concat());
    sandbox.dsect("decode in -I lib --block A data").exits(0).says("1971-05-11");
}

#[test]
fn a_page_is_held_against_its_macro() {
    let rows = format!(
        "0000 0 Signed 4 TSTX Count 0004 4 Bitstring 1 TSTF Flags {}",
        bit("TSTON", 0x80, "On")
    );
    let sandbox = Sandbox::with("page.txt", table(&rows));
    let source = "TST DSECT\nTSTX DS F How many\nTSTF DS X\nTSTON EQU X'80'\n";
    sandbox.write("m.copy", source);
    assert!(!sandbox.dsect("diff page.txt m.copy").exits(0).out.contains("TSTX"));
    sandbox.write("m.copy", source.replace("TSTF DS", " DS X\nTSTF DS"));
    sandbox.dsect("diff page.txt m.copy").exits(1).says("TSTF");
}
