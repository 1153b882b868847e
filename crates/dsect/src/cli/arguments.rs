//! The command line, and its help.

use std::num::{NonZeroU32, NonZeroU64};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use dsect_emit::{CrateName, Target};
use dsect_ir::CodePage;

use super::numbers::{Expression, Place, address, expression, lines, offset};

/// Turns IBM's z/VM control block pages, and assembler DSECTs, into checked Rust, HLASM and C, and a reference.
#[derive(Debug, Parser)]
#[command(
    name = "dsect",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  dsect gen dsects/nvme --out generated/nvme
  dsect gen --library maclib --out out
  dsect gen cvt.asm -I maclib --out out
  dsect check vmdbk.html

Exit status: 0 fine; 1 a finding (invalid listing, drift, breaking change); 2 could not run."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Print only errors, drift and the results that were asked for
    #[arg(short, long, global = true, display_order = 100)]
    pub(super) quiet: bool,
    /// Take each listing as it stands, without the .toml file beside it
    #[arg(long, global = true, display_order = 100)]
    pub(super) no_corrections: bool,
    /// A folder of macros and COPY members for assembler source; the first to have one counts
    #[arg(short = 'I', long = "include", global = true, value_name = "DIR", display_order = 100)]
    pub(super) macros: Vec<PathBuf>,
    /// INPUT is a macro library, as a folder or an IEBUPDTE deck: find how each member is called,
    /// and pass over those that map nothing
    #[arg(long, global = true, display_order = 100)]
    pub(super) library: bool,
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
    /// Compare two layouts, and exit 1 on a breaking change
    #[command(after_help = "\
Examples:
  dsect diff dsects/cp730 dsects/cp740
  dsect diff generated/nvme/ir/idnds.json idnds.html --format markdown")]
    Diff(Compare),
    /// Format bytes as a block
    #[command(after_help = "\
Examples:
  dsect decode dsects/nvme --block IDNDS namespace.bin
  dsect decode vmdbk.html --block VMDBK dump.bin --offset 0x1F000 --field VMDUSER
  xxd ranges.bin | dsect decode dsects/nvme --block LRTDS --hex - --count 2 --format json")]
    Decode(Decode),
    /// Write a table for each kind of record in a file
    #[command(after_help = "\
Examples:
  dsect records monitor-pages --data d010126.mondata --out tables
  dsect records smf-pages --data - --framing rdw --format jsonl --out tables < smf.dump")]
    Records(Records),
    /// Print a completion script for a shell
    #[command(after_help = "\
Example:
  dsect completions bash > ~/.local/share/bash-completion/completions/dsect")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Debug, Args)]
