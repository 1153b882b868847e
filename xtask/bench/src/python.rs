//! How fast generated Python reads a field.

use std::fs;
use std::process::Command;

use crate::inputs::fresh;
use crate::measure::run_once;
use crate::tools::{Bench, Result};

const SOURCE: &str =
    "JOB DSECT\nNUMBER DS F\nFLAGS DS X\nHELD EQU X'80'\nNAME DS CL8\nPLACE DS AL3\n";

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let folder = bench.folder.join("python");
    fs::write(fresh(&folder)?.join("job.asm"), SOURCE)?;
    let generate = "gen job.asm --out out --name blocks --target python".split(' ');
    run_once(Command::new(&bench.dsect).args(generate).current_dir(&folder))?;
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("../peers/fields.py")]).env("PYTHONPATH", "out/python");
    if python.current_dir(&folder).status()?.success() {
        Ok(())
    } else {
        Err("Python failed".into())
    }
}
