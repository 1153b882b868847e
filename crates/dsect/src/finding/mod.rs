//! Diagnostics as users see them: with file, line and column, and a window on the source.

mod place;

use std::fmt;

use anstyle::{AnsiColor, Style};
use dsect_ir::text;
use dsect_ir::{Code, Severity};
use serde::Serialize;

pub(crate) use self::place::{File, Place};
use crate::annotation::annotation;

/// Errors and warnings, in the order of their files.
///
/// They print as the command prints them. The alternate format `{:#}` adds terminal colours.
#[derive(Clone, Debug, Default)]
pub struct Findings(pub(crate) Vec<Finding>);

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Finding {
    code: Code,
    severity: Severity,
    message: String,
    /// The main place first.
    places: Vec<Place>,
    help: Option<String>,
}

impl Finding {
    pub(crate) fn new(
        code: Code,
        message: String,
        places: Vec<Place>,
        help: Option<String>,
    ) -> Self {
        Self { code, severity: code.severity(), message, places, help }
    }

    /// The same places and help, for another matter that follows from it.
    pub(crate) fn restated(&self, code: Code, message: impl FnOnce(&str) -> String) -> Self {
        Self::new(code, message(&self.message), self.places.clone(), self.help.clone())
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Laid out as rustc does. annotate-snippets would count columns within the window, not the line.
impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (level, colour) = match self.severity {
            Severity::Error => ("error", AnsiColor::BrightRed),
            Severity::Warning => ("warning", AnsiColor::Yellow),
        };
        let [main, frame, bold] =
            [colour.on_default(), AnsiColor::BrightBlue.on_default(), Style::new()]
                .map(|style| text::style(formatter, style.bold()));
        writeln!(
            formatter,
            "{main}{level}[{}]{main:#}{bold}: {}{bold:#}",
            self.code,
            text::printable(&self.message)
        )?;
        let width =
            self.places.iter().map(|place| place.line.ilog10() as usize + 1).max().unwrap_or(1);
        let gutter = format!("{frame}{:width$} |{frame:#}", "");
        for (index, place) in self.places.iter().enumerate() {
            let Place { file, line, column, label, window, marked } = place;
            let (arrow, mark, style) =
                if index == 0 { ("-->", "^", main) } else { (":::", "-", frame) };
            let (indent, marks) = (marked.start, mark.repeat(marked.len().max(1)));
            writeln!(
                formatter,
                "{frame}{:width$}{arrow}{frame:#} {file}:{line}:{column}\n{gutter}",
                ""
            )?;
            writeln!(formatter, "{frame}{line:width$} |{frame:#} {window}")?;
            writeln!(
                formatter,
                "{gutter} {:indent$}{style}{marks} {}{style:#}\n{gutter}",
                "",
                text::printable(label)
            )?;
        }
        for (index, line) in
            self.help.iter().flat_map(|help| help.lines()).map(text::printable).enumerate()
        {
            match index {
                0 => writeln!(
                    formatter,
                    "{frame}{:width$} ={frame:#} {bold}help{bold:#}: {line}",
                    ""
                )?,
                _ => writeln!(formatter, "{line}")?,
            }
        }
        Ok(())
    }
}

impl Findings {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The findings as GitHub Actions annotations, one a line.
    pub fn annotations(&self) -> String {
        let line = |finding: &Finding| {
            let level = if finding.severity == Severity::Error { "error" } else { "warning" };
            let place = finding.places.first()?;
            let (line, column) = (place.line.to_string(), place.column.to_string());
            let properties = [
                ("file", place.file.as_str()),
                ("line", &line),
                ("col", &column),
                ("title", finding.code.id()),
            ];
            Some(annotation(level, &properties, &finding.message))
        };
        self.0.iter().filter_map(line).collect()
    }

    pub(crate) fn with_code(&self, code: Code) -> Self {
        Self(self.0.iter().filter(|finding| finding.code == code).cloned().collect())
    }

    pub(crate) fn errors(&self) -> usize {
        self.0.iter().filter(|finding| finding.is_error()).count()
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .try_for_each(|finding| finding.fmt(formatter).and_then(|()| writeln!(formatter)))
    }
}