pub(super) struct Generate {
    /// Listings or assembler source, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// The name of the Rust crate [default: from set.toml, or zvm-FOLDER]
    #[arg(long, value_name = "CRATE")]
    pub(super) name: Option<CrateName>,
    /// What to generate [default: from set.toml, or rust, hlasm, c, ir and html]
    #[arg(long, value_delimiter = ',', value_parser = target())]
    pub(super) target: Vec<Target>,
    /// Write nothing; exit 1 if DIR is not up to date
    #[arg(long)]
    pub(super) check: bool,
    /// Write the pages that pass, keep the earlier output of the others, and exit 1
    #[arg(long)]
    pub(super) keep_going: bool,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// Listings or assembler source, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Exit 1 on a warning too
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// Say what an equate is taken for, and if it is in doubt, what it may be
    #[arg(long, value_name = "LABEL", conflicts_with = "format")]
    pub(super) explain: Option<String>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct List {
    /// Listings or assembler source, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub(super) struct Compare {
    /// A listing or assembler source, a folder of them, IR JSON, or a folder that gen wrote
    pub(super) old: PathBuf,
    /// The same, for the later release
    pub(super) new: PathBuf,
    /// -I for OLD alone
    #[arg(long, value_name = "DIR")]
    pub(super) old_include: Vec<PathBuf>,
    /// -I for NEW alone
    #[arg(long, value_name = "DIR")]
    pub(super) new_include: Vec<PathBuf>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub(super) format: ReportFormat,
}

#[derive(Debug, Args)]
pub(super) struct Decode {
    /// A listing or assembler source, or a folder of them
    pub(super) input: PathBuf,
    /// The DSECT; a label inside one, for a block with a prefix; a page's or a member's name for its first DSECT; or MEMBER.DSECT
    #[arg(long, value_name = "NAME")]
    pub(super) block: String,
    /// The bytes: a file, an s390x ELF core, or - for standard input
    pub(super) data: PathBuf,
    /// DATA is text: a console log, a printed dump, plain hex, or from xxd, od or hexdump -C
    #[arg(long)]
    pub(super) hex: bool,
    /// Where the block starts, from the first byte of DATA: 4096, 0x1000 or X'1000' [default: 0]
    #[arg(long, value_name = "N", value_parser = offset)]
    pub(super) offset: Option<Place>,
    /// The address of the block: 0x1000, X'1000' or 00001000. 1000 is decimal. In an expression such as '10?+4%', all numbers are hex
    #[arg(long, value_name = "A", value_parser = expression, conflicts_with = "offset")]
    pub(super) address: Option<Expression>,
    /// Show every block that has the eye-catcher
    #[arg(long, conflicts_with_all = ["offset", "address", "follow"])]
    pub(super) find: bool,
    /// The address of the first byte of a file that has no addresses [default: 0]
    #[arg(long, value_name = "A", value_parser = address)]
    pub(super) origin: Option<Place>,
    /// The address space to read, in a log that shows several, such as R or V
    #[arg(long, value_name = "NAME", requires = "hex")]
    pub(super) space: Option<String>,
    /// Read only these lines of the text, to choose one of its displays: 120-480
    #[arg(long, value_name = "FIRST-LAST", value_parser = lines, requires = "hex")]
    pub(super) lines: Option<RangeInclusive<usize>>,
    /// Take a binary file as plain bytes, even if it is a core or another dump
    #[arg(long, conflicts_with = "hex")]
    pub(super) raw: bool,
    /// Go from block to block by this pointer. Of several, each block takes the first that it has
    #[arg(long, value_name = "LABEL", value_delimiter = ',')]
    pub(super) follow: Vec<String>,
    /// How many low bits of a pointer are its address [default: 24, 31 or 64, by its length]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    pub(super) address_bits: Option<u32>,
    /// Read this many consecutive blocks, or at most this many of a chain
    #[arg(long, value_name = "N")]
    pub(super) count: Option<NonZeroU64>,
    /// Show only these labels
    #[arg(long, value_name = "LABEL", value_delimiter = ',')]
    pub(super) field: Vec<String>,
    /// Read EBCDIC text in this code page [default: from the corrections or set.toml, or 037]
    #[arg(long, value_name = "PAGE", value_parser = code_page())]
    pub(super) code_page: Option<CodePage>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub(super) format: Format,
    /// Leave out the fields that are zeros
    #[arg(long)]
    pub(super) brief: bool,
    /// In JSON, also give the bytes of each field
    #[arg(long)]
    pub(super) bytes: bool,
    /// In JSON, give clocks as dates
    #[arg(long)]
    pub(super) dates: bool,
    /// Apply the scales of the source, name codes, and leave out empty clocks and trailing X'00'
    #[arg(long)]
    pub(super) readable: bool,
    /// In JSON, give addresses, and numbers from fields of more than 53 bits, as strings
    #[arg(long)]
    pub(super) wide_strings: bool,
}

impl Decode {
    /// Whether an option speaks of addresses.
    pub(super) fn wants_addresses(&self) -> bool {
        self.address.is_some() || self.origin.is_some() || !self.follow.is_empty()
    }
}

#[derive(Debug, Args)]
pub(super) struct Records {
    /// Listings or assembler source, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// The records: a file, which may be gzipped, or - for standard input. Can be repeated
    #[arg(long, value_name = "FILE", required = true)]
    pub(super) data: Vec<PathBuf>,
    /// The folder to write to, or - to print one table
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// How the records are parted [default: from the data, where that is certain]
    #[arg(long)]
    pub(super) framing: Option<FramingName>,
    /// The length of fixed records [default: the layout's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=0xFF_FFFF).try_map(NonZeroU32::try_from))]
    pub(super) length: Option<NonZeroU32>,
    /// With descriptor words, take none of them for that of a block
    #[arg(long)]
    pub(super) no_blocks: bool,
    /// Layouts start this many bytes into a record, as 4 if they lack the descriptor word
    #[arg(long, value_name = "N", default_value = "0")]
    pub(super) start: u32,
    /// After damage, go on at the next good record, and exit 1
    #[arg(long)]
    pub(super) resync: bool,
    /// On /dev/monreader, which never ends, stop after this many data sets
    #[arg(long, value_name = "N")]
    pub(super) data_sets: Option<NonZeroU64>,
    /// How to write the tables
    #[arg(long, default_value = "csv")]
    pub(super) format: TableFormat,
    /// Write only these DSECTs, and their parts
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub(super) record: Vec<String>,
    /// Write only these labels
    #[arg(long, value_name = "LABEL", value_delimiter = ',')]
    pub(super) field: Vec<String>,
    /// Put these fields of a record or part into the tables of the parts below it
    #[arg(long, value_name = "LABEL", value_delimiter = ',')]
    pub(super) carry: Vec<String>,
    /// Add the column `file` even for one --data
    #[arg(long)]
    pub(super) file_column: bool,
    /// Read EBCDIC text in this code page [default: from the corrections or set.toml, or 037]
    #[arg(long, value_name = "PAGE", value_parser = code_page())]
    pub(super) code_page: Option<CodePage>,
    /// Start CSV with the mark by which Excel knows UTF-8
    #[arg(long)]
    pub(super) excel: bool,
    /// In CSV, put no apostrophe before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub(super) raw_text: bool,
    /// Apply the scales of the source, name codes, and leave out empty clocks and trailing X'00'
    #[arg(long)]
    pub(super) readable: bool,
    /// In JSON Lines, give numbers from fields of more than 53 bits as strings
    #[arg(long)]
    pub(super) wide_strings: bool,
    /// Replace the tables of an earlier run
    #[arg(long)]
    pub(super) overwrite: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum FramingName {
    Monitor,
    Monreader,
    Monwrite,
    Rdw,
    Bdw,
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TableFormat {
    Csv,
    Jsonl,
    #[cfg(feature = "parquet")]
    Parquet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum ReportFormat {
    Text,
    Json,
    Markdown,
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::ALL.iter().map(|target| target.name())).try_map(|name| {
        Target::ALL.iter().copied().find(|target| target.name() == name).ok_or("no such target")
    })
}

fn code_page() -> impl TypedValueParser<Value = CodePage> {
    PossibleValuesParser::new(CodePage::EBCDIC.map(CodePage::name)).try_map(|name| {
        CodePage::EBCDIC.into_iter().find(|page| page.name() == name).ok_or("no such code page")
    })
}
