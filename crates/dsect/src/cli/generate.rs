//! `dsect gen`

use dsect_ir::text;

use super::arguments::Generate;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::set::Loader;

pub(super) fn run(
    arguments: &Generate,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let targets = Some(arguments.target.as_slice()).filter(|chosen| !chosen.is_empty());
    let loaded = Loader { takes_stamps: true, targets, ..loader }.load(&arguments.inputs);
    console.annotate_load(&loaded)?;
    let mut set = loaded?;
    console.warnings(set.warnings());
    if let Some(name) = &arguments.name {
        set.package.name = name.clone();
    }
    let output = set.generate().reporting(loader.progress);
    if !arguments.check {
        console.status(output.write(&arguments.out)?)?;
        return Ok(Status::Fine);
    }
    let drift = output.check(&arguments.out)?;
    if drift.is_clean() {
        console.status(drift)?;
        return Ok(Status::Fine);
    }
    console.verdict(&drift)?;
    console.annotate(|| drift.annotations())?;
    if drift.needs_gen() {
        console.verdict(format_args!("\nTo mend it, run: {}\n", mending_command()))?;
    }
    Ok(Status::Finding)
}

/// This command without `--check`, quoted for a shell.
fn mending_command() -> String {
    let quote = |word: &str| {
        let is_plain = !word.is_empty()
            && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./,=".contains(c));
        if is_plain {
            word.to_owned()
        } else {
            format!("'{}'", text::printable(word).replace('\'', "'\\''"))
        }
    };
    let words = std::env::args_os().skip(1).filter(|word| word != "--check");
    words.fold("dsect".to_owned(), |command, word| command + " " + &quote(&word.to_string_lossy()))
}
