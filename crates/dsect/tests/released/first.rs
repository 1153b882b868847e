//! Commit `ea1960b`: pages, corrections, and the five targets.

use std::fs::File;

use crate::kit::{self, Run, Sandbox};
use crate::{assert_holds, json};

#[rustfmt::skip]
#[path = "ea1960b/programs/library.rs"]
mod library;

fn stored() -> Sandbox {
    crate::stored("ea1960b")
}

#[test]
fn stored_ir_opens_whole() {
    let sandbox = stored();
    for file in ["out/ir/kit.json", "out/ir/mrtstone.json"] {
        let page = dsect_ir::json::from_str(&sandbox.read(file)).unwrap();
        let mut old = json(&sandbox, file);
        old.as_object_mut().unwrap().retain(|key, _| key != "note" && key != "version");
        assert_holds(&serde_json::to_value(page).unwrap(), &old, file);
    }
    assert_eq!(sandbox.dsect("diff out set").exits(0).out, "no changes\n");
}

#[test]
fn stored_corrections_and_settings_mean_what_they_meant() {
    let sandbox = stored();
    assert_eq!(sandbox.dsect("gen set --out new").exits(0).err, "");
    let [new, old] = ["new", "out"].map(|out| json(&sandbox, &format!("{out}/ir/kit.json")));
    assert_holds(&new["blocks"], &old["blocks"], "blocks");
    assert_holds(&new["warnings"], &old["warnings"], "warnings");
    assert!(sandbox.read("new/rust/Cargo.toml").contains("\"zvm-kit\"\nversion = \"1.2.3\"\n"));
    let new = sandbox.tree("new");
    assert!(sandbox.tree("out").keys().all(|file| new.contains_key(file)));
}

#[test]
fn gen_takes_over_a_stored_folder() {
    let sandbox = stored();
    // Only the manifest says that these two are dsect's.
    sandbox.write("out/c/kit.h", "edited");
    sandbox.remove("set/mrtstone.txt");
    sandbox
        .dsect("gen set --out out --check")
        .exits(1)
        .says("edited by hand:\n    c/kit.h\n")
        .says("no longer generated:\n    c/mrtstone.h\n");
    sandbox.dsect("gen set --out out").exits(0).says("major version bump from 1.2.3");
    sandbox.dsect("gen set --out fresh").exits(0);
    assert!(sandbox.tree("out") == sandbox.tree("fresh"));
}

#[test]
fn a_program_on_the_library_still_runs() {
    let (sandbox, out) = (stored(), Sandbox::new());
    library::main(&sandbox.path("set"), &out.path("")).unwrap();
}

/// Each program runs on the stored output too, which shows that it asks only for what was released.
#[test]
fn programs_on_the_generated_code_still_run() {
    let sandbox = stored();
    sandbox.dsect("gen set --out new").exits(0);
    for out in ["out", "new"] {
        let manifest = format!(
            "[package]\nname = \"released\"\nedition = \"2021\"\n[workspace]\n\
             [[bin]]\nname = \"released\"\npath = \"programs/accessors.rs\"\n\
             [dependencies]\nzvm-kit = {{ path = \"{out}/rust\", default-features = false, \
             features = [\"kit\", \"mrtstone\"] }}\n"
        );
        sandbox.write("Cargo.toml", manifest);
        sandbox.cargo("run").exits(0).says("all as released");
        for (compiler, language) in [("gcc", "-std=c11"), ("g++", "-std=c++11 -x c++")] {
            let options = format!(
                "{language} -Wall -Wextra -pedantic -Werror -iquote {out}/c programs/accessors.c"
            );
            Run::of(&mut sandbox.command(compiler, &options)).exits(0);
            let bytes = File::open(sandbox.path("programs/kit.bin")).unwrap();
            Run::of(sandbox.command("./a.out", "").stdin(bytes)).exits(0).says("all as released");
        }
    }
}

#[test]
fn json_keeps_its_members() {
    let sandbox = stored();
    let grown = kit::edit(&sandbox.read("set/mrtstone.txt"), "Three of them", "Three");
    sandbox.write("new.txt", grown.replace("TSTONE_FLAGS", "TSTONE_FLAGZ"));
    // Without a corrections file, the new side would now be compared as listed.
    sandbox.write("new.toml", "version = 1");
    for (file, status, command) in [
        ("check", 1, "check set --no-corrections"),
        ("diff", 1, "diff set/mrtstone.txt new.txt"),
        ("decode", 0, "decode set --block KIT programs/kit.bin --count 1"),
    ] {
        let printed = sandbox.dsect(&format!("{command} --format json")).exits(status).json();
        assert_holds(&printed, &json(&sandbox, &format!("json/{file}.json")), file);
    }
}

#[test]
fn commands_keep_their_flags_and_exit_codes() {
    let sandbox = stored();
    sandbox.write("hex", "00000000: 000c 0002 0001 0002 0003 0800  ............\n");
    sandbox.write("junk.txt", "No page");
    for (command, status, says) in [
        ("--version", 0, "dsect "),
        ("gen set --out a --name b --target rust,c --quiet --color never", 0, ""),
        ("gen set --out a --name b --target rust,c --check", 0, "up to date"),
        ("gen set --out a --check -q", 1, "has drifted"),
        ("gen junk.txt --out b", 1, "E0001"),
        ("gen set", 2, "--out"),
        ("check set/kit.txt set/mrtstone.txt --deny-warnings --format text", 0, "2 pages"),
        ("check set --no-corrections --color always", 1, "\x1b["),
        ("check absent", 2, "cannot read"),
        ("list set/kit.txt", 0, "KIT\tfield\tKITWAITS\t16\tSigned\t4\t2\t\n"),
        ("list junk.txt", 1, "E0001"),
        ("diff out/ir/kit.json set/kit.txt --format markdown", 0, "no changes"),
        ("diff out/ir set/kit.txt", 1, "the page MRTSTONE is removed"),
        ("decode set --block kit programs/kit.bin --field KITNAME,count", 0, "'A[  '"),
        ("decode set --block KIT programs/kit.bin --code-page 037", 0, "'AÝ  '"),
        ("decode set --block KIT programs/kit.bin --offset 0x1 --format text", 0, "KIT at X'1'"),
        ("decode set --block MRTSTONE --hex hex", 0, "TSTONE_ON"),
        ("decode set --block KIT programs/kit.bin --offset 2", 2, "too short"),
        ("decode set --block NONE programs/kit.bin", 2, "no block"),
        ("completions bash", 0, "dsect"),
    ] {
        sandbox.dsect(command).exits(status).says(says);
    }
}
