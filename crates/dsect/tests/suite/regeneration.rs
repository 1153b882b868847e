//! Regenerating over earlier output: what is said, what is kept, and what survives a failure.

use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::generation::{CHECK, GEN, generated};
use crate::kit::{self, Run, Sandbox, edit};

#[test]
fn gen_reports_the_changes_and_the_version_bump() {
    let sandbox = generated();
    let page = kit::fixture("queue");
    sandbox.write("in/queue.txt", page.replace("QUECYL", "QUECCC"));
    sandbox.dsect(CHECK).exits(1).says("QUECYL is renamed QUECCC");
    sandbox
        .dsect(GEN)
        .exits(0)
        .says("QUECYL is renamed QUECCC")
        .says("needs a major version bump from 0.1.0, so set crate-version = \"0.2.0\"");
    sandbox.write("in/lrtds.txt", kit::nvme("lrtds"));
    sandbox.write("in/set.toml", "version = 1\ncrate-version = '0.1.1'");
    sandbox
        .dsect(GEN)
        .exits(0)
        .says("the page LRTDS is added")
        .says("minor version bump from 0.1.0, which 0.1.1 is");
}

#[test]
fn check_tells_a_correction_from_settings_and_from_another_dsect() {
    let sandbox = generated();
    sandbox.dsect(&format!("{CHECK} --name other")).exits(1).says("the settings changed");
    sandbox.write("in/queue.toml", "version = 1\nbyte-order = 'little'\nreason = 'A test.'");
    assert!(
        !sandbox
            .dsect(CHECK)
            .exits(1)
            .says("the corrections of QUEUE changed")
            .out
            .contains("listing")
    );

    // What another dsect would leave: other text, recorded as made from the same inputs.
    let stamps = |sandbox: &Sandbox| {
        serde_json::from_str::<serde_json::Value>(&sandbox.read("out/.dsect-manifest")).unwrap()
    };
    let pages = stamps(&sandbox)["pages"].take();
    sandbox.dsect(GEN).exits(0);
    sandbox.remove("in/queue.toml");
    let mut manifest = stamps(&sandbox);
    (manifest["pages"], manifest["dsect"]) = (pages, "0.0.1".into());
    sandbox.write("out/.dsect-manifest", manifest.to_string());
    sandbox.dsect(CHECK).exits(1).says("another version of dsect wrote it (then 0.0.1");
}

#[test]
fn findings_are_annotations_under_github_actions() {
    let sandbox = generated();
    sandbox.write("out/ir/queue.json", "");
    sandbox.write("in/idnds.txt", kit::nvme("idnds"));
    let run = Run::of(sandbox.dsect_command(CHECK).env("GITHUB_ACTIONS", "true")).exits(1);
    run.says("::warning file=in/idnds.txt,line=17,col=2180,title=W0201::7 flags")
        .says("\n::error file=out/ir/queue.json,title=");
}

#[test]
fn drift_has_one_annotation_for_each_cause() {
    let sandbox = generated();
    sandbox.remove("in/ldsds.txt");
    let out = Run::of(sandbox.dsect_command(CHECK).env("GITHUB_ACTIONS", "true"))
        .says("no longer generated (and 5 more files)")
        .out;
    assert_eq!(out.matches("::error").count(), 2);
}

#[test]
fn a_windows_checkout_and_cargo_s_files_are_not_drift() {
    let sandbox = generated();
    for folder in ["in", "out"] {
        sandbox.tree(folder).iter().for_each(|(file, text)| {
            sandbox.write(&format!("{folder}/{file}"), text.replace('\n', "\r\n"))
        });
    }
    sandbox.write("out/rust/Cargo.lock", "");
    sandbox.write("out/rust/target/debug/build.rs", "");
    sandbox.dsect(CHECK).exits(0);
    sandbox.dsect(GEN).exits(0).says("0 files written");
}

#[test]
fn gen_removes_its_own_files_and_no_others() {
    let sandbox = generated();
    let foreign = ["out/NOTES.md", "out/rust/src/mine.rs", "out/rust/target/x", "outside"];
    foreign.iter().for_each(|file| sandbox.write(file, "mine"));
    sandbox.write(
        "out/.dsect-manifest",
        edit(&sandbox.read("out/.dsect-manifest"), "\"ir/queue.json\"", "\"../outside\""),
    );
    sandbox.remove("in/ldsds.txt");
    assert!(!sandbox.dsect(GEN).exits(0).out.contains("outside"));
    assert!(foreign.iter().all(|file| sandbox.read(file) == "mine"));
    assert!(sandbox.tree("out").keys().all(|file| !file.to_lowercase().contains("ldsds")));
    sandbox.dsect(CHECK).exits(1).says("move or delete it:\n    rust/src/mine.rs\n");
}

