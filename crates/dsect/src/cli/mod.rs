//! The `dsect` command. This module is public for the binary's sake, and is no part of the API.

mod arguments;
mod check;
mod console;
mod data;
mod decode;
mod diff;
mod generate;
mod list;
mod numbers;
mod progress;
mod records;
mod status;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use self::arguments::{Arguments, Command};
use self::console::Console;
use self::status::Status;
use crate::error::Error;
use crate::set::Loader;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(&arguments);
    let loader = Loader {
        applies_corrections: !arguments.no_corrections,
        is_library: arguments.library,
        macros: &arguments.macros,
        progress: &|total| console.advance(total),
        ..Loader::PLAIN
    };
    let result = match arguments.command {
        Command::Gen(arguments) => generate::run(&arguments, loader, &console),
        Command::Check(arguments) => check::run(&arguments, loader, &console),
        Command::Decode(arguments) => decode::run(&arguments, loader, &console),
        Command::Records(arguments) => records::run(&arguments, loader, &console),
        Command::Diff(arguments) => diff::run(&arguments, loader, &console),
        Command::Completions { shell } => completions(shell, &console),
        Command::List(arguments) => list::run(&arguments, loader, &console),
    };
    ExitCode::from(match result {
        Ok(Status::Fine) => 0,
        Ok(Status::Finding) => 1,
        Err(error) if error.is_closed_pipe() => 0,
        Err(error) => {
            console.error(&error);
            if error.findings().is_some() { 1 } else { 2 }
        }
    })
}

fn completions(shell: Shell, console: &Console) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "dsect", &mut script);
    console.print(String::from_utf8_lossy(&script)).map(|()| Status::Fine)
}
