//! Why a generated file is not as it would be generated now.

use std::borrow::Cow;
use std::fmt;

use dsect_emit::Artifact;
use dsect_ir::text;

use super::manifest::Manifest;
use crate::digest::Digest;

/// A cause is only ever shown, so it is its words, after its place in the report.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cause(Side, Cow<'static, str>);

/// What has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Page,
    Set,
    Folder,
}

pub(super) const INTERRUPTED: Cause =
    in_folder("a run of gen was interrupted, and left the tree half updated");
pub(super) const MISSING: Cause = in_folder("missing");
pub(super) const LEFT_OVER: Cause = in_folder("left over: no longer generated");
pub(super) const STRAY: Cause =
    in_folder("left over, and not written by dsect, so gen cannot mend it: move or delete it");

const fn in_folder(words: &'static str) -> Cause {
    Cause(Side::Folder, Cow::Borrowed(words))
}

/// `fresh` is the digest of what would be generated, and `there` of the file in the folder.
pub(super) fn of(
    artifact: &Artifact<'_>,
    fresh: Digest,
    there: Option<Digest>,
    old: Option<&Manifest>,
    new: &Manifest,
) -> Vec<Cause> {
    let old = match old {
        None => {
            return vec![in_folder(
                "missing or different, and no manifest says that gen has run here",
            )];
        }
        Some(old) if old.unfinished => return vec![INTERRUPTED],
        Some(old) => old,
    };
    let recorded = old.files.get(&artifact.path).copied();
    let mut causes =
        if recorded == Some(fresh) { Vec::new() } else { in_inputs(artifact, old, new) };
    if recorded.is_some() && there != recorded {
        causes.push(if there.is_some() { in_folder("edited by hand") } else { MISSING });
    }
    causes
}

fn in_inputs(artifact: &Artifact<'_>, old: &Manifest, new: &Manifest) -> Vec<Cause> {
    let mut causes = Vec::new();
    let mut add =
        |holds: bool, side, words: String| causes.extend(holds.then(|| Cause(side, words.into())));
    // The digest of a listing is that of its IR, which another version may write another way.
    let is_comparable = old.dsect == new.dsect;
    match artifact.page.map(|page| page.name.to_upper()) {
        Some(name) => match old.pages.get(&name).zip(new.pages.get(&name)) {
            Some((was, is)) => {
                let changed = is.members.iter().filter(|&(member, now)| {
                    was.members.get(member).is_some_and(|then| then != now)
                });
                let changed: Vec<&str> = changed.map(|(member, _)| member.as_str()).collect();
                add(
                    !changed.is_empty(),
                    Side::Page,
                    format!("a member that {name} opens changed: {}", changed.join(", ")),
                );
                add(
                    is_comparable && was.listing != is.listing && changed.is_empty(),
                    Side::Page,
                    format!("the listing of {name} changed"),
                );
                add(
                    was.corrections != is.corrections,
                    Side::Page,
                    format!("the corrections of {name} changed"),
                );
            }
            None => add(true, Side::Page, format!("the listing of {name} is new")),
        },
        None => add(
            is_comparable && old.pages != new.pages,
            Side::Set,
            "it covers every page, and an input changed".to_owned(),
        ),
    }
    add(
        old.settings != new.settings,
        Side::Set,
        "the settings changed (set.toml, --name or --target)".to_owned(),
    );
    if causes.is_empty() || old.dsect != new.dsect {
        let (then, now) = (text::printable(&old.dsect), &new.dsect);
        let words =
            format!("another version of dsect wrote it (then {then}, now this build of {now})");
        causes.push(Cause(Side::Set, words.into()));
    }
    causes
}

impl fmt::Display for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.1)
    }
}