#[test]
fn gen_refuses_to_overwrite_what_it_did_not_write() {
    let sandbox = Sandbox::with("in/queue.txt", kit::fixture("queue"));
    sandbox.write("out/rust/Cargo.toml", "[package]");
    sandbox.dsect(GEN).exits(2).says("did not write").says("out/rust/Cargo.toml");
    assert_eq!(sandbox.tree("out").into_keys().collect::<Vec<_>>(), ["rust/Cargo.toml"]);
}

#[test]
fn no_name_leads_outside_the_output_folder() {
    let sandbox =
        Sandbox::with("in/page.txt", format!("../../UP Control Block Content\n{}", kit::table("")));
    sandbox.dsect(GEN).exits(0);
    assert!(
        sandbox.tree("").keys().all(|file| file.starts_with("in/") || file.starts_with("out/"))
    );
    sandbox.write("in/page.txt", kit::table("").replace("TST", "../UP"));
    sandbox.dsect(GEN).exits(1);
}

#[test]
fn one_program_depends_on_two_releases() {
    let manifest = "[package]\nname = \"both\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
                    zvm-old = { path = \"out/old/rust\" }\nzvm-new = { path = \"out/new/rust\" }\n";
    let sandbox = Sandbox::with("Cargo.toml", manifest);
    sandbox.write(
        "src/main.rs",
        "fn main() { print!(\"{} {}\", zvm_old::tst::Tst::SIZE, zvm_new::tst::Tst::SIZE) }",
    );
    for (release, length) in [("old", 4), ("new", 8)] {
        sandbox.write(
            &format!("{release}/tst.txt"),
            kit::table(&format!("0000 0 Signed {length} TSTA x")),
        );
        sandbox.dsect(&format!("gen {release} --out out/{release}")).exits(0);
    }
    assert_eq!(sandbox.cargo("run").exits(0).out, "4 8");
}

/// Two sets of inputs whose outputs differ in every page, and those outputs.
fn two_releases() -> (Sandbox, [BTreeMap<String, String>; 2]) {
    let sandbox = Sandbox::new();
    let trees = [("a", "Queue"), ("b", "Line")].map(|(release, word)| {
        for index in 0..40 {
            let page =
                kit::fixture("queue").replace("QUEUE", &format!("Q{index}")).replace("Queue", word);
            sandbox.write(&format!("{release}/{index}.txt"), page);
        }
        sandbox.dsect(&format!("gen {release} --name q --out {release}-out")).exits(0);
        sandbox.tree(&format!("{release}-out"))
    });
    (sandbox, trees)
}

#[test]
fn a_kill_leaves_whole_files_and_the_next_run_mends_the_tree() {
    let (sandbox, [old, new]) = two_releases();
    let is_being_replaced = || sandbox.read("out/.dsect-manifest").contains("unfinished");
    for round in 0..12 {
        sandbox.dsect("gen a --name q --out out").exits(0);
        let mut child = sandbox
            .dsect_command("gen b --name q --out out")
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        // Half the rounds strike at a set time, and half once files are being replaced.
        let deadline =
            Instant::now() + Duration::from_millis(if round % 2 == 0 { round * 8 } else { 60_000 });
        while Instant::now() < deadline
            && child.try_wait().unwrap().is_none()
            && !is_being_replaced()
        {}
        child.kill().unwrap();
        child.wait().unwrap();
        let mut tree = sandbox.tree("out");
        tree.retain(|file, _| !file.starts_with(".dsect-staging"));
        assert!(tree.iter().all(|(file, text)| file == ".dsect-manifest"
            || old[file] == *text
            || new[file] == *text));
        sandbox.dsect("gen b --name q --out out --check").exits((tree != new).into());
        sandbox.dsect("gen b --name q --out out").exits(0);
        assert!(sandbox.tree("out") == new);
    }
    sandbox.write(
        "out/.dsect-manifest",
        edit(&new[".dsect-manifest"], "\"version\": 1,", "\"version\": 1, \"unfinished\": true,"),
    );
    sandbox.dsect("gen b --name q --out out --check").exits(1).says("interrupted");
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_tree_as_it_was() {
    let (sandbox, [old, _]) = two_releases();
    // A limit on the size of files makes writes fail part of the way through, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" gen b --name q --out a-out";
    Run::of(sandbox.command("sh", "-c").args([script, env!("CARGO_BIN_EXE_dsect")]))
        .exits(2)
        .says("cannot write a-out/");
    assert!(sandbox.tree("a-out") == old);
}

#[test]
fn runs_at_the_same_time_take_turns() {
    let (sandbox, trees) = two_releases();
    let start = |release| {
        sandbox
            .dsect_command(&format!("gen {release} --name q --out out"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    for _ in 0..3 {
        assert!(
            ["a", "b", "a", "b"]
                .map(start)
                .into_iter()
                .all(|mut child| child.wait().unwrap().success())
        );
        assert!(trees.contains(&sandbox.tree("out")));
    }
}
