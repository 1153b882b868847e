//! What has become of the members of a library.

use std::collections::BTreeMap;
use std::fmt;

use dsect_hlasm::Cure;
use dsect_ir::{Code, Diagnostic, Label, text};
use dsect_text::Foreign;

use crate::finding::Finding;

/// How many members a line of the summary names.
const MAX_NAMED: usize = 12;

/// Why a member is not read as a mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Code,
    /// Code with a DSECT that needs the rest of a program.
    CodeWithDsect,
    /// It has no rows of its own, and calls a macro that is not found.
    Unknown,
    Prose,
    Foreign(Foreign),
    Skipped,
    Hidden,
}

#[derive(Clone, Debug)]
pub(crate) enum Fate {
    Generated,
    PassedOver(Reason),
    /// With the warning that says why.
    Failed(Box<Finding>),
}

/// Each member, in the order of their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Census(pub(crate) Vec<(Label, Fate)>);

/// Whether an error is the member's own. One in a corrections file is the user's to mend.
pub(super) fn is_failure(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() && !diagnostic.code.id().starts_with("E03")
}

/// The warning about a member that has `errors` errors, with the lines of `set.toml` that would cure it.
pub(super) fn failure(
    name: &Label,
    first: Diagnostic,
    errors: usize,
    cures: &[Cure],
) -> Diagnostic {
    let more = if errors > 1 {
        format!(" (and {})", text::count(errors - 1, "more error"))
    } else {
        String::new()
    };
    let skip = format!("skip = [\"{name}\"]");
    let help = match (lines(name, cures), first.code, first.subjects.first()) {
        (Some(lines), ..) => {
            format!("put this in set.toml:\n{lines}\nor, to do without the member:\n{skip}")
        }
        (None, Code::MemberNotFound | Code::Unresolved, _) => {
            format!(
                "if another library has what is missing, give it with -I, or in set.toml:\nmacros = [\"../OTHER\"]\nor, to do without the member:\n{skip}"
            )
        }
        (None, Code::NameCollision, Some(label)) => format!(
            "put this in set.toml:\n[symbol.\"{label}\"]\nrename = \"another_name\"\nreason = \"...\"\nor, to do without the member:\n{skip}"
        ),
        (None, ..) => format!("to do without the member, put this in set.toml:\n{skip}"),
    };
    let message = format!("the member {name} fails: {}{more}", first.message);
    Diagnostic { code: Code::MemberFails, message, help: Some(help), ..first }
}

/// The table of `set.toml` with each cure, of which one is to be chosen.
pub(super) fn lines(name: &Label, cures: &[Cure]) -> Option<String> {
    let line = |(index, cure): (usize, &Cure)| {
        let lead = if index > 0 { "# or: " } else { "" };
        match cure {
            Cure::Before(names) => format!(
                "{lead}before = {:?}\n",
                names.iter().map(Label::as_str).collect::<Vec<_>>()
            ),
            Cure::Call(call) => format!("{lead}call = {call:?}\n"),
        }
    };
    let key = if name.as_str().contains(['$', '#', '@']) {
        format!("\"{name}\"")
    } else {
        name.to_string()
    };
    let choices: String = cures.iter().take(MAX_NAMED).enumerate().map(line).collect();
    (!cures.is_empty()).then(|| format!("[member.{key}]\n{choices}reason = \"...\""))
}

impl Census {
    /// The error for each member that has earlier output, and that gives none now.
    pub(crate) fn lost(&self, has_output: impl Fn(&Label) -> bool) -> Vec<(&Label, Finding)> {
        let error = |(name, fate): &'_ (Label, Fate)| {
            let stays = "the output folder has its files from an earlier run";
            match fate {
                Fate::Generated | Fate::PassedOver(Reason::Skipped | Reason::Hidden) => None,
                Fate::Failed(warning) => {
                    Some(warning.restated(Code::MemberLost, |cause| format!("{cause}; {stays}")))
                }
                Fate::PassedOver(reason) => {
                    let message =
                        format!("the member {name} is now passed over ({reason}); {stays}");
                    let help = format!(
                        "mend the member; or, to remove its files, put this in set.toml:\nskip = [\"{name}\"]"
                    );
                    Some(Finding::new(Code::MemberLost, message, Vec::new(), Some(help)))
                }
            }
        };
        let had = self.0.iter().filter(|(name, _)| has_output(name));
        had.filter_map(|member| Some((&member.0, error(member)?))).collect()
    }

    /// For `check --format json`.
    #[cfg(feature = "cli")]
    pub(crate) fn json(&self) -> serde_json::Value {
        let member = |(name, fate): &(Label, Fate)| match fate {
            Fate::Generated => serde_json::json!({ "name": name, "result": "generated" }),
            Fate::Failed(_) => serde_json::json!({ "name": name, "result": "failed" }),
            Fate::PassedOver(reason) => {
                serde_json::json!({ "name": name, "result": "passed-over", "reason": reason.to_string() })
            }
        };
        self.0.iter().map(member).collect()
    }

    /// The counts, where `verb` is what was done with the mappings. Nothing, if there is no library.
    pub(crate) fn summary(&self, verb: &str) -> String {
        let (mut passed, mut failed) = (BTreeMap::<String, Vec<&Label>>::new(), Vec::new());
        for (name, fate) in &self.0 {
            match fate {
                Fate::Generated => {}
                Fate::PassedOver(reason) => {
                    passed.entry(reason.to_string()).or_default().push(name)
                }
                Fate::Failed(_) => failed.push(name),
            }
        }
        let passed_over: usize = passed.values().map(Vec::len).sum();
        let (all, done) =
            (text::count(self.0.len(), "member"), self.0.len() - passed_over - failed.len());
        let head =
            format!("{all}: {done} {verb}, {passed_over} passed over, {} failed\n", failed.len());
        let groups = passed
            .iter()
            .map(|(reason, names)| (format!("passed over, {reason}"), names))
            .chain([("failed".to_owned(), &failed)]);
        let line = |(what, names): (String, &Vec<&Label>)| {
            let shown: Vec<&str> = names.iter().take(MAX_NAMED).map(|name| name.as_str()).collect();
            let more = if names.len() > MAX_NAMED { " ..." } else { "" };
            format!("{:>6}  {what}: {}{more}\n", names.len(), shown.join(" "))
        };
        let lines = groups.filter(|(_, names)| !names.is_empty()).map(line);
        if self.0.is_empty() { String::new() } else { std::iter::once(head).chain(lines).collect() }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Code => "an action macro or a program",
            Self::CodeWithDsect => "code whose DSECT cannot be read by itself",
            Self::Unknown => "only calls of macros, one of which is not found",
            Self::Prose => "no assembler source",
            Self::Foreign(foreign) => return foreign.fmt(formatter),
            Self::Skipped => "skipped by set.toml",
            Self::Hidden => "a second file of its name",
        })
    }
}
