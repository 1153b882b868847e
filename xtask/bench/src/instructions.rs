//! Counts the instructions of the functions in `xtask/probe`, from their release assembly.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::measure::run_once;
use crate::tools::{Bench, Result, cargo, verdict};

const PROBE: &str = "xtask/probe/src/lib.rs";

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let file = bench.folder.join("probe.s");
    File::options().append(true).open(PROBE)?.set_modified(SystemTime::now())?;
    let emit = format!("--emit=asm={}", file.display());
    run_once(cargo().args([
        "rustc",
        "--release",
        "--package",
        "probe",
        "--",
        "-Ccodegen-units=1",
        &emit,
    ]))?;
    let (assembly, source) = (fs::read_to_string(file)?, fs::read_to_string(PROBE)?);
    let generated_half = source.split("pub mod by_hand").next().unwrap_or_default();

    println!("\ninstructions      generated  by hand");
    let mut is_met = true;
    for name in generated_half.split("pub fn ").skip(1).filter_map(|rest| rest.split('(').next()) {
        let [generated, by_hand] = ["generated", "by_hand"]
            .map(|side| body(&assembly, &format!("{side}{}{name}", name.len())));
        let (generated, by_hand) =
            generated.zip(by_hand).ok_or_else(|| format!("{name} is not in the assembly"))?;
        // A panic is a call, and nothing else here has a reason to make one.
        let calls = generated.iter().any(|line| {
            line.starts_with("call") || line.starts_with("bl\t") || line.contains("panic")
        });
        println!(
            "{name:17} {:9} {:8}{}",
            generated.len(),
            by_hand.len(),
            if calls { "  makes a call" } else { "" }
        );
        is_met &= generated.len() <= by_hand.len() && !calls;
    }
    println!();
    verdict("accessors", "see above", "no more instructions, and no panic path", is_met);
    Ok(())
}

/// The instructions of the function whose mangled name contains `name`.
fn body<'a>(assembly: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let mut lines =
        assembly.lines().skip_while(|line| !(line.starts_with('_') && line.contains(name)));
    // LLVM keeps one of two identical functions, and makes the other an alias.
    if let Some((_, original)) = lines.next()?.split_once(" = ") {
        return body(assembly, &format!("{original}:"));
    }
    let code = lines
        .map(str::trim)
        .take_while(|line| !line.starts_with(".Lfunc_end") && *line != ".cfi_endproc");
    Some(code.filter(|line| !line.starts_with('.') && !line.ends_with(':')).collect())
}
