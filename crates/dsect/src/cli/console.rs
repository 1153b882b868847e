//! The two streams: results go to standard output, and diagnostics to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use serde::Serialize;

use super::arguments::Arguments;
use super::progress::Bar;
use crate::error::Error;
use crate::finding::Findings;
use crate::set::Set;

pub(super) struct Console {
    is_quiet: bool,
    colours_results: bool,
    colours_diagnostics: bool,
    is_in_actions: bool,
    bar: Option<Bar>,
}

impl Console {
    pub(super) fn new(arguments: &Arguments) -> Self {
        let colours = |automatic: ColorChoice| match arguments.color {
            clap::ColorChoice::Always => true,
            clap::ColorChoice::Never => false,
            clap::ColorChoice::Auto => automatic != ColorChoice::Never,
        };
        Self {
            is_quiet: arguments.quiet,
            bar: (!arguments.quiet && io::stderr().is_terminal()).then(Bar::default),
            colours_results: colours(AutoStream::choice(&io::stdout())),
            colours_diagnostics: colours(AutoStream::choice(&io::stderr())),
            is_in_actions: std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true"),
        }
    }

    pub(super) fn advance(&self, total: usize) {
        self.bar.iter().for_each(|bar| bar.advance(total));
    }

    /// Shows that `done` of `total` bytes are read. A pipe has a total of 0.
    pub(super) fn reach(&self, done: u64, total: u64) {
        self.bar.iter().for_each(|bar| bar.reach(done, total));
    }

    /// Prints a result. Its alternate format is the coloured one.
    pub(super) fn print(&self, result: impl Display) -> Result<(), Error> {
        emit(io::stdout(), result, self.colours_results)
            .map_err(Error::io("write to", Path::new("standard output")))
    }

    pub(super) fn colours_results(&self) -> bool {
        self.colours_results
    }

    /// Standard output, for a long result that brings its own colours.
    pub(super) fn results(&self) -> Box<dyn Write> {
        let out = io::stdout().lock();
        if self.colours_results { Box::new(AutoStream::always(out)) } else { Box::new(out) }
    }

    /// Prints the result that an exit status stands for, which a closed pipe must not change.
    pub(super) fn verdict(&self, result: impl Display) -> Result<(), Error> {
        self.print(result).or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })
    }

    pub(super) fn json(&self, result: &impl Serialize) -> Result<(), Error> {
        self.verdict(serde_json::to_string_pretty(result).expect("every key is a string") + "\n")
    }

    /// Prints what `--quiet` leaves out.
    pub(super) fn status(&self, status: impl Display) -> Result<(), Error> {
        if self.is_quiet { Ok(()) } else { self.verdict(status) }
    }

    pub(super) fn warnings(&self, warnings: impl Display) {
        if !self.is_quiet {
            self.diagnostic(warnings);
        }
    }

    pub(super) fn error(&self, error: &Error) {
        self.bar.iter().for_each(Bar::clear);
        self.diagnostic(error);
        self.diagnostic("\n");
    }

    /// There is nowhere to report a failure to write to standard error.
    pub(super) fn diagnostic(&self, diagnostic: impl Display) {
        let _ = emit(io::stderr(), diagnostic, self.colours_diagnostics);
    }

    /// Under GitHub Actions, prints annotations.
    pub(super) fn annotate(&self, annotations: impl FnOnce() -> String) -> Result<(), Error> {
        if self.is_in_actions { self.verdict(annotations()) } else { Ok(()) }
    }

    /// Annotates the findings of a load, whether it succeeded or not.
    pub(super) fn annotate_load(&self, loaded: &Result<Set, Error>) -> Result<(), Error> {
        self.annotate(|| findings_of(loaded).map(Findings::annotations).unwrap_or_default())
    }
}

fn emit<S: RawStream + AsLockedWrite>(
    mut stream: S,
    text: impl Display,
    is_coloured: bool,
) -> io::Result<()> {
    if is_coloured {
        AutoStream::always(stream).write_all(format!("{text:#}").as_bytes())
    } else {
        stream.write_all(text.to_string().as_bytes()).and_then(|()| stream.flush())
    }
}

/// What a load found in its inputs: nothing, if it could not run.
pub(super) fn findings_of(loaded: &Result<Set, Error>) -> Option<&Findings> {
    loaded.as_ref().map_or_else(Error::findings, |set| Some(set.warnings()))
}
