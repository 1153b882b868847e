//! A diff as text, as JSON and as Markdown.

use std::fmt;

use anstyle::{AnsiColor, Style};
use dsect_ir::text;

use crate::change::{Change, Impact};
use crate::compare::Diff;

impl Diff {
    /// The changes of each page or DSECT, under its name.
    fn sections(&self) -> impl Iterator<Item = (String, &[Change])> {
        self.changes.chunk_by(|one, next| (&one.page, &one.block) == (&next.page, &next.block)).map(
            |changes| {
                let Change { page, block, .. } = &changes[0];
                let block = block.as_ref().filter(|block| *block != page);
                (
                    block.map_or_else(|| page.to_string(), |block| format!("{block} in {page}")),
                    changes,
                )
            },
        )
    }

    fn count(&self, impact: Impact) -> usize {
        self.changes.iter().filter(|change| change.impact == impact).count()
    }

    fn basis(&self) -> Option<String> {
        let names: Vec<&str> = self.as_listed.iter().map(|name| name.as_str()).collect();
        (!names.is_empty()).then(|| {
            format!("compared as listed, with no corrections on either side: {}", names.join(", "))
        })
    }

    fn totals(&self) -> String {
        if self.changes.is_empty() {
            return "no changes".to_owned();
        }
        let totals = [Impact::Breaking, Impact::Compatible, Impact::CommentOnly]
            .map(|impact| (self.count(impact), impact));
        let some = totals
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, impact)| format!("{count} {impact}"));
        format!(
            "{}: {}",
            text::count(self.changes.len(), "change"),
            some.collect::<Vec<_>>().join(", ")
        )
    }

    /// The report for programs.
    pub fn json(&self) -> serde_json::Value {
        serde_json::json!({ "breaking": self.impact() == Some(Impact::Breaking), "changes": self.changes, "as_listed": self.as_listed })
    }

    /// The report for a pull request.
    pub fn markdown(&self) -> String {
        let mut markdown = format!("**{}**\n", self.totals());
        markdown.extend(self.basis().map(|basis| format!("\n{}\n", escape(&basis))));
        for (name, changes) in self.sections() {
            markdown += &format!("\n### {}\n\n| Impact | Change |\n| --- | --- |\n", escape(&name));
            for Change { impact, message, .. } in changes {
                let stress = if *impact == Impact::Breaking { "**" } else { "" };
                markdown += &format!("| {stress}{impact}{stress} | {} |\n", escape(message));
            }
        }
        markdown
    }
}

/// Keeps text as text. No escape stops GitHub from linking `@user`, `#1` or an address, so a
/// zero-width space is put into those.
fn escape(plain: &str) -> String {
    let plain = text::printable(plain);
    let mut escaped = String::new();
    for (index, character) in plain.char_indices() {
        let (before, after) = (&plain[..index], &plain[index + character.len_utf8()..]);
        let joins_word = after.starts_with(char::is_alphanumeric);
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '_' if joins_word && before.ends_with(char::is_alphanumeric) => escaped.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' | '!' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
        let links = match character {
            '@' | '#' => joins_word,
            ':' => joins_word || after.starts_with("//"),
            '.' => before.ends_with("www"),
            _ => false,
        };
        escaped.push_str(if links { "&#8203;" } else { "" });
    }
    escaped
}

impl fmt::Display for Diff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bold = text::style(formatter, Style::new().bold());
        for (name, changes) in self.sections() {
            writeln!(formatter, "{bold}{name}{bold:#}")?;
            for Change { impact, message, .. } in changes {
                let style = match impact {
                    Impact::Breaking => AnsiColor::Red.on_default().bold(),
                    Impact::Compatible => AnsiColor::Green.on_default(),
                    Impact::CommentOnly => Style::new().dimmed(),
                };
                let style = text::style(formatter, style);
                writeln!(formatter, "  {style}{impact:12}{style:#}  {}", text::printable(message))?;
            }
        }
        self.basis().iter().try_for_each(|basis| writeln!(formatter, "{basis}"))?;
        writeln!(formatter, "{}", self.totals())
    }
}

impl fmt::Display for Impact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Breaking => "breaking",
            Self::Compatible => "compatible",
            Self::CommentOnly => "comment only",
        })
    }
}
