//! Pins the text of each output for one small page. What the text does is tested elsewhere.

use crate::kit::{self, Sandbox};

#[test]
fn outputs() {
    let sandbox = Sandbox::with("queue.txt", kit::fixture("queue"));
    assert_eq!(sandbox.dsect("gen queue.txt --out out").exits(0).err, "");
    for (name, file) in [
        ("ir", "ir/queue.json"),
        ("rust", "rust/src/queue.rs"),
        ("hlasm_dsect", "hlasm/dsect/QUEUE.copy"),
        ("hlasm_equates", "hlasm/equates/QUEUE.copy"),
    ] {
        insta::assert_snapshot!(name, sandbox.read(&format!("out/{file}")));
    }
}

#[test]
fn every_fault_of_a_page_in_one_run() {
    let mut page = kit::nvme("ldsds");
    for (from, to) in [
        ("0005 5 ", "0005 6 "),
        ("Signed 8 LDS1POHR", "Signed 4 LDS1POHR"),
        ("/4 ", "/8 "),
        ("LDSRSLT        0004 0F", "LDSRSLT        0004 0E"),
    ] {
        page = kit::edit(&page, from, to);
    }
    insta::assert_snapshot!(
        "diagnostics",
        Sandbox::with("ldsds.txt", page).dsect("check ldsds.txt").exits(1).err
    );
}
