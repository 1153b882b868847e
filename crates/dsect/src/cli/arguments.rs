//! The command line, and its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use dsect_emit::{CrateName, Target};

/// Turns IBM's z/VM control block pages into checked Rust accessors and HLASM equates.
#[derive(Debug, Parser)]
#[command(
    name = "dsect",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  dsect gen dsects/nvme --out generated/nvme
  dsect check vmdbk.html

Exit status: 0 fine; 1 a finding (invalid listing, drift, breaking change); 2 could not run."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Print only errors, drift and the results that were asked for
    #[arg(short, long, global = true, display_order = 100)]
    pub(super) quiet: bool,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub(super) color: ColorChoice,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Generate code from listings
    #[command(after_help = "\
Examples:
  dsect gen dsects/nvme --out generated/nvme
  dsect gen vmdbk.html --out out --name zvm-cp --target rust,hlasm
  dsect gen dsects/nvme --out generated/nvme --check")]
    Gen(Generate),
    /// Validate listings, and write nothing
    #[command(after_help = "\
Examples:
  dsect check dsects/nvme --deny-warnings
  dsect check vmdbk.html --format json")]
    Check(Check),
    /// Print the table's rows as the page lists them, as TSV
    #[command(after_help = "\
Example:
  dsect list dsects/nvme/idnds.txt | cut -f 3,4")]
    List(List),
}

#[derive(Debug, Args)]
pub(super) struct Generate {
    /// Listings, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// The name of the Rust crate [default: from set.toml, or zvm-FOLDER]
    #[arg(long, value_name = "CRATE")]
    pub(super) name: Option<CrateName>,
    /// What to generate [default: from set.toml, or everything]
    #[arg(long, value_delimiter = ',', value_parser = target())]
    pub(super) target: Vec<Target>,
    /// Write nothing; exit 1 if DIR is not up to date
    #[arg(long)]
    pub(super) check: bool,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// Listings, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Exit 1 on a warning too
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct List {
    /// Listings, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::ALL.iter().map(|target| target.name())).try_map(|name| {
        Target::ALL.iter().copied().find(|target| target.name() == name).ok_or("no such target")
    })
}
