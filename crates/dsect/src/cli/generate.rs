//! `dsect gen`

use dsect_ir::text;

use super::arguments::Generate;
use super::console::Console;
use super::status::Status;
use crate::error::Error;
use crate::output::Output;
use crate::set::Loader;

pub(super) fn run(
    arguments: &Generate,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let targets = Some(arguments.target.as_slice()).filter(|chosen| !chosen.is_empty());
    let loaded =
        Loader { takes_stamps: true, targets, keeps_going: arguments.keep_going, ..loader }
            .load(&arguments.inputs);
    console.annotate_load(&loaded)?;
    let mut set = loaded?;
    let mut findings = set.warnings().clone();
    if arguments.keep_going {
        findings.0.extend(set.keep_earlier(&arguments.out)?);
    }
    let errors = findings.errors();
    if errors > 0 {
        console.diagnostic(&findings)
    } else {
        console.warnings(&findings)
    }
    if let Some(name) = &arguments.name {
        set.package.name = name.clone();
    }
    let output = set.generate().reporting(loader.progress);
    let status = if arguments.check {
        compare(&output, arguments, console)?
    } else {
        console.status(output.write(&arguments.out)?).map(|()| Status::Fine)?
    };
    if errors == 0 {
        return Ok(status);
    }
    let errors = text::count(errors, "error");
    console.diagnostic(format_args!(
        "error: went on past {errors}; what has failed keeps any earlier output\n"
    ));
    Ok(Status::Finding)
}

fn compare(output: &Output<'_>, arguments: &Generate, console: &Console) -> Result<Status, Error> {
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
