//! The example prints the block.

#[test]
fn prints_the_job() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_build-script")).output().unwrap();
    assert_eq!(output.stdout, b"Job { jobowner: \"MAINT \", jobflags: JOBHELD, jobprio: 5 }\n");
}
