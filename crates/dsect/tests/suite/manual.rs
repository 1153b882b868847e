//! Runs the manual. Each page starts in a folder that holds a copy of the repository's data.
//!
//! A `console` block is commands and what they print, where a line of `...` stands for any lines.
//! An `sql` block is followed by its answer.
//! A block marked `file=NAME` is written there first. Rust blocks are doctests of `dsect-fixtures`.

use std::fs;
use std::path::Path;

use dsect_ir::Code;

use crate::kit::{self, Run, Sandbox};

fn matches(actual: &[&str], expected: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(&actual[skipped..], rest)),
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == *line)
                && matches(&actual[1..], rest)
        }
    }
}

/// Returns how many commands the page has. With `has_duckdb`, its queries are run too.
fn run(page: &Path, has_duckdb: bool) -> usize {
    let sandbox = Sandbox::new();
    let mut copy = sandbox.command("cp", "-R");
    Run::of(
        copy.args(
            ["dsects", "examples", "fixtures", "generated"]
                .map(|folder| kit::repository().join(folder)),
        )
        .arg("."),
    )
    .exits(0);
    let binaries = Path::new(env!("CARGO_BIN_EXE_dsect")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut commands = 0;
    let mut answer = None;
    for block in kit::read(page).split("\n```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        if let Some(answer) = answer.take() {
            assert_eq!(format!("{body}\n"), answer, "{}", page.display());
        }
        if info == "sql" && has_duckdb {
            let script = "import duckdb, sys\nfor row in duckdb.sql(sys.argv[1]).fetchall(): print(*row, sep='  ')";
            answer =
                Some(Run::of(sandbox.command("python3", "-c").args([script, body])).exits(0).out);
            commands += 1;
        }
        if let Some((_, name)) = info.split_once("file=") {
            sandbox.write(name, format!("{body}\n"));
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let lines: Vec<&str> = step.lines().collect();
            let run = Run::of(
                sandbox
                    .command("sh", "-c")
                    .arg(format!("exec 2>&1; {}", lines[0]))
                    .env("PATH", &path),
            );
            assert!(
                matches(&run.out.lines().collect::<Vec<_>>(), &lines[1..]),
                "{}: {} printed\n{}",
                page.display(),
                lines[0],
                run.out
            );
            commands += 1;
        }
    }
    commands
}

#[test]
#[cfg(unix)]
fn commands_print_what_the_manual_shows() {
    let pages =
        fs::read_dir(kit::repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    assert!(
        pages
            .chain([kit::repository().join("README.md")])
            .map(|page| run(&page, false))
            .sum::<usize>()
            > 10
    );
}

#[test]
#[ignore = "needs DuckDB for Python"]
fn duckdb_answers_as_the_manual_shows() {
    let page = kit::repository().join("docs/smf.md");
    assert!(run(&page, true) > run(&page, false));
}

#[test]
fn every_code_is_explained() {
    let page = kit::read("docs/diagnostics.md");
    let explained: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("| ")?.get(..5))
        .filter(|id| id.as_bytes()[1] == b'0')
        .collect();
    assert_eq!(explained, Code::ALL.iter().map(|code| code.id()).collect::<Vec<_>>());
}
