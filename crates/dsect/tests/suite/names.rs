//! Whatever `check` accepts compiles. The `dsect-fixtures` crate covers names within one page.

use crate::kit::assembler::assemble;
use crate::kit::{self, Sandbox, edit, table};

#[test]
fn a_collision_is_an_error_that_names_both_labels() {
    let fields = |one, other| format!("0000 0 Signed 4 {one} 0004 4 Signed 4 {other} x");
    let flags = |one, other| {
        format!(
            "0000 0 Bitstring 1 {one} 1... .... F1 X'80' 0001 1 Bitstring 1 {other} 1... .... F2 X'80'"
        )
    };
    for (one, other, rows) in [
        ("A", "SET_A", &fields as &dyn Fn(_, _) -> _),
        ("TST$LEN", "TST_DOLLAR_LEN", &fields),
        ("AB_CD", "AB__CD", &flags),
        ("FLAGS", "UPDATE_FLAGS", &flags),
    ] {
        let run = Sandbox::with("page.txt", table(&rows(one, other))).dsect("check page.txt");
        run.exits(1).says(&format!("{one} and {other} would both generate"));
    }
}

#[test]
fn a_collision_stops_only_the_targets_that_have_it() {
    let sandbox =
        Sandbox::with("page.txt", table("0000 0 Signed 4 TSTA 0004 4 Signed 4 SET_TSTA x"));
    sandbox.write("data", [0; 8]);
    sandbox.dsect("gen page.txt --out out --target hlasm,c,ir,html").exits(0);
    sandbox.dsect("decode page.txt --block TST data").exits(0);
    sandbox.dsect("diff page.txt page.txt").exits(0);
    sandbox.dsect("gen page.txt --out out --target rust").exits(1).says("E0204");

    // The library can choose a target after the set is loaded.
    sandbox.write("set.toml", "version = 1\ntargets = ['hlasm']");
    let set = dsect::Set::load(sandbox.path("page.txt")).unwrap();
    let error =
        set.generate().targets([dsect::Target::Rust]).write(sandbox.path("new")).unwrap_err();
    assert!(error.to_string().contains("page.txt:1:") && !sandbox.path("new").exists());

    sandbox.write("page.txt", table("0000 0 Signed 4 A$B 0004 4 Signed 4 A_DOLLAR_B x"));
    sandbox.dsect("gen page.txt --out out --target c").exits(1).says("E0204");
    sandbox.dsect("gen page.txt --out out").exits(0);
}

#[test]
fn two_pages_of_one_name_are_an_error_that_names_both_files() {
    let sandbox = Sandbox::with("in/old.txt", kit::fixture("queue"));
    sandbox.write("in/new.txt", kit::fixture("queue"));
    sandbox
        .dsect("check in")
        .exits(1)
        .says("two pages are named QUEUE")
        .says("in/old.txt:")
        .says("in/new.txt:");
}

#[test]
fn one_assembly_copies_two_monitor_records() {
    let sandbox = Sandbox::with("in/one.txt", kit::fixture("mrtstone"));
    sandbox.write("in/two.txt", kit::fixture("mrtsttwo"));
    sandbox.dsect("gen in --out out").exits(0);
    for kind in ["dsect", "equates"] {
        let members: Vec<String> =
            sandbox.tree(&format!("out/hlasm/{kind}")).into_values().collect();
        for source in [members.concat(), [members[1].as_str(), &members[0]].concat()] {
            let values = assemble(&source).values();
            assert_eq!(
                ["MRHDRRC", "TSTONE_COUNT", "TSTTWO_USER", "TSTTWO_END"].map(|name| values[name]),
                [2, 4, 4, 12]
            );
        }
    }
    sandbox.write("in/two.txt", kit::fixture("mrtsttwo").replace("MRHDRRC", "MRHDRID"));
    sandbox.dsect("check in").exits(1).says("E0206");
}

#[test]
fn adding_a_label_or_a_page_renames_nothing() {
    let page = kit::fixture("mod");
    let sandbox = Sandbox::with("in/mod.txt", &page);
    sandbox.dsect("gen in --out before").exits(0);
    sandbox.write(
        "in/mod.txt",
        edit(
            &page,
            "0004 4 Signed 4 ERRNO",
            "0004 4 Signed 4 ERRNO\n0004 4 Signed 4 SELF_\n0004 4 Signed 4 TST@LEN",
        ),
    );
    sandbox.write("in/other.txt", table("0000 0 Signed 4 TYPE x").replace("TST", "MOD_"));
    sandbox.dsect("gen in --out after").exits(0);
    let after = sandbox.read("after/rust/src/mod_.rs");
    assert!(
        sandbox
            .read("before/rust/src/mod_.rs")
            .lines()
            .filter(|line| line.contains("pub "))
            .all(|line| after.contains(line))
    );
}

#[test]
fn output_does_not_depend_on_the_order_of_inputs_or_on_threads() {
    let sandbox = Sandbox::with("a.txt", kit::fixture("widths"));
    sandbox.write("b.txt", kit::nvme("idnds"));
    sandbox.dsect("gen a.txt b.txt --out one").exits(0);
    kit::Run::of(sandbox.dsect_command("gen b.txt a.txt --out two").env("RAYON_NUM_THREADS", "1"))
        .exits(0);
    assert_eq!(sandbox.tree("one"), sandbox.tree("two"));
}

#[test]
fn a_crate_of_awkward_pages_is_clean_under_every_tool() {
    let sandbox =
        Sandbox::with("Cargo.toml", "[workspace]\nresolver = \"2\"\nmembers = [\"out/rust\"]\n");
    for name in ["LIB", "MAIN", "TYPE", "SELF", "SUPPORT", "DEFAULT", "$A#", "U8"] {
        sandbox.write(&format!("in/{name}.txt"), table("0000 0 Signed 4 A x").replace("TST", name));
    }
    ["mod", "widths"]
        .iter()
        .for_each(|name| sandbox.write(&format!("in/{name}.txt"), kit::fixture(name)));
    sandbox.dsect("gen in --out out").exits(0);
    for tool in [
        "clippy -- -D warnings",
        "clippy --no-default-features -- -D warnings",
        "clippy --all-features -- -D warnings",
        "doc --no-deps",
        "fmt --check",
    ] {
        sandbox.cargo(tool).exits(0);
    }
    sandbox.cargo("test --doc").exits(0).says("10 passed");
}
