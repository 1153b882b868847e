//! Commit `8db978e`: assembler source, records and dumps.

use std::fs::File;

use crate::kit::{Run, Sandbox};
use crate::{assert_holds, json};

#[rustfmt::skip]
#[path = "8db978e/programs/library.rs"]
mod library;

fn stored() -> Sandbox {
    crate::stored("8db978e")
}

#[test]
fn stored_ir_opens_whole_and_its_inputs_mean_what_they_meant() {
    let sandbox = stored();
    for (set, out) in [("set", "out"), ("monitor", "monitor-out")] {
        assert_eq!(sandbox.dsect(&format!("gen {set} --out new-{out}")).exits(0).err, "");
        for (file, text) in sandbox.tree(&format!("{out}/ir")) {
            let mut old = json(&sandbox, &format!("{out}/ir/{file}"));
            old.as_object_mut().unwrap().retain(|key, _| key != "note" && key != "version");
            let page = dsect_ir::json::from_str(&text).unwrap();
            assert_holds(&serde_json::to_value(page).unwrap(), &old, &file);
        }
        assert_eq!(sandbox.dsect(&format!("diff {out} new-{out}")).exits(0).out, "no changes\n");
    }
    assert_eq!(sandbox.dsect("list set").exits(0).out, sandbox.read("rows.tsv"));
}

#[test]
fn gen_takes_over_a_stored_folder() {
    let sandbox = stored();
    sandbox.write("maclib/prefix.mac", sandbox.read("maclib/prefix.mac").replace(".SEG", ".SGM"));
    sandbox.dsect("gen set --out out --check").exits(1).says("opens changed: PREFIX");
    sandbox.dsect("gen set --out out").exits(0).says("major version bump from 2.0.0");
    sandbox.dsect("gen set --out fresh").exits(0);
    assert!(sandbox.tree("out") == sandbox.tree("fresh"));
}

#[test]
fn a_program_on_the_library_still_runs() {
    library::main(&stored().path("")).unwrap();
}

/// Each program runs on the stored output too, which shows that it asks only for what was released.
#[test]
fn programs_on_the_generated_code_still_run() {
    let sandbox = stored();
    sandbox.dsect("gen set --out new-out").exits(0);
    sandbox.dsect("gen monitor --out new-monitor-out").exits(0);
    for new in ["", "new-"] {
        let manifest = format!(
            "[package]\nname = \"second\"\nedition = \"2021\"\n[workspace]\n\
             [[bin]]\nname = \"second\"\npath = \"programs/accessors.rs\"\n\
             [dependencies]\nserde_json = \"1\"\n\
             till = {{ path = \"{new}out/rust\", features = [\"serde\"] }}\n\
             zvm-monitor = {{ path = \"{new}monitor-out/rust\" }}\n"
        );
        sandbox.write("Cargo.toml", manifest);
        sandbox.cargo("run").exits(0).says("all as released");
        let options =
            format!("-std=c11 -Wall -Wextra -Werror -iquote {new}out/c programs/accessors.c");
        Run::of(&mut sandbox.command("gcc", &options)).exits(0);
        let bytes = File::open(sandbox.path("data/sales.bin")).unwrap();
        Run::of(sandbox.command("./a.out", "").stdin(bytes)).exits(0).says("all as released");
    }
}

#[test]
fn json_keeps_its_members() {
    let sandbox = stored();
    for (file, command) in [
        ("chain", "set --block SALE --hex data/console.log --address 0x1000 --follow SALNEXT"),
        (
            "origin",
            "set --block SALE data/sales.bin --origin 0x1000 --address 0x1038 --dates --wide-strings",
        ),
        ("monitor", "monitor --block TSTUSE data/monitor.bin"),
    ] {
        let printed = sandbox.dsect(&format!("decode {command} --format json")).exits(0).json();
        assert_holds(&printed, &json(&sandbox, &format!("json/{file}.json")), file);
    }
}

#[test]
fn tables_keep_their_columns_and_values() {
    let sandbox = stored();
    for format in ["csv", "jsonl"] {
        for input in ["set --data data/sales.bin --framing rdw", "monitor --data data/monitor.bin"]
        {
            sandbox.dsect(&format!("records {input} --format {format} --out new")).exits(0);
        }
    }
    assert_eq!(sandbox.tree("new"), sandbox.tree("tables"));
}

#[test]
fn commands_keep_their_flags_and_exit_codes() {
    let sandbox = stored();
    sandbox.write("alone/a.asm", sandbox.read("set/sale.asm"));
    let (sales, log) = ("records set --data data/sales.bin", "--block SALE --hex data/console.log");
    for (command, status, says) in [
        ("list alone/a.asm -I maclib", 0, "SALE\tfield\tSALSUM\t12\tPacked-Dec\t3\t\t\n"),
        ("check alone --include maclib --deny-warnings", 0, "1 page"),
        ("check alone", 1, "E0402"),
        ("check maclib/prefix.mac", 1, "E0407"),
        ("diff set/sale.asm out/ir/sale.json", 0, "no changes"),
        (&format!("decode set {log} --address 0x1038 --space R --field till"), 0, "'T1  '"),
        (&format!("decode set {log} --follow SALNEXT --address-bits 24 --count 2"), 0, "X'1038'"),
        (&format!("decode set {log} --origin 0"), 2, "its own addresses"),
        (&format!("{sales} --out a --record SALE --field SALSUM --raw-text"), 0, "framed as rdw"),
        (&format!("{sales} --out a"), 2, "--overwrite"),
        (&format!("{sales} --out a --overwrite --framing fixed --length 56"), 0, "2  ITEM"),
        (&format!("{sales} --out b --format jsonl --wide-strings"), 0, "1  SALE"),
        (&format!("{sales} --out c --format parquet"), 0, "1  SALE"),
        (&format!("{sales} --out d --length 57"), 1, "at offset 57"),
        ("records monitor --data data/monitor.bin --out e --framing monitor", 0, "D2 R7"),
    ] {
        sandbox.dsect(command).exits(status).says(says);
    }
}
