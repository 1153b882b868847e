//! `cargo xtask gen`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anstream::{eprint, eprintln, print, println};
use dsect::{Output, Set};

use crate::Outcome;

pub(crate) fn run(check: bool) -> Outcome {
    let is_in_actions = std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true");
    let annotate =
        |annotations: String| print!("{}", if is_in_actions { annotations.as_str() } else { "" });

    // Every set is loaded before any is written, so that an error anywhere writes nothing.
    let names = folders_in("dsects")?;
    let mut sets = Vec::new();
    for name in &names {
        match Set::load(Path::new("dsects").join(name)) {
            Ok(set) => {
                eprint!("{:#}", set.warnings());
                annotate(set.warnings().annotations());
                sets.push(set);
            }
            Err(error) => {
                let Some(findings) = error.findings() else { return Err(error.into()) };
                eprintln!("{error:#}");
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
            print!("{drift:#}");
            annotate(drift.annotations());
            has_drifted |= !drift.is_clean();
        } else {
            print!("{:#}", output.write(folder)?);
        }
    }
    if has_drifted {
        println!("\nTo mend it, run: cargo xtask gen");
    }
    Ok(if has_drifted { ExitCode::FAILURE } else { ExitCode::SUCCESS })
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
