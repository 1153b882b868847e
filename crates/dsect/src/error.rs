//! Why dsect stopped.

use std::path::Path;
use std::{fmt, io};

use dsect_ir::text;

use crate::finding::Findings;

/// An invalid input, or a failure to run.
///
/// It prints as the command prints it, through `Debug` too, so that `main` can return it. The
/// alternate format `{:#}` adds terminal colours.
pub struct Error(Kind);

enum Kind {
    Invalid(Findings),
    Io { what: String, cause: io::Error },
    Refused(String),
}

impl Error {
    /// The errors and warnings, if an input is invalid; `None` if dsect could not run.
    pub fn findings(&self) -> Option<&Findings> {
        match &self.0 {
            Kind::Invalid(findings) => Some(findings),
            Kind::Io { .. } | Kind::Refused(_) => None,
        }
    }

    /// The findings if all are warnings, and otherwise the error that holds them.
    pub(crate) fn unless_valid(findings: Findings) -> Result<Findings, Self> {
        if findings.errors() > 0 { Err(Self(Kind::Invalid(findings))) } else { Ok(findings) }
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self(Kind::Refused(message.into()))
    }

    /// For `map_err`: the failure to `verb` a file.
    pub(crate) fn io<'a>(verb: &'a str, path: &'a Path) -> impl FnOnce(io::Error) -> Self + 'a {
        move |cause| Self(Kind::Io { what: format!("cannot {verb} {}", text::path(path)), cause })
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(&self.0, Kind::Io { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let style = text::style(formatter, anstyle::AnsiColor::BrightRed.on_default().bold());
        if let Some(findings) = self.findings() {
            fmt::Display::fmt(findings, formatter)?;
        }
        write!(formatter, "{style}error{style:#}: ")?;
        match &self.0 {
            Kind::Invalid(findings) => {
                write!(formatter, "stopped by {}", text::count(findings.errors(), "error"))
            }
            Kind::Io { what, cause } => write!(formatter, "{what}: {cause}"),
            Kind::Refused(message) => formatter.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
