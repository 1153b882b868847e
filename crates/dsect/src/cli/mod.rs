//! The `dsect` command. This module is public for the binary's sake, and is no part of the API.

mod arguments;
mod check;
mod console;
mod decode;
mod diff;
mod generate;
mod list;

use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::console::Console;
use crate::Error;
use crate::set::Loader;

/// How a command that could run has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Fine,
    Finding,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(&arguments);
    let loader = Loader {
        for_generation: false,
        applies_corrections: !arguments.no_corrections,
        progress: &|_| {},
    };
    let result = match arguments.command {
        Command::Gen(arguments) => generate::run(&arguments, loader, &console),
        Command::Check(arguments) => check::run(&arguments, loader, &console),
        Command::Decode(arguments) => decode::run(&arguments, loader, &console),
        Command::Diff(arguments) => diff::run(&arguments, loader, &console),
        Command::List(arguments) => list::run(&arguments, &console),
    };
    ExitCode::from(match result {
        Ok(Status::Fine) => 0,
        Ok(Status::Finding) => 1,
        Err(error) if error.is_closed_pipe() => 0,
        Err(error) => {
            console.error(&error);
            if Error::findings(&error).is_some() { 1 } else { 2 }
        }
    })
}

impl Status {
    fn finding_if(is_finding: bool) -> Self {
        if is_finding { Self::Finding } else { Self::Fine }
    }
}
