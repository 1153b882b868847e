//! The example prints what the manual shows.

use std::process::Command;

#[test]
fn prints_what_the_manual_shows() {
    let output = Command::new(env!("CARGO_BIN_EXE_namespace")).arg("sample.bin").output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(
        include_str!("../../../docs/pages.md").contains(&format!("sample.bin\n{printed}```")),
        "{printed}"
    );
}

#[test]
fn a_short_file_is_an_error() {
    let output = Command::new(env!("CARGO_BIN_EXE_namespace")).arg("Cargo.toml").output().unwrap();
    assert!(
        !output.status.success()
            && String::from_utf8(output.stderr).unwrap().contains("takes 4096")
    );
}
