//! `cargo xtask gen`

use std::error::Error;
use std::fmt::Display;
use std::io::{IsTerminal, stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use dsect::{Output, Set};

pub(crate) fn run(check: bool) -> Result<ExitCode, Box<dyn Error>> {
    let is_in_actions = std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true");
    let annotate =
        |annotations: String| print!("{}", if is_in_actions { annotations.as_str() } else { "" });

    // Every set is loaded before any is written, so that an error anywhere writes nothing.
    let names = folders_in("dsects")?;
    let mut sets = Vec::new();
    for name in &names {
        match Set::load(Path::new("dsects").join(name)) {
            Ok(set) => {
                eprint!("{}", styled(set.warnings(), stderr()));
                annotate(set.warnings().annotations());
                sets.push(set);
            }
            Err(error) => {
                let Some(findings) = error.findings() else { return Err(error.into()) };
                eprintln!("{}", styled(&error, stderr()));
                annotate(findings.annotations());
            }
        }
    }
    if sets.len() < names.len() {
        return Ok(ExitCode::FAILURE);
    }

    let deleted = folders_in("generated")?.into_iter().filter(|name| !names.contains(name));
    let outputs = names
        .iter()
        .cloned()
        .zip(sets.iter().map(Set::generate))
        .chain(deleted.map(|name| (name, Output::empty())));
    let mut has_drifted = false;
    for (name, output) in outputs {
        let folder = Path::new("generated").join(name);
        if check {
            let drift = output.check(folder)?;
            print!("{}", styled(&drift, stdout()));
            annotate(drift.annotations());
            has_drifted |= !drift.is_clean();
        } else {
            print!("{}", styled(&output.write(folder)?, stdout()));
        }
    }
    if has_drifted {
        println!("\nTo mend it, run: cargo xtask gen");
    }
    Ok(if has_drifted { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// A report, in colour if `stream` is a terminal that wants it.
pub(crate) fn styled(report: &impl Display, stream: impl IsTerminal) -> String {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if stream.is_terminal() && !is_plain { format!("{report:#}") } else { report.to_string() }
}

fn folders_in(parent: &str) -> io::Result<Vec<PathBuf>> {
    let mut names = Vec::new();
    if Path::new(parent).exists() {
        for entry in fs::read_dir(parent)? {
            let entry = entry?;
            if entry.path().is_dir() && !entry.file_name().as_encoded_bytes().starts_with(b".") {
                names.push(entry.file_name().into());
            }
        }
    }
    names.sort();
    Ok(names)
}
