//! `dsect gen` and `dsect gen --check` on an output folder.

use std::fs;

use crate::kit::{self, Sandbox, edit};

pub const GEN: &str = "gen in --out out";
pub const CHECK: &str = "gen in --out out --check";

pub fn generated() -> Sandbox {
    let sandbox = Sandbox::with("in/queue.txt", kit::fixture("queue"));
    sandbox.write("in/ldsds.txt", kit::nvme("ldsds"));
    sandbox.dsect(GEN).exits(0).says("wrote out/rust/src/queue.rs");
    sandbox
}

#[test]
fn the_committed_output_is_current() {
    let set = dsect::Set::load(kit::repository().join("dsects/nvme")).unwrap();
    let drift = set.generate().check(kit::repository().join("generated/nvme")).unwrap();
    assert!(drift.is_clean(), "{drift}\nrun `cargo xtask gen`");
}

#[test]
fn a_second_run_touches_nothing() {
    let sandbox = generated();
    let times = || {
        sandbox
            .tree("out")
            .into_keys()
            .map(|file| fs::metadata(sandbox.path("out").join(file)).unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    let before = times();
    sandbox.dsect(GEN).exits(0).says("0 files written");
    sandbox.dsect(CHECK).exits(0).says("up to date");
    assert_eq!(times(), before);
}

#[test]
fn one_bad_listing_writes_nothing() {
    let sandbox = generated();
    let before = sandbox.tree("out");
    sandbox.write("in/queue.txt", edit(&kit::fixture("queue"), "Who owns it", "Owner"));
    sandbox.write("in/ldsds.txt", edit(&kit::nvme("ldsds"), "0008 8 ", "0008 9 "));
    sandbox.dsect(GEN).exits(1);
    sandbox.dsect("gen in --out fresh").exits(1);
    assert_eq!(sandbox.tree("out"), before);
    assert!(!sandbox.path("fresh").exists());
}

#[test]
fn check_names_each_kind_of_drift_and_gen_mends_it() {
    type Change = fn(&Sandbox);
    let changes: [(Change, &[&str]); 5] = [
        (
            |s| s.write("out/ir/queue.json", "{}\n"),
            &["edited by hand:\n    ir/queue.json", "\n-{}\n"],
        ),
        (|s| s.remove("out/hlasm/dsect/QUEUE.copy"), &["missing:\n    hlasm/dsect/QUEUE.copy"]),
        (|s| s.remove("in/ldsds.txt"), &["left over: no longer generated", "rust/src/ldsds.rs"]),
        (|s| s.write("in/lrtds.txt", kit::nvme("lrtds")), &["the listing of LRTDS is new"]),
        (
            |s| s.write("in/queue.txt", edit(&kit::fixture("queue"), "Who owns it", "Owner")),
            &["the listing of QUEUE changed", "+    /// Owner"],
        ),
    ];
    for (change, expected) in changes {
        let sandbox = generated();
        change(&sandbox);
        let before = sandbox.tree("out");
        let run = sandbox.dsect(CHECK).exits(1).says("To mend it, run: dsect gen in --out out\n");
        expected.iter().fold(run, |run, text| run.says(text));
        assert_eq!(sandbox.tree("out"), before);
        sandbox.dsect(GEN).exits(0);
        sandbox.dsect(CHECK).exits(0);
    }
}

#[test]
fn what_cannot_run_exits_2() {
    let sandbox = Sandbox::with("empty/README.md", "");
    sandbox.dsect("check absent.txt").exits(2).says("cannot read absent.txt");
    sandbox.dsect("check empty").exits(2).says("holds no listing");
    sandbox.dsect("gen empty").exits(2).says("--out");
    sandbox.dsect("gen empty --out out --name 9lives").exits(2).says("not a crate name");
}
